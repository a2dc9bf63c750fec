"""From search results, and perhaps the searched spectra, to the table of gains."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import NEUTRON_STEP
from pepcharge.companions.hdpr.gain import gain_table
from pepcharge.companions.hdpr.mgf import simulated_spectra
from pepcharge.companions.hdpr.offset import own_line
from pepcharge.companions.hdpr.precursors import read_precursors
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.companions.marks import is_simulated
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.run_names import run_name
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath
from pepcharge.support.losses import without_lost_rows

_PREFILTERED = 0.95  # results in which more than this share is identified have been filtered
_FOUND = 0.5  # share of PSMs that fit the right spectra, at least: engines reassign some precursors
_GIVE_SPECTRA = "Give the searched spectra with --spectra (hdpr.spectra in a configuration)"


def evaluate_search(
    path: StrPath,
    spectra_paths: Sequence[StrPath],
    rules: Sequence[Rule],
    fdr: float = 0.01,
    run: str | None = None,
    fixed: str | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """The table, and notes on how it was counted that its reader should see.

    The rules share one denominator.
    """
    rows, notes = _one_row_per_spectrum(path, fdr, run, fixed)
    psms = rows[rows["identified"]]
    if psms.empty:
        raise InputError(
            path, f"no spectrum is identified at a q-value of {fdr:g}", "Check the search."
        )
    if spectra_paths:
        spectra, strays = _searched_spectra(spectra_paths, psms, rows["run"].nunique(), path)
        if strays:
            notes.append(f"{strays:,} PSMs fit no precursor of the spectra, but are counted.")
    elif len(psms) > _PREFILTERED * len(rows):
        raise InputError(
            path,
            f"{len(psms):,} of its {len(rows):,} spectra are identified, so the unidentified "
            "ones have been removed",
            f"{_GIVE_SPECTRA}, or use the unfiltered results.",
        )
    else:
        spectra = rows[["mass"]].to_numpy()
        notes.append(f"Only the {len(rows):,} spectra that the results list are counted.")
        if unmeasured := (rows["precursor_mass"].isna() & ~rows["identified"]).sum():
            notes.append(
                f"{unmeasured:,} unidentified spectra have no measured mass. Their wrong matches' "
                f"masses stand in, which understates the gain. {_GIVE_SPECTRA}."
            )
    for name, unknown in (
        ("spectra", np.isnan(spectra).all(axis=1)),
        ("PSMs", psms["mass"].isna()),
    ):
        if unknown.any():
            notes.append(f"{unknown.sum():,} {name} of unknown charge or mass count as kept.")

    proteins = psms["protein"].to_numpy() if psms["protein"].notna().any() else None
    table = gain_table(spectra, psms["mass"].to_numpy(), rules, proteins)
    denominator = rules[0].denominator
    line = own_line(psms["mass"].to_numpy(), denominator)
    # In the table too, which travels without the notes.
    table = table.assign(
        denominator=denominator, psm_denominator=line.denominator, off_line=bool(line.warning)
    )
    if line.warning:
        notes.append(line.warning)
    if is_simulated(path) or any(map(simulated_spectra, spectra_paths)):
        table["simulated"] = True
    return table, notes


def _one_row_per_spectrum(
    path: StrPath, fdr: float, run: str | None, fixed: str | None
) -> tuple[pd.DataFrame, list[str]]:
    if not 0 < fdr <= 1:
        raise InputError("FDR", f"{fdr:g} is not above 0 and at most 1", "For 1%, use 0.01.")
    matches = read_identifications(
        path, IdentificationSettings(q_value=fdr, fixed_modifications=fixed)
    )
    if matches.attrs["dia"] or (matches.attrs["features"] and matches.attrs["format"] != "plain"):
        raise InputError(
            path,
            "its rows are features, not MS2 spectra",
            "Use the spectrum matches of a DDA search, such as MaxQuant's msms.txt.",
        )
    garbled = matches["left_out"].str.startswith("not a peptide") & (matches["peptide"] != "")
    if matches.attrs["format"] == "plain" and garbled.any():
        raise InputError(
            path,
            f"{matches['peptide'][garbled].iloc[0]!r} is not a peptide",
            "Correct or remove that row. An unmatched spectrum has a blank peptide.",
        )
    notes = without_lost_rows(matches.attrs["warnings"])
    rows = matches
    if run is not None:
        if not (chosen := rows["run"] == run_name(run)).any():
            known = closest_names(run, rows["run"].unique())
            raise InputError(path, f"it has no run {run!r}", f"The nearest names are {known}.")
        rows = rows[chosen]
    # Other reasons to leave a row out, such as an unknown modification, do not undo a match.
    rows = rows.assign(
        identified=(rows["peptide"].fillna("") != "")
        & ~rows["decoy"]
        & ((rows["q_value"] <= fdr) | matches["q_value"].isna().all())
        & ~rows["left_out"].isin(["below the engine's threshold", "not the spectrum's best match"]),
        # A wrong match is still a peptide, and passes the rule where its precursor might not.
        mass=rows["precursor_mass"].where(rows["precursor_mass"] > 0, rows["mass"]),
    ).sort_values(["identified", "q_value", "mass"], ascending=[False, True, True])
    # Engines that search an MGF may number every scan 0.
    repeated = rows.duplicated(["run", "scan"]) & (rows["scan"] > 0)
    if repeated.any():
        notes.append(f"{repeated.sum():,} further matches to the same spectra are not counted.")
    return rows[~repeated], notes


def _searched_spectra(
    paths: Sequence[StrPath], psms: pd.DataFrame, runs: int, source: StrPath
) -> tuple[np.ndarray, int]:
    """A row of possible masses for each spectrum, and how many PSMs belong to none of them."""
    if runs != len(paths):
        raise InputError(
            source,
            f"it holds {runs} run{'s' * (runs > 1)}, but the spectra files number {len(paths)}",
            "Give one for each run, or choose a run with --run (hdpr.run in a configuration).",
        )
    listed = [
        (scan, place, *(masses or [np.nan]))
        for path in paths
        for place, (scan, masses) in enumerate(read_precursors(path))
    ]
    scans, places, spectra = np.hsplit(pd.DataFrame(listed).to_numpy(float), [1, 2])
    psms = psms.dropna(subset="mass")
    masses, psm_scans = psms["mass"].to_numpy(), psms["scan"].to_numpy()
    # Peptide masses lie so close together that another run has most of them too; scan numbers
    # tell runs apart. An engine may number an MGF's spectra by their place, from 0 or from 1.
    if np.isfinite(scans).all() and (psm_scans > 0).mean() > _FOUND:
        numberings = [scans, places, places + 1]
    else:
        numberings, psm_scans = [np.zeros_like(scans)], np.zeros_like(psm_scans)
    found = np.any([_among(psm_scans, masses, keys, spectra) for keys in numberings], axis=0)
    strays = max(0, int((~found).sum() - np.isnan(spectra).all(axis=1).sum()))
    if len(psms) > len(spectra) or strays > (1 - _FOUND) * len(psms):
        raise InputError(
            source,
            f"its {len(psms):,} PSMs do not fit the {len(spectra):,} precursors of the spectra",
            "Give the very spectra that were searched, before any filter.",
        )
    return spectra, strays


def _among(
    scans: np.ndarray, masses: np.ndarray, spectrum_scans: np.ndarray, spectra: np.ndarray
) -> np.ndarray:
    """Whether each mass, or an isotope peak of it, is that of a precursor with its scan number."""
    spacing = 1e5  # above any mass, so that one sorted axis serves both
    peaks = masses[:, None] + NEUTRON_STEP * np.arange(-1, 4)
    width = 0.02 + 20e-6 * peaks  # some MGFs round m/z to two decimals
    peaks += scans[:, None] * spacing
    precursors = np.sort(spectra + spectrum_scans * spacing, axis=None)
    low, high = np.searchsorted(precursors, (peaks - width, peaks + width))
    return (high > low).any(axis=1)
