"""What a network learns from: encoded examples, split by sequence into training and validation."""

import hashlib
import zlib
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import Peptide
from pepcharge.companions.ccs.encoding import (
    MAX_RESIDUES,
    Encoded,
    token_label,
    token_mass,
    tokens_of,
)
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.power_law import fit_power_law
from pepcharge.companions.ccs.sequences import sequence_key
from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.support.errors import InputError

MIN_TRAINING_ROWS = 100
_TOO_FEW_REMEDY = "Give more peptides, or lower --min-examples."


@dataclass(frozen=True)
class Examples:
    """The rows to learn from. The fields from `encoded` to `ccs` have an entry for each row."""

    tokens: list[str]  # those that the model will know
    charges: list[int]  # likewise
    encoded: Encoded
    sequences: list[str]
    mass: np.ndarray
    charge_indices: np.ndarray  # into `charges`
    ccs: np.ndarray | None  # None where the charge itself is to be learned
    training: np.ndarray  # rows in a seeded random order, so that any first part is a fair sample
    validation: np.ndarray  # the other rows
    left_out: dict[str, int]  # how many rows of the input were left out for each reason

    def digest(self) -> str:
        """Return a hash of the examples, by which a checkpoint is known to belong to them."""
        checksum = hashlib.sha256(repr((self.tokens, self.charges)).encode())
        for array in (self.encoded.tokens, self.charge_indices, self.training, self.validation):
            checksum.update(array.tobytes())
        if self.ccs is not None:
            checksum.update(self.ccs.tobytes())
        return checksum.hexdigest()


class _Candidate(NamedTuple):
    """A row of the input that may become an example."""

    row: int
    peptide: Peptide
    charge: int
    held_out: bool  # for validation


class _Vocabulary(NamedTuple):
    """The tokens and the charges that have enough training rows to be learned."""

    tokens: set[str]
    charges: set[int]


def build_examples(
    peptides: Sequence[Peptide],
    charges: np.ndarray,
    ccs: np.ndarray | None,
    settings: TrainingSettings,
    excluded: Collection[str] = (),
) -> Examples:
    """Choose, encode and split the rows to learn from. The order of the input does not matter.

    Rows are left out if their sequence is `excluded` or too long, or if they have a token or a
    charge that is too rare to learn. All charges and modified forms of a sequence fall on the same
    side of the split. Without `ccs`, the examples are for a model of the charge.
    """
    left_out: Counter[str] = Counter()
    order = _sorted_rows(peptides, charges, ccs)
    excluded_keys = {sequence_key(sequence) for sequence in excluded}
    candidates = []
    for row in order:
        sequence = peptides[row].sequence
        if sequence_key(sequence) in excluded_keys:
            left_out["excluded sequence"] += 1
        elif len(sequence) > MAX_RESIDUES:
            left_out[f"over {MAX_RESIDUES} residues"] += 1
        else:
            held_out = is_held_out(sequence, settings.seed, settings.validation)
            candidates.append(_Candidate(row, peptides[row], int(charges[row]), held_out))

    kept, vocabulary = _drop_rare(candidates, settings.min_examples, left_out)
    is_validation = np.array([candidate.held_out for candidate in kept], bool)
    _check_enough_rows(is_validation, input_rows=len(peptides))
    if ccs is None:
        _check_several_charges(vocabulary.charges)

    tokens = sorted(vocabulary.tokens)
    known_charges = sorted(vocabulary.charges)
    encoded = Encoded.from_peptides([candidate.peptide for candidate in kept], tokens)
    rows = [candidate.row for candidate in kept]
    random = np.random.default_rng(settings.seed)
    return Examples(
        tokens=tokens,
        charges=known_charges,
        encoded=encoded,
        sequences=[candidate.peptide.sequence for candidate in kept],
        mass=encoded.totals(np.array([token_mass(token) for token in tokens])),
        charge_indices=np.searchsorted(known_charges, charges[rows]),
        ccs=None if ccs is None else ccs[rows],
        training=random.permutation(np.flatnonzero(~is_validation)),
        validation=np.flatnonzero(is_validation),
        left_out=dict(left_out.most_common()),
    )


def is_held_out(sequence: str, seed: int, share: float) -> bool:
    """Say whether a sequence is among the `share` that is kept for validation.

    A hash decides, so that the answer does not depend on the other sequences.
    """
    checksum = zlib.crc32(f"{sequence_key(sequence)}{seed}".encode())
    return checksum / 2**32 < share


