"""A simulated proteome, run and search, to try the commands on.

Their numbers are round and chosen by us, so results from them measure nothing.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS, WATER_MASS
from pepcharge.companions.marks import MARK
from pepcharge.support.files import StrPath, write_text

# Roughly those of human proteins.
_RESIDUE_PERCENT = {
    "A": 7, "C": 2, "D": 5, "E": 7, "F": 4, "G": 7, "H": 3, "I": 4, "K": 6, "L": 10,
    "M": 2, "N": 4, "P": 6, "Q": 5, "R": 6, "S": 8, "T": 5, "V": 6, "W": 1, "Y": 2,
}  # fmt: skip
_MIN_PROTEIN_LENGTH = 100
_MAX_PROTEIN_LENGTH = 899
_MIN_PEPTIDE_LENGTH = 7
_MAX_PEPTIDE_LENGTH = 25

_CHARGE_SHARES = {2: 0.75, 3: 0.25}
_MASS_ERROR = 2e-6  # the relative standard deviation
_NON_PEPTIDE_SHARE = 0.2  # of the spectra; their mantissas are uniform
_IDENTIFIED_SHARE = 0.6  # of the spectra of peptides
_DECOY_SHARE = 0.5  # of the wrong matches


class ExampleFiles(NamedTuple):
    fasta: Path
    mgf: Path
    pepxml: Path


def write_example(folder: StrPath, seed: int = 1) -> ExampleFiles:
    """Write a proteome, a run of its peptides and a search of that run, and return their paths."""
    rng = np.random.default_rng(seed)
    proteins = simulate_proteins(rng)
    run = simulate_run(rng, proteins)
    files = ExampleFiles(
        fasta=Path(folder, "simulated.fasta"),
        mgf=Path(folder, "simulated.mgf"),
        pepxml=Path(folder, "simulated.pepXML"),
    )
    write_text(_fasta_text(proteins), files.fasta)
    write_text(_mgf_text(run, rng), files.mgf)
    write_text(_pepxml_text(run), files.pepxml)
    return files


def simulate_proteins(rng: np.random.Generator, count: int = 1000) -> list[str]:
    """Return protein sequences of random length and random residues."""
    letters = np.array(list(AMINO_ACIDS))
    shares = np.array([_RESIDUE_PERCENT[letter] / 100 for letter in AMINO_ACIDS])
    lengths = rng.integers(_MIN_PROTEIN_LENGTH, _MAX_PROTEIN_LENGTH + 1, count)
    return ["".join(rng.choice(letters, length, p=shares)) for length in lengths]


def simulate_run(rng: np.random.Generator, proteins: list[str], count: int = 3000) -> pd.DataFrame:
    """Return a row for each of `count` spectra, with its precursor and the best match of a search.

    The precursor has a `scan`, a `charge` and a measured neutral `mass`. The match has a `peptide`
    and its `peptide_mass`, the number of its `protein`, an `expect` value, and whether it is
    `correct` or a `decoy`.
    """
    peptides = _detectable_peptides(proteins)
    run = peptides.iloc[rng.integers(len(peptides), size=count)].reset_index(drop=True)
    run["scan"] = np.arange(1, count + 1)
    run["charge"] = rng.choice(list(_CHARGE_SHARES), count, p=list(_CHARGE_SHARES.values()))
    run["peptide_mass"] = [Peptide(peptide).mass for peptide in run["peptide"]]

    is_peptide = rng.random(count) >= _NON_PEPTIDE_SHARE
    measured_mass = run["peptide_mass"] * (1 + rng.normal(0, _MASS_ERROR, count))
    non_peptide_offset = rng.uniform(-0.5, 0.5, count)
    run["mass"] = measured_mass + np.where(is_peptide, 0, non_peptide_offset)

    run["correct"] = is_peptide & (rng.random(count) < _IDENTIFIED_SHARE)
    run["decoy"] = ~run["correct"] & (rng.random(count) < _DECOY_SHARE)
    log_expect_if_correct = rng.normal(loc=-6, scale=1.5, size=count)
    log_expect_if_wrong = rng.normal(loc=0, scale=1, size=count)
    run["expect"] = 10 ** np.where(run["correct"], log_expect_if_correct, log_expect_if_wrong)
    return run


def _detectable_peptides(proteins: list[str]) -> pd.DataFrame:
    """The tryptic peptides of a usual length. Those with cysteine would need a modification."""
    trypsin = find_enzyme("trypsin")
    rows = []
    for number, protein in enumerate(proteins, start=1):
        for peptide in digest(protein, trypsin):
            if _MIN_PEPTIDE_LENGTH <= len(peptide) <= _MAX_PEPTIDE_LENGTH and "C" not in peptide:
                rows.append((peptide, number))
    return pd.DataFrame(rows, columns=["peptide", "protein"])


def _fasta_text(proteins: list[str]) -> str:
    entries = [
        f">SIM{number} {MARK}\n{protein}\n" for number, protein in enumerate(proteins, start=1)
    ]
    return "".join(entries)


def _mgf_text(run: pd.DataFrame, rng: np.random.Generator) -> str:
    """A correctly matched spectrum has its peptide's y ions, and any other has random peaks."""
    lines = [f"COM={MARK}"]
    for spectrum in run.itertuples():
        peak_mzs = _y_ions(spectrum.peptide)
        if not spectrum.correct:
            peak_mzs = np.sort(rng.uniform(100, spectrum.mass, len(peak_mzs)))
        lines.append("BEGIN IONS")
        lines.append(f"TITLE={_title(spectrum)}")
        lines.append(f"RTINSECONDS={spectrum.scan}")
        lines.append(f"PEPMASS={spectrum.mass / spectrum.charge + PROTON:.6f}")
        lines.append(f"CHARGE={spectrum.charge}+")
        for mz in peak_mzs:
            intensity = rng.integers(100, 10_000)
            lines.append(f"{mz:.4f} {intensity}")
        lines.append("END IONS")
    return "\n".join(lines) + "\n"


