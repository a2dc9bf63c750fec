"""Merging a sample's fractions into one run, and describing the runs of a study (Table 1).

A merged run is all the fractions of one sample and replicate. A run without fractions is a merged
run by itself. The analyses work on merged runs.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import P_COLUMNS, QUANTITIES, csd_table

# The columns that every table of runs has. Any further column is one of the user's conditions.
_STANDARD_COLUMNS = (
    "run",
    "source",
    "sample",
    "replicate",
    "members",
    "fractions",
    "csds",
    "instrument",
    "analyser",
    "mz_low",
    "mz_high",
    "fwhm",
    "simulated",
    "censored",
)


def merge_fractions(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Merge the CSD tables of a sample's fractions, by the unweighted mean of each peptide's CSDs.

    Returns a CSD table that is sorted by peptide.
    """
    columns = [*P_COLUMNS, "mass", "basic_sites"]
    rows = concat_tables(tables).astype(dict.fromkeys(columns, float))
    means = rows.groupby("peptide", sort=True)[columns].mean()
    return csd_table(
        means.index,
        means[P_COLUMNS].to_numpy(),
        means["mass"].to_numpy(),
        means["basic_sites"].to_numpy(np.int64),
    )


def concat_tables(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Put tables of the same columns below one another, and number the rows anew.

    Empty tables are skipped, since pandas would let them turn the others' numbers into objects.
    """
    filled = [table for table in tables if len(table) > 0]
    if not filled:
        return tables[0].reset_index(drop=True)
    return pd.concat(filled, ignore_index=True)


def describe_run(
    description: Mapping[str, Any], summaries: Sequence[Mapping[str, Any]], csds: int
) -> dict[str, Any]:
    """Return a merged run's row of `runs.tsv`.

    `description` is what the sheet says of the run, `summaries` holds the summary.json of each of
    its fractions, and `csds` is its number of CSDs. The first fraction speaks for the instrument.
    """
    first_fraction = summaries[0]
    spectra = first_fraction["spectra"]
    instrument = description.get("instrument") or spectra["instrument"]
    analyser = _analyser(instrument, spectra)
    mz_low, mz_high = spectra["scan_window_mz"] or (None, None)
    return {
        **description,
        "fractions": len(summaries),
        "csds": csds,
        "instrument": instrument or analyser,
        "analyser": analyser,
        "mz_low": mz_low,
        "mz_high": mz_high,
        "fwhm": first_fraction["fwhm"],
        "simulated": any(summary["simulated"] for summary in summaries),
        "censored": first_fraction["method"] == QUANTITIES,
    }


def _analyser(instrument: str, spectra: Mapping[str, Any]) -> str:
    """Tell the kind of mass analyser. It is blank if there are neither spectra nor a name."""
    name = instrument.lower()
    if spectra["ion_mobility"] or "tims" in name:
        return "timsTOF"
    if "tof" in name or "flight" in name:
        return "TOF"
    has_spectra = spectra["format"] not in ("extracted", QUANTITIES)
    if instrument or has_spectra:
        return "Orbitrap"
    return ""


def run_table(descriptions: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Make `runs.tsv` from the results of `describe_run`.

    The runs of a source stand together, and otherwise keep the sheet's order. The conditions are
    the last columns.
    """
    runs = pd.DataFrame(descriptions)
    runs = runs[[*_STANDARD_COLUMNS, *conditions(runs)]]
    runs = runs.astype({"mz_low": float, "mz_high": float, "fwhm": float})
    source_numbers, _ = pd.factorize(runs["source"])  # in order of first appearance
    return runs.iloc[np.argsort(source_numbers, kind="stable")].reset_index(drop=True)


def conditions(runs: pd.DataFrame) -> list[str]:
    """List the columns of a table of runs that hold the user's conditions, such as a voltage."""
    return [name for name in runs if name not in _STANDARD_COLUMNS]


def varied_conditions(runs: pd.DataFrame) -> list[str]:
    """List the conditions in which these runs differ."""
    return [name for name in conditions(runs) if runs[name].nunique() > 1]


def dataset_table(csds: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Make the study's Table 1, with a row for each source and a last row for the total."""
    rows = []
    for source, runs_of_source in runs.groupby("source", sort=False):
        rows.append(_dataset_row(source, runs_of_source, csds))
    total = _dataset_row("Total", runs, csds)
    total["varied_conditions"] = ""
    total["instrument"] = ""
    return pd.DataFrame([*rows, total])


def _dataset_row(source: str, runs: pd.DataFrame, csds: pd.DataFrame) -> dict[str, Any]:
    peptides = csds.loc[csds["run"].isin(runs["run"]), "peptide"]
    instruments = [name for name in runs["instrument"].unique() if name]
    return {
        "source": source,
        "runs": runs["fractions"].sum(),
        "merged_runs": len(runs),
        "total_peptides": len(peptides),
        "unique_peptides": peptides.nunique(),
        "varied_conditions": ", ".join(varied_conditions(runs)),
        "instrument": ", ".join(instruments),
        "simulated": runs["simulated"].any(),
        "censored_runs": runs.loc[runs["censored"], "fractions"].sum(),
    }
