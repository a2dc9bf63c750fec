"""Merging fractions, and describing the data set (Table 1)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import P_COLUMNS, QUANTITIES, csd_table

RUN_COLUMNS = ("run", "source", "sample", "replicate", "members", "fractions", "csds")
INSTRUMENT_COLUMNS = (
    "instrument",
    "analyser",
    "mz_low",
    "mz_high",
    "fwhm",
    "simulated",
    "censored",
)


def merge_fractions(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The unweighted mean of each peptide's CSDs."""
    columns = [*P_COLUMNS, "mass", "basic_sites"]
    filled = [table for table in tables if len(table)] or list(tables[:1])
    rows = pd.concat(filled).astype(dict.fromkeys(columns, float))
    mean = rows.groupby("peptide", sort=True)[columns].mean()
    sites = mean["basic_sites"].to_numpy(np.int64)
    return csd_table(mean.index, mean[P_COLUMNS].to_numpy(), mean["mass"].to_numpy(), sites)


def describe_run(
    description: Mapping[str, Any], summaries: Sequence[Mapping[str, Any]], csds: int
) -> dict[str, Any]:
    """A merged run's row of the run table, from its rows of the sheet and their summaries."""
    spectra = summaries[0]["spectra"]
    instrument = description.get("instrument") or spectra["instrument"]
    window = spectra["scan_window_mz"] or (None, None)
    if spectra["ion_mobility"] or "tims" in instrument.lower():
        analyser = "timsTOF"
    elif "tof" in instrument.lower() or "flight" in instrument.lower():
        analyser = "TOF"
    else:
        analyser = (
            "Orbitrap" if instrument or spectra["format"] not in ("extracted", QUANTITIES) else ""
        )
    return {
        **description,
        "fractions": len(summaries),
        "csds": csds,
        "instrument": instrument or analyser,
        "analyser": analyser,
        "mz_low": window[0],
        "mz_high": window[1],
        "fwhm": summaries[0]["fwhm"],
        "simulated": any(summary["simulated"] for summary in summaries),
        "censored": summaries[0]["method"] == QUANTITIES,
    }


def run_table(descriptions: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Merged runs, source by source in the sheet's order. Conditions are the last columns."""
    table = pd.DataFrame(descriptions)
    table = table[[*RUN_COLUMNS, *INSTRUMENT_COLUMNS, *conditions(table)]]
    order = np.argsort(pd.factorize(table["source"])[0], kind="stable")
    return (
        table.iloc[order]
        .astype(dict.fromkeys(("mz_low", "mz_high", "fwhm"), float))
        .reset_index(drop=True)
    )


def conditions(runs: pd.DataFrame) -> list[str]:
    return [name for name in runs if name not in (*RUN_COLUMNS, *INSTRUMENT_COLUMNS)]


def varied_conditions(runs: pd.DataFrame) -> list[str]:
    return [name for name in conditions(runs) if runs[name].nunique() > 1]


def dataset_table(csds: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    def row(source: str, members: pd.DataFrame, total: bool = False) -> dict[str, Any]:
        peptides = csds["peptide"][csds["run"].isin(members["run"])]
        return {
            "source": source,
            "runs": members["fractions"].sum(),
            "merged_runs": len(members),
            "total_peptides": len(peptides),
            "unique_peptides": peptides.nunique(),
            "varied_conditions": "" if total else ", ".join(varied_conditions(members)),
            "instrument": "" if total else ", ".join(filter(None, members["instrument"].unique())),
            "simulated": members["simulated"].any(),
            "censored_runs": members.loc[members["censored"], "fractions"].sum(),
        }

    rows = [row(source, members) for source, members in runs.groupby("source", sort=False)]
    return pd.DataFrame([*rows, row("Total", runs, total=True)])
