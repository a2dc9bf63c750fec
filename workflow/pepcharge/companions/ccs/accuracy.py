"""Tables that compare predicted with measured cross sections."""

import numpy as np
import pandas as pd

_ERROR_BIN_EDGES = np.arange(-20, 21) / 2  # from -10% to 10%, in steps of 0.5%


def compare(charge: np.ndarray, measured: np.ndarray, predicted: np.ndarray) -> pd.DataFrame:
    """Return each ion's error in percent, as it is and after a shift of its charge's predictions.

    The `shift` is the charge's median of measured minus predicted CCS, in square angstroms. It
    stands for the calibration of another instrument.
    """
    difference = pd.Series(measured - predicted)
    shift = difference.groupby(charge).transform("median").to_numpy()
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


def accuracy_table(errors: pd.DataFrame) -> pd.DataFrame:
    """Sum up the table of `compare`, in a row for all predicted ions and a row for each charge."""
    rows = []
    for charge, ions in _all_and_each_charge(errors).items():
        shifted_errors = ions["shifted_error_percent"].abs()
        rows.append(
            {
                "charge": charge,
                "ions": len(ions),
                "median_error_percent": ions["error_percent"].abs().median(),
                "shift": np.nan if charge == "all" else ions["shift"].iloc[0],
                "shifted_median_error_percent": shifted_errors.median(),
                "shifted_90th_error_percent": shifted_errors.quantile(0.9),
                "pearson_r": _pearson_r(ions["measured"], ions["predicted"]),
            }
        )
    return pd.DataFrame(rows)


def training_overlap(
    errors: pd.DataFrame, sequences: list[str], in_training: np.ndarray | None
) -> pd.DataFrame:
    """Count the sequences that were in training, and give the error on the others.

    The rows are those of `accuracy_table`. `sequences` and `in_training` have an entry for each
    row of `errors`. If `in_training` is None, because it is not known, both results are blank.
    """
    errors = errors.assign(sequence=sequences, in_training=in_training)
    rows = []
    for charge, ions in _all_and_each_charge(errors).items():
        seen_count = None
        unseen_error = np.nan
        if in_training is not None:
            seen_ions = ions[ions["in_training"]]
            unseen_ions = ions[~ions["in_training"]]
            seen_count = seen_ions["sequence"].nunique()
            unseen_error = unseen_ions["shifted_error_percent"].abs().median()
        rows.append(
            {
                "charge": charge,
                "sequences": ions["sequence"].nunique(),
                "sequences_in_training": seen_count,
                "unseen_shifted_median_error_percent": unseen_error,
            }
        )
    return pd.DataFrame(rows).astype({"sequences_in_training": "Int64"})


def error_histogram(errors: pd.DataFrame) -> pd.DataFrame:
    """Return the share of each charge's ions in each bin of the shifted error.

    At least one ion must have a prediction.
    """
    histograms = []
    for charge, ions in errors.dropna().groupby("charge"):
        counts, _ = np.histogram(ions["shifted_error_percent"], _ERROR_BIN_EDGES)
        histogram = {
            "charge": charge,
            "from_percent": _ERROR_BIN_EDGES[:-1],
            "to_percent": _ERROR_BIN_EDGES[1:],
            "share_percent": 100 * counts / len(ions),
        }
        histograms.append(pd.DataFrame(histogram))
    return pd.concat(histograms, ignore_index=True)


def _all_and_each_charge(errors: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the ions that have a prediction: under "all", and under "2", "3" and so on."""
    predicted_ions = errors.dropna(subset="predicted")
    groups = {"all": predicted_ions}
    for charge, ions in predicted_ions.groupby("charge"):
        groups[str(charge)] = ions
    return groups


def _pearson_r(x: pd.Series, y: pd.Series) -> float:
    if x.nunique() < 2 or y.nunique() < 2:
        return np.nan
    return x.corr(y)
