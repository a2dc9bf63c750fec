"""Fitting predictions to one run: the paper's batch factor, and more where the run is large."""

from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import CHARGES, total_variation
from pepcharge.prediction.model import softmax

LEAST_PEPTIDES = 5
_MANY, _MOST, _FOLDS = 300, 20_000, 5
_STEP = np.array(CHARGES) - 2.5
_LOG_FACTORS = np.linspace(-6, 6, 121)
_PRIOR = 0.02  # summed error that a log factor of 1 must save: a few peptides do not move it far
_RIDGE = 0.2


class Predicted(NamedTuple):
    logits: np.ndarray
    mass: np.ndarray
    sites: np.ndarray

    def rows(self, chosen: np.ndarray) -> "Predicted":
        return Predicted(*(column[chosen] for column in self))


class Instrument(NamedTuple):
    log_factor: float = 0.0
    leanings: np.ndarray | None = None  # coefficients of `_terms`

    def logits(self, predicted: Predicted) -> np.ndarray:
        logits = predicted.logits + self.log_factor * _STEP
        return logits if self.leanings is None else logits + _terms(predicted) @ self.leanings


class Fit(NamedTuple):
    instrument: Instrument
    peptides: int
    error_before: float  # mean total variation
    error_held_out: float


def fit_instrument(predicted: Predicted, shares: np.ndarray, hidden: np.ndarray) -> Fit:
    """Each peptide's error is from a fit to the other four fifths. Further terms are kept only
    if they lower that error."""
    rng = np.random.default_rng(0)
    chosen = rng.permutation(len(shares))[:_MOST]
    predicted, shares = predicted.rows(chosen), shares[chosen]
    veil, fold = np.where(hidden[chosen], -50.0, 0), np.arange(len(chosen)) % _FOLDS

    def errors(instrument: Instrument) -> np.ndarray:
        return total_variation(softmax(instrument.logits(predicted) + veil), shares)

    by_factor = np.array([errors(Instrument(factor)) for factor in _LOG_FACTORS])

    def fitted(rows: np.ndarray, rich: bool) -> Instrument:
        cost = by_factor[:, rows].sum(axis=1) + _PRIOR * _LOG_FACTORS**2
        one = Instrument(float(_LOG_FACTORS[np.argmin(cost)]))
        return _refined(one, predicted.rows(rows), shares[rows], veil[rows]) if rich else one

    held_out = {
        rich: sum(errors(fitted(fold != k, rich))[fold == k].sum() for k in range(_FOLDS))
        / len(fold)
        for rich in (False, True)[: 1 + (len(fold) >= _MANY)]
    }
    rich = min(held_out, key=held_out.__getitem__)
    return Fit(fitted(fold >= 0, rich), len(fold), errors(Instrument()).mean(), held_out[rich])


def _terms(predicted: Predicted) -> np.ndarray:
    """By peptide, charge and term: each charge's own lean, the factor's trend in mass and in basic
    sites, and how sharp the distributions are."""
    trends = (np.log(predicted.mass / 1600), np.clip(predicted.sites, 1, 5) - 2.5)
    sharpness = np.maximum(predicted.logits - predicted.logits.max(axis=1, keepdims=True), -10) / 3
    own = np.broadcast_to(np.eye(len(CHARGES)), (len(sharpness), len(CHARGES), len(CHARGES)))
    return np.dstack([own, *(np.outer(trend, _STEP) for trend in trends), sharpness])


def _refined(
    one: Instrument, predicted: Predicted, shares: np.ndarray, veil: np.ndarray
) -> Instrument:
    from scipy.optimize import minimize

    terms, base = _terms(predicted), one.logits(predicted) + veil

    def cost(leanings: np.ndarray) -> tuple[float, np.ndarray]:
        p = softmax(base + terms @ leanings)
        distance = np.sqrt((p - shares) ** 2 + 1e-4)  # total variation, rounded at its tip
        pull = (p - shares) / distance / 2
        slope = p * (pull - (p * pull).sum(axis=1, keepdims=True))
        return (
            distance.sum() / 2 + _RIDGE * leanings @ leanings,
            np.einsum("ij,ijk->k", slope, terms) + 2 * _RIDGE * leanings,
        )

    found = minimize(cost, np.zeros(terms.shape[2]), jac=True, method="L-BFGS-B", tol=1e-6)
    return one._replace(leanings=found.x)
