"""From the MSn paths of one molecular ion to ranked sequences."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from pepcharge.companions.msn.alphabet import Alphabet, Chain, Shift
from pepcharge.companions.msn.fragmentation import SMALL_LOSSES
from pepcharge.companions.msn.ladders import LadderSearch
from pepcharge.companions.msn.masses import nominal
from pepcharge.companions.msn.ordering import PathReader, Reading, fill, neighbours
from pepcharge.support.errors import InputError

HEAVIEST_ION, LONGEST_PATH, MOST_IONS, MOST_SEQUENCES = 2500, 40, 400, 1000
_LEADS, _MOST_CHAINS = 3, 1500
# Bounds on the chains weighed, times the ions that each has to explain.
_FILLING_WORK, _CLIMBING_WORK = 12_000, 60_000
_CLOSE = 1.0  # a rival within this many powers of ten is not ruled out
_MOST_UNEXPLAINED = 0.1  # of all ions, before the best sequence is in doubt
_LISTED = 8  # compositions shown for a stretch without a cleavage

Path = tuple[int, ...]


class Evidence(NamedTuple):
    """What a spectrum's signals say of a chain: log10 odds, and the bonds that they show broken."""

    score: float
    bonds: frozenset[int]


class Context(NamedTuple):
    """What a spectrum holds beyond the paths: more `paths` to suggest chains, and their judge."""

    paths: Sequence[Path]
    read: Callable[[Chain], Evidence]


class Candidate(NamedTuple):
    """`score` is the log10 of the chain's prior times the weights of its readings and signals."""

    score: float
    chain: Chain
    readings: list[Reading]
    bonds: frozenset[int] = frozenset()  # shown broken by signals

    @property
    def stretches(self) -> list[tuple[int, int]]:
        """The runs of residues between the bonds that some ion shows broken."""
        ions = [ion for r in self.readings for ion in (*r.ions, *(twin for _, twin in r.jumps))]
        return list(
            pairwise(sorted({site for ion in ions if ion for site in ion[:2]} | self.bonds))
        )

    @property
    def pattern(self) -> str:
        """The sequence, with braces around residues whose order no ion shows."""
        parts = []
        for start, end in self.stretches:
            residues = self.chain.residues[start:end]
            text = "".join(residue.text for residue in residues)
            parts.append(f"{{{text}}}" if len(set(residues)) > 1 else text)
        return self.chain.written("".join(parts))