def _y_ions(peptide: str) -> np.ndarray:
    """The m/z of the singly charged y ions, from y1 up."""
    residue_masses = [RESIDUE_MASS[letter] for letter in reversed(peptide[1:])]
    return np.cumsum(residue_masses) + WATER_MASS + PROTON


def _title(spectrum: Any) -> str:
    """The usual name of a spectrum, from a row of the run: run, first and last scan, charge."""
    return f"simulated.{spectrum.scan}.{spectrum.scan}.{spectrum.charge}"


def _pepxml_text(run: pd.DataFrame) -> str:
    queries = "".join(_pepxml_query(spectrum) for spectrum in run.itertuples())
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f"<!-- {MARK} -->\n"
        '<msms_pipeline_analysis xmlns="http://regis-web.systemsbiology.net/pepXML">\n'
        '<msms_run_summary base_name="simulated">\n'
        f"{queries}"
        "</msms_run_summary>\n"
        "</msms_pipeline_analysis>\n"
    )


def _pepxml_query(spectrum: Any) -> str:
    """The pepXML of one row of the run."""
    protein = f"SIM{spectrum.protein}"
    if spectrum.decoy:
        protein = f"rev_{protein}"
    return (
        f'<spectrum_query spectrum="{_title(spectrum)}" '
        f'start_scan="{spectrum.scan}" end_scan="{spectrum.scan}" index="{spectrum.scan}" '
        f'assumed_charge="{spectrum.charge}" precursor_neutral_mass="{spectrum.mass:.6f}" '
        f'retention_time_sec="{spectrum.scan}"><search_result>\n'
        f'<search_hit hit_rank="1" peptide="{spectrum.peptide}" num_tot_proteins="1" '
        f'protein="{protein}" calc_neutral_pep_mass="{spectrum.peptide_mass:.6f}" '
        f'massdiff="{spectrum.mass - spectrum.peptide_mass:.6f}">'
        f'<search_score name="expect" value="{spectrum.expect:.3e}"/></search_hit>\n'
        "</search_result></spectrum_query>\n"
    )
