"""The network in PyTorch, for training. `network.py` is its twin for prediction."""

import numpy as np
import torch
from torch import Tensor, nn

from pepcharge.companions.ccs.model import SIZE_INPUTS, Model


class TorchNetwork(nn.Module):
    def __init__(self, model: Model, bfloat16: bool = False) -> None:
        super().__init__()
        shapes = model.shapes()
        self.hidden, self.layers, self.low_precision = model.hidden, model.layers, bfloat16
        # A modified residue starts as its plain one, which a rare modification could not relearn.
        sites = sorted({token[0] for token in model.tokens})
        self.site_of = nn.Buffer(torch.tensor([sites.index(token[0]) for token in model.tokens]))
        self.sites = nn.Parameter(0.7 * torch.randn(len(sites), model.embedding))
        self.changes = nn.Parameter(torch.zeros(shapes["tokens"]))
        self.states = nn.Parameter(0.5 * torch.randn(shapes["states"]))
        self.lstm = nn.LSTM(model.embedding, model.hidden, model.layers, bidirectional=True)
        self.head = nn.Linear(4 * model.hidden + SIZE_INPUTS, model.head_width)
        self.output = nn.Linear(model.head_width, shapes["output"][0])

    def embeddings(self) -> Tensor:
        return self.sites[self.site_of] + self.changes

    def forward(self, tokens: Tensor, states: Tensor, sizes: Tensor) -> Tensor:
        embed = nn.functional.embedding
        inputs = embed(tokens, self.embeddings()) + embed(states, self.states)
        with torch.autocast(inputs.device.type, torch.bfloat16, enabled=self.low_precision):
            outputs = self.lstm(inputs)[0].float()
        ends = [outputs[-1, :, : self.hidden], outputs[0, :, self.hidden :]]
        return self.output(self.head(torch.cat([*ends, outputs.mean(0), sizes], 1)).relu())

    @torch.no_grad()
    def adopt(self, weights: dict[str, np.ndarray]) -> None:
        """The inverse of `export`, to go on from a trained model."""
        given = {name: torch.tensor(array) for name, array in weights.items()}
        self.sites.zero_()
        self.changes.copy_(given["tokens"])
        self.states.copy_(given["states"])
        for name, linear in (("head", self.head), ("output", self.output)):
            linear.weight.copy_(given[name][:, :-1])
            linear.bias.copy_(given[name][:, -1])
        for layer in range(self.layers):
            for way, suffix in (("forward", ""), ("backward", "_reverse")):
                cell = given[f"{way}{layer}"]
                for part, values in (
                    ("weight_ih", cell[:, : -self.hidden - 1]),
                    ("weight_hh", cell[:, -self.hidden - 1 : -1]),
                    ("bias_ih", cell[:, -1]),
                    ("bias_hh", torch.zeros(len(cell))),
                ):
                    getattr(self.lstm, f"{part}_l{layer}{suffix}").copy_(values)

    @torch.no_grad()
    def export(self) -> dict[str, np.ndarray]:
        """The arrays of `Model.weights`."""
        weights = {"tokens": self.embeddings(), "states": self.states}
        for name, linear in (("head", self.head), ("output", self.output)):
            weights[name] = torch.column_stack([linear.weight, linear.bias])
        for layer in range(self.layers):
            for way, suffix in (("forward", ""), ("backward", "_reverse")):
                inputs, recurrent, bias, recurrent_bias = (
                    getattr(self.lstm, f"{part}_l{layer}{suffix}")
                    for part in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
                )
                weights[f"{way}{layer}"] = torch.column_stack(
                    [inputs, recurrent, bias + recurrent_bias]
                )
        return {name: tensor.detach().cpu().numpy().copy() for name, tensor in weights.items()}
