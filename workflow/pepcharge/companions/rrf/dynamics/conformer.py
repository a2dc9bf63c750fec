"""Checking a SMILES string and giving its molecule a 3D structure, with RDKit.

RDKit belongs to the extra `rrf-md`, so it is imported where it is used.
"""

from typing import Any, NamedTuple

from pepcharge.support.errors import InputError

INSTALL_REMEDY = 'Install the extra: pip install ".[rrf-md]" in the clone, or run with --sdm conda.'
MAX_ATOMS = 200  # hydrogens included

_GAFF2_ELEMENTS = {"H", "C", "N", "O", "F", "P", "S", "Cl", "Br", "I"}
_CONFORMERS_TRIED = 20
_MOST_OPTIMISATION_STEPS = 2000


class Conformer(NamedTuple):
    """A molecule in three dimensions, with its hydrogens."""

    molfile: str  # the text of an MDL molfile
    charge: int  # the formal charge


def lowest_conformer(smiles: str, native_charge: float | None, source: str) -> Conformer:
    """Return the conformer with the lowest MMFF energy, of a few that are made with a fixed seed.

    `native_charge` is the charge that the sheet states, if any, and must be that of the SMILES.
    `source` names the compound in messages.
    """
    try:  # an optional dependency
        from rdkit import Chem, rdBase
        from rdkit.Chem import rdDistGeom, rdForceFieldHelpers
    except ImportError as error:
        raise InputError(source, "reading SMILES needs RDKit", INSTALL_REMEDY) from error

    parsed = None
    if len(smiles.split()) == 1:  # RDKit would take whatever follows a space for a name
        with rdBase.BlockLogs():
            parsed = Chem.MolFromSmiles(smiles)
    if parsed is None:
        raise InputError(source, f"{smiles!r} is not valid SMILES", "Correct it.")

    molecule = Chem.AddHs(parsed)
    if len(Chem.GetMolFrags(molecule)) > 1:
        raise InputError(source, "the SMILES is a salt or mixture", "Keep the analyte alone.")
    _check_atoms(molecule, source)
    charge = Chem.GetFormalCharge(molecule)
    if native_charge is not None and native_charge != charge:
        raise InputError(
            source,
            f"native_charge is {native_charge:g} but the SMILES has charge {charge}",
            "Write the SMILES of the form that dominates in the eluent, such as [NH3+] or [O-].",
        )

    embedded = rdDistGeom.EmbedMultipleConfs(molecule, numConfs=_CONFORMERS_TRIED, randomSeed=1)
    if not embedded:
        raise InputError(source, "RDKit finds no 3D structure", "Check the stereochemistry.")
    optimised = rdForceFieldHelpers.MMFFOptimizeMoleculeConfs(
        molecule, maxIters=_MOST_OPTIMISATION_STEPS
    )
    energies = [energy for _status, energy in optimised]
    lowest = energies.index(min(energies))
    return Conformer(Chem.MolToMolBlock(molecule, confId=lowest), charge)


def _check_atoms(molecule: Any, source: str) -> None:
    """Refuse an RDKit molecule that GAFF2 cannot describe, or that is too large."""
    atoms = list(molecule.GetAtoms())
    unknown_elements = sorted({atom.GetSymbol() for atom in atoms} - _GAFF2_ELEMENTS)
    if unknown_elements:
        cause = f"GAFF2 has no {', '.join(unknown_elements)}"
        raise InputError(source, cause, "Give a topology instead.")
    if any(atom.GetNumRadicalElectrons() for atom in atoms):
        raise InputError(source, "the SMILES is a radical", "Check its hydrogens and charges.")
    if len(atoms) > MAX_ATOMS:
        raise InputError(source, f"it has {len(atoms)} atoms", f"The limit is {MAX_ATOMS}.")
