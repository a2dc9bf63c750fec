"""A trained model: its weights, what it was trained on, and how it is saved and loaded.

A CCS model predicts how far an ion lies from the power law of its charge:

    CCS = factor * (m/z) ** exponent * exp(RESIDUAL_SCALE * output of the network)

A charge model has the same network, with an output for each charge. `network.py` runs both.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.companions.ccs.archive import read_arrays, unusable_file, write_arrays
from pepcharge.companions.ccs.encoding import TERMINI, token_label, token_mass
from pepcharge.companions.ccs.sequences import HASH_BYTES, is_among
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

SHIPPED = Path(__file__).parent / "weights" / "ccs.npz"
SHIPPED_PHOSPHO = SHIPPED.with_name("phospho.npz")

# Every stored model was trained with these constants, and would be wrong with others.
RESIDUAL_SCALE = 0.05  # the network's unit, in log CCS: about the scatter around the power law
SIZE_INPUTS = 2  # mass and length
_TYPICAL_MASS = 1700  # daltons
_TYPICAL_LENGTH = 15  # residues
_SIZE_SCALE = 3
_MAX_HEAD_WIDTH = 256

LSTM_GATES = 4  # input, forget, cell and output, in PyTorch's order
_NOT_IN_HEADER = ("weights", "sequences", "phospho")


@dataclass(frozen=True)
class Model:
    """A network with all that is needed to use it. The fields up to `about` are its file's header.

    A "charge index", here and in other modules, is an index into `charges`.
    """

    target: str  # what it predicts: "ccs" or "charge"
    embedding: int  # numbers that describe a token
    hidden: int  # LSTM units in each direction
    layers: int
    tokens: list[str]  # those it knows; a token's number is its index here
    token_counts: list[int]  # how often each occurred in training
    charges: list[int]  # the inputs of a CCS model, or the classes of a charge model
    trends: list[list[float]]  # each charge's [factor, exponent]; empty in a charge model
    mass_ranges: list[list[float]]  # each charge's [lowest, highest] mass in training
    length_range: list[int]  # the [fewest, most] residues in training
    about: dict[str, Any]  # the data, settings and scores of its training
    weights: dict[str, np.ndarray]  # see `shapes`
    sequences: np.ndarray | None = None  # those trained on, packed; older files have none
    phospho: "Model | None" = None  # takes over for phosphopeptides, from a file of its own

    @cached_property
    def token_numbers(self) -> dict[str, int]:
        """The number of each known token."""
        return {token: number for number, token in enumerate(self.tokens)}

    @cached_property
    def token_masses(self) -> np.ndarray:
        """The mass in daltons of each known token, by its number."""
        return np.array([token_mass(token) for token in self.tokens])

    @cached_property
    def training_counts(self) -> dict[str, int]:
        """How often each known token occurred in training."""
        return dict(zip(self.tokens, self.token_counts, strict=True))

    @property
    def trend_factors(self) -> np.ndarray:
        """The factor of each charge's power law."""
        return np.array([factor for factor, _ in self.trends])

    @property
    def trend_exponents(self) -> np.ndarray:
        """The exponent of each charge's power law."""
        return np.array([exponent for _, exponent in self.trends])

    @property
    def is_simulated(self) -> bool:
        """Whether it was trained on simulated data."""
        return bool(self.about.get("simulated"))

    @property
    def feature_count(self) -> int:
        """How many numbers sum up a peptide: the last and the mean output of both directions."""
        return 4 * self.hidden

    @property
    def head_width(self) -> int:
        """The number of units in the dense layer between the LSTM and the output."""
        return min(2 * self.hidden, _MAX_HEAD_WIDTH)

    def trend(self, mass: np.ndarray, charge_indices: np.ndarray) -> np.ndarray:
        """Return the cross sections that the power laws alone give for these neutral masses."""
        mz = mass_to_mz(mass, np.array(self.charges)[charge_indices])
        return self.trend_factors[charge_indices] * mz ** self.trend_exponents[charge_indices]

    def trained_on(self, sequences: Sequence[str]) -> np.ndarray | None:
        """Say for each sequence whether any form of it was in training.

        Return None if the model's file does not list its sequences.
        """
        if self.sequences is None:
            return None
        seen = is_among(sequences, self.sequences)
        if self.phospho is not None and self.phospho.sequences is not None:
            seen |= is_among(sequences, self.phospho.sequences)
        return seen

    def shapes(self) -> dict[str, tuple[int, ...]]:
        """Return the name and the shape of every array of `weights`.

        "tokens" and "states" are the embeddings of the tokens and of the charge states. Every
        other array has a row for each unit and a column for each input, and then one for the bias.
        """
        if self.target == "ccs":
            charge_inputs = len(self.charges)
            outputs = 1
        else:
            charge_inputs = 1
            outputs = len(self.charges)
        shapes: dict[str, tuple[int, ...]] = {
            "tokens": (len(self.tokens), self.embedding),
            "states": (charge_inputs, self.embedding),
            "head": (self.head_width, self.feature_count + SIZE_INPUTS + 1),
            "output": (outputs, self.head_width + 1),
        }
        for layer in range(self.layers):
            inputs = self.embedding if layer == 0 else 2 * self.hidden
            lstm_shape = (LSTM_GATES * self.hidden, inputs + self.hidden + 1)
            shapes[f"forward{layer}"] = lstm_shape
            shapes[f"backward{layer}"] = lstm_shape
        return shapes


