"""Making the analyte's structure and topology, from SMILES or from the user's own files."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import NamedTuple

from pepcharge.companions.rrf.dynamics.conformer import (
    INSTALL_REMEDY,
    Conformer,
    lowest_conformer,
)
from pepcharge.companions.rrf.dynamics.formats import section_rows, strip_comment
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.protocol import BOX_EDGE_NM
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing

# The first two fields under a topology's [ defaults ]. Under combination rule 1, the sigma and
# epsilon of our solvents would be read as C6 and C12.
_LENNARD_JONES_FUNCTION = "1"
_SIGMA_EPSILON_RULES = ("2", "3")


class Molecule(NamedTuple):
    """The texts of one molecule's files."""

    structure: str  # .gro
    topology: str  # .top, with every #include filled in and without comments


def molecule_from_smiles(
    smiles: str, native_charge: float | None, source: str, program: str
) -> Molecule:
    """Give a molecule a structure, and a GAFF2 topology with AM1-BCC charges.

    `source` names the compound in messages, and `program` is GROMACS.
    """
    conformer = lowest_conformer(smiles, native_charge, source)
    with tempfile.TemporaryDirectory(prefix="pepcharge-") as folder:
        topology = _run_acpype(conformer, Path(folder), source)
        return molecule_from_files(topology.with_suffix(".gro"), topology, program)


def _run_acpype(conformer: Conformer, folder: Path, source: str) -> Path:
    """Have ACPYPE drive AmberTools. Return the path of its .top, beside which lies its .gro."""
    # ACPYPE falls back on an older AmberTools of its own unless ours is first on PATH.
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    missing = [
        name for name in ("acpype", "antechamber") if not shutil.which(name, path=search_path)
    ]
    if missing:
        raise InputError(source, f"making a topology needs {' and '.join(missing)}", INSTALL_REMEDY)

    (folder / "analyte.mdl").write_text(conformer.molfile, encoding="utf-8")
    command = f"acpype -i analyte.mdl -b analyte -c bcc -a gaff2 -o gmx -n {conformer.charge}"
    finished = subprocess.run(
        command.split(),
        cwd=folder,
        env=os.environ | {"PATH": search_path},
        capture_output=True,
        text=True,
        errors="replace",
    )
    print(finished.stdout, finished.stderr)
    topology = folder / "analyte.acpype" / "analyte_GMX.top"
    if finished.returncode != 0 or not topology.exists():
        raise InputError(
            source, "AmberTools could not parameterise it", "See the log, or give a topology."
        )
    return topology


def molecule_from_files(structure: StrPath, topology: StrPath, program: str) -> Molecule:
    """Have GROMACS check one molecule's .gro or .pdb and its .top, and make them self-contained."""
    structure = existing(structure)
    topology = existing(topology)
    suffix = structure.suffix.lower()
    if suffix not in (".gro", ".pdb"):
        raise InputError(structure, "this is not a .gro or .pdb file", "Convert it to one.")
    if topology.suffix != ".top":
        raise InputError(
            topology, "this is not a .top file", "Give the .top that includes the force field."
        )

    copy_name = f"given{suffix}"
    with gromacs(topology, program, {copy_name: structure}) as gmx:
        gmx.call("editconf", "-f", copy_name, "-o", "start.gro", "-box", str(BOX_EDGE_NM))
        # The topology is read where it lies, among the files that it includes. -pp fills those in.
        gmx.grompp("integrator = steep\n", "-p", str(topology.absolute()), "-pp", "whole.top")
        molecule = Molecule(gmx.read("start.gro"), _without_comments(gmx.read("whole.top")))
    _check_topology(molecule.topology, topology)
    return molecule


def _without_comments(topology: str) -> str:
    """Drop comments and empty lines. The comments that GROMACS adds hold a date and paths."""
    lines = [strip_comment(line) for line in topology.splitlines()]
    return "".join(f"{line}\n" for line in lines if line)


def _check_topology(text: str, source: Path) -> None:
    """Refuse a topology to which our solvents cannot be added."""
    molecule_counts = [row[1] for row in section_rows(text, "molecules")]
    if molecule_counts != ["1"]:
        raise InputError(
            source, "it holds more than the analyte", "List one molecule under [ molecules ]."
        )
    defaults = section_rows(text, "defaults")[0]
    function, combination_rule = defaults[:2]
    if function != _LENNARD_JONES_FUNCTION or combination_rule not in _SIGMA_EPSILON_RULES:
        raise InputError(
            source,
            "its Lennard-Jones parameters are not sigma and epsilon",
            "Use a force field with combination rule 2 or 3 (CGenFF, GAFF, OPLS).",
        )
