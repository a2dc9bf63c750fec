"""Fitting the predictions to one run, which is what `predict --like` does.

Every run gets the paper's batch factor beta, which scales the share of charge z by beta^z. A large
run may also get further terms. Errors are the total variation between two CSDs.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from pepcharge.chemistry.csd import CHARGES, total_variation
from pepcharge.prediction.model import CENTRED_CHARGES, softmax

LEAST_PEPTIDES = 5
_LEAST_PEPTIDES_FOR_FURTHER_TERMS = 300
_MOST_PEPTIDES = 20_000  # of a larger run, so many are drawn at random
_FOLDS = 5

_LOG_FACTOR_GRID = np.linspace(-6, 6, 121)
# The summed error that a log factor of 1 must save, so that a few peptides do not move it far.
_LOG_FACTOR_PENALTY = 0.02
_RIDGE_PENALTY = 0.2  # on the squared coefficients of the further terms
_SMOOTHING = 1e-4  # |x| is fitted as sqrt(x^2 + this), which has a gradient at zero
_MASKED_LOGIT = -50.0  # leaves a charge no share to speak of

# These centre and scale the further terms.
_TYPICAL_MASS_DA = 1600
_TYPICAL_SITES = 2.5
_MOST_SITES = 5
_LOWEST_RELATIVE_LOGIT = -10
_SHARPNESS_SCALE = 3


class Predicted(NamedTuple):
    """The model's answer, with a row per peptide."""

    logits: np.ndarray  # a column per charge
    mass: np.ndarray  # in Da
    sites: np.ndarray  # basic sites

    def rows(self, chosen: np.ndarray) -> "Predicted":
        return Predicted(self.logits[chosen], self.mass[chosen], self.sites[chosen])


class Instrument(NamedTuple):
    """How one run differs from the model's average instrument. By default it does not."""

    log_factor: float = 0.0  # the natural logarithm of the batch factor
    coefficients: np.ndarray | None = None  # of `_further_terms`

    def logits(self, predicted: Predicted) -> np.ndarray:
        """Return the logits on this instrument, by peptide and charge."""
        logits = predicted.logits + self.log_factor * CENTRED_CHARGES
        if self.coefficients is None:
            return logits
        return logits + _further_terms(predicted) @ self.coefficients


class Fit(NamedTuple):
    instrument: Instrument
    peptides: int  # how many it was fitted to
    error_before: float  # the mean over peptides, without any fit
    error_held_out: float  # the same, each from a fit to the other folds


class _Examples(NamedTuple):
    """The peptides to fit to."""

    predicted: Predicted
    shares: np.ndarray  # as measured, by peptide and charge
    hidden: np.ndarray  # likewise, whether the instrument could not see the charge

    def rows(self, chosen: np.ndarray) -> "_Examples":
        return _Examples(self.predicted.rows(chosen), self.shares[chosen], self.hidden[chosen])

    def errors(self, instrument: Instrument) -> np.ndarray:
        """Return each peptide's error on that instrument."""
        logits = masked_logits(instrument.logits(self.predicted), self.hidden)
        return total_variation(softmax(logits), self.shares)


def masked_logits(logits: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """Return the logits with those of the hidden charges pushed down, so that they get no share."""
    return logits + np.where(hidden, _MASKED_LOGIT, 0)


def fit_instrument(predicted: Predicted, shares: np.ndarray, hidden: np.ndarray) -> Fit:
    """Fit an instrument to a run's measured `shares`, and cross-validate it.

    `shares` and `hidden` have a row per peptide and a column per charge. The further terms are kept
    only if they lower the held-out error.
    """
    chosen = np.random.default_rng(0).permutation(len(shares))[:_MOST_PEPTIDES]
    examples = _Examples(predicted, shares, hidden).rows(chosen)
    folds = np.arange(len(chosen)) % _FOLDS
    grid_errors = np.array([examples.errors(Instrument(factor)) for factor in _LOG_FACTOR_GRID])

    # An instrument for each fold, fitted without it.
    fold_fits = [_best_factor(grid_errors, folds != fold) for fold in range(_FOLDS)]
    error_held_out = _held_out_error(fold_fits, examples, folds)
    instrument = _best_factor(grid_errors, np.full(len(chosen), True))

    if len(chosen) >= _LEAST_PEPTIDES_FOR_FURTHER_TERMS:
        fits_with_terms = [
            _with_further_terms(fit, examples.rows(folds != fold))
            for fold, fit in enumerate(fold_fits)
        ]
        error_with_terms = _held_out_error(fits_with_terms, examples, folds)
        if error_with_terms < error_held_out:
            instrument = _with_further_terms(instrument, examples)
            error_held_out = error_with_terms

    error_before = examples.errors(Instrument()).mean()
    return Fit(instrument, len(chosen), error_before, error_held_out)


def _best_factor(grid_errors: np.ndarray, used: np.ndarray) -> Instrument:
    """Pick the best factor for the `used` peptides, from the errors by factor and peptide."""
    cost = grid_errors[:, used].sum(axis=1) + _LOG_FACTOR_PENALTY * _LOG_FACTOR_GRID**2
    return Instrument(float(_LOG_FACTOR_GRID[np.argmin(cost)]))


def _held_out_error(fold_fits: list[Instrument], examples: _Examples, folds: np.ndarray) -> float:
    total = 0.0
    for fold, instrument in enumerate(fold_fits):
        total += examples.errors(instrument)[folds == fold].sum()
    return total / len(folds)


def _further_terms(predicted: Predicted) -> np.ndarray:
    """Return the further terms of the logits, by peptide, charge and term.

    The first five are an offset for each charge. The next two let the batch factor vary with mass
    and with the number of basic sites. The last sharpens or flattens the distributions.
    """
    shape = (len(predicted.logits), len(CHARGES), len(CHARGES))
    charge_offsets = np.broadcast_to(np.eye(len(CHARGES)), shape)
    mass_trend = np.outer(np.log(predicted.mass / _TYPICAL_MASS_DA), CENTRED_CHARGES)
    centred_sites = np.clip(predicted.sites, 1, _MOST_SITES) - _TYPICAL_SITES
    site_trend = np.outer(centred_sites, CENTRED_CHARGES)
    relative_logits = predicted.logits - predicted.logits.max(axis=1, keepdims=True)
    sharpness = np.maximum(relative_logits, _LOWEST_RELATIVE_LOGIT) / _SHARPNESS_SCALE
    return np.dstack([charge_offsets, mass_trend, site_trend, sharpness])


def _with_further_terms(instrument: Instrument, examples: _Examples) -> Instrument:
    """Add the coefficients that minimise the summed error and a ridge penalty."""
    terms = _further_terms(examples.predicted)
    base_logits = masked_logits(instrument.logits(examples.predicted), examples.hidden)

    def cost_and_gradient(coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        shares = softmax(base_logits + terms @ coefficients)
        difference = shares - examples.shares
        distance = np.sqrt(difference**2 + _SMOOTHING)
        cost = distance.sum() / 2 + _RIDGE_PENALTY * coefficients @ coefficients

        # The chain rule, from the shares through the softmax to the coefficients.
        by_share = difference / distance / 2
        by_logit = shares * (by_share - (shares * by_share).sum(axis=1, keepdims=True))
        gradient = np.einsum("ij,ijk->k", by_logit, terms) + 2 * _RIDGE_PENALTY * coefficients
        return cost, gradient

    start = np.zeros(terms.shape[-1])
    optimum = minimize(cost_and_gradient, start, jac=True, method="L-BFGS-B", tol=1e-6)
    return Instrument(instrument.log_factor, optimum.x)
