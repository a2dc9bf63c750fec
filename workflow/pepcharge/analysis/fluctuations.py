"""Fluctuations in charging from scan to scan, and how far co-eluting peptides share them.

A peptide's charging in one scan is the log ratio of its intensities at two consecutive charges,
log(I3 / I2) or log(I4 / I3). If the spray itself fluctuates, the ratios of peptides that elute
together rise and fall together. The same scans in shuffled order are the control.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.analysis.pairing import Presence, greedy_pairs
from pepcharge.analysis.settings import FluctuationSettings
from pepcharge.readers.run_names import MEMBER_SEPARATOR

# The values of the column `comparison`.
SAME_CHARGES = "3+/2+ with 3+/2+"
ACROSS_CHARGES = "3+/2+ with 4+/3+"
ION_CURRENT = "3+/2+ with ion current"

_STATISTICS = ["r", "r_shuffled", "sd", "share_sd"]
_MIN_SCANS_OF_CONFIGURED_PAIR = 4
_CONSTANT_BELOW = 1e-12  # series that vary less than this have no correlation


class PairRow(NamedTuple):
    """A row of `fluctuation_pairs.tsv`. A comparison with the ion current has only one peptide."""

    comparison: str
    peptide_a: str
    peptide_b: str
    scans: int
    r: float  # Pearson's correlation over the shared scans
    r_shuffled: float
    sd: float = np.nan  # of the log ratio; the mean of the two peptides
    share_sd: float = np.nan  # the same for the higher charge's share


class TracePoint(NamedTuple):
    """A row of `fluctuation_traces.tsv`: one peptide's log(I3 / I2) in one scan."""

    pair: int
    peptide: str
    scan: int
    rt: float
    log_odds: float


class Gaps(NamedTuple):
    """The mean difference between two peptides' 3+ shares, in two halves of their scans."""

    low_charging: float
    high_charging: float


class _Ratios(NamedTuple):
    """Each peptide's log ratio of two consecutive charges, in the scans that show both."""

    presence: Presence
    log_odds: np.ndarray  # one for each of `presence.scans`

    def log_odds_in(self, peptide: int, scans: np.ndarray) -> np.ndarray:
        """Return a peptide's log ratios in some of its scans."""
        positions = np.searchsorted(self.presence.scans_of(peptide), scans)
        return self.log_odds[self.presence.bounds[peptide] + positions]


class _Run(NamedTuple):
    """A run's readings, arranged for comparing peptides."""

    peptides: pd.Index  # sorted; a peptide's number is its place in here
    ratios_3_to_2: _Ratios
    ratios_4_to_3: _Ratios
    rt: np.ndarray  # in minutes, indexed by scan number
    log_ion_current: np.ndarray  # indexed by scan number


class _SharedScans(NamedTuple):
    """The scans in which both peptides of a pair have a ratio, and those ratios."""

    peptide_a: str
    peptide_b: str
    scans: np.ndarray
    log_odds_a: np.ndarray
    log_odds_b: np.ndarray


