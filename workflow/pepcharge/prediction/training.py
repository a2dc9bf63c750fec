"""Training the network on many runs at once, each with a batch factor of its own."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.prediction.chains import Chains, read_chains
from pepcharge.prediction.features import FEATURES, Described, describe
from pepcharge.prediction.measured import MeasuredRun, missing_odds
from pepcharge.prediction.model import Model, softmax
from pepcharge.support.errors import InputError
from pepcharge.support.log import log

LEAST_CSDS = 100
_WIDTHS = (FEATURES, 96, 48, len(CHARGES))
_BATCH, _RATE, _DECAY = 256, 3e-3, 1.5
_EXTRACTED_SHARE = 0.03  # of the draws at least, since only they show 1+ and faint charges
_TOWARDS_ZERO = 0.3
_TRAINED_AT = 30  # peptides with a modification
_STEP = np.array(CHARGES, np.float32) - 2.5
_BATCH_PENALTY = 2e-5  # settles what the network and the factors could trade


def train(runs: Sequence[MeasuredRun], epochs: int, start: Model | None = None) -> Model:
    """An epoch has as many draws as the sources have peptides, however many runs repeat them."""
    runs = [run for run in runs if len(run.csd)]
    if (count := sum(len(run.csd) for run in runs)) < LEAST_CSDS:
        raise InputError("the study", f"it has {count} CSDs", f"Training needs {LEAST_CSDS}.")
    run_of = np.repeat(np.arange(len(runs)), [len(run.csd) for run in runs])
    source_of = pd.factorize(np.array([run.source for run in runs]), sort=True)[0]
    peptide, names = pd.factorize(pd.concat(run.csd["peptide"] for run in runs), sort=True)
    described = describe(chains := read_chains(list(names)))
    shares = np.vstack([run.csd[P_COLUMNS].to_numpy(np.float32) for run in runs])
    bounds = np.vstack([missing_odds(run) for run in runs]).astype(np.float32)
    weight, per_epoch = _draw_weights(runs, run_of, source_of[run_of], peptide)

    rng = np.random.default_rng(0)
    model = _new_model(described.features, rng) if start is None else start
    batch = np.zeros(len(runs), np.float32)
    steps = max(200, epochs * per_epoch // _BATCH)
    optimiser = _Adam([*model.layers, batch], _RATE / (1 if start is None else 3))
    draws = np.searchsorted(np.cumsum(weight)[:-1], rng.random((steps, _BATCH)) * weight.sum())
    for step, rows in enumerate(draws):
        values = model.activations(described.features[peptide[rows]])
        p = softmax(values[-1] + np.outer(batch[run_of[rows]], _STEP))
        slope = _censored_slope(shares[rows], bounds[rows], p) / _BATCH
        gradients = [np.bincount(run_of[rows], slope @ _STEP, len(runs)) + _BATCH_PENALTY * batch]
        for layer in range(len(values) - 2, -1, -1):
            gradients[:0] = [values[layer].T @ slope, slope.sum(axis=0)]
            if layer:
                slope = slope @ model.layers[2 * layer].T * (values[layer] > 0)
        optimiser.step(gradients, step / steps)
    for run, factor in zip(runs, np.exp(batch), strict=True):
        log.info(f"A run of {run.source}: {len(run.csd)} CSDs, batch factor {factor:.2f}.")
    model.info = _coverage(chains, described, runs, start.info if start else None)
    return model


def _censored_slope(shares: np.ndarray, bounds: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Of the cross-entropy in the logits. A missing charge that is predicted within its bound is
    left out of the comparison, and one beyond it counts as measured at the bound. Bounds alone
    would let it drift up to them, so it is also drawn weakly towards zero."""
    seen, p = shares > 0, p + 1e-12
    counts = seen | (p > bounds * (p * seen).sum(axis=1, keepdims=True))
    predicted, measured = p * counts, np.where(seen, shares, bounds) * counts
    predicted /= predicted.sum(axis=1, keepdims=True)
    measured /= measured.sum(axis=1, keepdims=True)
    return (1 - _TOWARDS_ZERO) * (predicted - measured) + _TOWARDS_ZERO * (p - shares)


def _draw_weights(
    runs: Sequence[MeasuredRun], run_of: np.ndarray, source: np.ndarray, peptide: np.ndarray
) -> tuple[np.ndarray, int]:
    _, group, repeats = np.unique(
        source * len(peptide) + peptide, return_inverse=True, return_counts=True
    )
    weight = 1 / repeats[group]
    weight /= np.sqrt(np.bincount(source, weight))[source]  # a large source is still one instrument
    extracted = ~np.array([run.censored for run in runs])[run_of]
    if extracted.any():
        least = _EXTRACTED_SHARE * weight[~extracted].sum() / weight[extracted].sum()
        weight[extracted] *= max(1, least)
    return weight, len(repeats)


def _new_model(features: np.ndarray, rng: np.random.Generator) -> Model:
    layers = []
    for inputs, outputs in pairwise(_WIDTHS):
        layers += [rng.normal(0, inputs**-0.5, (inputs, outputs)), np.zeros(outputs)]
    # Rare features are not scaled up, or the network would learn single peptides by them.
    scale = np.maximum(features.std(axis=0), 0.5)
    return Model(features.mean(axis=0), scale, [layer.astype(np.float32) for layer in layers], {})


class _Adam:
    """With decoupled weight decay on the network, and a rate that falls along a cosine."""

    def __init__(self, values: list[np.ndarray], rate: float) -> None:
        self.values, self.rate, self.steps = values, rate, 0
        self.moments = [(np.zeros_like(value), np.zeros_like(value)) for value in values]

    def step(self, gradients: list[np.ndarray], progress: float) -> None:
        self.steps += 1
        rate = self.rate * (1 + np.cos(np.pi * progress)) / 2
        unbiased = float(rate * (1 - 0.99**self.steps) ** 0.5 / (1 - 0.9**self.steps))
        for index, (value, gradient) in enumerate(zip(self.values, gradients, strict=True)):
            mean, square = self.moments[index]
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient + 1e-20 - square)
            in_network = index < len(self.values) - 1
            if in_network and value.ndim == 2:
                value *= float(1 - rate * _DECAY)
            value -= unbiased * (1 if in_network else 5) * mean / np.sqrt(square)


def _coverage(
    chains: Chains, described: Described, runs: Sequence[MeasuredRun], before: dict[str, Any] | None
) -> dict[str, Any]:
    info: dict[str, Any] = {
        name: np.quantile(getattr(described, name), [0.0005, 0.9995], method="nearest").tolist()
        for name in ("mass", "length", "sites")
    }
    common = {name for name, count in Counter(chains.name).items() if count >= _TRAINED_AT}
    sources = dict.fromkeys(run.source for run in runs)
    if before:
        for name, (low, high) in info.items():
            info[name] = [min(low, before[name][0]), max(high, before[name][1])]
        common, sources = (
            common | set(before["modifications"]),
            dict.fromkeys(before["sources"]) | sources,
        )
    return info | {"modifications": sorted(common), "sources": list(sources), "simulated": False}
