"""Reading search results as one row for each MS2 spectrum, whether it was identified or not."""

from typing import NamedTuple

import pandas as pd

from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.run_names import run_name
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath
from pepcharge.support.losses import without_lost_rows

# The reader's other reasons to leave a row out, such as an unknown modification, do not undo a
# match.
_REASONS_AGAINST_A_MATCH = ["below the engine's threshold", "not the spectrum's best match"]


class BestMatches(NamedTuple):
    """The best match of each spectrum that the results list.

    `rows` has the reader's columns and `identified`, which marks the PSMs: targets within the FDR.
    Its `mass` is the precursor's measured neutral mass in Da or, without one, that of the match.
    """

    rows: pd.DataFrame
    notes: list[str]  # for the user


def read_best_matches(path: StrPath, fdr: float, run: str | None, fixed: str | None) -> BestMatches:
    """Read the results of a DDA search, for one run or, if `run` is None, for all.

    `fixed` names the search's fixed modifications, for results that do not show them.
    """
    if not 0 < fdr <= 1:
        raise InputError("FDR", f"{fdr:g} is not above 0 and at most 1", "For 1%, use 0.01.")
    settings = IdentificationSettings(q_value=fdr, fixed_modifications=fixed)
    rows = read_identifications(path, settings)
    _check_rows_are_spectra(rows, path)
    notes = without_lost_rows(rows.attrs["warnings"])
    has_q_values = bool(rows["q_value"].notna().any())  # in any run
    if run is not None:
        rows = _rows_of_run(rows, run, path)

    identified = (rows["peptide"].fillna("") != "") & ~rows["decoy"]
    identified &= ~rows["left_out"].isin(_REASONS_AGAINST_A_MATCH)
    if has_q_values:
        identified &= rows["q_value"] <= fdr
    # A wrong match is still a peptide, and passes the rule where its precursor might not.
    mass = rows["precursor_mass"].where(rows["precursor_mass"] > 0, rows["mass"])
    rows = rows.assign(identified=identified, mass=mass)

    rows = rows.sort_values(["identified", "q_value", "mass"], ascending=[False, True, True])
    has_scan_number = rows["scan"] > 0  # engines that search an MGF may number every scan 0
    is_further_match = rows.duplicated(["run", "scan"]) & has_scan_number
    if is_further_match.any():
        notes.append(
            f"{is_further_match.sum():,} further matches to the same spectra are not counted."
        )
    return BestMatches(rows[~is_further_match], notes)


def _check_rows_are_spectra(rows: pd.DataFrame, path: StrPath) -> None:
    is_plain_table = rows.attrs["format"] == "plain"
    if rows.attrs["dia"] or (rows.attrs["features"] and not is_plain_table):
        raise InputError(
            path,
            "its rows are features, not MS2 spectra",
            "Use the spectrum matches of a DDA search, such as MaxQuant's msms.txt.",
        )
    # Such a row of a plain table, a total for instance, would count as an unidentified spectrum.
    is_garbled = rows["left_out"].str.startswith("not a peptide") & (rows["peptide"] != "")
    if is_plain_table and is_garbled.any():
        raise InputError(
            path,
            f"{rows['peptide'][is_garbled].iloc[0]!r} is not a peptide",
            "Correct or remove that row. An unmatched spectrum has a blank peptide.",
        )


def _rows_of_run(rows: pd.DataFrame, run: str, path: StrPath) -> pd.DataFrame:
    in_run = rows["run"] == run_name(run)
    if not in_run.any():
        nearest = closest_names(run, rows["run"].unique())
        raise InputError(path, f"it has no run {run!r}", f"The nearest names are {nearest}.")
    return rows[in_run]
