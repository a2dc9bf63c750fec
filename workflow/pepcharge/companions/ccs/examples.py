"""What a network learns from: encoded examples, split by sequence, and the untrained model."""

import hashlib
import zlib
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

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
from pepcharge.companions.ccs.mobility import fit_power_law
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.sequences import sequence_key
from pepcharge.companions.ccs.settings import Settings
from pepcharge.support.errors import InputError

MIN_TRAINING = 100


@dataclass(frozen=True)
class Examples:
    tokens: list[str]
    charges: list[int]
    encoded: Encoded
    mass: np.ndarray
    states: np.ndarray  # indices into `charges`
    ccs: np.ndarray | None  # None where the charge itself is to be learned
    training: np.ndarray  # rows in a seeded random order, so that any prefix is a fair sample
    validation: np.ndarray
    left_out: dict[str, int]
    sequences: list[str]

    def digest(self) -> str:
        arrays = (self.encoded.tokens, self.states, self.training, self.validation, self.ccs)
        content = b"".join(array.tobytes() for array in arrays if array is not None)
        return hashlib.sha256(repr((self.tokens, self.charges)).encode() + content).hexdigest()


def is_held_out(sequence: str, seed: int, share: float) -> bool:
    return zlib.crc32(f"{sequence_key(sequence)}{seed}".encode()) / 2**32 < share


def build_examples(
    peptides: Sequence[Peptide],
    charges: np.ndarray,
    ccs: np.ndarray | None,
    settings: Settings,
    excluded: Collection[str] = (),
) -> Examples:
    """All charges and modified forms of a sequence fall on the same side of the split."""
    banned = set(map(sequence_key, excluded))
    left_out: Counter[str] = Counter()
    rows, held = [], {}
    values = np.zeros(len(charges)) if ccs is None else ccs
    order = sorted(
        zip(peptides, charges.tolist(), values.tolist(), range(len(charges)), strict=True)
    )
    for peptide, _, _, row in order:
        key = sequence_key(peptide.sequence)
        if key in banned:
            left_out["excluded sequence"] += 1
        elif len(key) > MAX_RESIDUES:
            left_out[f"over {MAX_RESIDUES} residues"] += 1
        else:
            rows.append(row)
            held[row] = is_held_out(key, settings.seed, settings.validation)

    # Leaving out one rare thing can make another rare.
    while True:
        taught = [row for row in rows if not held[row]]
        tokens = _common(
            Counter(t for row in taught for t in {*tokens_of(peptides[row])}), settings
        )
        known = _common(Counter(charges[taught].tolist()), settings)
        kept = []
        for row in rows:
            if charges[row] not in known:
                left_out[f"too few examples of charge {charges[row]}"] += 1
            elif not tokens.issuperset(spelled := tokens_of(peptides[row])):
                left_out[f"too few examples of {token_label(min({*spelled} - tokens))}"] += 1
            else:
                kept.append(row)
        if len(kept) == len(rows):
            break
        rows = kept

    in_validation = np.array([held[row] for row in rows], bool)
    if len(taught) < MIN_TRAINING or not in_validation.any():
        raise InputError(
            "training data",
            f"{len(taught)} of {len(peptides)} rows are left to train on and "
            f"{in_validation.sum()} to validate on, and {MIN_TRAINING} and 1 are needed",
            "Give more peptides, or lower --min-examples.",
        )
    if ccs is None and len(known) < 2:
        raise InputError(
            "training data",
            f"only charge {min(known)} is the most abundant one often enough to be learned",
            "Give more peptides, or lower --min-examples.",
        )
    vocabulary = sorted(tokens)
    number = {token: index for index, token in enumerate(vocabulary)}.__getitem__
    encoded = Encoded.of([[*map(number, tokens_of(peptides[row]))] for row in rows])
    return Examples(
        tokens=vocabulary,
        charges=sorted(known),
        encoded=encoded,
        mass=encoded.totals(np.array([token_mass(token) for token in vocabulary])),
        states=np.searchsorted(sorted(known), charges[rows]),
        ccs=None if ccs is None else ccs[rows],
        training=np.random.default_rng(settings.seed).permutation(np.flatnonzero(~in_validation)),
        validation=np.flatnonzero(in_validation),
        left_out=dict(left_out.most_common()),
        sequences=[peptides[row].sequence for row in rows],
    )


def untrained_model(examples: Examples, settings: Settings) -> Model:
    """Everything but the weights, from the training rows alone."""
    rows = examples.training
    trends, mass_ranges = [], []
    for state, charge in enumerate(examples.charges):
        own = rows[examples.states[rows] == state]
        mass = examples.mass[own]
        mass_ranges.append([float(mass.min()), float(mass.max())])
        if examples.ccs is not None:
            trends.append([*fit_power_law(mass_to_mz(mass, np.array(charge)), examples.ccs[own])])
    taught = np.zeros(len(examples.mass), bool)
    taught[rows] = True
    seen = examples.encoded.tokens[np.repeat(taught, examples.encoded.widths)]
    lengths = examples.encoded.widths[rows] - 2
    return Model(
        target="charge" if examples.ccs is None else "ccs",
        embedding=settings.embedding,
        hidden=settings.hidden,
        layers=settings.layers,
        tokens=examples.tokens,
        token_counts=np.bincount(seen, minlength=len(examples.tokens)).tolist(),
        charges=examples.charges,
        trends=trends,
        mass_ranges=mass_ranges,
        length_range=[int(lengths.min()), int(lengths.max())],
        about={},
        weights={},
    )


def _common(counts: Counter, settings: Settings) -> set:
    return {item for item, count in counts.items() if count >= settings.min_examples}
