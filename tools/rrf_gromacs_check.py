"""Take two molecules from SMILES through real GROMACS runs to descriptors, and check the result.

    python tools/rrf_gromacs_check.py FOLDER [CORES]

Needs GROMACS and the rrf-md extra. A second, shorter study tries a topology and an .edr file made
elsewhere. The runs are far too short to be equilibrated: they check the route, not the science.
It takes about 4 CPU-minutes, and compares GROMACS's Lennard-Jones energies with its own sums.
"""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from pepcharge.companions.rrf.descriptors import PAPER_TERMS
from pepcharge.companions.rrf.dynamics.box import section
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.protocol import CUTOFF_NM, SYSTEMS
from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.plan import folder_name
from pepcharge.support.files import read_result, write_text

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"
MOLECULES = """code,smiles,rt_min
caffeine,Cn1cnc2c1c(=O)n(C)c(=O)n2C,4.1
4-methylpyridinium (+),Cc1cc[nH+]cc1,12
"""
RESIDUES = {"water": "SOL", "methanol": "MEO", "hydronium": "H3O", "proton": "HP"}
# Hydrogen sulfide in CHARMM's atom types: another force field, with its bonds behind an #include.
CHARMM_TOPOLOGY = """#include "charmm27.ff/forcefield.itp"
[ moleculetype ]
sulfide 3
[ atoms ]
1 S  1 LIG S  1 -0.32
2 HS 1 LIG H1 1  0.16
3 HS 1 LIG H2 1  0.16
[ bonds ]
1 2 1
1 3 1
[ angles ]
2 1 3 1 92 300
[ system ]
one molecule
[ molecules ]
sulfide 1
"""
CHARMM_STRUCTURE = """\
HETATM    1  S   LIG A   1       0.000   0.000   0.000  1.00  0.00           S
HETATM    2  H1  LIG A   1       0.957   0.926   0.000  1.00  0.00           H
HETATM    3  H2  LIG A   1      -0.957   0.926   0.000  1.00  0.00           H
END
"""


def require(holds: object, claim: str) -> None:
    print(f"{'ok' if holds else 'FAILED'}: {claim}")
    if not holds:
        sys.exit(1)


def run_study(folder: Path, sheet: str, lengths: dict[str, float], cores: str) -> Path:
    write_text(sheet, folder / "compounds.csv")
    # Parrinello-Rahman overshoots after an equilibration as short as these.
    protocol = {"replicates": 1, "barostat": "C-rescale", **lengths}
    settings = {"compounds": "compounds.csv", "dynamics": True, "protocol": protocol}
    write_text(yaml.safe_dump({"rrf": settings}), folder / "rrf.yaml")
    command = [sys.executable, "-m", "snakemake", "-s", str(SNAKEFILE), "--configfile", "rrf.yaml"]
    done = subprocess.run([*command, "--cores", cores, "--quiet", "all", "--", "rrf"], cwd=folder)
    require(done.returncode == 0, f"the workflow finishes in {folder}")
    return folder / "results" / "rrf"


def lennard_jones(run: Path, residue: str) -> float:
    """The analyte's energy with a partner in the last frame, summed here without GROMACS."""
    topology = (run / "box.top").read_text(encoding="utf-8")
    types: dict[str, list[float]] = {}
    atoms: dict[tuple[str, str], str] = {}
    for block in re.split(r"(?m)^(?=\s*\[)", topology):
        types |= {
            fields[0]: list(map(float, fields[-2:])) for fields in section(block, "atomtypes")
        }
        atoms |= {(fields[3], fields[4]): fields[1] for fields in section(block, "atoms")}
    *lines, box = (run / "production.gro").read_text(encoding="utf-8").splitlines()[2:]
    residues = np.array([line[5:10].strip() for line in lines])
    sigma, epsilon = np.array([types[atoms[x[5:10].strip(), x[10:15].strip()]] for x in lines]).T
    positions = np.array([[float(line[at : at + 8]) for at in (20, 28, 36)] for line in lines])
    analyte, partner, edge = residues == "MOL", residues == residue, float(box.split()[0])
    offsets = positions[analyte, None] - positions[partner]
    distance = np.linalg.norm(offsets - edge * np.round(offsets / edge), axis=2)
    size = (sigma[analyte, None] + sigma[partner]) / 2
    depth = np.sqrt(epsilon[analyte, None] * epsilon[partner])

    def potential(r: np.ndarray | float) -> np.ndarray:
        return 4 * depth * ((size / r) ** 12 - (size / r) ** 6)

    return float((potential(distance) - potential(CUTOFF_NM))[distance < CUTOFF_NM].sum())