def untrained_model(examples: Examples, settings: TrainingSettings) -> Model:
    """Return a model that lacks only its weights. It is made from the training rows alone."""
    training_rows = examples.training
    trends = []
    mass_ranges = []
    for charge_index, charge in enumerate(examples.charges):
        rows = training_rows[examples.charge_indices[training_rows] == charge_index]
        mass = examples.mass[rows]
        mass_ranges.append([float(mass.min()), float(mass.max())])
        if examples.ccs is not None:
            law = fit_power_law(mass_to_mz(mass, np.array(charge)), examples.ccs[rows])
            trends.append([law.factor, law.exponent])

    lengths = examples.encoded.lengths[training_rows]
    return Model(
        target="charge" if examples.ccs is None else "ccs",
        embedding=settings.embedding,
        hidden=settings.hidden,
        layers=settings.layers,
        tokens=examples.tokens,
        token_counts=_count_training_tokens(examples),
        charges=examples.charges,
        trends=trends,
        mass_ranges=mass_ranges,
        length_range=[int(lengths.min()), int(lengths.max())],
        about={},
        weights={},
    )


def _sorted_rows(
    peptides: Sequence[Peptide], charges: np.ndarray, ccs: np.ndarray | None
) -> list[int]:
    if ccs is None:
        ccs = np.zeros(len(charges))
    sort_keys = list(zip(peptides, charges.tolist(), ccs.tolist(), strict=True))
    return sorted(range(len(sort_keys)), key=lambda row: sort_keys[row])


def _drop_rare(
    candidates: list[_Candidate], min_examples: int, left_out: Counter[str]
) -> tuple[list[_Candidate], _Vocabulary]:
    """Drop the rows that have a rare token or charge, and count them in `left_out`.

    Dropping the rows of one rare thing can make another rare, so this repeats until none is.
    """
    while True:
        vocabulary = _learnable(candidates, min_examples)
        kept = []
        for candidate in candidates:
            rare_tokens = set(tokens_of(candidate.peptide)) - vocabulary.tokens
            if candidate.charge not in vocabulary.charges:
                left_out[f"too few examples of charge {candidate.charge}"] += 1
            elif rare_tokens:
                left_out[f"too few examples of {token_label(min(rare_tokens))}"] += 1
            else:
                kept.append(candidate)
        if len(kept) == len(candidates):
            return kept, vocabulary
        candidates = kept


def _learnable(candidates: list[_Candidate], min_examples: int) -> _Vocabulary:
    training = [candidate for candidate in candidates if not candidate.held_out]
    rows_with_charge = Counter(candidate.charge for candidate in training)
    rows_with_token: Counter[str] = Counter()
    for candidate in training:
        rows_with_token.update(set(tokens_of(candidate.peptide)))
    return _Vocabulary(
        tokens={token for token, rows in rows_with_token.items() if rows >= min_examples},
        charges={charge for charge, rows in rows_with_charge.items() if rows >= min_examples},
    )


def _check_enough_rows(is_validation: np.ndarray, input_rows: int) -> None:
    validation_rows = int(is_validation.sum())
    training_rows = len(is_validation) - validation_rows
    if training_rows < MIN_TRAINING_ROWS or validation_rows == 0:
        cause = (
            f"{training_rows} of {input_rows} rows are left to train on and "
            f"{validation_rows} to validate on, and {MIN_TRAINING_ROWS} and 1 are needed"
        )
        raise InputError("training data", cause, _TOO_FEW_REMEDY)


def _check_several_charges(charges: set[int]) -> None:
    if len(charges) < 2:
        cause = f"only charge {min(charges)} is the most abundant one often enough to be learned"
        raise InputError("training data", cause, _TOO_FEW_REMEDY)


def _count_training_tokens(examples: Examples) -> list[int]:
    """Count how often each token occurs in the training rows."""
    is_training_row = np.zeros(len(examples.mass), bool)
    is_training_row[examples.training] = True
    is_training_token = np.repeat(is_training_row, examples.encoded.widths)
    training_tokens = examples.encoded.tokens[is_training_token]
    return np.bincount(training_tokens, minlength=len(examples.tokens)).tolist()
