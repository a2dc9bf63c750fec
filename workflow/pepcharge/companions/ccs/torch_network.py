"""The network in PyTorch, for training. `network.py` describes it, and runs it for prediction.

This module needs the ccs-train extra. Checkpoints store the parameters under their names here.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from pepcharge.companions.ccs.encoding import token_site
from pepcharge.companions.ccs.model import SIZE_INPUTS, Model

# The standard deviations of the random embeddings that training starts from.
_INITIAL_SITE_SD = 0.7
_INITIAL_CHARGE_SD = 0.5
# Our name for each direction of the LSTM, and how PyTorch ends the names of its parameters.
_DIRECTIONS = {"forward": "", "backward": "_reverse"}


class _LstmParameters(NamedTuple):
    """PyTorch's parameters for one direction of one layer."""

    stored_name: str  # in `Model.weights`
    input_weights: Tensor
    recurrent_weights: Tensor
    input_bias: Tensor
    recurrent_bias: Tensor


class TorchNetwork(nn.Module):
    """A network of the model's shape, with random weights."""

    def __init__(self, model: Model, bfloat16: bool = False) -> None:
        super().__init__()
        self.hidden = model.hidden
        self.layers = model.layers
        self.low_precision = bfloat16
        shapes = model.shapes()
        output_count = shapes["output"][0]

        # A token's embedding is that of its site plus a change that starts at zero. So a modified
        # residue starts as its plain one, which a rare modification could not learn again.
        sites = sorted({token_site(token) for token in model.tokens})
        site_of_token = [sites.index(token_site(token)) for token in model.tokens]
        self.site_of = nn.Buffer(torch.tensor(site_of_token))
        self.sites = nn.Parameter(_INITIAL_SITE_SD * torch.randn(len(sites), model.embedding))
        self.changes = nn.Parameter(torch.zeros(shapes["tokens"]))
        # These are the embeddings of the charge states.
        self.states = nn.Parameter(_INITIAL_CHARGE_SD * torch.randn(shapes["states"]))

        self.lstm = nn.LSTM(model.embedding, model.hidden, model.layers, bidirectional=True)
        self.head = nn.Linear(model.feature_count + SIZE_INPUTS, model.head_width)
        self.output = nn.Linear(model.head_width, output_count)

    def token_embeddings(self) -> Tensor:
        """Return the embedding of every token, with the shape (tokens, embedding)."""
        return self.sites[self.site_of] + self.changes

    def forward(self, tokens: Tensor, charge_indices: Tensor, sizes: Tensor) -> Tensor:
        """Return the outputs, with the shape (peptides, outputs).

        `tokens` has the shape (positions, peptides), and `sizes` has the shape (peptides, 2).
        """
        token_inputs = nn.functional.embedding(tokens, self.token_embeddings())
        charge_inputs = nn.functional.embedding(charge_indices, self.states)
        inputs = token_inputs + charge_inputs
        with torch.autocast(inputs.device.type, torch.bfloat16, enabled=self.low_precision):
            lstm_outputs, _ = self.lstm(inputs)
        lstm_outputs = lstm_outputs.float()
        last_forward = lstm_outputs[-1, :, : self.hidden]
        last_backward = lstm_outputs[0, :, self.hidden :]
        mean_output = lstm_outputs.mean(dim=0)
        head_inputs = torch.cat([last_forward, last_backward, mean_output, sizes], dim=1)
        return self.output(self.head(head_inputs).relu())

    @torch.no_grad()
    def export_weights(self) -> dict[str, np.ndarray]:
        """Return copies of the weights, laid out as `Model.shapes` says."""
        weights = {
            "tokens": self.token_embeddings(),
            "states": self.states,
            "head": torch.column_stack([self.head.weight, self.head.bias]),
            "output": torch.column_stack([self.output.weight, self.output.bias]),
        }
        for lstm in self._lstm_parameters():
            bias = lstm.input_bias + lstm.recurrent_bias
            columns = [lstm.input_weights, lstm.recurrent_weights, bias]
            weights[lstm.stored_name] = torch.column_stack(columns)
        return {name: tensor.detach().cpu().numpy().copy() for name, tensor in weights.items()}

    @torch.no_grad()
    def import_weights(self, weights: dict[str, np.ndarray]) -> None:
        """Take over the weights of a trained model, in order to train it further."""
        stored = {name: torch.tensor(array) for name, array in weights.items()}
        self.sites.zero_()
        self.changes.copy_(stored["tokens"])
        self.states.copy_(stored["states"])
        for name, dense_layer in (("head", self.head), ("output", self.output)):
            dense_layer.weight.copy_(stored[name][:, :-1])
            dense_layer.bias.copy_(stored[name][:, -1])
        for lstm in self._lstm_parameters():
            matrix = stored[lstm.stored_name]
            input_count = lstm.input_weights.shape[1]
            lstm.input_weights.copy_(matrix[:, :input_count])
            lstm.recurrent_weights.copy_(matrix[:, input_count:-1])
            lstm.input_bias.copy_(matrix[:, -1])
            lstm.recurrent_bias.zero_()

    def _lstm_parameters(self) -> Iterator[_LstmParameters]:
        for layer in range(self.layers):
            for direction, suffix in _DIRECTIONS.items():
                yield _LstmParameters(
                    stored_name=f"{direction}{layer}",
                    input_weights=self.lstm.get_parameter(f"weight_ih_l{layer}{suffix}"),
                    recurrent_weights=self.lstm.get_parameter(f"weight_hh_l{layer}{suffix}"),
                    input_bias=self.lstm.get_parameter(f"bias_ih_l{layer}{suffix}"),
                    recurrent_bias=self.lstm.get_parameter(f"bias_hh_l{layer}{suffix}"),
                )
