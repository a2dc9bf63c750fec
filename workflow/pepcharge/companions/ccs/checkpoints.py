"""Checkpoints, from which an interrupted training goes on to the very same model.

This module needs the ccs-train extra.
"""

import sys
from collections import defaultdict
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import torch

from pepcharge.companions.ccs.archive import read_arrays, write_arrays
from pepcharge.companions.ccs.examples import Examples
from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.torch_network import TorchNetwork
from pepcharge.support.errors import InputError


@dataclass(frozen=True)
class Checkpoint:
    """All that is needed to go on after the last epoch in `history`."""

    history: list[dict[str, float]]  # the scores of each finished epoch
    arrays: dict[str, np.ndarray]  # named network/NAME, optimiser/PARAMETER/NAME and best/NAME

    @classmethod
    def take(
        cls,
        history: list[dict[str, float]],
        network: TorchNetwork,
        optimiser: torch.optim.Optimizer,
        best_weights: dict[str, np.ndarray],
    ) -> "Checkpoint":
        """Copy the present state of a training."""
        arrays = {}
        for name, tensor in network.state_dict().items():
            arrays[f"network/{name}"] = tensor.cpu().numpy().copy()
        for parameter, moments in optimiser.state_dict()["state"].items():
            for name, tensor in moments.items():
                arrays[f"optimiser/{parameter}/{name}"] = tensor.cpu().numpy().copy()
        for name, array in best_weights.items():
            arrays[f"best/{name}"] = array
        return cls(list(history), arrays)

    @property
    def best_weights(self) -> dict[str, np.ndarray]:
        """The weights of the epoch that has validated best so far."""
        return self._arrays_under("best/")

    def restore(self, network: TorchNetwork, optimiser: torch.optim.Optimizer) -> None:
        """Put the network and the optimiser back into the state that they had."""
        parameters = self._arrays_under("network/")
        network.load_state_dict({name: torch.tensor(array) for name, array in parameters.items()})

        moments: dict[int, dict[str, torch.Tensor]] = defaultdict(dict)
        for key, array in self._arrays_under("optimiser/").items():
            parameter, name = key.split("/")
            moments[int(parameter)][name] = torch.tensor(array)
        optimiser_state = optimiser.state_dict()
        optimiser_state["state"] = dict(moments)
        optimiser.load_state_dict(optimiser_state)

    def _arrays_under(self, prefix: str) -> dict[str, np.ndarray]:
        return {
            name.removeprefix(prefix): array
            for name, array in self.arrays.items()
            if name.startswith(prefix)
        }


class CheckpointFiles:
    """The checkpoints beside a model's file: one for each number of training rows."""

    def __init__(self, model_path: Path, examples: Examples, settings: TrainingSettings) -> None:
        self._model_path = model_path
        self._made_from = {"examples": examples.digest(), "settings": asdict(settings)}

    def read(self, size: int) -> Checkpoint | None:
        """Return an earlier call's checkpoint, if any. Refuse one of other data or settings."""
        path = self._path(size)
        if not path.exists():
            return None
        header, arrays = read_arrays(path, "checkpoint")
        if any(header.get(key) != value for key, value in self._made_from.items()):
            raise InputError(
                path,
                "this checkpoint is from other data or settings",
                "Repeat the earlier command to go on, or delete the file to start again.",
            )
        print(f"going on from epoch {len(header['history'])} in {path}", file=sys.stderr)
        return Checkpoint(header["history"], arrays)

    def write(self, size: int, checkpoint: Checkpoint) -> None:
        """Save a checkpoint in place of that of the epoch before."""
        header = {"kind": "checkpoint", **self._made_from, "history": checkpoint.history}
        write_arrays(header, checkpoint.arrays, self._path(size))

    def delete(self, size: int) -> None:
        """Remove the checkpoint of this size, if there is one."""
        self._path(size).unlink(missing_ok=True)

    def _path(self, size: int) -> Path:
        return self._model_path.with_name(f"{self._model_path.stem}.{size}.checkpoint.npz")
