"""How well a way of fitting predicts compounds that it has not seen."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.regression import (
    least_squares,
    left_one_out,
    mean_absolute_error,
    r_squared,
    squared_correlation,
)
from pepcharge.companions.rrf.selection import FEWEST_TO_SELECT

Chooser = Callable[[np.ndarray, np.ndarray], Sequence[int]]

DOMAIN_MARGIN = 2.0  # the paper's applicability domain: log units past the measured range
PENALTY_CUTOFFS = range(50, 501, 50)


def deal_folds(n: int, folds: int, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).permutation(n) % folds + 1


def held_out(x: np.ndarray, y: np.ndarray, folds: np.ndarray, choose: Chooser) -> np.ndarray:
    """Predict each fold from the others. `choose` never sees the fold it is judged on."""
    return held_out_with_leverage(x, y, folds, choose)[0]


def held_out_with_leverage(
    x: np.ndarray, y: np.ndarray, folds: np.ndarray, choose: Chooser
) -> tuple[np.ndarray, np.ndarray]:
    """Those predictions, and each row's leverage in the fit that made its own."""
    predicted, leverage = np.empty(len(y)), np.empty(len(y))
    for fold in np.unique(folds):
        test = folds == fold
        known_x, known_y = x[~test], y[~test]
        terms = list(choose(known_x, known_y))
        fit, unseen = least_squares(known_x[:, terms], known_y), x[test][:, terms]
        predicted[test], leverage[test] = fit.predict(unseen), fit.leverage(unseen)
    return predicted, leverage


def scores(observed: np.ndarray, predicted: np.ndarray) -> dict[str, float]:
    return {
        "q2": r_squared(observed, predicted),
        "mae": mean_absolute_error(observed, predicted),
        "median_error": float(np.median(np.abs(observed - predicted))),
    }


def within_domain(observed: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    low, high = observed.min() - DOMAIN_MARGIN, observed.max() + DOMAIN_MARGIN
    return (predicted >= low) & (predicted <= high)


def y_randomisation(
    x: np.ndarray,
    y: np.ndarray,
    folds: np.ndarray,
    choose: Chooser,
    shuffles: int,
    seed: int,
) -> tuple[dict[str, float], np.ndarray]:
    """What the same procedure makes of shuffled responses, and its mean held-out predictions."""
    rng = np.random.default_rng([seed, shuffles])
    fitted, predictions = [], []
    for _ in range(shuffles):
        shuffled = rng.permutation(y)
        chosen = x[:, list(choose(x, shuffled))]
        fitted.append(r_squared(shuffled, least_squares(chosen, shuffled).predict(chosen)))
        predictions.append(held_out(x, shuffled, folds, choose))
    mean = np.mean(predictions, axis=0)
    kept = within_domain(y, mean)
    return {
        "shuffles": shuffles,
        "fitted_r2": float(np.mean(fitted)),
        "squared_correlation": squared_correlation(y[kept], mean[kept]),
    }, mean


def penalty_sweep(
    x: np.ndarray,
    y: np.ndarray,
    penalties: np.ndarray,
    terms: Sequence[int],
    select: Chooser | None,
) -> pd.DataFrame:
    """Scores of the compounds under each cutoff; blank where too few remain.

    `r2` and `mae` refit the model's `terms`, as the paper does. `q2_loo` is that of a fit to
    those compounds alone: where the terms came from `select`, it chooses anew for each left out.
    """

    @cache  # the subsets are nested, so those of one size are the same
    def score(n: int) -> dict[str, float]:
        kept = np.sort(np.argsort(penalties)[:n])
        known_x, known_y = x[kept], y[kept]
        chosen, row = known_x[:, terms], {}
        if can_fit(chosen, known_y):
            fitted = least_squares(chosen, known_y).predict(chosen)
            row = {"r2": r_squared(known_y, fitted), "mae": mean_absolute_error(known_y, fitted)}
            if select is None:
                row["q2_loo"] = r_squared(known_y, left_one_out(chosen, known_y))
        if select is not None and n >= FEWEST_TO_SELECT and np.ptp(known_y):
            row["q2_loo"] = r_squared(known_y, held_out(known_x, known_y, np.arange(n), select))
        return row

    sizes = {cutoff: int((penalties < cutoff).sum()) for cutoff in PENALTY_CUTOFFS}
    rows = [{"penalty_under": cutoff, "n": n, **score(n)} for cutoff, n in sizes.items()]
    return pd.DataFrame(rows, columns=["penalty_under", "n", "r2", "mae", "q2_loo"])


def can_fit(x: np.ndarray, y: np.ndarray) -> bool:
    """Whether a residual is left even with one compound held out."""
    return len(y) >= x.shape[1] + 3 and np.ptp(y) > 0
