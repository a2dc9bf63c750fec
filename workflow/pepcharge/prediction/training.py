"""Training the network on many runs at once, each with a batch factor of its own.

The loss is the cross-entropy between measured and predicted CSDs, in which a charge that a run may
have missed is only a bound. The constants were chosen with the test runs of
benchmarks/prediction_accuracy.py in view.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.prediction.adam import Adam, Parameter
from pepcharge.prediction.features import FEATURE_NAMES, Described, describe
from pepcharge.prediction.measured import MeasuredRun, missing_odds
from pepcharge.prediction.model import CENTRED_CHARGES, Layer, Model, softmax
from pepcharge.prediction.peptide_arrays import PeptideArrays, peptide_arrays
from pepcharge.support.errors import InputError
from pepcharge.support.log import log

LEAST_CSDS = 100

_LAYER_WIDTHS = (len(FEATURE_NAMES), 96, 48, len(CHARGES))
# Rare features are not scaled up further, or the network would learn single peptides by them.
_LEAST_FEATURE_SCALE = 0.5

_MINIBATCH_SIZE = 256
_LEAST_STEPS = 200
_LEARNING_RATE = 3e-3
_FINE_TUNING_RATE = _LEARNING_RATE / 3  # when it starts from a trained model
_WEIGHT_DECAY = 1.5
_LOG_FACTOR_RATE_FACTOR = 5
# A common shift of all runs' factors could as well be the network's. This penalty settles it.
_LOG_FACTOR_PENALTY = 2e-5

# Extracted CSDs get at least this many draws for each censored one, since only they show 1+ and
# faint charges.
_LEAST_EXTRACTED_RATIO = 0.03
# This share of the loss takes a missing charge for zero, or it would drift up to its bound.
_PULL_TOWARDS_ZERO = 0.3

# What counts as inside the training data, when predictions are flagged.
_COVERED_QUANTILES = (0.0005, 0.9995)
_LEAST_MODIFICATION_COUNT = 30

_CENTRED_CHARGES = CENTRED_CHARGES.astype(np.float32)


class _Examples(NamedTuple):
    """A row for each CSD of each run."""

    run: np.ndarray  # its run's place in the list of runs
    peptide: np.ndarray  # its row among the distinct peptides
    shares: np.ndarray  # as measured, with a column per charge
    bounds: np.ndarray  # likewise, from `missing_odds`

    def rows(self, chosen: np.ndarray) -> "_Examples":
        return _Examples(*(column[chosen] for column in self))


def train(runs: Sequence[MeasuredRun], epochs: int, start: Model | None = None) -> Model:
    """Return a model trained on the runs. `start`, if given, is trained further in place.

    An epoch has as many draws as the sources have peptides, however many runs repeat them. The
    same runs always give the same model.
    """
    runs = [run for run in runs if len(run.csd)]
    count = sum(len(run.csd) for run in runs)
    if count < LEAST_CSDS:
        raise InputError("the study", f"it has {count} CSDs", f"Training needs {LEAST_CSDS}.")
    examples, peptides = _collect_examples(runs)
    described = describe(peptides)

    rng = np.random.default_rng(0)
    if start is None:
        model = _new_model(described.features, rng)
        rate = _LEARNING_RATE
    else:
        model = start
        rate = _FINE_TUNING_RATE
    log_factors = np.zeros(len(runs), np.float32)
    minibatches = _draw_minibatches(runs, examples, epochs, rng)
    optimiser = Adam(_parameters(model, log_factors), rate, len(minibatches))
    for rows in minibatches:
        optimiser.step(_gradients(model, log_factors, examples.rows(rows), described.features))

    for run, factor in zip(runs, np.exp(log_factors), strict=True):
        log.info(f"A run of {run.source}: {len(run.csd)} CSDs, batch factor {factor:.2f}.")
    coverage = _training_coverage(peptides, described, runs)
    model.info = _joined_coverage(model.info, coverage) if model.info else coverage
    return model


def _collect_examples(runs: Sequence[MeasuredRun]) -> tuple[_Examples, PeptideArrays]:
    """Return all runs' CSDs, and the distinct peptides in alphabetical order."""
    peptide, names = pd.factorize(pd.concat(run.csd["peptide"] for run in runs), sort=True)
    examples = _Examples(
        run=np.repeat(np.arange(len(runs)), [len(run.csd) for run in runs]),
        peptide=peptide,
        shares=np.vstack([run.csd[P_COLUMNS].to_numpy(np.float32) for run in runs]),
        bounds=np.vstack([missing_odds(run) for run in runs]).astype(np.float32),
    )
    return examples, peptide_arrays(list(names))


def _new_model(features: np.ndarray, rng: np.random.Generator) -> Model:
    layers = []
    for inputs, outputs in pairwise(_LAYER_WIDTHS):
        weights = rng.normal(0, inputs**-0.5, (inputs, outputs))
        layers.append(Layer(weights.astype(np.float32), np.zeros(outputs, np.float32)))
    scale = np.maximum(features.std(axis=0), _LEAST_FEATURE_SCALE)
    return Model(centre=features.mean(axis=0), scale=scale, layers=layers, info={})


