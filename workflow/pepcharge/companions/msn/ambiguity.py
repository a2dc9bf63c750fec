"""What the paths leave open about the best sequence, in words and as alternative compositions.

Where a function takes `candidates`, they are ranked, with the best first.
"""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from pepcharge.companions.msn.alphabet import Alphabet, Unit
from pepcharge.companions.msn.annotation import Annotation
from pepcharge.companions.msn.candidates import Candidate
from pepcharge.companions.msn.paths import MsnPath, format_path

_RIVAL_SCORE_GAP = 1.0  # a candidate within this many powers of ten is not ruled out
_MAX_UNEXPLAINED_SHARE = 0.1  # of the paths' product ions, before the best sequence is in doubt
_MAX_LISTED_RIVALS = 3
_MAX_LISTED_COMPOSITIONS = 8


def notes_on_order(candidates: Sequence[Candidate]) -> list[str]:
    """Return a sentence for each reason to doubt the order of the best sequence's residues."""
    best = candidates[0]
    notes = []
    if any(stretch.has_open_order for stretch in best.stretches):
        notes.append(f"The paths do not fix the order inside the braces of {best.pattern}.")

    other_orders = [
        rival for rival in _rivals(candidates) if rival.chain.composition == best.chain.composition
    ]
    if other_orders:
        listed = _list_sequences(other_orders)
        notes.append(f"The paths do not rule out another order of the same residues: {listed}.")

    product_ions = sum(len(annotation.ions) - 1 for annotation in best.annotations)
    unexplained = count_unexplained_ions(best)
    if unexplained > _MAX_UNEXPLAINED_SHARE * product_ions:
        notes.append(
            f"The paths do not agree: the best sequence leaves {unexplained} of their"
            f" {product_ions} ions unexplained."
        )
    return notes


def notes_on_residues(candidates: Sequence[Candidate]) -> list[str]:
    """Return a sentence for each reason to doubt which residues the best sequence holds."""
    best = candidates[0]
    notes = []
    other_compositions = [
        rival for rival in _rivals(candidates) if rival.chain.composition != best.chain.composition
    ]
    if other_compositions:
        listed = _list_sequences(other_compositions)
        notes.append(f"The paths do not rule out other residues: {listed}.")
    if "/" in best.chain.text:
        notes.append("Unit resolution cannot tell I from L, or K from Q.")
    return notes


def notes_on_path(path: MsnPath, annotation: Annotation) -> list[str]:
    """Return sentences on the stray ions and the jumps in the best sequence's annotation."""
    notes = []
    strays = [str(mz) for mz, ion in zip(path, annotation.ions, strict=True) if ion is None]
    if strays:
        notes.append(
            f"The best sequence does not explain m/z {', '.join(strays)} in {format_path(path)}."
        )
    for jump in annotation.jumps:
        notes.append(
            f"Read as the best sequence, {format_path(path)} jumps between isobaric ions"
            f" at m/z {path[jump.position]}."
        )
    return notes


def count_unexplained_ions(candidate: Candidate) -> int:
    return sum(annotation.ions.count(None) for annotation in candidate.annotations)


def unresolved_stretches(candidate: Candidate, alphabet: Alphabet) -> list[dict[str, Any]]:
    """Describe, for JSON, the stretches that other residues or another order could fill.

    `positions` are those of the first and the last residue, counted from 1, and `mass` is in Da.
    """
    unresolved = []
    for stretch in candidate.stretches:
        mass = sum(residue.mass for residue in stretch.residues)
        # One more than is listed shows whether there are more.
        compositions = list(islice(alphabet.compositions(mass), _MAX_LISTED_COMPOSITIONS + 1))
        if len(compositions) > 1 or stretch.has_open_order:
            listed = compositions[:_MAX_LISTED_COMPOSITIONS]
            unresolved.append(
                {
                    "positions": [stretch.start + 1, stretch.end],
                    "mass": mass,
                    "compositions": [_composition_text(residues) for residues in listed],
                    "more_compositions": len(compositions) > len(listed),
                }
            )
    return unresolved


def _composition_text(residues: Sequence[Unit]) -> str:
    return " ".join(residue.text for residue in residues)


def _rivals(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The other candidates that score nearly as well as the best."""
    best = candidates[0]
    return [rival for rival in candidates[1:] if best.score - rival.score < _RIVAL_SCORE_GAP]


def _list_sequences(rivals: Sequence[Candidate]) -> str:
    text = ", ".join(rival.chain.text for rival in rivals[:_MAX_LISTED_RIVALS])
    if len(rivals) > _MAX_LISTED_RIVALS:
        text += " and others"
    return text
