"""The whole method on one spectrum: molecular ions, partition, trees, paths and sequences."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.alphabet import Shift
from pepcharge.companions.msn.graph import propose_molecular_ions
from pepcharge.companions.msn.masses import nominal
from pepcharge.companions.msn.partition import DEFAULT_THRESHOLDS, pagerank, partition, with_adopted
from pepcharge.companions.msn.sequencing import Context, parse_path, sequence
from pepcharge.companions.msn.signals import SignalReader
from pepcharge.companions.msn.spectra import Spectrum
from pepcharge.companions.msn.trees import (
    continued,
    fragmentation_tree,
    ranked_paths,
    residue_losses,
)
from pepcharge.support.errors import InputError
from pepcharge.support.progress import progress

MOST_MOLECULAR_IONS, MOST_PATHS = 100, 10
_COLUMNS = {
    "sequences": ["rank", "sequence", "pattern", "score", "unexplained_ions"],
    "stairsteps": ["rank", "precursor_mz", "product_mz"],
}


class Settings(NamedTuple):
    """A threshold of None is the method's default."""

    method: str
    t1: float | None
    t2: float | None
    paths: int
    top: int


class Analysis(NamedTuple):
    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]


def analyse(
    spectrum: Spectrum, given_ions: Sequence[float], shifts: Sequence[Shift], settings: Settings
) -> Analysis:
    """With no `given_ions`, the molecular ions are those proposed from their adducts."""
    t1, t2 = _thresholds(settings)
    if settings.paths > MOST_PATHS:
        raise InputError("paths", f"{settings.paths} were asked for", f"The limit is {MOST_PATHS}.")
    graph = spectrum.graph
    molecular_ions = _molecular_ions(spectrum, given_ions)
    scores = pagerank(graph, molecular_ions)
    joined = partition(scores, t1, t2)
    if settings.method == "adopt":
        joined = with_adopted(graph, scores, joined)
    losses = residue_losses(shifts)
    parts: dict[str, list[pd.DataFrame]] = {}
    peptides = []
    with progress("sequencing", len(molecular_ions), "ion") as advance:
        for ion, score, own in zip(molecular_ions, scores, joined, strict=True):
            tree = fragmentation_tree(graph.subgraph(own), ion)
            paths = ranked_paths(tree, losses, settings.paths)
            chosen = [parse_path(text) for text in paths["path_mz"]]
            # The partition gives a shared ion to few peptides, but it is evidence for them all.
            reached = fragmentation_tree(graph, ion)
            further = ranked_paths(reached, losses, settings.paths)["path_mz"]
            context = Context([*map(parse_path, further)], SignalReader(reached.graph).read)
            whole = [continued(path, reached.graph, losses) for path in chosen]
            result = _sequenced(ion, whole or context.paths, shifts, settings.top, context)
            peptides.append(result)
            members = pd.DataFrame({"mz": graph.mz[own], "pagerank": score[own]})
            layers = pd.Series(tree.layer, index=tree.graph.mz, dtype="Int64")
            steps = [
                (rank, *step) for rank, path in enumerate(chosen, 1) for step in pairwise(path)
            ]
            tables = {
                "members": members.assign(
                    layer=members["mz"].map(layers), peptides=joined.sum(axis=0)[own]
                ),
                "trees": tree.edges,
                "paths": paths,
                "stairsteps": pd.DataFrame(steps, columns=_COLUMNS["stairsteps"]),
                "sequences": pd.DataFrame(result["sequences"], columns=_COLUMNS["sequences"]),
            }
            for name, table in tables.items():
                table.insert(0, "molecular_ion_mz", ion)
                parts.setdefault(name, []).append(table)
            advance(1)
    merged = {name: _stacked(tables) for name, tables in parts.items()}
    merged["signals"] = pd.DataFrame(graph.signals, columns=["precursor_mz", "product_mz"])
    summary = {
        "format_version": 1,
        "simulated": spectrum.simulated,
        "parameters": settings._replace(t1=t1, t2=t2)._asdict(),
        "modifications": [shift._asdict() for shift in shifts],
        "rows": spectrum.rows,
        "ions": len(graph.mz),
        "unassigned_ions": int((~joined.any(axis=0)).sum()),
        "molecular_ions": "given" if given_ions else "proposed",
        "peptides": peptides,
    }
    return Analysis({k: t.assign(simulated=spectrum.simulated) for k, t in merged.items()}, summary)


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def _thresholds(settings: Settings) -> tuple[float, float]:
    high, low = DEFAULT_THRESHOLDS[settings.method]
    t1 = high if settings.t1 is None else settings.t1
    t2 = min(low, t1) if settings.t2 is None else settings.t2
    if not 0 <= t2 <= t1 <= 100:
        raise InputError(
            "thresholds",
            f"T1 is {t1:g} and T2 is {t2:g}",
            "They are percentiles: give 0 <= T2 <= T1 <= 100.",
        )
    return t1, t2


def _molecular_ions(spectrum: Spectrum, given: Sequence[float]) -> list[int]:
    graph = spectrum.graph
    ions = nominal(given) or propose_molecular_ions(graph)["molecular_ion_mz"].tolist()
    if not ions:
        raise InputError(
            spectrum.source,
            "no precursor has a sodium or potassium adduct that marks it as a molecular ion",
            "Give the molecular ions' m/z (--ions, or `ions` in the configuration).",
        )
    if len(set(ions)) > MOST_MOLECULAR_IONS:
        raise InputError(
            spectrum.source,
            f"{len(set(ions))} molecular ions are past the limit of {MOST_MOLECULAR_IONS}",
            "Give those of interest (--ions, or `ions` in the configuration).",
        )
    precursors = np.unique(graph.signals[:, 0])
    if missing := sorted(set(ions) - set(precursors.tolist())):
        near = sorted(precursors.tolist(), key=lambda mz: abs(mz - missing[0]))[:3]
        raise InputError(
            spectrum.source,
            f"no signal has the precursor m/z {missing[0]}",
            f"The nearest precursors are {', '.join(map(str, sorted(near)))}.",
        )
    return sorted(set(ions))


def _sequenced(
    ion: int, paths: Sequence[tuple[int, ...]], shifts: Sequence[Shift], top: int, context: Context
) -> dict[str, Any]:
    """One ion that cannot be sequenced leaves its tree, and the other ions, as they are."""
    reason = "no path from it loses a residue"
    if paths:
        try:
            return sequence(paths, shifts, top, context)
        except InputError as error:
            reason = error.cause
    notes = [f"Not sequenced: {reason}."]
    return {"molecular_ion_mz": ion, "order_fixed": False, "notes": notes, "sequences": []}
