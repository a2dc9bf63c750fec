"""Fitting the network to cross sections, or to the most abundant charge.

This module needs the ccs-train extra. `training_run.py` adds the files and the messages.
"""

import math
from collections.abc import Callable
from dataclasses import asdict, replace

import numpy as np
import torch

from pepcharge.companions.ccs.checkpoints import Checkpoint
from pepcharge.companions.ccs.examples import Examples, untrained_model
from pepcharge.companions.ccs.model import RESIDUAL_SCALE, Model, size_inputs
from pepcharge.companions.ccs.network import BATCH_SIZE, Network
from pepcharge.companions.ccs.sequences import pack_sequences
from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.torch_network import TorchNetwork
from pepcharge.support.errors import InputError
from pepcharge.support.progress import progress

# A small table gets smaller batches, down to this size, so that an epoch has this many steps.
_MIN_BATCH_SIZE = 32
_MIN_STEPS = 200
_WARM_UP_SHARE = 0.02  # of all steps, during which the learning rate rises
_ADAM_BETAS = (0.9, 0.98)
_MAX_GRADIENT_NORM = 1.0
_SMOOTH_ERROR_BELOW = 0.05  # in the network's unit; larger errors count by their absolute value


def train(
    examples: Examples,
    settings: TrainingSettings,
    *,
    size: int | None = None,
    threads: int = 1,
    device: str = "cpu",
    resume: Checkpoint | None = None,
    after_epoch: Callable[[Checkpoint], None] | None = None,
) -> Model:
    """Learn from the first `size` training rows. Return the model of the best-validating epoch."""
    torch.set_num_threads(threads)
    torch.manual_seed(settings.seed)
    model = untrained_model(examples, settings)
    rows = examples.training[:size]
    trainer = _Trainer(model, examples, rows, settings, device)

    history: list[dict[str, float]] = []
    best_weights: dict[str, np.ndarray] = {}
    if resume is not None:
        resume.restore(trainer.network, trainer.optimiser)
        history = list(resume.history)
        best_weights = resume.best_weights

    for epoch in range(len(history), settings.epochs):
        loss = trainer.run_epoch(epoch)
        weights = trainer.network.export_weights()
        scores = validate(replace(model, weights=weights), examples)
        if not all(math.isfinite(value) for value in (loss, *scores.values())):
            raise InputError("training", "the loss is no longer finite", "Lower --learning-rate.")
        history.append({"epoch": epoch + 1, "training_loss": loss, **scores})
        if _best_epoch(history) is history[-1]:
            best_weights = weights
        if after_epoch is not None:
            after_epoch(Checkpoint.take(history, trainer.network, trainer.optimiser, best_weights))

    about = {
        "training_rows": len(rows),
        "validation_rows": len(examples.validation),
        "left_out": examples.left_out,
        "settings": asdict(settings),
        "validation": _best_epoch(history),
        "history": history,
    }
    sequences = pack_sequences({examples.sequences[row] for row in rows})
    return replace(model, weights=best_weights, about=about, sequences=sequences)


def validate(model: Model, examples: Examples) -> dict[str, float]:
    """Score a model on the held-out sequences, with the same code that predicts for users.

    For cross sections, `error_percent` is the median relative error, and the baseline is the power
    law alone. For charges, it is the share of wrong ones, and the baseline is the commonest charge.
    """
    if examples.ccs is None:
        return _charge_scores(model, examples)
    return _ccs_scores(model, examples, examples.ccs)


def residual_targets(
    model: Model, ccs: np.ndarray, mass: np.ndarray, charge_indices: np.ndarray
) -> np.ndarray:
    """Return what the network should put out: log(CCS / power law) / RESIDUAL_SCALE."""
    log_residuals = np.log(ccs / model.trend(mass, charge_indices))
    return (log_residuals / RESIDUAL_SCALE).astype(np.float32)


