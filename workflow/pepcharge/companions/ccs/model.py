"""A trained network, and its file: plain arrays and JSON, so that loading runs no code."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.companions.ccs.encoding import token_label, token_mass
from pepcharge.companions.ccs.sequences import HASH_BYTES, among
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic, existing

FORMAT_VERSION = 1
SHIPPED = Path(__file__).parent / "weights" / "ccs.npz"
SHIPPED_PHOSPHO = SHIPPED.with_name("phospho.npz")
RESIDUAL_SCALE = 0.05  # the network's unit, in log CCS: about the scatter around the trend
SIZE_INPUTS = 2
_MAX_BYTES = 1 << 30


@dataclass(frozen=True)
class Model:
    target: str  # "ccs" or "charge"
    embedding: int
    hidden: int
    layers: int
    tokens: list[str]
    token_counts: list[int]
    charges: list[int]  # inputs of a CCS model, classes of a charge model
    trends: list[list[float]]  # factor and exponent per charge; none in a charge model
    mass_ranges: list[list[float]]  # per charge
    length_range: list[int]
    about: dict[str, Any]
    weights: dict[str, np.ndarray]
    sequences: np.ndarray | None = None  # those trained on, packed; older files have none
    phospho: "Model | None" = None  # takes over for phosphopeptides, from a file of its own

    @cached_property
    def token_numbers(self) -> dict[str, int]:
        return {token: number for number, token in enumerate(self.tokens)}

    @cached_property
    def token_masses(self) -> np.ndarray:
        return np.array([token_mass(token) for token in self.tokens])

    @property
    def head_width(self) -> int:
        return min(2 * self.hidden, 256)

    def trend(self, mass: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The power law's CCS. A state is an index into `charges`."""
        factor, exponent = np.array(self.trends)[states].T
        return factor * mass_to_mz(mass, np.array(self.charges)[states]) ** exponent

    def trained_on(self, sequences: Sequence[str]) -> np.ndarray | None:
        """For each, whether any form of it was in training. None if the file does not say."""
        if self.sequences is None:
            return None
        seen = among(sequences, self.sequences)
        also = self.phospho.trained_on(sequences) if self.phospho else None
        return seen if also is None else seen | also

    def shapes(self) -> dict[str, tuple[int, ...]]:
        gates, classes = 4 * self.hidden, len(self.charges)
        states, outputs = (classes, 1) if self.target == "ccs" else (1, classes)
        shapes: dict[str, tuple[int, ...]] = {
            "tokens": (len(self.tokens), self.embedding),
            "states": (states, self.embedding),
            "head": (self.head_width, 4 * self.hidden + SIZE_INPUTS + 1),
            "output": (outputs, self.head_width + 1),
        }
        for layer in range(self.layers):
            inputs = 2 * self.hidden if layer else self.embedding
            for direction in ("forward", "backward"):
                shapes[f"{direction}{layer}"] = (gates, inputs + self.hidden + 1)
        return shapes


def describe(model: Model) -> dict[str, Any]:
    ranges = zip(model.charges, model.mass_ranges, strict=True)
    counts = zip(model.tokens, model.token_counts, strict=True)
    return {
        "predicts": model.target,
        "parameters": sum(array.size for array in model.weights.values()),
        "mass_range_by_charge": {charge: [*map(round, masses)] for charge, masses in ranges},
        "length_range": model.length_range,
        "seen_in_training": {token_label(token): count for token, count in counts},
        **{key: value for key, value in model.about.items() if key != "history"},
        **({"phosphopeptides": describe(model.phospho)} if model.phospho else {}),
    }


def size_inputs(mass: np.ndarray, width: np.ndarray | int) -> np.ndarray:
    """Mass and length on a scale near 1, two rows by peptides."""
    lengths = np.broadcast_to(width, mass.shape) - 2
    return (3 * np.log([mass / 1700, lengths / 15])).astype(np.float32)


def write_arrays(
    header: Mapping[str, Any], arrays: Mapping[str, np.ndarray], path: StrPath
) -> None:
    """An .npz without dates, so that the same model is the same bytes."""
    text = json.dumps({"format_version": FORMAT_VERSION, **header}, indent=1)
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.writestr(zipfile.ZipInfo("header.json"), text, zipfile.ZIP_DEFLATED)
        for name, array in arrays.items():
            if array.dtype == np.uint8:  # earlier releases take every .npy for a weight
                archive.writestr(
                    zipfile.ZipInfo(f"{name}.bin"), array.tobytes(), zipfile.ZIP_DEFLATED
                )
                continue
            content = io.BytesIO()
            np.save(content, array, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue())


def read_arrays(path: StrPath, kind: str) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    try:
        with zipfile.ZipFile(existing(path)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MAX_BYTES:
                raise ValueError("too large")
            header = json.loads(archive.read("header.json"))
            if (version := header.pop("format_version")) != FORMAT_VERSION:
                raise InputError(
                    path,
                    f"its format version is {version}, and this pepcharge reads {FORMAT_VERSION}",
                    "Use the release that wrote it, or train again.",
                )
            if header.pop("kind") != kind:
                raise ValueError("another kind of file")
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
                if name.endswith(".npy")
            } | {
                name.removesuffix(".bin"): np.frombuffer(archive.read(name), np.uint8)
                for name in archive.namelist()
                if name.endswith(".bin")
            }
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        ValueError,
        TypeError,
        AttributeError,
        MemoryError,
    ) as error:
        raise _unusable(path, kind) from error
    return header, arrays


def save_model(model: Model, path: StrPath) -> None:
    header = {field.name: getattr(model, field.name) for field in fields(model)}
    del header["weights"], header["sequences"], header["phospho"]
    packed = {} if model.sequences is None else {"sequences": model.sequences}
    write_arrays({"kind": "model", **header}, model.weights | packed, path)


def model_files(model_path: Path | None) -> list[Path]:
    """List the files that `load_model` reads, which no output may replace."""
    if model_path:
        return [model_path]
    return [SHIPPED, SHIPPED_PHOSPHO]


def load_model(path: StrPath | None = None, target: str | None = "ccs") -> Model:
    """The model at `path`, or else the shipped one."""
    if not path:
        return replace(load_model(SHIPPED, target), phospho=load_model(SHIPPED_PHOSPHO))
    header, weights = read_arrays(path, "model")
    sequences = weights.pop("sequences", None)
    try:
        model = Model(**header, weights=weights, sequences=sequences, phospho=None)
        sound = (
            {name: array.shape for name, array in weights.items()} == model.shapes()
            and all(a.dtype == np.float32 and np.isfinite(a).all() for a in weights.values())
            and len(model.token_masses) == len(model.token_counts)
            and (sequences is None or not sequences.size % HASH_BYTES)
            and len(model.mass_ranges) == len(model.charges)
            and len(model.trends) == len(model.charges) * (model.target == "ccs")
        )
    except (TypeError, KeyError, ValueError) as error:
        raise _unusable(path, "model") from error
    if not sound:
        raise _unusable(path, "model")
    if target and model.target != target:
        raise InputError(
            path,
            f"this model predicts {model.target}, not {target}",
            "`pepcharge ccs train` makes CCS models and `train-charge` charge models.",
        )
    return model


def _unusable(path: StrPath, kind: str) -> InputError:
    return InputError(
        path,
        f"this is not a pepcharge {kind}, or it is damaged",
        f"Name a {kind} that `pepcharge ccs train` or `train-charge` wrote.",
    )