def measure_fluctuations(
    scans: pd.DataFrame, settings: FluctuationSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Pair the co-eluting peptides of one run, and correlate their charging.

    `scans` is the run's scans.parquet. Returns two tables: the correlations (`PairRow`), and the
    traces of up to two pairs for Figure S8 (`TracePoint`).
    """
    run = _arrange(scans)
    same_charges = _co_eluting_pairs(run, run.ratios_3_to_2, settings.min_shared_scans)
    across_charges = _co_eluting_pairs(run, run.ratios_4_to_3, settings.min_shared_scans)

    rng = np.random.default_rng(0)
    rows = []
    for pair in same_charges:
        rows.append(_compare_peptides(SAME_CHARGES, pair, rng))
        rows.extend(_compare_with_ion_current(pair, run, rng))
    for pair in across_charges:
        rows.append(_compare_peptides(ACROSS_CHARGES, pair, rng))
    correlations = pd.DataFrame(rows, columns=PairRow._fields)
    correlations = correlations.astype(dict.fromkeys(_STATISTICS, float))

    examples = _example_pairs(run, same_charges, settings.fluctuation_pair)
    return correlations, _trace_table(examples, run.rt)


def summarise_runs(pairs: pd.DataFrame, merged: pd.DataFrame, thin: int) -> pd.DataFrame:
    """Make `fluctuations.tsv`, with the medians over each run's pairs.

    `pairs` holds the `PairRow`s of all runs, and `merged` is the table of merged runs. Each of
    their fractions has its own row, and `counts` says whether it has more than `thin` pairs.
    """
    table = pd.DataFrame(
        {
            "run": [members.split(MEMBER_SEPARATOR) for members in merged["members"]],
            "merged_run": merged["run"],
            "source": merged["source"],
        }
    ).explode("run", ignore_index=True)

    same_charges = pairs[pairs["comparison"] == SAME_CHARGES].groupby("run")
    with_ion_current = pairs[pairs["comparison"] == ION_CURRENT].groupby("run")
    medians = same_charges[_STATISTICS].median()
    medians["r_current"] = with_ion_current["r"].median()

    table["pairs"] = same_charges.size().reindex(table["run"], fill_value=0).to_numpy()
    table = table.join(medians.add_prefix("median_"), on="run")
    table["counts"] = table["pairs"] > thin
    return table


def gaps_by_charging(trace: pd.DataFrame) -> Gaps:
    """Return the mean gap between two peptides' 3+ shares, in low and in high charging scans.

    `trace` holds the `TracePoint`s of one pair. A scan is high charging if the two peptides' mean
    log ratio is above its median.
    """
    log_odds = trace.pivot(index="scan", columns="peptide", values="log_odds").to_numpy(float)
    shares = _higher_charge_share(log_odds)
    gaps = np.abs(shares[:, 0] - shares[:, 1])
    charging = log_odds.mean(axis=1)
    is_high = charging > np.median(charging)
    return Gaps(float(gaps[~is_high].mean()), float(gaps[is_high].mean()))


def _arrange(scans: pd.DataFrame) -> _Run:
    has_a_ratio = (scans["i3"] > 0) & ((scans["i2"] > 0) | (scans["i4"] > 0))
    scans = scans[has_a_ratio]
    peptide_numbers, peptides = pd.factorize(scans["peptide"].astype(object), sort=True)

    scan_count = 0 if scans.empty else scans["scan"].max() + 1
    by_scan = scans.drop_duplicates("scan").set_index("scan")[["rt", "tic"]]
    by_scan = by_scan.reindex(range(scan_count))
    with np.errstate(divide="ignore"):  # some formats state no ion current
        log_ion_current = np.log(by_scan["tic"].to_numpy(float))
    return _Run(
        peptides=peptides,
        ratios_3_to_2=_ratios(scans, peptide_numbers, len(peptides), low_charge=2),
        ratios_4_to_3=_ratios(scans, peptide_numbers, len(peptides), low_charge=3),
        rt=by_scan["rt"].to_numpy(float),
        log_ion_current=log_ion_current,
    )


def _ratios(
    scans: pd.DataFrame, peptide_numbers: np.ndarray, peptide_count: int, low_charge: int
) -> _Ratios:
    """Take the log ratio of `low_charge + 1` to `low_charge` wherever both are present."""
    low_intensity = scans[f"i{low_charge}"].to_numpy(float)
    high_intensity = scans[f"i{low_charge + 1}"].to_numpy(float)
    scan_numbers = scans["scan"].to_numpy(np.int64)
    rows = np.flatnonzero((low_intensity > 0) & (high_intensity > 0))
    by_peptide_then_scan = np.lexsort((scan_numbers[rows], peptide_numbers[rows]))
    rows = rows[by_peptide_then_scan]
    bounds = np.searchsorted(peptide_numbers[rows], np.arange(peptide_count + 1))
    log_odds = np.log(high_intensity[rows] / low_intensity[rows])
    return _Ratios(Presence(bounds, scan_numbers[rows]), log_odds)


def _co_eluting_pairs(run: _Run, ratios_of_b: _Ratios, min_shared: int) -> list[_SharedScans]:
    """Pair each peptide's 3+/2+ ratio with another peptide's `ratios_of_b`, best pairs first."""
    pairs = greedy_pairs(run.ratios_3_to_2.presence, ratios_of_b.presence, min_shared)
    return [_shared_scans(run, number_a, number_b, ratios_of_b) for number_a, number_b in pairs]


def _shared_scans(run: _Run, number_a: int, number_b: int, ratios_of_b: _Ratios) -> _SharedScans:
    ratios_of_a = run.ratios_3_to_2
    scans = np.intersect1d(
        ratios_of_a.presence.scans_of(number_a),
        ratios_of_b.presence.scans_of(number_b),
        assume_unique=True,
    )
    return _SharedScans(
        peptide_a=run.peptides[number_a],
        peptide_b=run.peptides[number_b],
        scans=scans,
        log_odds_a=ratios_of_a.log_odds_in(number_a, scans),
        log_odds_b=ratios_of_b.log_odds_in(number_b, scans),
    )


def _compare_peptides(comparison: str, pair: _SharedScans, rng: np.random.Generator) -> PairRow:
    r, r_shuffled = _correlate(pair.log_odds_a, pair.log_odds_b, rng)
    shares_a = _higher_charge_share(pair.log_odds_a)
    shares_b = _higher_charge_share(pair.log_odds_b)
    return PairRow(
        comparison=comparison,
        peptide_a=pair.peptide_a,
        peptide_b=pair.peptide_b,
        scans=len(pair.scans),
        r=r,
        r_shuffled=r_shuffled,
        sd=(_standard_deviation(pair.log_odds_a) + _standard_deviation(pair.log_odds_b)) / 2,
        share_sd=(_standard_deviation(shares_a) + _standard_deviation(shares_b)) / 2,
    )


def _compare_with_ion_current(
    pair: _SharedScans, run: _Run, rng: np.random.Generator
) -> list[PairRow]:
    """Correlate each of the two peptides with the log of the total ion current."""
    log_ion_current = run.log_ion_current[pair.scans]
    rows = []
    for peptide, log_odds in (pair.peptide_a, pair.log_odds_a), (pair.peptide_b, pair.log_odds_b):
        r, r_shuffled = _correlate(log_odds, log_ion_current, rng)
        rows.append(PairRow(ION_CURRENT, peptide, "", len(pair.scans), r, r_shuffled))
    return rows


def _example_pairs(
    run: _Run, pairs: list[_SharedScans], configured_peptides: Sequence[str]
) -> list[_SharedScans]:
    """Choose the best two pairs. The configured pair takes the second place if it co-elutes."""
    if not all(peptide in run.peptides for peptide in configured_peptides):
        return pairs[:2]
    number_a, number_b = run.peptides.get_indexer(list(configured_peptides))
    configured = _shared_scans(run, number_a, number_b, run.ratios_3_to_2)
    if len(configured.scans) < _MIN_SCANS_OF_CONFIGURED_PAIR:
        return pairs[:2]
    for pair in pairs:
        if {pair.peptide_a, pair.peptide_b} != set(configured_peptides):
            return [pair, configured]
    return [configured]


def _trace_table(pairs: list[_SharedScans], rt: np.ndarray) -> pd.DataFrame:
    points = []
    for number, pair in enumerate(pairs, start=1):
        for scan, log_odds in zip(pair.scans, pair.log_odds_a, strict=True):
            points.append(TracePoint(number, pair.peptide_a, scan, rt[scan], log_odds))
        for scan, log_odds in zip(pair.scans, pair.log_odds_b, strict=True):
            points.append(TracePoint(number, pair.peptide_b, scan, rt[scan], log_odds))
    return pd.DataFrame(points, columns=TracePoint._fields)


def _higher_charge_share(log_odds: np.ndarray) -> np.ndarray:
    """Turn log(I_high / I_low) into I_high / (I_low + I_high)."""
    return 1 / (1 + np.exp(-log_odds))


# The series are short and there are very many, so np.std and np.corrcoef would spend most of the
# job on checking their arguments.


def _standard_deviation(values: np.ndarray) -> float:
    """Return the sample standard deviation, with n - 1 in the denominator."""
    deviations = _centred(values)
    return float(deviations @ deviations / (len(values) - 1)) ** 0.5


def _correlate(x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> tuple[float, float]:
    """Return Pearson's r, and r with y shuffled. Both are NaN if y has gaps or either is flat."""
    if not np.isfinite(y.sum()):
        return np.nan, np.nan
    x = _centred(x)
    y = _centred(y)
    norm = float((x @ x) * (y @ y)) ** 0.5
    if norm > _CONSTANT_BELOW:
        return x @ y / norm, x @ rng.permutation(y) / norm
    return np.nan, np.nan


def _centred(values: np.ndarray) -> np.ndarray:
    return values - values.sum() / len(values)
