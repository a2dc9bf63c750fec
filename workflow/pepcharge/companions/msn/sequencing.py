"""The sequencer: from the MSn paths of one molecular ion to ranked sequences.

This module checks the paths and assembles the result. `candidates.py` does the search, and
`ambiguity.py` says what the paths leave open.
"""

from collections.abc import Sequence
from typing import Any

from pepcharge.companions.msn import ambiguity
from pepcharge.companions.msn.alphabet import Alphabet
from pepcharge.companions.msn.candidates import Candidate, SpectrumContext, find_candidates
from pepcharge.companions.msn.modifications import Shift
from pepcharge.companions.msn.path_steps import StepFinder
from pepcharge.companions.msn.paths import MsnPath, check_paths, format_path
from pepcharge.support.errors import InputError

MAX_SEQUENCES = 1000


def sequence(
    paths: Sequence[MsnPath],
    shifts: Sequence[Shift],
    top: int = 20,
    context: SpectrumContext | None = None,
) -> dict[str, Any]:
    """Return the `top` sequences and what is left open, as the JSON that docs/msn.md describes.

    `shifts` are the modifications to consider. The order of the paths has no effect. A path that
    no peptide could give is left out with a note, and InputError is raised if none remains.
    """
    paths = sorted(set(paths), key=lambda path: (-len(path), path))  # the longest first
    check_paths(paths)
    if top > MAX_SEQUENCES:
        raise InputError("sequences", f"{top} were asked for", f"The limit is {MAX_SEQUENCES}.")

    molecular_ion = paths[0][0]
    alphabet = Alphabet(shifts, max_mass=molecular_ion)
    step_finder = StepFinder(alphabet, molecular_ion)
    left_out = _impossible_paths(paths, step_finder)
    paths = [path for path in paths if path not in left_out]
    candidates = _ranked(find_candidates(paths, step_finder, alphabet, top, context), paths)
    best = candidates[0]

    order_notes = ambiguity.notes_on_order(candidates)
    notes = order_notes + ambiguity.notes_on_residues(candidates)
    for path, annotation in zip(paths, best.annotations, strict=True):
        notes += ambiguity.notes_on_path(path, annotation)
    for path, reason in left_out.items():
        notes.append(f"The path {format_path(path)} was left out: {reason}.")

    reported = candidates[:top]
    compositions = [candidate.chain.composition for candidate in reported]
    return {
        "molecular_ion_mz": molecular_ion,
        "paths": [format_path(path) for path in paths],
        "order_fixed": not order_notes,
        "notes": notes,
        "unresolved": ambiguity.unresolved_stretches(best, alphabet),
        "compositions": list(dict.fromkeys(compositions)),
        "sequences": [
            _describe(candidate, rank, best.score)
            for rank, candidate in enumerate(reported, start=1)
        ],
    }


def _impossible_paths(paths: Sequence[MsnPath], step_finder: StepFinder) -> dict[MsnPath, str]:
    """The paths that no peptide could give, each with the reason. Not all may be such."""
    reasons = {}
    for path in paths:
        reason = step_finder.why_impossible(path)
        if reason is not None:
            reasons[path] = reason
    if len(reasons) == len(paths):
        raise InputError(
            f"path {format_path(paths[0])}",
            reasons[paths[0]],
            "Check the m/z values, or add the mass shift of a modification.",
        )
    return reasons


def _ranked(candidates: Sequence[Candidate], paths: Sequence[MsnPath]) -> list[Candidate]:
    """The candidates in which some ion shows a cleavage, by falling score and then by name."""
    cleaved = [candidate for candidate in candidates if len(candidate.stretches) > 1]
    if not cleaved:
        raise InputError(
            f"path {format_path(paths[0])}",
            "no step is the loss of a residue, so nothing shows the sequence",
            "Add a path that goes further down.",
        )
    return sorted(cleaved, key=lambda candidate: (-candidate.score, candidate.chain.text))


def _describe(candidate: Candidate, rank: int, best_score: float) -> dict[str, Any]:
    relative_score = round(candidate.score - best_score, 2)
    if relative_score == 0:
        relative_score = 0.0  # rounding can give -0.0
    return {
        "rank": rank,
        "sequence": candidate.chain.text,
        "pattern": candidate.pattern,
        "score": relative_score,
        "unexplained_ions": ambiguity.count_unexplained_ions(candidate),
        "ions": [annotation.text(candidate.chain) for annotation in candidate.annotations],
    }
