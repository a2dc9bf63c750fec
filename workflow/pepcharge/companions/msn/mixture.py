"""The whole method on one spectrum: molecular ions, partition, trees, paths and sequences."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.msn.candidates import SpectrumContext
from pepcharge.companions.msn.graph import Graph
from pepcharge.companions.msn.masses import to_nominal
from pepcharge.companions.msn.modifications import Shift
from pepcharge.companions.msn.molecular_ions import propose_molecular_ions
from pepcharge.companions.msn.partition import (
    DEFAULT_THRESHOLDS,
    Thresholds,
    adopt_products,
    pagerank,
    partition,
)
from pepcharge.companions.msn.path_ranking import continue_path, ranked_paths, residue_losses
from pepcharge.companions.msn.paths import MsnPath, parse_path
from pepcharge.companions.msn.sequencing import sequence
from pepcharge.companions.msn.signals import SignalScorer
from pepcharge.companions.msn.spectra import Spectrum
from pepcharge.companions.msn.trees import Tree, fragmentation_tree
from pepcharge.support.errors import InputError
from pepcharge.support.progress import progress

MAX_MOLECULAR_IONS = 100
MAX_PATHS = 10

_SEQUENCE_COLUMNS = ["rank", "sequence", "pattern", "score", "unexplained_ions"]


class Settings(NamedTuple):
    """The settings of an analysis. The fields are written to summary.json under these names."""

    method: str  # "published", or "adopt" to add the products of ions that one peptide owns
    t1: float | None  # as in partition.Thresholds; None is the method's default
    t2: float | None
    paths: int  # to choose for each peptide
    top: int  # sequences to report for each peptide


class Analysis(NamedTuple):
    tables: dict[str, pd.DataFrame]  # by the stem of the file that each is written to
    summary: dict[str, Any]


def analyse(
    spectrum: Spectrum, given_ions: Sequence[float], shifts: Sequence[Shift], settings: Settings
) -> Analysis:
    """Share the spectrum's ions among its peptides, and sequence each peptide.

    `given_ions` are the m/z of the molecular ions. If there are none, they are proposed from their
    adducts. `shifts` are the modifications to consider. docs/msn.md describes the result.
    """
    thresholds = _checked_thresholds(settings)
    if settings.paths > MAX_PATHS:
        raise InputError("paths", f"{settings.paths} were asked for", f"The limit is {MAX_PATHS}.")
    graph = spectrum.graph
    molecular_ions = _checked_molecular_ions(spectrum, given_ions)

    scores = pagerank(graph, molecular_ions)
    is_member = partition(scores, thresholds.t1, thresholds.t2)
    if settings.method == "adopt":
        is_member = adopt_products(graph, scores, is_member)
    peptides_per_node = is_member.sum(axis=0)

    losses = residue_losses(shifts)
    results = []
    tables_by_ion = {}
    with progress("sequencing", len(molecular_ions), "ion") as advance:
        for ion, ion_scores, in_peptide in zip(molecular_ions, scores, is_member, strict=True):
            tree = fragmentation_tree(graph.subgraph(in_peptide), ion)
            path_table = ranked_paths(tree, losses, settings.paths)
            paths = _paths_in(path_table)
            result = _sequence_peptide(graph, ion, paths, shifts, losses, settings)
            results.append(result)
            tables_by_ion[ion] = {
                "members": _member_table(
                    tree,
                    graph.mz[in_peptide],
                    ion_scores[in_peptide],
                    peptides_per_node[in_peptide],
                ),
                "trees": tree.edge_table(),
                "paths": path_table,
                "stairsteps": _stairstep_table(paths),
                "sequences": pd.DataFrame(result["sequences"], columns=_SEQUENCE_COLUMNS),
            }
            advance(1)

    summary = {
        "format_version": 1,
        "simulated": spectrum.simulated,
        "parameters": settings._replace(t1=thresholds.t1, t2=thresholds.t2)._asdict(),
        "modifications": [shift._asdict() for shift in shifts],
        "rows": spectrum.row_counts,
        "ions": len(graph.mz),
        "unassigned_ions": int((peptides_per_node == 0).sum()),
        "molecular_ions": "given" if given_ions else "proposed",
        "peptides": results,
    }
    return Analysis(_combined_tables(tables_by_ion, spectrum), summary)


def _checked_thresholds(settings: Settings) -> Thresholds:
    defaults = DEFAULT_THRESHOLDS[settings.method]
    t1 = defaults.t1 if settings.t1 is None else settings.t1
    t2 = min(defaults.t2, t1) if settings.t2 is None else settings.t2
    if not 0 <= t2 <= t1 <= 100:
        raise InputError(
            "thresholds",
            f"T1 is {t1:g} and T2 is {t2:g}",
            "They are percentiles: give 0 <= T2 <= T1 <= 100.",
        )
    return Thresholds(t1, t2)


def _checked_molecular_ions(spectrum: Spectrum, given_ions: Sequence[float]) -> list[int]:
    """The given or proposed molecular ions, as distinct nominal m/z from the lightest up."""
    if given_ions:
        ions = sorted(set(to_nominal(given_ions)))
    else:
        ions = sorted(propose_molecular_ions(spectrum.graph)["molecular_ion_mz"].tolist())
    if not ions:
        raise InputError(
            spectrum.source,
            "no precursor has a sodium or potassium adduct that marks it as a molecular ion",
            "Give the molecular ions' m/z (--ions, or `ions` in the configuration).",
        )
    if len(ions) > MAX_MOLECULAR_IONS:
        raise InputError(
            spectrum.source,
            f"{len(ions)} molecular ions are past the limit of {MAX_MOLECULAR_IONS}",
            "Give those of interest (--ions, or `ions` in the configuration).",
        )

    precursor_mz, _ = spectrum.graph.signals.T
    precursors = np.unique(precursor_mz).tolist()
    missing = [ion for ion in ions if ion not in precursors]
    if missing:
        nearest = sorted(precursors, key=lambda mz: abs(mz - missing[0]))[:3]
        listed = ", ".join(str(mz) for mz in sorted(nearest))
        raise InputError(
            spectrum.source,
            f"no signal has the precursor m/z {missing[0]}",
            f"The nearest precursors are {listed}.",
        )
    return ions


def _paths_in(path_table: pd.DataFrame) -> list[MsnPath]:
    return [parse_path(text) for text in path_table["path_mz"]]


def _sequence_peptide(
    graph: Graph,
    molecular_ion: int,
    paths: Sequence[MsnPath],
    shifts: Sequence[Shift],
    losses: set[int],
    settings: Settings,
) -> dict[str, Any]:
    """Sequence one peptide from its paths. A failure gives a note, so that the others go on."""
    # The partition gives a shared ion to few peptides, but it is evidence for them all. So the
    # sequencer also sees every ion that the molecular ion reaches.
    whole_tree = fragmentation_tree(graph, molecular_ion)
    further_paths = _paths_in(ranked_paths(whole_tree, losses, settings.paths))
    if paths:
        paths = [continue_path(path, whole_tree.graph, losses) for path in paths]
    elif further_paths:
        paths = further_paths
    else:
        return _not_sequenced(molecular_ion, "no path from it loses a residue")

    context = SpectrumContext(further_paths, SignalScorer(whole_tree.graph).score)
    try:
        return sequence(paths, shifts, settings.top, context)
    except InputError as error:
        return _not_sequenced(molecular_ion, error.cause)


def _not_sequenced(molecular_ion: int, reason: str) -> dict[str, Any]:
    return {
        "molecular_ion_mz": molecular_ion,
        "order_fixed": False,
        "notes": [f"Not sequenced: {reason}."],
        "sequences": [],
    }


def _member_table(
    tree: Tree, mz: np.ndarray, scores: np.ndarray, peptide_counts: np.ndarray
) -> pd.DataFrame:
    """A row for each ion of a peptide. One that only other peptides' ions lead to has no layer."""
    layer_by_mz = pd.Series(tree.layer, index=tree.graph.mz, dtype="Int64")
    table = pd.DataFrame({"mz": mz, "pagerank": scores})
    table["layer"] = table["mz"].map(layer_by_mz)
    table["peptides"] = peptide_counts
    return table


