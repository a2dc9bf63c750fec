"""The network from features to the log odds of each charge, and its file."""

import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pepcharge.prediction.features import FEATURES
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic, existing

FORMAT_VERSION = 1
SHIPPED = Path(__file__).with_name("csd_model.npz")


@dataclass
class Model:
    centre: np.ndarray
    scale: np.ndarray
    layers: list[np.ndarray]  # weights and biases in turn
    info: dict[str, Any]  # what it was trained on, and the range of that

    def activations(self, features: np.ndarray) -> list[np.ndarray]:
        """Of every layer. The last are the logits, on the average instrument of its training."""
        values = [(features - self.centre) / self.scale]
        for weights, bias in zip(self.layers[::2], self.layers[1::2], strict=True):
            values.append(values[-1] @ weights + bias)
            if bias is not self.layers[-1]:
                np.maximum(values[-1], 0, out=values[-1])
        return values


def softmax(logits: np.ndarray) -> np.ndarray:
    weights = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def write_model(model: Model, path: StrPath) -> None:
    info = json.dumps({"format_version": FORMAT_VERSION, **model.info})
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez_compressed(
            stream, *model.layers, centre=model.centre, scale=model.scale, info=info
        )


def read_model(path: StrPath | None = None) -> Model:
    path = existing(path or SHIPPED)
    try:
        with np.load(io.BytesIO(path.read_bytes())) as stored:
            info = json.loads(str(stored["info"]))
            layers = [stored[f"arr_{n}"] for n in range(len(stored) - 3)]
            model = Model(stored["centre"], stored["scale"], layers, info)
        known = info.pop("format_version") <= FORMAT_VERSION and len(model.centre) == FEATURES
    except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
        raise InputError(path, "this is not a CSD model", "Give a study's csd_model.npz.") from None
    if not known:
        raise InputError(path, "this model is from a later release", "Upgrade pepcharge.")
    return model
