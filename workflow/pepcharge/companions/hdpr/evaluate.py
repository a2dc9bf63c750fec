"""From search results, and perhaps the searched spectra, to the table of what filters would do."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.hdpr.gain import gain_table
from pepcharge.companions.hdpr.matches import read_best_matches
from pepcharge.companions.hdpr.mgf import are_simulated_spectra
from pepcharge.companions.hdpr.offset import fit_psm_line
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.companions.hdpr.searched_spectra import read_searched_spectra
from pepcharge.companions.marks import is_simulated
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# Results in which more than this share of the spectra is identified have been filtered.
_MAX_IDENTIFIED_SHARE = 0.95
_GIVE_SPECTRA = "Give the searched spectra with --spectra (hdpr.spectra in a configuration)"


class Evaluation(NamedTuple):
    table: pd.DataFrame  # that of gain.gain_table, with the denominators added
    notes: list[str]  # on how it was counted, which its reader should see


def evaluate_search(
    path: StrPath,
    spectra_paths: Sequence[StrPath],
    rules: Sequence[Rule],
    fdr: float = 0.01,
    run: str | None = None,
    fixed: str | None = None,
) -> Evaluation:
    """Return the spectra, PSMs and proteins that each rule would keep of the search at `path`.

    `spectra_paths` has the searched file of each run. If it is empty, only the spectra that the
    results list are counted. The rules must share one denominator. `run` picks one run of the
    results, and `fixed` names the search's fixed modifications where the results do not show them.
    """
    rows, notes = read_best_matches(path, fdr, run, fixed)
    psms = rows[rows["identified"]]
    if psms.empty:
        raise InputError(
            path, f"no spectrum is identified at a q-value of {fdr:g}", "Check the search."
        )
    psm_masses = psms["mass"].to_numpy()

    if spectra_paths:
        spectra = read_searched_spectra(spectra_paths, psms, rows["run"].nunique(), path)
        spectrum_masses = spectra.masses
        if spectra.stray_psms:
            notes.append(
                f"{spectra.stray_psms:,} PSMs fit no precursor of the spectra, but are counted."
            )
    else:
        _check_unfiltered(len(psms), len(rows), path)
        spectrum_masses = rows[["mass"]].to_numpy()
        notes += _notes_without_spectra(rows)
    notes += _notes_on_unknown_masses(spectrum_masses, psm_masses)

    proteins = psms["protein"].to_numpy() if psms["protein"].notna().any() else None
    table = gain_table(spectrum_masses, psm_masses, rules, proteins)

    denominator = rules[0].denominator
    psm_line = fit_psm_line(psm_masses, denominator)
    if psm_line.warning is not None:
        notes.append(psm_line.warning)
    # The table says it too, because it travels without the notes.
    table["denominator"] = denominator
    table["psm_denominator"] = psm_line.denominator
    table["off_line"] = psm_line.warning is not None
    if is_simulated(path) or any(are_simulated_spectra(file) for file in spectra_paths):
        table["simulated"] = True
    return Evaluation(table, notes)


def _check_unfiltered(psm_count: int, spectrum_count: int, path: StrPath) -> None:
    if psm_count > _MAX_IDENTIFIED_SHARE * spectrum_count:
        raise InputError(
            path,
            f"{psm_count:,} of its {spectrum_count:,} spectra are identified, so the unidentified "
            "ones have been removed",
            f"{_GIVE_SPECTRA}, or use the unfiltered results.",
        )


def _notes_without_spectra(rows: pd.DataFrame) -> list[str]:
    notes = [f"Only the {len(rows):,} spectra that the results list are counted."]
    unmeasured = (rows["precursor_mass"].isna() & ~rows["identified"]).sum()
    if unmeasured:
        notes.append(
            f"{unmeasured:,} unidentified spectra have no measured mass. Their wrong matches' "
            f"masses stand in, which understates the gain. {_GIVE_SPECTRA}."
        )
    return notes


def _notes_on_unknown_masses(spectrum_masses: np.ndarray, psm_masses: np.ndarray) -> list[str]:
    unknown_counts = {
        "spectra": np.isnan(spectrum_masses).all(axis=1).sum(),
        "PSMs": np.isnan(psm_masses).sum(),
    }
    return [
        f"{count:,} {what} of unknown charge or mass count as kept."
        for what, count in unknown_counts.items()
        if count > 0
    ]
