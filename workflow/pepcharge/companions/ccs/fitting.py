"""A training run as users see it: checkpoints, a line per epoch, error against training size."""

import sys
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd
import torch

from pepcharge.companions.ccs.examples import Examples
from pepcharge.companions.ccs.model import Model, read_arrays, save_model, write_arrays
from pepcharge.companions.ccs.settings import Settings
from pepcharge.companions.ccs.training import Checkpoint, train
from pepcharge.support.errors import InputError


def checkpoint_path(output: Path, size: int) -> Path:
    return output.with_name(f"{output.stem}.{size}.checkpoint.npz")


def fit_and_save(
    examples: Examples,
    settings: Settings,
    output: Path,
    *,
    sizes: Sequence[int] = (),
    threads: int = 1,
    device: str = "cpu",
    provenance: dict[str, str] | None = None,
) -> tuple[Model, pd.DataFrame]:
    """Train on all rows and save that model, then on each smaller size for its score alone."""
    full = len(examples.training)
    if max(sizes, default=0) > full:
        raise InputError(
            "sizes", f"{max(sizes)} is more than the {full} training rows", "Give smaller sizes."
        )
    if device == "cuda" and not torch.cuda.is_available():
        raise InputError("device", "PyTorch finds no CUDA device", "Train on the cpu.")
    for reason, count in examples.left_out.items():
        print(f"left out, {reason}: {count:,}", file=sys.stderr)
    identity = {"examples": examples.digest(), "settings": asdict(settings)}
    steps = sorted({*sizes, full}, reverse=True)
    # All are read now, so that a checkpoint of other data is refused before the model is replaced.
    checkpoints = {size: _earlier(checkpoint_path(output, size), identity) for size in steps}
    scores: list[dict[str, float]] = []
    for size in steps:
        path = checkpoint_path(output, size)

        def report(checkpoint: Checkpoint, size: int = size, path: Path = path) -> None:
            header = {"kind": "checkpoint", **identity, "history": checkpoint.history}
            write_arrays(header, checkpoint.arrays, path)
            last = checkpoint.history[-1]
            print(
                f"{size:,} rows, epoch {last['epoch']} of {settings.epochs}: "
                f"validation error {last['error_percent']:.3f}%",
                file=sys.stderr,
                flush=True,
            )

        fitted = train(
            examples,
            settings,
            size=size,
            threads=threads,
            device=device,
            resume=checkpoints.pop(size),
            after_epoch=report,
        )
        if size == full:
            model = fitted
        scores.insert(0, {"training_rows": size, **fitted.about["validation"]})
        about = model.about | {"training_sizes": scores} | (provenance or {})
        save_model(model := replace(model, about=about), output)
    for size in steps:
        checkpoint_path(output, size).unlink(missing_ok=True)
    return model, pd.DataFrame(scores)


def _earlier(path: Path, identity: dict[str, Any]) -> Checkpoint | None:
    if not path.exists():
        return None
    header, arrays = read_arrays(path, "checkpoint")
    if any(header.get(key) != value for key, value in identity.items()):
        raise InputError(
            path,
            "this checkpoint is from other data or settings",
            "Repeat the earlier command to go on, or delete the file to start again.",
        )
    print(f"going on from epoch {len(header['history'])} in {path}", file=sys.stderr)
    return Checkpoint(header["history"], arrays)
