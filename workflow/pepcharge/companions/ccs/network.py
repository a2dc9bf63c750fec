"""The trained network's forward pass in numpy, so that prediction does not need PyTorch.

Each token's embedding, plus that of the ion's charge, goes through the layers of a bidirectional
LSTM. Its outputs are summed up as the peptide's features. These, with the mass and the length, go
through one dense layer (the head) to the output. `torch_network.py` is the same network for
training, and a test keeps the two equal.

All peptides of a call have one length. Their token numbers have the shape (positions, peptides),
and in every other array, too, the last axis is that of the peptides.
"""

import math
from typing import NamedTuple

import numpy as np

from pepcharge.companions.ccs.model import LSTM_GATES, RESIDUAL_SCALE, Model, size_inputs

BATCH_SIZE = 512  # peptides in a call: the gates of one step still fit in the processor's cache
_PADDING_MULTIPLE = 64


class _Layer(NamedTuple):
    """The weights of both directions of an LSTM layer, as `_prepare_gates` arranges them."""

    forward: np.ndarray
    backward: np.ndarray


class Network:
    """A model that is ready to predict. Several threads may use it at once."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._layers = []
        for layer in range(model.layers):
            forward = _prepare_gates(model.weights[f"forward{layer}"])
            backward = _prepare_gates(model.weights[f"backward{layer}"])
            self._layers.append(_Layer(forward, backward))

    def ccs(self, tokens: np.ndarray, charge_indices: np.ndarray) -> np.ndarray:
        """Return each ion's cross section in square angstroms."""
        mass = self.model.token_masses[tokens].sum(axis=0)
        residual = self.outputs(tokens, charge_indices, mass)[0]
        return self.model.trend(mass, charge_indices) * np.exp(RESIDUAL_SCALE * residual)

    def charge_probabilities(self, tokens: np.ndarray) -> np.ndarray:
        """Return how likely each charge is to be the most abundant, as (charges, peptides)."""
        mass = self.model.token_masses[tokens].sum(axis=0)
        no_charge_input = np.zeros(len(mass), int)
        logits = self.outputs(tokens, no_charge_input, mass)
        odds = np.exp(logits - logits.max(axis=0))
        return odds / odds.sum(axis=0)

    def outputs(
        self, tokens: np.ndarray, charge_indices: np.ndarray, mass: np.ndarray
    ) -> np.ndarray:
        """Return the values of the last layer, with the shape (outputs, peptides)."""
        peptide_count = len(charge_indices)
        features = self.features(tokens, charge_indices)
        head_inputs = _padded(np.concatenate([features, size_inputs(mass, len(tokens))]))

        head_weights, head_bias = _split_bias(self.model.weights["head"])
        head_outputs = np.maximum(head_weights @ head_inputs + head_bias, 0).astype(np.float64)

        output_weights, output_bias = _split_bias(self.model.weights["output"])
        outputs = np.einsum("oh,hp->op", output_weights, head_outputs) + output_bias
        return outputs[:, :peptide_count]

    def features(self, tokens: np.ndarray, charge_indices: np.ndarray) -> np.ndarray:
        """Return the LSTM's summary of each ion, with the shape (features, peptides).

        It holds each direction's last output, and the mean output over all positions.
        """
        peptide_count = len(charge_indices)
        hidden = self.model.hidden
        outputs = self._lstm_outputs(_padded(tokens), _padded(charge_indices))
        last_forward = outputs[-1, :hidden]
        last_backward = outputs[0, hidden:]
        features = np.concatenate([last_forward, last_backward, outputs.mean(axis=0)])
        return features[:, :peptide_count]

    def _lstm_outputs(self, tokens: np.ndarray, charge_indices: np.ndarray) -> np.ndarray:
        """Return the top layer's outputs as (positions, forward then backward units, peptides)."""
        hidden = self.model.hidden
        position_count, peptide_count = tokens.shape
        token_embeddings = self.model.weights["tokens"][tokens]
        charge_embeddings = self.model.weights["states"][charge_indices]
        inputs = (token_embeddings + charge_embeddings).transpose(0, 2, 1)
        for layer in self._layers:
            outputs = np.empty((position_count, 2 * hidden, peptide_count), np.float32)
            _run_lstm(layer.forward, inputs, outputs[:, :hidden])
            _run_lstm(layer.backward, inputs[::-1], outputs[::-1, hidden:])
            inputs = outputs
        return outputs


def _split_bias(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split a stored matrix into its weights and its last column, which is the bias."""
    return matrix[:, :-1], matrix[:, -1:]


def _padded(array: np.ndarray) -> np.ndarray:
    """Repeat the last peptide until their number is a multiple of `_PADDING_MULTIPLE`.

    BLAS works in blocks, and rounds an incomplete block differently. Without padding, a peptide's
    value would depend on which others are predicted with it.
    """
    padded_count = _PADDING_MULTIPLE * math.ceil(array.shape[-1] / _PADDING_MULTIPLE)
    return array.take(np.arange(padded_count), axis=-1, mode="clip")


def _prepare_gates(weights: np.ndarray) -> np.ndarray:
    """Arrange an LSTM's weights so that one call of tanh serves all four gates.

    Three gates need a sigmoid, and sigmoid(x) = (1 + tanh(x / 2)) / 2. So their weights are halved
    and put first. numpy's tanh is much faster than scipy's sigmoid.
    """
    input_gate, forget_gate, cell_gate, output_gate = np.split(weights, LSTM_GATES)
    return np.concatenate([input_gate / 2, forget_gate / 2, output_gate / 2, cell_gate])


def _run_lstm(weights: np.ndarray, inputs: np.ndarray, outputs: np.ndarray) -> None:
    """Run one direction of one layer along the positions, and fill `outputs`.

    At each position, the gates are functions of weights @ [input, previous output, 1], and

        cell = forget_gate * cell + input_gate * cell_gate
        output = output_gate * tanh(cell)

    Nearly all the time of a prediction is spent here, so the arrays are updated in place. With
    `_prepare_gates`, that saves a quarter of the time that the formulas take as they are written.
    """
    _, hidden, peptide_count = outputs.shape
    input_count = inputs.shape[1]

    # `current_input` and `hidden_state` are views of `stacked`, whose last row is for the bias.
    stacked = np.zeros((input_count + hidden + 1, peptide_count), np.float32)
    current_input = stacked[:input_count]
    hidden_state = stacked[input_count:-1]
    stacked[-1] = 1

    # The named gates are views of `gates`.
    gates = np.empty((LSTM_GATES * hidden, peptide_count), np.float32)
    input_gate, forget_gate, output_gate, cell_gate = np.split(gates, LSTM_GATES)
    sigmoid_gates = gates[: 3 * hidden]

    cell = np.zeros((hidden, peptide_count), np.float32)
    for position, values in enumerate(inputs):
        current_input[:] = values
        np.matmul(weights, stacked, out=gates)
        np.tanh(gates, out=gates)
        sigmoid_gates *= 0.5
        sigmoid_gates += 0.5

        cell *= forget_gate
        cell_gate *= input_gate
        cell += cell_gate

        np.tanh(cell, out=hidden_state)
        hidden_state *= output_gate
        outputs[position] = hidden_state
