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
from typing import NamedTuple

import numpy as np
import pandas as pd
import yaml

from pepcharge.companions.rrf.descriptors import PAPER_TERMS
from pepcharge.companions.rrf.dynamics.formats import gro_box_edge, parse_gro, section_rows
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.packing import SPECIES
from pepcharge.companions.rrf.dynamics.protocol import CUTOFF_NM, SYSTEMS
from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.simulations import DYNAMICS_FOLDER, folder_name
from pepcharge.support.files import write_text
from pepcharge.support.tables import read_result

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"
MOLECULES = """code,smiles,rt_min
caffeine,Cn1cnc2c1c(=O)n(C)c(=O)n2C,4.1
4-methylpyridinium (+),Cc1cc[nH+]cc1,12
"""
ANALYTE_RESIDUE = "MOL"  # as ACPYPE names it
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


class LennardJones(NamedTuple):
    sigma: float  # nm
    epsilon: float  # kJ/mol


def require(holds: object, claim: str) -> None:
    """Print a claim with its verdict, and exit if it does not hold."""
    print(f"{'ok' if holds else 'FAILED'}: {claim}")
    if not holds:
        sys.exit(1)


def run_study(folder: Path, sheet: str, lengths: dict[str, float], cores: str) -> Path:
    """Run the workflow on a sheet's CSV text with these stage lengths. Return its results."""
    write_text(sheet, folder / "compounds.csv")
    # Parrinello-Rahman overshoots after an equilibration as short as these.
    protocol = {"replicates": 1, "barostat": "C-rescale", **lengths}
    settings = {"compounds": "compounds.csv", "dynamics": True, "protocol": protocol}
    write_text(yaml.safe_dump({"rrf": settings}), folder / "rrf.yaml")

    command = [sys.executable, "-m", "snakemake", "-s", str(SNAKEFILE), "--configfile", "rrf.yaml"]
    command += ["--cores", cores, "--quiet", "all", "--", "rrf"]
    finished = subprocess.run(command, cwd=folder)
    require(finished.returncode == 0, f"the workflow finishes in {folder}")
    return folder / "results" / "rrf"


def simulation_folder(study: Path, code: str, system: str) -> Path:
    """Return the folder of a compound's only replicate in one system."""
    return study / DYNAMICS_FOLDER / folder_name(code) / system / "1"


def lennard_jones_by_atom(topology: str) -> dict[tuple[str, str], LennardJones]:
    """Return the parameters of every atom of a topology, by its residue and its name."""
    by_type = {}
    atom_types = {}
    # A topology has several sections of one name, so it is split before each header.
    for section in re.split(r"(?m)^(?=\s*\[)", topology):
        for row in section_rows(section, "atomtypes"):
            sigma, epsilon = row[-2:]
            by_type[row[0]] = LennardJones(float(sigma), float(epsilon))
        for row in section_rows(section, "atoms"):
            _number, atom_type, _residue_number, residue, name = row[:5]
            atom_types[residue, name] = atom_type
    return {atom: by_type[atom_type] for atom, atom_type in atom_types.items()}


def lennard_jones_energy(simulation: Path, partner: str) -> float:
    """Sum, without GROMACS, the analyte's energy with a partner in the last frame, in kJ/mol.

    Each pair of atoms within the cutoff adds 4 epsilon ((sigma / r)^12 - (sigma / r)^6), shifted
    to be 0 at the cutoff. A pair's sigma is the atoms' mean, and its epsilon their geometric mean.
    """
    by_atom = lennard_jones_by_atom((simulation / "box.top").read_text(encoding="utf-8"))
    last_frame = (simulation / "production.gro").read_text(encoding="utf-8")
    atoms, positions = parse_gro(last_frame)
    sigma = np.array([by_atom[atom.residue, atom.name].sigma for atom in atoms])
    epsilon = np.array([by_atom[atom.residue, atom.name].epsilon for atom in atoms])
    residues = np.array([atom.residue for atom in atoms])
    in_analyte = residues == ANALYTE_RESIDUE
    in_partner = residues == SPECIES[partner].residue

    # From here on, arrays have a row for each atom of the analyte and a column for each partner's.
    edge = gro_box_edge(last_frame)
    offsets = positions[in_analyte, np.newaxis] - positions[in_partner]
    offsets -= edge * np.round(offsets / edge)  # to the nearest periodic image
    distances = np.linalg.norm(offsets, axis=2)
    pair_sigma = (sigma[in_analyte, np.newaxis] + sigma[in_partner]) / 2
    pair_epsilon = np.sqrt(epsilon[in_analyte, np.newaxis] * epsilon[in_partner])

    def potential(distance: np.ndarray | float) -> np.ndarray:
        return 4 * pair_epsilon * ((pair_sigma / distance) ** 12 - (pair_sigma / distance) ** 6)

    shifted = potential(distances) - potential(CUTOFF_NM)
    return float(shifted[distances < CUTOFF_NM].sum())


