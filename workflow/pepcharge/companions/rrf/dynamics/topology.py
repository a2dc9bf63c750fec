"""The analyte's topology: GAFF2 from SMILES, or one that the user made elsewhere."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from pepcharge.companions.rrf.dynamics.box import EDGE_NM, section
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing

MOST_ATOMS = 200
_ELEMENTS = {"H", "C", "N", "O", "F", "P", "S", "Cl", "Br", "I"}
_CONFORMERS = 20
_INSTALL = 'Install the extra: pip install ".[rrf-md]" in the clone, or run with --sdm conda.'


def conformer(smiles: str, native_charge: float | None, source: str) -> tuple[str, int]:
    """The lowest of a few MMFF conformers as a molfile, and its formal charge."""
    try:
        from rdkit import Chem, rdBase
        from rdkit.Chem import rdDistGeom, rdForceFieldHelpers
    except ImportError as error:
        raise InputError(source, "reading SMILES needs RDKit", _INSTALL) from error

    with rdBase.BlockLogs():
        # RDKit would take whatever follows a space as the molecule's name.
        parsed = Chem.MolFromSmiles(smiles) if len(smiles.split()) == 1 else None
    if parsed is None:
        raise InputError(source, f"{smiles!r} is not valid SMILES", "Correct it.")
    molecule = Chem.AddHs(parsed)
    atoms = [molecule.GetAtomWithIdx(index) for index in range(molecule.GetNumAtoms())]
    charge = Chem.GetFormalCharge(molecule)
    if len(Chem.GetMolFrags(molecule)) > 1:
        raise InputError(source, "the SMILES is a salt or mixture", "Keep the analyte alone.")
    if foreign := sorted({atom.GetSymbol() for atom in atoms} - _ELEMENTS):
        raise InputError(source, f"GAFF2 has no {', '.join(foreign)}", "Give a topology instead.")
    if any(atom.GetNumRadicalElectrons() for atom in atoms):
        raise InputError(source, "the SMILES is a radical", "Check its hydrogens and charges.")
    if len(atoms) > MOST_ATOMS:
        raise InputError(source, f"it has {len(atoms)} atoms", f"The limit is {MOST_ATOMS}.")
    if native_charge is not None and native_charge != charge:
        raise InputError(
            source,
            f"native_charge is {native_charge:g} but the SMILES has charge {charge}",
            "Write the SMILES of the form that dominates in the eluent, such as [NH3+] or [O-].",
        )
    if not rdDistGeom.EmbedMultipleConfs(molecule, numConfs=_CONFORMERS, randomSeed=1):
        raise InputError(source, "RDKit finds no 3D structure", "Check the stereochemistry.")
    results = rdForceFieldHelpers.MMFFOptimizeMoleculeConfs(molecule, maxIters=2000)
    lowest = min(range(len(results)), key=lambda index: results[index][1])
    return Chem.MolToMolBlock(molecule, confId=lowest), charge


def from_smiles(
    smiles: str, native_charge: float | None, source: str, program: str
) -> tuple[str, str]:
    """The texts of a structure and a GAFF2 topology with AM1-BCC charges."""
    molfile, charge = conformer(smiles, native_charge, source)
    # acpype falls back on an older AmberTools of its own unless ours is first on PATH.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    if missing := [name for name in ("acpype", "antechamber") if not shutil.which(name, path=path)]:
        raise InputError(source, f"making a topology needs {' and '.join(missing)}", _INSTALL)
    with tempfile.TemporaryDirectory(prefix="pepcharge-") as folder:
        Path(folder, "analyte.mdl").write_text(molfile, encoding="utf-8")
        done = subprocess.run(
            f"acpype -i analyte.mdl -b analyte -c bcc -a gaff2 -o gmx -n {charge}".split(),
            cwd=folder,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
            errors="replace",
        )
        print(done.stdout, done.stderr)
        made = Path(folder, "analyte.acpype", "analyte_GMX.top")
        if done.returncode or not made.exists():
            raise InputError(
                source, "AmberTools could not parameterise it", "See the log, or give a topology."
            )
        return adopt(made.with_suffix(".gro"), made, program)


def adopt(structure: StrPath, topology: StrPath, program: str) -> tuple[str, str]:
    """One molecule's structure as .gro text, and its topology with every #include filled in."""
    structure, topology = existing(structure), existing(topology)
    if (suffix := structure.suffix.lower()) not in (".gro", ".pdb"):
        raise InputError(structure, "this is not a .gro or .pdb file", "Convert it to one.")
    if topology.suffix != ".top":
        raise InputError(
            topology, "this is not a .top file", "Give the .top that includes the force field."
        )
    with gromacs(topology, program, {f"given{suffix}": structure}) as gmx:
        gmx.call("editconf", "-f", f"given{suffix}", "-o", "start.gro", "-box", EDGE_NM)
        gmx.prepare("integrator = steep\n", "-p", topology.absolute(), "-pp", "whole.top")
        coordinates, whole = (
            (gmx.folder / name).read_text(encoding="utf-8", errors="replace")
            for name in ("start.gro", "whole.top")
        )
    # The comments that GROMACS adds hold a date and paths.
    lines = [line.partition(";")[0].rstrip() for line in whole.splitlines()]
    whole = "".join(f"{line}\n" for line in lines if line)
    if [fields[1] for fields in section(whole, "molecules")] != ["1"]:
        raise InputError(
            topology, "it holds more than the analyte", "List one molecule under [ molecules ]."
        )
    # Under rule 1 our sigma and epsilon would be read as C6 and C12.
    if section(whole, "defaults")[0][:2] not in (["1", "2"], ["1", "3"]):
        raise InputError(
            topology,
            "its Lennard-Jones parameters are not sigma and epsilon",
            "Use a force field with combination rule 2 or 3 (CGenFF, GAFF, OPLS).",
        )
    return coordinates, whole