def size_inputs(mass: np.ndarray, width: np.ndarray | int) -> np.ndarray:
    """Return mass and length as the network takes them, with the shape (2, peptides).

    Each is 3 log(value / typical value), which is about 1 in size. `width` counts tokens.
    """
    length = np.broadcast_to(width, mass.shape) - TERMINI
    log_sizes = np.log([mass / _TYPICAL_MASS, length / _TYPICAL_LENGTH])
    return (_SIZE_SCALE * log_sizes).astype(np.float32)


def describe(model: Model) -> dict[str, Any]:
    """Return what a model knows and how it was made, ready to be printed as JSON."""
    mass_ranges = {}
    for charge, (lowest, highest) in zip(model.charges, model.mass_ranges, strict=True):
        mass_ranges[charge] = [round(lowest), round(highest)]
    counts = {token_label(token): count for token, count in model.training_counts.items()}
    description = {
        "predicts": model.target,
        "parameters": sum(array.size for array in model.weights.values()),
        "mass_range_by_charge": mass_ranges,
        "length_range": model.length_range,
        "seen_in_training": counts,
        **model.about,
    }
    description.pop("history", None)
    if model.phospho is not None:
        description["phosphopeptides"] = describe(model.phospho)
    return description


def save_model(model: Model, path: StrPath) -> None:
    """Write the model to one file, without the network for phosphopeptides that it may have."""
    header = {"kind": "model"}
    for field in fields(model):
        if field.name not in _NOT_IN_HEADER:
            header[field.name] = getattr(model, field.name)
    arrays = dict(model.weights)
    if model.sequences is not None:
        arrays["sequences"] = model.sequences
    write_arrays(header, arrays, path)


def model_files(model_path: Path | None) -> list[Path]:
    """List the files that `load_model` reads, which no output may replace."""
    if model_path:
        return [model_path]
    return [SHIPPED, SHIPPED_PHOSPHO]


def load_model(path: StrPath | None = None, target: str | None = "ccs") -> Model:
    """Return the model at `path`, or else the shipped one with its network for phosphopeptides.

    A model that does not predict `target` is refused. A target of None takes either kind.
    """
    if not path:
        return replace(load_model(SHIPPED, target), phospho=load_model(SHIPPED_PHOSPHO))
    header, weights = read_arrays(path, "model")
    sequences = weights.pop("sequences", None)
    try:
        model = Model(**header, weights=weights, sequences=sequences, phospho=None)
        is_sound = _has_sound_weights(model) and _has_consistent_lists(model)
    except (TypeError, KeyError, ValueError) as error:
        raise unusable_file(path, "model") from error
    if not is_sound:
        raise unusable_file(path, "model")
    if target and model.target != target:
        raise InputError(
            path,
            f"this model predicts {model.target}, not {target}",
            "`pepcharge ccs train` makes CCS models and `train-charge` charge models.",
        )
    return model


def _has_sound_weights(model: Model) -> bool:
    stored_shapes = {name: array.shape for name, array in model.weights.items()}
    if stored_shapes != model.shapes():
        return False
    arrays = model.weights.values()
    return all(array.dtype == np.float32 and np.isfinite(array).all() for array in arrays)


def _has_consistent_lists(model: Model) -> bool:
    if model.sequences is not None and model.sequences.size % HASH_BYTES != 0:
        return False
    expected_trends = len(model.charges) if model.target == "ccs" else 0
    return (
        # Asking for the masses also proves that every token is made of known parts.
        len(model.token_masses) == len(model.token_counts)
        and len(model.mass_ranges) == len(model.charges)
        and len(model.trends) == expected_trends
    )
