"""Scan-to-scan fluctuations in charging, and how far co-eluting peptides share them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.analysis.pairing import Presence, greedy_pairs
from pepcharge.readers.run_names import MEMBER_SEPARATOR

if TYPE_CHECKING:
    from pepcharge.analysis.settings import FluctuationSettings

SAME, ACROSS, CURRENT = "3+/2+ with 3+/2+", "3+/2+ with 4+/3+", "3+/2+ with ion current"
_MEASURES = ["r", "r_shuffled", "sd", "share_sd"]
_PAIR_COLUMNS = ["comparison", "peptide_a", "peptide_b", "scans", *_MEASURES]
_TRACE_COLUMNS = ["pair", "peptide", "scan", "rt", "log_odds"]


class _Series(NamedTuple):
    """The scans in which each peptide has two consecutive charges, and their log ratio."""

    seen: Presence
    log_odds: np.ndarray

    def shared(self, a: int, b: int) -> np.ndarray:
        return np.intersect1d(self.of(a), self.of(b), assume_unique=True)

    def of(self, peptide: int, scans: np.ndarray | None = None) -> np.ndarray:
        """A peptide's scans; or its log odds in the given ones."""
        first, own = self.seen.bounds[peptide], self.seen.of(peptide)
        return own if scans is None else self.log_odds[first + np.searchsorted(own, scans)]


def measure_fluctuations(
    scans: pd.DataFrame, settings: FluctuationSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One run's pairs with their correlations, and the traces of two pairs to show."""
    scans = scans[(scans["i3"] > 0) & ((scans["i2"] > 0) | (scans["i4"] > 0))]
    peptide, names = pd.factorize(scans["peptide"].astype(object), sort=True)
    by_scan = scans.drop_duplicates("scan").set_index("scan")
    rt, current = (
        by_scan[name].reindex(range(by_scan.index.max() + 1 if len(scans) else 0)).to_numpy(float)
        for name in ("rt", "tic")
    )
    lower, upper = (_series(scans, peptide, len(names), charge) for charge in (2, 3))
    rng = np.random.default_rng(0)
    rows, shown = [], []
    for comparison, other in ((SAME, lower), (ACROSS, upper)):
        for a, b in greedy_pairs(lower.seen, other.seen, settings.min_shared_scans):
            shared = np.intersect1d(lower.of(a), other.of(b), assume_unique=True)
            x, y = lower.of(a, shared), other.of(b, shared)
            sizes = (_sd(x) + _sd(y)) / 2, (_sd(_share(x)) + _sd(_share(y))) / 2
            rows.append((comparison, names[a], names[b], len(x), *_correlate(x, y, rng), *sizes))
            if comparison != SAME:
                continue
            shown.append((a, b))
            with np.errstate(divide="ignore"):
                log_current = np.log(current[shared])
            for one, odds in ((a, x), (b, y)):
                correlations = _correlate(odds, log_current, rng)
                rows.append((CURRENT, names[one], "", len(x), *correlations, np.nan, np.nan))

    named = tuple(names.get_indexer(list(settings.fluctuation_pair)))
    if len(named) == 2 and min(named) >= 0 and len(lower.shared(*named)) > 3:
        shown = [*[pair for pair in shown if set(pair) != set(named)][:1], named]
    traces = []
    for number, pair in enumerate(shown[:2], 1):
        shared = lower.shared(*pair)
        for one in pair:
            points = zip(shared, rt[shared], lower.of(one, shared), strict=True)
            traces += [(number, names[one], *point) for point in points]
    pairs = pd.DataFrame(rows, columns=_PAIR_COLUMNS).astype(dict.fromkeys(_MEASURES, float))
    return pairs, pd.DataFrame(traces, columns=_TRACE_COLUMNS)


def _series(scans: pd.DataFrame, peptide: np.ndarray, size: int, low: int) -> _Series:
    below, above = (scans[f"i{charge}"].to_numpy(float) for charge in (low, low + 1))
    scan = scans["scan"].to_numpy(np.int64)
    rows = np.flatnonzero((below > 0) & (above > 0))
    rows = rows[np.lexsort((scan[rows], peptide[rows]))]
    bounds = np.searchsorted(peptide[rows], np.arange(size + 1))
    return _Series(Presence(bounds, scan[rows]), np.log(above[rows] / below[rows]))


def _share(log_odds: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-log_odds))


def _sd(values: np.ndarray) -> float:
    centred = values - values.sum() / len(values)
    return float(centred @ centred / (len(values) - 1)) ** 0.5


def _correlate(x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> tuple[float, float]:
    """Pearson's r, and the same with one side's scans shuffled."""
    if not np.isfinite(y.sum()):
        return np.nan, np.nan
    x, y = x - x.sum() / len(x), y - y.sum() / len(y)
    norm = float((x @ x) * (y @ y)) ** 0.5
    return (x @ y / norm, x @ rng.permutation(y) / norm) if norm > 1e-12 else (np.nan, np.nan)


def summarise_runs(pairs: pd.DataFrame, merged: pd.DataFrame, thin: int) -> pd.DataFrame:
    """Medians for each run, or fraction, of the `merged` runs."""
    names = [members.split(MEMBER_SEPARATOR) for members in merged["members"]]
    members = merged.assign(merged_run=merged["run"], run=names).explode("run", ignore_index=True)
    members = members[["run", "merged_run", "source"]]
    same = pairs[pairs["comparison"] == SAME].groupby("run")
    current = pairs[pairs["comparison"] == CURRENT].groupby("run")
    medians = same[_MEASURES].median()
    table = members.join(
        medians.assign(r_current=current["r"].median()).add_prefix("median_"), on="run"
    )
    table.insert(3, "pairs", same.size().reindex(table["run"], fill_value=0).to_numpy())
    return table.assign(counts=table["pairs"] > thin)


def gaps_by_charging(trace: pd.DataFrame) -> tuple[float, float]:
    """The mean gap in 3+ share between a pair's peptides, in low and in high charging scans."""
    odds = trace.pivot(index="scan", columns="peptide", values="log_odds").to_numpy(float)
    gap = np.abs(_share(odds[:, 0]) - _share(odds[:, 1]))
    high = odds.mean(axis=1) > np.median(odds.mean(axis=1))
    return float(gap[~high].mean()), float(gap[high].mean())