def parse_path(text: str) -> Path:
    """Read `556>425>397`."""
    parts = [part.strip() for part in re.split("->|>|\u2192", text)]
    if len(parts) < 2 or not all(re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", part) for part in parts):
        raise InputError(
            f"path {text[:80]!r}",
            "a path is two or more m/z values joined by '>'",
            "Write it like '556>425>397', in quotes, or the shell takes > for a redirection.",
        )
    return tuple(nominal([float(part) for part in parts]))


def written(path: Sequence[int]) -> str:
    return ">".join(map(str, path))


def sequence(
    paths: Sequence[Path], shifts: Sequence[Shift], top: int = 20, context: Context | None = None
) -> dict[str, Any]:
    """The `top` sequences and what is left open, ready for JSON. Path order has no effect."""
    paths = sorted(set(paths), key=lambda path: (-len(path), path))
    _check(paths, top)
    molecular_ion = paths[0][0]
    alphabet = Alphabet(shifts, molecular_ion)
    search = LadderSearch(alphabet, molecular_ion)
    faults = {path: fault for path in paths if (fault := _fault(path, search))}
    if len(faults) == len(paths):
        raise InputError(
            f"path {written(paths[0])}",
            faults[paths[0]],
            "Check the m/z values, or add the mass shift of a modification.",
        )
    paths = [path for path in paths if path not in faults]
    candidates = _search(paths, search, alphabet, top, context)
    candidates = [candidate for candidate in candidates if len(candidate.stretches) > 1]
    if not candidates:
        raise InputError(
            f"path {written(paths[0])}",
            "no step is the loss of a residue, so nothing shows the sequence",
            "Add a path that goes further down.",
        )
    candidates.sort(key=lambda candidate: (-candidate.score, candidate.chain.written()))
    doubts = _order_doubts(candidates)
    notes = [f"The path {written(path)} was left out: {fault}." for path, fault in faults.items()]
    return {
        "molecular_ion_mz": molecular_ion,
        "paths": [written(path) for path in paths],
        "order_fixed": not doubts,
        "notes": [*doubts, *_other_doubts(candidates, paths), *notes],
        "unresolved": _unresolved(candidates[0], alphabet),
        "compositions": list(dict.fromkeys(c.chain.composition for c in candidates[:top])),
        "sequences": [
            {
                "rank": rank,
                "sequence": candidate.chain.written(),
                "pattern": candidate.pattern,
                "score": round(candidate.score - candidates[0].score, 2) + 0.0,
                "unexplained_ions": sum(r.ions.count(None) for r in candidate.readings),
                "ions": [_annotated(reading, candidate.chain) for reading in candidate.readings],
            }
            for rank, candidate in enumerate(candidates[:top], 1)
        ],
    }


def _check(paths: Sequence[Path], top: int) -> None:
    for path in paths:
        source = f"path {written(path)[:80]}"
        if max(path) > HEAVIEST_ION:
            raise InputError(
                source,
                f"m/z {max(path)} is past the sequencer's limit of {HEAVIEST_ION}",
                "Sequence a lighter fragment of the peptide.",
            )
        if len(path) > LONGEST_PATH:
            raise InputError(source, f"it has over {LONGEST_PATH} ions", "Shorten it.")
        for precursor, product in pairwise(path):
            if product >= precursor:
                raise InputError(
                    source,
                    f"the product {product} is not lighter than its precursor {precursor}",
                    "List singly charged ions from the molecular ion down.",
                )
        if path[0] != paths[0][0]:
            raise InputError(
                source,
                f"it starts at m/z {path[0]} and another path at {paths[0][0]}",
                "Start every path at the same molecular ion.",
            )
    if sum(map(len, paths)) > MOST_IONS:
        raise InputError("paths", f"they have over {MOST_IONS} ions in all", "Give the best few.")
    if top > MOST_SEQUENCES:
        raise InputError("sequences", f"{top} were asked for", f"The limit is {MOST_SEQUENCES}.")


def _fault(path: Path, search: LadderSearch) -> str | None:
    """Why no peptide at all could give this path."""
    if search.total <= 0 or not search.fits[True, True][search.total]:
        return f"no peptide has a molecular ion at m/z {path[0]}"
    for (precursor, product), pool in zip(pairwise(path), search.bottom_up(path), strict=True):
        loss = precursor - product
        if loss < min(SMALL_LOSSES) or not any(pool.values()):
            return f"no peptide ion at m/z {precursor} can lose {loss} Da to give m/z {product}"
    return None


def _search(
    paths: Sequence[Path],
    search: LadderSearch,
    alphabet: Alphabet,
    top: int,
    context: Context | None,
) -> list[Candidate]:
    reader, ions = PathReader(paths), _steps(paths)
    chains = _suggested(paths, search, alphabet, top)
    if context:
        further = [path for path in context.paths if not _fault(path, search)]
        if further and set(further) != set(paths):
            chains += _suggested(further, search, alphabet, top)
            ions = max(ions, _steps(further))
    found = {chain: _weigh(chain, reader, context) for chain in dict.fromkeys(chains)}
    # A ladder may hold one wrong stretch, so climb from the best chain while a change helps.
    best = max(found.values(), key=lambda candidate: candidate.score, default=None)
    limit = len(found) + _CLIMBING_WORK // ions
    while best and len(found) < limit:
        for chain in neighbours(best.chain, alphabet):
            if chain not in found:
                found[chain] = _weigh(chain, reader, context)
                if found[chain].score > best.score:
                    best = found[chain]
                    break
        else:
            break
    return list(found.values())


def _suggested(
    paths: Sequence[Path], search: LadderSearch, alphabet: Alphabet, top: int
) -> list[Chain]:
    # A misleading first path can crowd the truth out of the search, so several take the lead.
    leads = range(min(len(paths), _LEADS))
    most = max(top, 50, min(_MOST_CHAINS, _FILLING_WORK // _steps(paths)) // len(leads))
    return [
        chain
        for lead in leads
        for chain in fill(search.top_down([*paths[lead:], *paths[:lead]]), alphabet, most)
    ]


def _steps(paths: Sequence[Path]) -> int:
    return sum(len(path) - 1 for path in paths)


def _weigh(chain: Chain, reader: PathReader, context: Context | None) -> Candidate:
    readings = reader.read(chain)
    prior = math.fsum(math.log10(unit.prior) for unit in chain.units)
    fit = math.fsum(math.log10(reading.weight) for reading in readings)
    if not context:
        return Candidate(round(prior + fit, 6), chain, readings)
    # The paths are made of the same signals, so a sum would count those twice.
    evidence = context.read(chain)
    return Candidate(round(prior + (fit + evidence.score) / 2, 6), chain, readings, evidence.bonds)


def _annotated(reading: Reading, chain: Chain) -> str:
    names = [ion.name(chain) if ion else "?" for ion in reading.ions]
    for index, twin in reading.jumps:
        names[index - 1] += f" = {twin.name(chain)}"
    return " > ".join(names)


def _close_rivals(candidates: Sequence[Candidate], *, same_residues: bool) -> str:
    best = candidates[0]
    rivals = [
        rival.chain.written()
        for rival in candidates[1:]
        if best.score - rival.score < _CLOSE
        and (rival.chain.composition == best.chain.composition) == same_residues
    ]
    return ", ".join(rivals[:3]) + " and others" * (len(rivals) > 3)


def _order_doubts(candidates: Sequence[Candidate]) -> list[str]:
    doubts = []
    if "{" in (pattern := candidates[0].pattern):
        doubts.append(f"The paths do not fix the order inside the braces of {pattern}.")
    if rivals := _close_rivals(candidates, same_residues=True):
        doubts.append(f"The paths do not rule out another order of the same residues: {rivals}.")
    ions = [ion for reading in candidates[0].readings for ion in reading.ions[1:]]
    if ions.count(None) > _MOST_UNEXPLAINED * len(ions):
        doubts.append(
            f"The paths do not agree: the best sequence leaves {ions.count(None)} of their"
            f" {len(ions)} ions unexplained."
        )
    return doubts


def _other_doubts(candidates: Sequence[Candidate], paths: Sequence[Path]) -> list[str]:
    doubts = []
    if rivals := _close_rivals(candidates, same_residues=False):
        doubts.append(f"The paths do not rule out other residues: {rivals}.")
    if "/" in candidates[0].chain.written():
        doubts.append("Unit resolution cannot tell I from L, or K from Q.")
    for path, reading in zip(paths, candidates[0].readings, strict=True):
        if stray := [str(mz) for mz, ion in zip(path, reading.ions, strict=True) if not ion]:
            doubts.append(
                f"The best sequence does not explain m/z {', '.join(stray)} in {written(path)}."
            )
        for index, _ in reading.jumps:
            doubts.append(
                f"Read as the best sequence, {written(path)} jumps between isobaric ions"
                f" at m/z {path[index - 1]}."
            )
    return doubts


def _unresolved(best: Candidate, alphabet: Alphabet) -> list[dict[str, Any]]:
    """The stretches of the best sequence that other residues, or another order, could fill."""
    found = []
    for start, end in best.stretches:
        residues = best.chain.residues[start:end]
        mass = sum(residue.mass for residue in residues)
        fits = list(islice(alphabet.compositions(mass), _LISTED + 1))
        if len(fits) > 1 or len(set(residues)) > 1:
            found.append(
                {
                    "positions": [start + 1, end],
                    "mass": mass,
                    "compositions": [" ".join(u.text for u in fit) for fit in fits[:_LISTED]],
                    "more_compositions": len(fits) > _LISTED,
                }
            )
    return found
