"""Measuring how well a way of fitting predicts compounds that it has not seen.

Throughout, `predictors` has shape (compounds, columns), `responses` holds each compound's log RRF,
and `folds` holds the label of each compound's fold. A term is known by the position of its column.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.regression import (
    least_squares,
    mean_absolute_error,
    predict_from_others,
    r_squared,
    squared_correlation,
)
from pepcharge.companions.rrf.selection import MIN_COMPOUNDS_TO_SELECT

TermChooser = Callable[[np.ndarray, np.ndarray], Sequence[int]]
"""A function that takes the predictors and responses of some compounds, and returns terms."""

# The paper's applicability domain reaches this many log units past the measured range.
DOMAIN_MARGIN = 2.0
# The paper's ten cutoffs for the penalty that CGenFF gives a doubtful topology.
PENALTY_CUTOFFS = range(50, 501, 50)


class HeldOut(NamedTuple):
    """What each compound gets from a fit that did not see it."""

    predicted: np.ndarray  # log RRF
    leverage: np.ndarray


class Randomisation(NamedTuple):
    """What a way of fitting makes of shuffled responses, averaged over the shuffles."""

    fitted_r2: float
    predicted: np.ndarray  # each compound's held-out log RRF
    squared_correlation: float  # of those predictions with the true responses, within the domain


class _SubsetScores(NamedTuple):
    r2: float
    mae: float
    q2_loo: float


def always_choose(terms: Sequence[int]) -> TermChooser:
    """Return a chooser that gives these terms whatever the compounds."""

    def choose(predictors: np.ndarray, responses: np.ndarray) -> Sequence[int]:
        return terms

    return choose


def min_compounds_to_fit(term_count: int) -> int:
    """Count one compound for each term, the intercept, a residual, and the one held out."""
    return term_count + 3


def can_fit(predictors: np.ndarray, responses: np.ndarray) -> bool:
    """Say whether a fit to all these columns can be made and validated."""
    has_enough_compounds = len(responses) >= min_compounds_to_fit(predictors.shape[1])
    return has_enough_compounds and np.ptp(responses) > 0


def random_folds(compound_count: int, fold_count: int, seed: int) -> np.ndarray:
    """Give each compound a fold from 1 to `fold_count`, in sizes that differ by at most one."""
    return np.random.default_rng(seed).permutation(compound_count) % fold_count + 1


def cross_validate(
    predictors: np.ndarray, responses: np.ndarray, folds: np.ndarray, choose: TermChooser
) -> HeldOut:
    """Predict each fold from the others. `choose` never sees the fold that it is judged on."""
    predicted = np.empty(len(responses))
    leverage = np.empty(len(responses))
    for fold in np.unique(folds):
        in_fold = folds == fold
        training_predictors = predictors[~in_fold]
        training_responses = responses[~in_fold]
        terms = list(choose(training_predictors, training_responses))
        fit = least_squares(training_predictors[:, terms], training_responses)

        unseen = predictors[in_fold][:, terms]
        predicted[in_fold] = fit.predict(unseen)
        leverage[in_fold] = fit.leverage(unseen)
    return HeldOut(predicted, leverage)


def leave_one_out(predictors: np.ndarray, responses: np.ndarray, choose: TermChooser) -> HeldOut:
    """Cross-validate with each compound as a fold of its own."""
    return cross_validate(predictors, responses, np.arange(len(responses)), choose)


def prediction_scores(observed: np.ndarray, predicted: np.ndarray) -> dict[str, float]:
    """Return the Q2 of held-out predictions, and their mean and median error in log units."""
    return {
        "q2": r_squared(observed, predicted),
        "mae": mean_absolute_error(observed, predicted),
        "median_error": float(np.median(np.abs(observed - predicted))),
    }


def within_domain(observed: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    """Say for each prediction whether the paper would count it, as near the measured range."""
    lowest = observed.min() - DOMAIN_MARGIN
    highest = observed.max() + DOMAIN_MARGIN
    return (predicted >= lowest) & (predicted <= highest)


def y_randomisation(
    predictors: np.ndarray,
    responses: np.ndarray,
    folds: np.ndarray,
    choose: TermChooser,
    shuffles: int,
    seed: int,
) -> Randomisation:
    """Repeat the fit and the cross-validation on shuffled responses, to show what chance gives."""
    rng = np.random.default_rng([seed, shuffles])
    fitted_r2s = []
    predictions = []
    for _ in range(shuffles):
        shuffled = rng.permutation(responses)
        term_values = predictors[:, list(choose(predictors, shuffled))]
        fitted = least_squares(term_values, shuffled).predict(term_values)
        fitted_r2s.append(r_squared(shuffled, fitted))
        predictions.append(cross_validate(predictors, shuffled, folds, choose).predicted)

    predicted = np.mean(predictions, axis=0)
    in_domain = within_domain(responses, predicted)
    return Randomisation(
        fitted_r2=float(np.mean(fitted_r2s)),
        predicted=predicted,
        squared_correlation=squared_correlation(responses[in_domain], predicted[in_domain]),
    )


def penalty_sweep(
    predictors: np.ndarray,
    responses: np.ndarray,
    penalties: np.ndarray,
    terms: Sequence[int],
    select: TermChooser | None,
) -> pd.DataFrame:
    """Return a row for each of PENALTY_CUTOFFS, with the scores of the `n` compounds under it.

    `r2` and `mae` refit the model's `terms`, as the paper does. `q2_loo` is that of a fit to those
    compounds alone: where the terms came from `select`, it chooses anew for each one left out.
    A score is NaN where too few compounds remain.
    """
    # The subsets are nested, so two of one size are the same and are scored once.
    scores_by_size: dict[int, _SubsetScores] = {}
    rows = []
    for cutoff in PENALTY_CUTOFFS:
        subset = np.flatnonzero(penalties < cutoff)
        size = len(subset)
        if size not in scores_by_size:
            scores_by_size[size] = _score_subset(
                predictors[subset], responses[subset], terms, select
            )
        rows.append({"penalty_under": cutoff, "n": size, **scores_by_size[size]._asdict()})
    return pd.DataFrame(rows)


def _score_subset(
    predictors: np.ndarray, responses: np.ndarray, terms: Sequence[int], select: TermChooser | None
) -> _SubsetScores:
    r2 = np.nan
    mae = np.nan
    q2_loo = np.nan
    term_values = predictors[:, terms]
    if can_fit(term_values, responses):
        fitted = least_squares(term_values, responses).predict(term_values)
        r2 = r_squared(responses, fitted)
        mae = mean_absolute_error(responses, fitted)
        if select is None:
            q2_loo = r_squared(responses, predict_from_others(term_values, responses))

    can_select = len(responses) >= MIN_COMPOUNDS_TO_SELECT and np.ptp(responses) > 0
    if select is not None and can_select:
        q2_loo = r_squared(responses, leave_one_out(predictors, responses, select).predicted)
    return _SubsetScores(r2, mae, q2_loo)
