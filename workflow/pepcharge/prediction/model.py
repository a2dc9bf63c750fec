"""The network that turns a peptide's features into the log odds of each charge, and its file.

A model file is an .npz with `centre`, `scale`, `info` (JSON), and the layers' weights and biases
in turn as `arr_0`, `arr_1` and so on.
"""

import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pepcharge.chemistry.csd import CHARGES
from pepcharge.prediction.features import FEATURE_NAMES
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic, existing

FORMAT_VERSION = 1
SHIPPED = Path(__file__).with_name("csd_model.npz")
# A batch factor adds its logarithm times these to the logits. The centre cancels in the softmax.
CENTRED_CHARGES = np.array(CHARGES) - 2.5
_NAMED_ENTRIES = ("centre", "scale", "info")


class Layer(NamedTuple):
    weights: np.ndarray  # inputs by outputs
    biases: np.ndarray


@dataclass
class Model:
    """A fully connected network with rectified linear units between its layers."""

    centre: np.ndarray  # is subtracted from each feature
    scale: np.ndarray  # then divides it
    layers: list[Layer]
    info: dict[str, Any]  # what it was trained on: see `training._training_coverage`

    def logits(self, features: np.ndarray) -> np.ndarray:
        """Return the logits by peptide and charge, on the average instrument of the training."""
        return self.activations(features)[-1]

    def activations(self, features: np.ndarray) -> list[np.ndarray]:
        """Return the input of each layer and, last, the logits. Each has a row per peptide."""
        activations = [(features - self.centre) / self.scale]
        for layer in self.layers:
            output = activations[-1] @ layer.weights + layer.biases
            if layer is not self.layers[-1]:
                np.maximum(output, 0, out=output)
            activations.append(output)
        return activations


def softmax(logits: np.ndarray) -> np.ndarray:
    """Return the shares exp(logit) / sum(exp(logit)) along the last axis."""
    weights = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def write_model(model: Model, path: StrPath) -> None:
    """Write the model, with the names of the features that it takes."""
    info = json.dumps({"format_version": FORMAT_VERSION, **model.info, "features": FEATURE_NAMES})
    arrays = []
    for layer in model.layers:
        arrays += [layer.weights, layer.biases]
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez_compressed(stream, *arrays, centre=model.centre, scale=model.scale, info=info)


def read_model(path: StrPath | None = None) -> Model:
    """Read a model file, or the shipped model if none is given."""
    path = existing(path or SHIPPED)
    try:
        model = _load(path)
        is_later_version = model.info.pop("format_version") > FORMAT_VERSION
        # The names are optional. A file without them is checked by the number of features alone.
        names = model.info.pop("features", FEATURE_NAMES)
        has_other_features = names != FEATURE_NAMES or len(model.centre) != len(FEATURE_NAMES)
    except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
        raise InputError(path, "this is not a CSD model", "Give a study's csd_model.npz.") from None
    if is_later_version or has_other_features:
        raise InputError(path, "this model is from a later release", "Upgrade pepcharge.")
    return model


def _load(path: Path) -> Model:
    with np.load(io.BytesIO(path.read_bytes())) as stored:
        info = json.loads(str(stored["info"]))
        layers = []
        for i in range(0, len(stored) - len(_NAMED_ENTRIES), 2):
            layers.append(Layer(weights=stored[f"arr_{i}"], biases=stored[f"arr_{i + 1}"]))
        return Model(stored["centre"], stored["scale"], layers, info)
