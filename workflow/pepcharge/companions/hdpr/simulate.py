"""A simulated proteome, run and search, to try the commands on. They measure nothing."""

from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS, WATER_MASS
from pepcharge.companions.marks import MARK
from pepcharge.support.files import StrPath, write_text

_PERCENT = (7, 2, 5, 7, 4, 7, 3, 4, 6, 10, 2, 4, 6, 5, 6, 8, 5, 6, 1, 2)  # roughly human, A to Y
_NOT_PEPTIDES = 0.2  # of spectra; their mantissas are uniform
_IDENTIFIED = 0.6  # of the spectra of peptides


def simulate_proteins(rng: np.random.Generator, count: int = 1000) -> list[str]:
    letters = np.array(list(AMINO_ACIDS))
    return [
        "".join(rng.choice(letters, length, p=np.divide(_PERCENT, 100)))
        for length in rng.integers(100, 900, count)
    ]


def simulate_run(rng: np.random.Generator, proteins: list[str], count: int = 3000) -> pd.DataFrame:
    """A row for each spectrum: its precursor, the truth, and the best match of a search."""
    trypsin = find_enzyme("trypsin")
    candidates = [
        (peptide, number)
        for number, protein in enumerate(proteins, 1)
        for peptide in digest(protein, trypsin)
        if 7 <= len(peptide) <= 25 and "C" not in peptide
    ]
    picked = [candidates[index] for index in rng.integers(len(candidates), size=count)]
    run = pd.DataFrame(picked, columns=["peptide", "protein"])
    run["scan"] = np.arange(1, count + 1)
    run["charge"] = rng.choice([2, 3], count, p=[0.75, 0.25])
    run["peptide_mass"] = [Peptide(peptide).mass for peptide in run["peptide"]]
    is_peptide = rng.random(count) >= _NOT_PEPTIDES
    measured = run["peptide_mass"] * (1 + rng.normal(0, 2e-6, count))
    run["mass"] = measured + np.where(is_peptide, 0, rng.uniform(-0.5, 0.5, count))
    run["correct"] = is_peptide & (rng.random(count) < _IDENTIFIED)
    run["decoy"] = ~run["correct"] & (rng.random(count) < 0.5)
    run["expect"] = 10 ** np.where(
        run["correct"], rng.normal(-6, 1.5, count), rng.normal(size=count)
    )
    return run


def write_example(folder: StrPath, seed: int = 1) -> list[Path]:
    """simulated.fasta, simulated.mgf and simulated.pepXML."""
    rng = np.random.default_rng(seed)
    proteins = simulate_proteins(rng)
    run = simulate_run(rng, proteins)
    fasta = "".join(f">SIM{n} {MARK}\n{protein}\n" for n, protein in enumerate(proteins, 1))
    texts = {"fasta": fasta, "mgf": _mgf(run, rng), "pepXML": _pepxml(run)}
    paths = [Path(folder, f"simulated.{suffix}") for suffix in texts]
    for path, text in zip(paths, texts.values(), strict=True):
        write_text(text, path)
    return paths


def _mgf(run: pd.DataFrame, rng: np.random.Generator) -> str:
    lines = [f"COM={MARK}"]
    for row in run.itertuples():
        y_ions = np.cumsum([RESIDUE_MASS[r] for r in row.peptide[:0:-1]]) + WATER_MASS + PROTON
        peaks = y_ions if row.correct else np.sort(rng.uniform(100, row.mass, len(y_ions)))
        lines += [
            "BEGIN IONS",
            f"TITLE=simulated.{row.scan}.{row.scan}.{row.charge}",
            f"RTINSECONDS={row.scan}",
            f"PEPMASS={row.mass / row.charge + PROTON:.6f}",
            f"CHARGE={row.charge}+",
            *(f"{mz:.4f} {rng.integers(100, 10_000)}" for mz in peaks),
            "END IONS",
        ]
    return "\n".join(lines) + "\n"


def _pepxml(run: pd.DataFrame) -> str:
    queries = "".join(
        f'<spectrum_query spectrum="simulated.{row.scan}.{row.scan}.{row.charge}" '
        f'start_scan="{row.scan}" end_scan="{row.scan}" index="{row.scan}" '
        f'assumed_charge="{row.charge}" precursor_neutral_mass="{row.mass:.6f}" '
        f'retention_time_sec="{row.scan}"><search_result>\n'
        f'<search_hit hit_rank="1" peptide="{row.peptide}" num_tot_proteins="1" '
        f'protein="{"rev_" * row.decoy}SIM{row.protein}" '
        f'calc_neutral_pep_mass="{row.peptide_mass:.6f}" '
        f'massdiff="{row.mass - row.peptide_mass:.6f}">'
        f'<search_score name="expect" value="{row.expect:.3e}"/></search_hit>\n'
        "</search_result></spectrum_query>\n"
        for row in run.itertuples()
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {MARK} -->\n'
        '<msms_pipeline_analysis xmlns="http://regis-web.systemsbiology.net/pepXML">\n'
        f'<msms_run_summary base_name="simulated">\n{queries}'
        "</msms_run_summary>\n</msms_pipeline_analysis>\n"
    )