def last_frame_of(series: pd.DataFrame, code: str, partner: str) -> pd.Series:
    """Return the last row of one compound's series with one partner."""
    frames = series[(series["code"] == code) & (series["partner"] == partner)]
    return frames.iloc[-1]


def check_smiles_route(study: Path, cores: str) -> pd.DataFrame:
    """Simulate MOLECULES, check their terms and energies, and return their series."""
    lengths = {"nvt_ps": 0.5, "npt_ps": 0.5, "production_ps": 2, "sample_ps": 0.1}
    results = run_study(study, MOLECULES, lengths, cores)
    table = read_result(results / "descriptors.tsv", text=("code",))
    print(table.set_index("code").T.to_string())
    terms = table[[name for name in PAPER_TERMS if name != "sw"]]
    require(len(table) == 2 and np.isfinite(terms).all(axis=None), "both have the paper's terms")

    series = read_energies([results / "energies.tsv"]).series
    frame_counts = series.groupby(["code", "partner"]).size()
    require(frame_counts.tolist() == [21] * 8, "four partners each, with 21 frames")
    for code in table["code"]:
        check_lennard_jones(study, series, code)
    return series


def check_lennard_jones(study: Path, series: pd.DataFrame, code: str) -> None:
    """Compare GROMACS's energy with each partner in the last frame with our own sum."""
    for system, partners in SYSTEMS.items():
        for partner in partners:
            reported = last_frame_of(series, code, partner)["lj_sr"]
            summed = lennard_jones_energy(simulation_folder(study, code, system), partner)
            # The .gro file rounds positions to 0.001 nm, which close contacts feel.
            is_close = abs(reported - summed) < 0.5 + 0.03 * abs(reported)
            claim = f"{code}, {partner}: LJ {reported:.2f}, summed here {summed:.2f} kJ/mol"
            require(is_close, claim)


def check_own_topology(study: Path, cores: str) -> None:
    """Simulate a molecule from a user's CHARMM files, whose names hold spaces."""
    write_text(CHARMM_TOPOLOGY, study / "my own.top")
    write_text(CHARMM_STRUCTURE, study / "my own.pdb")
    sheet = (
        "code,rt_min,topology,structure,topology_force_field\n"
        "sulfide,15,my own.top,my own.pdb,charmm27\n"
    )
    lengths = {"nvt_ps": 0.02, "npt_ps": 0.02, "production_ps": 0.05, "sample_ps": 0.01}
    results = run_study(study, sheet, lengths, cores)
    sulfide = read_result(results / "descriptors.tsv").iloc[0]
    require(sulfide["force_field"].startswith("charmm27+"), "a CHARMM topology keeps its label")
    require(sulfide["m_lj_std"] > 0, "its energy with methanol varies")


def check_edr(study: Path, series: pd.DataFrame) -> None:
    """Make an .edr file that starts at caffeine's last frame, and read it as a user's."""
    simulation = simulation_folder(study, "caffeine", "droplet")
    files = {
        "start.gro": simulation / "production.gro",
        "topol.top": simulation / "box.top",
        "groups.ndx": simulation / "box.ndx",
    }
    parameters = (
        "nsteps=4\ndt=0.0005\nnstenergy=2\nnstcalcenergy=2\ncoulombtype=PME\n"
        f"rcoulomb={CUTOFF_NM}\nrvdw={CUTOFF_NM}\nenergygrps=analyte water\n"
    )
    with gromacs("the check", "gmx", files) as gmx:
        gmx.grompp(parameters, "-n", "groups.ndx")
        gmx.mdrun(threads=1)
        gmx.save("run.edr", study / "own.edr")
    write_text("code,partner,file,pair\ncaffeine,water,own.edr,analyte-water\n", study / "list.csv")

    from_edr = read_energies([study / "list.csv"]).series["coul_sr"].iloc[0]
    expected = last_frame_of(series, "caffeine", "water")["coul_sr"]
    claim = f"an .edr of the last frame gives {from_edr:.1f}, for {expected:.1f}"
    require(abs(from_edr - expected) < 2, claim)


def main(folder: Path, cores: str) -> None:
    """Run every check, with a study of its own for each way of getting a topology."""
    series = check_smiles_route(folder / "smiles", cores)
    check_edr(folder / "smiles", series)
    check_own_topology(folder / "own topology", cores)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), cores=sys.argv[2] if len(sys.argv) == 3 else "1")