def _stairstep_table(paths: Sequence[MsnPath]) -> pd.DataFrame:
    """A row for each step of each path."""
    rows = []
    for rank, path in enumerate(paths, start=1):
        for precursor_mz, product_mz in pairwise(path):
            rows.append((rank, precursor_mz, product_mz))
    return pd.DataFrame(rows, columns=["rank", "precursor_mz", "product_mz"])


def _combined_tables(
    tables_by_ion: dict[int, dict[str, pd.DataFrame]], spectrum: Spectrum
) -> dict[str, pd.DataFrame]:
    """Stack the molecular ions' tables of each name, and add the table of all signals."""
    parts_by_name: dict[str, list[pd.DataFrame]] = {}
    for ion, tables in tables_by_ion.items():
        for name, table in tables.items():
            table.insert(0, "molecular_ion_mz", ion)
            parts_by_name.setdefault(name, []).append(table)

    combined = {}
    for name, parts in parts_by_name.items():
        # An empty part would change the types of the columns.
        filled_parts = [part for part in parts if not part.empty]
        combined[name] = pd.concat(filled_parts, ignore_index=True) if filled_parts else parts[0]
    signals = spectrum.graph.signals
    combined["signals"] = pd.DataFrame(signals, columns=["precursor_mz", "product_mz"])
    return {name: table.assign(simulated=spectrum.simulated) for name, table in combined.items()}