def _draw_minibatches(
    runs: Sequence[MeasuredRun], examples: _Examples, epochs: int, rng: np.random.Generator
) -> np.ndarray:
    """Return rows of `examples`, drawn with replacement, as an array with a line for each step."""
    source_of_run, _ = pd.factorize(np.array([run.source for run in runs]), sort=True)
    source = source_of_run[examples.run]

    # A peptide counts once in each source, however many of its runs have it.
    source_and_peptide = source * len(source) + examples.peptide
    _, pair, repeats = np.unique(source_and_peptide, return_inverse=True, return_counts=True)
    weights = 1 / repeats[pair]
    # A source counts as the root of its size, since a large one is still one instrument.
    weights /= np.sqrt(np.bincount(source, weights))[source]

    censored = np.array([run.censored for run in runs])[examples.run]
    extracted = ~censored
    if extracted.any():
        needed_boost = _LEAST_EXTRACTED_RATIO * weights[censored].sum() / weights[extracted].sum()
        weights[extracted] *= max(1, needed_boost)

    draws_per_epoch = len(repeats)
    steps = max(_LEAST_STEPS, epochs * draws_per_epoch // _MINIBATCH_SIZE)
    draws = rng.random((steps, _MINIBATCH_SIZE)) * weights.sum()
    return np.searchsorted(np.cumsum(weights)[:-1], draws)


def _parameters(model: Model, log_factors: np.ndarray) -> list[Parameter]:
    """List what is fitted: each layer's weights and biases, and then the runs' log factors."""
    parameters = []
    for layer in model.layers:
        parameters.append(Parameter(layer.weights, weight_decay=_WEIGHT_DECAY))
        parameters.append(Parameter(layer.biases))
    parameters.append(Parameter(log_factors, rate_factor=_LOG_FACTOR_RATE_FACTOR))
    return parameters


def _gradients(
    model: Model, log_factors: np.ndarray, minibatch: _Examples, features: np.ndarray
) -> list[np.ndarray]:
    """Return the gradients of the minibatch's mean loss, in the order of `_parameters`."""
    *layer_inputs, logits = model.activations(features[minibatch.peptide])
    predicted = softmax(logits + np.outer(log_factors[minibatch.run], _CENTRED_CHARGES))
    by_logit = _censored_gradient(minibatch.shares, minibatch.bounds, predicted) / _MINIBATCH_SIZE
    by_log_factor = np.bincount(minibatch.run, by_logit @ _CENTRED_CHARGES, len(log_factors))
    gradients = [by_log_factor + _LOG_FACTOR_PENALTY * log_factors]

    # Backpropagation, from the last layer to the first.
    by_output = by_logit
    for i in reversed(range(len(model.layers))):
        by_weight = layer_inputs[i].T @ by_output
        by_bias = by_output.sum(axis=0)
        gradients = [by_weight, by_bias, *gradients]
        if i > 0:
            is_active = layer_inputs[i] > 0
            by_output = (by_output @ model.layers[i].weights.T) * is_active
    return gradients


def _censored_gradient(shares: np.ndarray, bounds: np.ndarray, predicted: np.ndarray) -> np.ndarray:
    """Return the gradient of the loss in the logits. All arrays are by peptide and charge.

    For plain cross-entropy it is `predicted - shares`. Here a missing charge that is predicted
    within its bound is left out of the comparison, and one beyond it counts as measured at the
    bound. The result is a blend of the two gradients.
    """
    seen = shares > 0
    predicted = predicted + 1e-12  # so that the seen charges never add up to zero
    predicted_on_seen = (predicted * seen).sum(axis=1, keepdims=True)
    compared = seen | (predicted > bounds * predicted_on_seen)

    compared_predicted = predicted * compared
    compared_predicted /= compared_predicted.sum(axis=1, keepdims=True)
    compared_measured = np.where(seen, shares, bounds) * compared
    compared_measured /= compared_measured.sum(axis=1, keepdims=True)

    with_bounds = compared_predicted - compared_measured
    with_zeros = predicted - shares
    return (1 - _PULL_TOWARDS_ZERO) * with_bounds + _PULL_TOWARDS_ZERO * with_zeros


def _training_coverage(
    peptides: PeptideArrays, described: Described, runs: Sequence[MeasuredRun]
) -> dict[str, Any]:
    """Describe the training data for `Model.info`, by which predictions are flagged."""

    def covered_range(values: np.ndarray) -> list[float]:
        return np.quantile(values, _COVERED_QUANTILES, method="nearest").tolist()

    counts = Counter(peptides.modification_names)
    common = [name for name, count in counts.items() if count >= _LEAST_MODIFICATION_COUNT]
    return {
        "mass": covered_range(described.mass),
        "length": covered_range(described.length),
        "sites": covered_range(described.sites),
        "modifications": sorted(common),
        "sources": list(dict.fromkeys(run.source for run in runs)),
        "simulated": False,
    }


def _joined_coverage(earlier: dict[str, Any], latest: dict[str, Any]) -> dict[str, Any]:
    """Widen the coverage of the latest training by that of the model that it started from."""
    joined = dict(latest)
    for name in ("mass", "length", "sites"):
        ends = earlier[name] + latest[name]
        joined[name] = [min(ends), max(ends)]
    joined["modifications"] = sorted({*earlier["modifications"], *latest["modifications"]})
    joined["sources"] = list(dict.fromkeys(earlier["sources"] + latest["sources"]))
    return joined
