"""Predicted against measured cross sections."""

import numpy as np
import pandas as pd


def compare(charge: np.ndarray, measured: np.ndarray, predicted: np.ndarray) -> pd.DataFrame:
    """Errors in percent, as they are and after one median shift per charge.

    The shift stands for the calibration of another instrument.
    """
    shift = pd.Series(measured - predicted).groupby(charge).transform("median").to_numpy()
    return pd.DataFrame(
        {
            "charge": charge,
            "measured": measured,
            "predicted": predicted,
            "shift": shift,
            "error_percent": 100 * (predicted / measured - 1),
            "shifted_error_percent": 100 * ((predicted + shift) / measured - 1),
        }
    )


def accuracy_table(compared: pd.DataFrame) -> pd.DataFrame:
    """One row for all ions that have a prediction, and one per charge."""
    compared = compared.dropna(subset="predicted")
    rows = []
    for charge, ions in [("all", compared), *compared.groupby("charge")]:
        varies = min(ions["measured"].nunique(), ions["predicted"].nunique()) > 1
        shifted = ions["shifted_error_percent"].abs()
        rows.append(
            {
                "charge": str(charge),
                "ions": len(ions),
                "median_error_percent": ions["error_percent"].abs().median(),
                "shift": np.nan if charge == "all" else ions["shift"].iloc[0],
                "shifted_median_error_percent": shifted.median(),
                "shifted_90th_error_percent": shifted.quantile(0.9),
                "pearson_r": ions["measured"].corr(ions["predicted"]) if varies else np.nan,
            }
        )
    return pd.DataFrame(rows)


def training_overlap(
    compared: pd.DataFrame, sequences: list[str], seen: np.ndarray | None
) -> pd.DataFrame:
    """For the rows of `accuracy_table`: how many sequences were in training, and the error on
    the rest. Both are blank if that is not known."""
    compared = compared.assign(sequence=sequences, seen=seen).dropna(subset="predicted")
    rows = []
    for charge, ions in [("all", compared), *compared.groupby("charge")]:
        count, error = None, np.nan
        if seen is not None:
            count = ions.loc[ions["seen"], "sequence"].nunique()
            error = ions.loc[~ions["seen"], "shifted_error_percent"].abs().median()
        rows.append((str(charge), ions["sequence"].nunique(), count, error))
    names = ["charge", "sequences", "sequences_in_training", "unseen_shifted_median_error_percent"]
    return pd.DataFrame(rows, columns=names).astype({"sequences_in_training": "Int64"})


def error_histogram(compared: pd.DataFrame) -> pd.DataFrame:
    """The share of each charge's ions by shifted error, in bins of 0.5% from -10% to 10%."""
    edges, rows = np.arange(-20, 21) / 2, []
    for charge, errors in compared.dropna().groupby("charge")["shifted_error_percent"]:
        shares = 100 * np.histogram(errors, edges)[0] / len(errors)
        rows += [(charge, *entry) for entry in zip(edges[:-1], edges[1:], shares, strict=True)]
    return pd.DataFrame(rows, columns=["charge", "from_percent", "to_percent", "share_percent"])
