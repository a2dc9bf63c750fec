"""The search for candidate sequences, and the score by which they are ranked.

The paths suggest chains (`path_steps.py`, `ladders.py`, `ordering.py`). Each chain is scored on the
paths (`annotation.py`) and, where there is a spectrum, on its signals (`signals.py`). Variants of
the best chain are then tried for as long as one scores higher.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pepcharge.companions.msn.alphabet import Alphabet, Chain, Unit, residues_text
from pepcharge.companions.msn.annotation import Annotation, PathAnnotator
from pepcharge.companions.msn.ladders import LadderSearch
from pepcharge.companions.msn.ordering import fill_ladders, variants
from pepcharge.companions.msn.path_steps import StepFinder
from pepcharge.companions.msn.paths import MsnPath, count_steps

# A misleading first path can crowd the truth out of the ladder search, so up to so many paths
# take turns at being the first.
_MAX_LEADING_PATHS = 3

# Bounds on the chains that the ladders suggest: in each turn, and in all turns together.
_MIN_CHAINS_PER_TURN = 50
_MAX_SUGGESTED_CHAINS = 1500

# Scoring a chain takes time in proportion to the steps of the paths. These bound the number of
# chains times the number of steps.
_SUGGESTION_BUDGET = 12_000
_VARIANT_BUDGET = 60_000


class SignalEvidence(NamedTuple):
    """What the signals of a spectrum say of a chain."""

    score: float  # log10 of the odds against chance
    broken_bonds: frozenset[int]  # each given by the number of residues before it


class SpectrumContext(NamedTuple):
    """What a whole spectrum offers the sequencer, beyond the paths that it is given."""

    further_paths: Sequence[MsnPath]  # they suggest chains, but do not score them
    score_signals: Callable[[Chain], SignalEvidence]


class Stretch(NamedTuple):
    """Residues `start` to `end` (exclusive) of a chain, with no cleavage seen between them."""

    start: int
    end: int
    residues: tuple[Unit, ...]

    @property
    def has_open_order(self) -> bool:
        return len(set(self.residues)) > 1


class Candidate(NamedTuple):
    """A chain, with its score and the evidence for it."""

    score: float  # log10 of the chain's prior times the weight of the evidence
    chain: Chain
    annotations: list[Annotation]  # one for each path
    bonds_broken_in_signals: frozenset[int] = frozenset()

    @property
    def stretches(self) -> list[Stretch]:
        """The chain, divided at every bond that some ion shows broken."""
        bonds = set(self.bonds_broken_in_signals)
        for annotation in self.annotations:
            ions = [ion for ion in annotation.ions if ion is not None]
            ions += [jump.isobaric_ion for jump in annotation.jumps]
            for ion in ions:
                bonds.update((ion.start, ion.end))
        return [
            Stretch(start, end, self.chain.residues[start:end])
            for start, end in pairwise(sorted(bonds))
        ]

    @property
    def pattern(self) -> str:
        """The sequence, with braces around residues whose order no ion shows: `{YG}GFM`."""
        pattern = ""
        for stretch in self.stretches:
            text = residues_text(stretch.residues)
            pattern += "{" + text + "}" if stretch.has_open_order else text
        return self.chain.with_termini(pattern)


def find_candidates(
    paths: Sequence[MsnPath],
    step_finder: StepFinder,
    alphabet: Alphabet,
    top: int,
    context: SpectrumContext | None,
) -> list[Candidate]:
    """Return every chain that was scored, in no particular order. `top` is how many are wanted."""
    chains = _suggest_chains(paths, step_finder, alphabet, top)
    step_count = count_steps(paths)
    if context is not None:
        further_paths = [
            path for path in context.further_paths if step_finder.why_impossible(path) is None
        ]
        if further_paths and set(further_paths) != set(paths):
            chains += _suggest_chains(further_paths, step_finder, alphabet, top)
            step_count = max(step_count, count_steps(further_paths))

    pool = _CandidatePool(paths, context)
    for chain in chains:
        if chain not in pool.candidates:
            pool.add(chain)
    _try_variants(pool, alphabet, max_variants=_VARIANT_BUDGET // step_count)
    return list(pool.candidates.values())


def _suggest_chains(
    paths: Sequence[MsnPath], step_finder: StepFinder, alphabet: Alphabet, top: int
) -> list[Chain]:
    """The likeliest chains that fill the ladders of these paths. Some may be listed twice."""
    turns = min(len(paths), _MAX_LEADING_PATHS)
    affordable_chains = min(_MAX_SUGGESTED_CHAINS, _SUGGESTION_BUDGET // count_steps(paths))
    chains_per_turn = max(top, _MIN_CHAINS_PER_TURN, affordable_chains // turns)
    search = LadderSearch(step_finder)
    chains = []
    for first in range(turns):
        rotated_paths = [*paths[first:], *paths[:first]]
        chains += fill_ladders(search.find_ladders(rotated_paths), alphabet, chains_per_turn)
    return chains


class _CandidatePool:
    """Scores chains, and remembers all that it has scored."""

    def __init__(self, paths: Sequence[MsnPath], context: SpectrumContext | None) -> None:
        self.candidates: dict[Chain, Candidate] = {}
        self._annotator = PathAnnotator(paths)
        self._context = context

    def add(self, chain: Chain) -> Candidate:
        annotations = self._annotator.annotate(chain)
        log_prior = math.fsum(math.log10(unit.prior) for unit in chain.units)
        log_evidence = math.fsum(math.log10(annotation.weight) for annotation in annotations)
        broken_bonds: frozenset[int] = frozenset()
        if self._context is not None:
            signals = self._context.score_signals(chain)
            # The paths are made of the same signals, so a sum would count those twice.
            log_evidence = (log_evidence + signals.score) / 2
            broken_bonds = signals.broken_bonds
        score = round(log_prior + log_evidence, 6)  # so that equally good chains tie exactly
        candidate = Candidate(score, chain, annotations, broken_bonds)
        self.candidates[chain] = candidate
        return candidate


def _try_variants(pool: _CandidatePool, alphabet: Alphabet, max_variants: int) -> None:
    """Climb from the best chain while a variant improves on it, as one stretch may be wrong."""
    limit = len(pool.candidates) + max_variants
    best = max(pool.candidates.values(), key=lambda candidate: candidate.score, default=None)
    while best is not None and len(pool.candidates) < limit:
        best = _first_better_variant(best, pool, alphabet)


def _first_better_variant(
    best: Candidate, pool: _CandidatePool, alphabet: Alphabet
) -> Candidate | None:
    for chain in variants(best.chain, alphabet):
        if chain not in pool.candidates:
            candidate = pool.add(chain)
            if candidate.score > best.score:
                return candidate
    return None
