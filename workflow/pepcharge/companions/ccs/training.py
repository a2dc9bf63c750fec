"""Fitting the network to cross sections, or to the most abundant charge."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import torch

from pepcharge.companions.ccs.examples import Examples, untrained_model
from pepcharge.companions.ccs.model import RESIDUAL_SCALE, Model, size_inputs
from pepcharge.companions.ccs.network import BATCH, Network
from pepcharge.companions.ccs.sequences import pack_sequences
from pepcharge.companions.ccs.settings import Settings
from pepcharge.companions.ccs.torch_network import TorchNetwork
from pepcharge.support.errors import InputError
from pepcharge.support.progress import progress

_MIN_STEPS = 200  # per epoch: a small table gets smaller batches
_WARM_UP = 0.02


@dataclass(frozen=True)
class Checkpoint:
    """All that is needed to go on after the last epoch in `history`."""

    history: list[dict[str, float]]
    arrays: dict[str, np.ndarray]


def validate(model: Model, examples: Examples) -> dict[str, float]:
    """Scores on the held-out sequences, by the code that predicts for users."""
    network, rows = Network(model), examples.validation
    predicted = np.zeros(len(examples.mass))
    for batch in examples.encoded.batches(rows, BATCH):
        tokens = examples.encoded.matrix(batch)
        if examples.ccs is None:
            predicted[batch] = network.charge_probabilities(tokens).argmax(axis=0)
        else:
            predicted[batch] = network.ccs(tokens, examples.states[batch])
    if examples.ccs is None:
        truth = examples.states[rows]
        commonest = np.bincount(examples.states[examples.training]).argmax()
        return {
            "error_percent": 100 * float(np.mean(predicted[rows] != truth)),
            "baseline_error_percent": 100 * float(np.mean(truth != commonest)),
        }
    measured, trend = examples.ccs[rows], model.trend(examples.mass[rows], examples.states[rows])
    return {
        "error_percent": 100 * float(np.median(np.abs(predicted[rows] / measured - 1))),
        "baseline_error_percent": 100 * float(np.median(np.abs(trend / measured - 1))),
        "pearson_r": float(np.corrcoef(predicted[rows], measured)[0, 1]) if len(rows) > 2 else 0.0,
    }


def train(
    examples: Examples,
    settings: Settings,
    *,
    size: int | None = None,
    threads: int = 1,
    device: str = "cpu",
    resume: Checkpoint | None = None,
    after_epoch: Callable[[Checkpoint], None] = lambda checkpoint: None,
) -> Model:
    """Learn from the first `size` training rows, and keep the epoch that validates best."""
    torch.set_num_threads(threads)
    torch.manual_seed(settings.seed)
    model = untrained_model(examples, settings)
    network = TorchNetwork(model, settings.bfloat16).to(device)
    optimiser = torch.optim.AdamW(network.parameters(), betas=(0.9, 0.98), fused=True)
    history: list[dict[str, float]] = []
    best: dict[str, np.ndarray] = {}
    if resume:
        history, best = list(resume.history), _restore(resume.arrays, network, optimiser)

    rows = examples.training[:size]
    sizes = size_inputs(examples.mass, examples.encoded.widths).T
    if examples.ccs is None:
        states, targets = np.zeros_like(examples.states), examples.states
    else:
        states = examples.states
        residuals = np.log(examples.ccs / model.trend(examples.mass, states))
        targets = (residuals / RESIDUAL_SCALE).astype(np.float32)
    batch_size = min(settings.batch, max(32, len(rows) // _MIN_STEPS))

    for epoch in range(len(history), settings.epochs):
        random = np.random.default_rng([settings.seed, epoch])
        batches = list(examples.encoded.batches(random.permutation(rows), batch_size))
        total = 0.0
        with progress(f"epoch {epoch + 1} of {settings.epochs}", len(rows), " ions") as advance:
            for step, index in enumerate(random.permutation(len(batches))):
                batch = batches[index]
                done = (epoch + (step + 0.5) / len(batches)) / settings.epochs
                rate = settings.learning_rate * min(done / _WARM_UP, 1 - done)
                optimiser.param_groups[0]["lr"] = rate
                tokens = examples.encoded.matrix(batch).astype(np.int64)
                *inputs, wanted = (
                    torch.from_numpy(array).to(device)
                    for array in (tokens, states[batch], sizes[batch], targets[batch])
                )
                loss = _summed_loss(network(*inputs), wanted)
                optimiser.zero_grad()
                # Not the batch's own size: a rare length must not weigh more per ion.
                (loss / batch_size).backward()
                torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
                optimiser.step()
                total += loss.item()
                advance(len(batch))
        weights = network.export()
        scores = validate(replace(model, weights=weights), examples)
        if not all(map(math.isfinite, (total, *scores.values()))):
            raise InputError("training", "the loss is no longer finite", "Lower --learning-rate.")
        if all(scores["error_percent"] <= earlier["error_percent"] for earlier in history):
            best = weights
        history.append({"epoch": epoch + 1, "training_loss": total / len(rows), **scores})
        after_epoch(Checkpoint(list(history), _snapshot(network, optimiser, best)))

    about = {
        "training_rows": len(rows),
        "validation_rows": len(examples.validation),
        "left_out": examples.left_out,
        "settings": asdict(settings),
        "validation": min(reversed(history), key=lambda scores: scores["error_percent"]),
        "history": history,
    }
    sequences = pack_sequences({examples.sequences[row] for row in rows})
    return replace(model, weights=best, about=about, sequences=sequences)


def _summed_loss(outputs: torch.Tensor, wanted: torch.Tensor) -> torch.Tensor:
    if not wanted.is_floating_point():
        return torch.nn.functional.cross_entropy(outputs, wanted, reduction="sum")
    # Absolute error picks the main conformer, where squared error would fall between two.
    return torch.nn.functional.smooth_l1_loss(outputs[:, 0], wanted, reduction="sum", beta=0.05)


def _snapshot(
    network: TorchNetwork, optimiser: torch.optim.Optimizer, best: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    tensors = {f"network/{name}": value for name, value in network.state_dict().items()}
    for index, moments in optimiser.state_dict()["state"].items():
        tensors |= {f"optimiser/{index}/{name}": value for name, value in moments.items()}
    arrays = {name: value.cpu().numpy().copy() for name, value in tensors.items()}
    return arrays | {f"best/{name}": value for name, value in best.items()}


def _restore(
    arrays: dict[str, np.ndarray], network: TorchNetwork, optimiser: torch.optim.Optimizer
) -> dict[str, np.ndarray]:
    parts: dict[str, dict[str, np.ndarray]] = {"network": {}, "optimiser": {}, "best": {}}
    for key, array in arrays.items():
        part, _, name = key.partition("/")
        parts[part][name] = array
    network.load_state_dict({name: torch.tensor(a) for name, a in parts["network"].items()})
    moments: dict[int, dict[str, Any]] = {}
    for key, array in parts["optimiser"].items():
        index, _, name = key.partition("/")
        moments.setdefault(int(index), {})[name] = torch.tensor(array)
    optimiser.load_state_dict(optimiser.state_dict() | {"state": moments})
    return parts["best"]