def check_smiles_route(folder: Path, cores: str) -> pd.DataFrame:
    lengths = {"nvt_ps": 0.5, "npt_ps": 0.5, "production_ps": 2, "sample_ps": 0.1}
    results = run_study(folder, MOLECULES, lengths, cores)
    table = read_result(results / "descriptors.tsv", text=("code",))
    print(table.set_index("code").T.to_string())
    terms = table[[name for name in PAPER_TERMS if name != "sw"]]
    require(len(table) == 2 and np.isfinite(terms).all(axis=None), "both have the paper's terms")
    series = read_energies([results / "energies.tsv"]).series
    frames = series.groupby(["code", "partner"]).size()
    require(frames.tolist() == [21] * 8, "four partners each, with 21 frames")
    for code in table["code"]:
        for system, partners in SYSTEMS.items():
            run = results / "dynamics" / folder_name(code) / system / "1"
            for partner in partners:
                own = series[(series["code"] == code) & (series["partner"] == partner)]
                theirs, ours = own["lj_sr"].iloc[-1], lennard_jones(run, RESIDUES[partner])
                # The .gro file rounds positions to 0.001 nm, which close contacts feel.
                close = abs(theirs - ours) < 0.5 + 0.03 * abs(theirs)
                require(close, f"{code}, {partner}: LJ {theirs:.2f}, summed here {ours:.2f} kJ/mol")
    return series


def check_own_topology(folder: Path, cores: str) -> None:
    write_text(CHARMM_TOPOLOGY, folder / "my own.top")
    write_text(CHARMM_STRUCTURE, folder / "my own.pdb")
    sheet = "code,rt_min,topology,structure,topology_force_field\n"
    sheet += "sulfide,15,my own.top,my own.pdb,charmm27\n"
    lengths = {"nvt_ps": 0.02, "npt_ps": 0.02, "production_ps": 0.05, "sample_ps": 0.01}
    table = read_result(run_study(folder, sheet, lengths, cores) / "descriptors.tsv")
    require(table["force_field"][0].startswith("charmm27+"), "a CHARMM topology keeps its label")
    require(table["m_lj_std"][0] > 0, "its energy with methanol varies")


def check_edr(folder: Path, series: pd.DataFrame) -> None:
    run = folder / "results" / "rrf" / "dynamics" / folder_name("caffeine") / "droplet" / "1"
    files = {"start.gro": "production.gro", "topol.top": "box.top", "groups.ndx": "box.ndx"}
    options = "nsteps=4\ndt=0.0005\nnstenergy=2\nnstcalcenergy=2\ncoulombtype=PME\n"
    options += f"rcoulomb={CUTOFF_NM}\nrvdw={CUTOFF_NM}\nenergygrps=analyte water\n"
    with gromacs("the check", "gmx", {name: run / file for name, file in files.items()}) as gmx:
        gmx.prepare(options, "-n", "groups.ndx")
        gmx.run(1)
        gmx.keep("run.edr", folder / "own.edr")
    write_text(
        "code,partner,file,pair\ncaffeine,water,own.edr,analyte-water\n", folder / "list.csv"
    )
    first = read_energies([folder / "list.csv"]).series["coul_sr"].iloc[0]
    last = series.query("code == 'caffeine' and partner == 'water'")["coul_sr"].iloc[-1]
    require(abs(first - last) < 2, f"an .edr of the last frame gives {first:.1f}, for {last:.1f}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    root, cores = Path(sys.argv[1]), "".join(sys.argv[2:]) or "1"
    check_edr(root / "smiles", check_smiles_route(root / "smiles", cores))
    check_own_topology(root / "own topology", cores)