def residual_loss(predicted: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    """Return the summed absolute error, smoothed near zero.

    Absolute error picks an ion's main conformer, where squared error would fall between two.
    """
    return torch.nn.functional.smooth_l1_loss(
        predicted, targets, reduction="sum", beta=_SMOOTH_ERROR_BELOW
    )


class _Trainer:
    """A network and its optimiser, with the rows that they learn from."""

    def __init__(
        self,
        model: Model,
        examples: Examples,
        rows: np.ndarray,
        settings: TrainingSettings,
        device: str,
    ) -> None:
        self.network = TorchNetwork(model, settings.bfloat16).to(device)
        self.optimiser = torch.optim.AdamW(self.network.parameters(), betas=_ADAM_BETAS, fused=True)
        self._examples = examples
        self._rows = rows
        self._settings = settings
        self._device = device
        self._batch_size = min(settings.batch, max(_MIN_BATCH_SIZE, len(rows) // _MIN_STEPS))

        self._sizes = size_inputs(examples.mass, examples.encoded.widths).T
        if examples.ccs is None:
            # The charge is the answer, so the network is not told it.
            self._charge_inputs = np.zeros_like(examples.charge_indices)
            self._targets = examples.charge_indices
        else:
            self._charge_inputs = examples.charge_indices
            self._targets = residual_targets(
                model, examples.ccs, examples.mass, examples.charge_indices
            )

    def run_epoch(self, epoch: int) -> float:
        """Go through the rows once, and return the mean loss. Epochs are counted from 0."""
        epochs = self._settings.epochs
        # Each epoch has a seed of its own, so that a resumed training draws the same orders.
        random = np.random.default_rng([self._settings.seed, epoch])
        shuffled_rows = random.permutation(self._rows)
        batches = list(self._examples.encoded.batches(shuffled_rows, self._batch_size))
        total_loss = 0.0
        with progress(f"epoch {epoch + 1} of {epochs}", len(self._rows), " ions") as advance:
            for step, index in enumerate(random.permutation(len(batches))):
                share_done = (epoch + (step + 0.5) / len(batches)) / epochs
                self._set_learning_rate(share_done)
                total_loss += self._learn_from(batches[index])
                advance(len(batches[index]))
        return total_loss / len(self._rows)

    def _set_learning_rate(self, share_done: float) -> None:
        """The rate rises in a straight line during the warm-up, and then falls to zero."""
        share_of_peak = min(share_done / _WARM_UP_SHARE, 1 - share_done)
        self.optimiser.param_groups[0]["lr"] = self._settings.learning_rate * share_of_peak

    def _learn_from(self, batch: np.ndarray) -> float:
        """Take one step of the optimiser, and return the batch's summed loss."""
        tokens = self._tensor(self._examples.encoded.matrix(batch).astype(np.int64))
        charge_inputs = self._tensor(self._charge_inputs[batch])
        sizes = self._tensor(self._sizes[batch])
        targets = self._tensor(self._targets[batch])

        outputs = self.network(tokens, charge_inputs, sizes)
        if self._examples.ccs is None:
            loss = torch.nn.functional.cross_entropy(outputs, targets, reduction="sum")
        else:
            loss = residual_loss(outputs[:, 0], targets)

        self.optimiser.zero_grad()
        # Dividing by this batch's own size would give more weight to the ions of a rare length.
        (loss / self._batch_size).backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), _MAX_GRADIENT_NORM, foreach=True)
        self.optimiser.step()
        return loss.item()

    def _tensor(self, array: np.ndarray) -> torch.Tensor:
        return torch.from_numpy(array).to(self._device)


def _best_epoch(history: list[dict[str, float]]) -> dict[str, float]:
    """Return the scores with the lowest validation error. A tie goes to the later epoch."""
    return min(reversed(history), key=lambda scores: scores["error_percent"])


def _ccs_scores(model: Model, examples: Examples, ccs: np.ndarray) -> dict[str, float]:
    network = Network(model)
    rows = examples.validation
    predicted_by_row = np.zeros(len(ccs))
    for batch in examples.encoded.batches(rows, BATCH_SIZE):
        tokens = examples.encoded.matrix(batch)
        predicted_by_row[batch] = network.ccs(tokens, examples.charge_indices[batch])

    measured = ccs[rows]
    predicted = predicted_by_row[rows]
    trend = model.trend(examples.mass[rows], examples.charge_indices[rows])
    pearson_r = 0.0
    if len(rows) > 2:
        pearson_r = float(np.corrcoef(predicted, measured)[0, 1])
    return {
        "error_percent": 100 * float(np.median(np.abs(predicted / measured - 1))),
        "baseline_error_percent": 100 * float(np.median(np.abs(trend / measured - 1))),
        "pearson_r": pearson_r,
    }


def _charge_scores(model: Model, examples: Examples) -> dict[str, float]:
    network = Network(model)
    rows = examples.validation
    predicted_by_row = np.zeros_like(examples.charge_indices)
    for batch in examples.encoded.batches(rows, BATCH_SIZE):
        probabilities = network.charge_probabilities(examples.encoded.matrix(batch))
        predicted_by_row[batch] = probabilities.argmax(axis=0)

    observed = examples.charge_indices[rows]
    commonest = np.bincount(examples.charge_indices[examples.training]).argmax()
    return {
        "error_percent": 100 * float(np.mean(predicted_by_row[rows] != observed)),
        "baseline_error_percent": 100 * float(np.mean(observed != commonest)),
    }
