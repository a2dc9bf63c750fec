"""The trained network's forward pass in numpy, so that prediction needs no PyTorch.

Arrays are features by peptides, which keeps each gate contiguous. The last column of every
weight matrix is its bias.
"""

import numpy as np

from pepcharge.companions.ccs.model import RESIDUAL_SCALE, Model, size_inputs

BATCH = 512  # a step's gates still fit in the processor's cache
_TILE = 64


class Network:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._cells = [
            [_for_tanh(model.weights[f"{way}{layer}"]) for way in ("forward", "backward")]
            for layer in range(model.layers)
        ]

    def features(self, tokens: np.ndarray, states: np.ndarray) -> np.ndarray:
        """Each direction's last output and the mean output, for tokens as positions by peptides."""
        return self._features(_tiled(tokens), _tiled(states))[:, : len(states)]

    def _features(self, tokens: np.ndarray, states: np.ndarray) -> np.ndarray:
        weights, hidden = self.model.weights, self.model.hidden
        inputs = (weights["tokens"][tokens] + weights["states"][states]).transpose(0, 2, 1)
        for forward, backward in self._cells:
            outputs = np.empty((len(tokens), 2 * hidden, len(states)), np.float32)
            _run_lstm(forward, inputs, outputs[:, :hidden])
            _run_lstm(backward, inputs[::-1], outputs[::-1, hidden:])
            inputs = outputs
        return np.concatenate([inputs[-1, :hidden], inputs[0, hidden:], inputs.mean(axis=0)])

    def outputs(self, tokens: np.ndarray, states: np.ndarray, mass: np.ndarray) -> np.ndarray:
        head, output = self.model.weights["head"], self.model.weights["output"]
        inputs = np.concatenate([self.features(tokens, states), size_inputs(mass, len(tokens))])
        active = np.maximum(head[:, :-1] @ _tiled(inputs) + head[:, -1:], 0).astype(np.float64)
        return (np.einsum("oh,hp->op", output[:, :-1], active) + output[:, -1:])[:, : len(states)]

    def ccs(self, tokens: np.ndarray, states: np.ndarray) -> np.ndarray:
        mass = self.model.token_masses[tokens].sum(axis=0)
        residual = self.outputs(tokens, states, mass)[0]
        return self.model.trend(mass, states) * np.exp(RESIDUAL_SCALE * residual)

    def charge_probabilities(self, tokens: np.ndarray) -> np.ndarray:
        mass = self.model.token_masses[tokens].sum(axis=0)
        logits = self.outputs(tokens, np.zeros(len(mass), int), mass)
        odds = np.exp(logits - logits.max(axis=0))
        return odds / odds.sum(axis=0)


def _tiled(by_peptide: np.ndarray) -> np.ndarray:
    """Padded to whole tiles: BLAS rounds a ragged edge differently, and with it a peptide's value
    would depend on its company."""
    size = by_peptide.shape[-1]
    return by_peptide.take(np.arange(size + -size % _TILE), axis=-1, mode="clip")


def _for_tanh(weights: np.ndarray) -> np.ndarray:
    """Halve and group the three sigmoid gates: sigmoid(x) = (1 + tanh(x / 2)) / 2."""
    admit, forget, candidate, emit = np.split(weights, 4)
    return np.concatenate([admit / 2, forget / 2, emit / 2, candidate])


def _run_lstm(weights: np.ndarray, inputs: np.ndarray, outputs: np.ndarray) -> None:
    _, hidden, peptides = outputs.shape
    stacked = np.zeros((weights.shape[1], peptides), np.float32)
    stacked[-1] = 1
    current, previous = stacked[: -hidden - 1], stacked[-hidden - 1 : -1]
    cell = np.zeros((hidden, peptides), np.float32)
    gates = np.empty((4 * hidden, peptides), np.float32)
    sigmoids = gates[: 3 * hidden]
    admit, forget, emit, candidate = np.split(gates, 4)
    for step, values in enumerate(inputs):
        current[:] = values
        np.tanh(np.matmul(weights, stacked, out=gates), out=gates)
        sigmoids *= 0.5
        sigmoids += 0.5
        cell *= forget
        candidate *= admit
        cell += candidate
        np.tanh(cell, out=previous)
        previous *= emit
        outputs[step] = previous
