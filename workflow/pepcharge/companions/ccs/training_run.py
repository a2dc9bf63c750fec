"""A training run as users see it: checkpoints, a line for each epoch, and the saved model.

This module needs the ccs-train extra.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import torch

from pepcharge.companions.ccs.checkpoints import Checkpoint, CheckpointFiles
from pepcharge.companions.ccs.examples import Examples
from pepcharge.companions.ccs.model import Model, save_model
from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.training import train
from pepcharge.support.errors import InputError


def fit_and_save(
    examples: Examples,
    settings: TrainingSettings,
    output: Path,
    *,
    sizes: Sequence[int] = (),
    threads: int = 1,
    device: str = "cpu",
    provenance: dict[str, str] | None = None,
) -> Model:
    """Train on all rows, save that model as `output`, and return it.

    A network is then trained on each of the smaller `sizes`, for its scores alone. These go into
    the model's `about` as "training_sizes", along with `provenance`.
    """
    full_size = len(examples.training)
    _check_request(sizes, full_size, device)
    for reason, count in examples.left_out.items():
        print(f"left out, {reason}: {count:,}", file=sys.stderr)

    largest_first = sorted({*sizes, full_size}, reverse=True)
    files = CheckpointFiles(output, examples, settings)
    # All are read first, so that one of other data is refused before the model is replaced.
    checkpoints = {size: files.read(size) for size in largest_first}

    scores_by_size: list[dict[str, float]] = []  # the smallest first
    for size in largest_first:
        fitted = train(
            examples,
            settings,
            size=size,
            threads=threads,
            device=device,
            resume=checkpoints.pop(size),
            after_epoch=partial(_save_and_report, files=files, size=size, epochs=settings.epochs),
        )
        if size == full_size:
            model = fitted
        scores_by_size.insert(0, {"training_rows": size, **fitted.about["validation"]})
        # Saving after every size gives users their model while the smaller ones still train.
        about = {**model.about, "training_sizes": scores_by_size, **(provenance or {})}
        model = replace(model, about=about)
        save_model(model, output)

    for size in largest_first:
        files.delete(size)
    return model


def _check_request(sizes: Sequence[int], full_size: int, device: str) -> None:
    if sizes and max(sizes) > full_size:
        cause = f"{max(sizes)} is more than the {full_size} training rows"
        raise InputError("sizes", cause, "Give smaller sizes.")
    if device == "cuda" and not torch.cuda.is_available():
        raise InputError("device", "PyTorch finds no CUDA device", "Train on the cpu.")


def _save_and_report(
    checkpoint: Checkpoint, files: CheckpointFiles, size: int, epochs: int
) -> None:
    files.write(size, checkpoint)
    scores = checkpoint.history[-1]
    print(
        f"{size:,} rows, epoch {scores['epoch']} of {epochs}: "
        f"validation error {scores['error_percent']:.3f}%",
        file=sys.stderr,
        flush=True,
    )
