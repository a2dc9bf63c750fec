"""Puts both methods through four tests that need no simulator, on any real Orbitrap runs.

    python benchmarks/real_runs.py SPECTRA IDENTIFICATIONS [SPECTRA IDENTIFICATIONS ...]

halves   Odd and even scans, extracted apart, should agree as their standard errors say.
dimmed   CSDs should stay when peaks under five times each scan's floor are dropped.
crowded  They should stay when another run's peaks are laid over each scan, at its median height.
planted  Envelopes of known CSD, added to the real scans, should be read as planted.
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import P_COLUMNS, mean_charge, total_variation
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.pipeline import extract_targets
from pepcharge.extraction.settings import CentroidingSettings, RunSettings
from pepcharge.readers.identifications import read_identifications
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, SimulatedRun, simulate_run
from trials import (
    ADAPTIVE,
    BAND_STEP,
    PUBLISHED,
    SIGMAS_FOR_95_PERCENT,
    decoy_rate,
    identified_rows,
    targets_of,
)

THREADS = 2
FAR = 0.2  # a CSD that moves by more than this total variation has moved far
FLOOR_PERCENTILE = 2  # of a scan's intensities
DIMMED_FLOORS = 5
MERGED_PPM = 12  # peaks that are laid this close together become one
PLANTED_PEAK_SECONDS = 6
FEWEST_PLANTED = 30
DECOY_STEPS = np.array([*range(-24, -4), *range(5, 25)])  # in units of BAND_STEP


class RealRun(NamedTuple):
    ms1: Ms1
    rows: pd.DataFrame  # its identifications


class Peaks(NamedTuple):
    """The peaks of one scan."""

    mz: np.ndarray
    intensity: np.ndarray


def scans_of(ms1: Ms1) -> list[Peaks]:
    return [
        Peaks(ms1.mz[begin:end], ms1.intensity[begin:end])
        for begin, end in zip(ms1.begin, ms1.end, strict=True)
    ]


def with_scans(ms1: Ms1, scans: list[Peaks]) -> Ms1:
    """Return the run with these peaks in place of each scan's own."""
    end = np.cumsum([len(scan.mz) for scan in scans])
    return replace(
        ms1,
        begin=np.append(0, end[:-1]),
        end=end,
        mz=np.concatenate([scan.mz for scan in scans]),
        intensity=np.concatenate([scan.intensity for scan in scans]).astype(np.float32),
    )


def every_other_scan(ms1: Ms1, first: int) -> Ms1:
    scan_fields = ("index", "number", "rt", "tic", "begin", "end")
    return replace(ms1, **{name: getattr(ms1, name)[first::2].copy() for name in scan_fields})


def floor_of(scan: Peaks) -> float:
    if not len(scan.intensity):
        return np.inf
    return float(np.percentile(scan.intensity, FLOOR_PERCENTILE))


def dimmed(ms1: Ms1) -> Ms1:
    """Return the run without its faint peaks."""
    scans = []
    for scan in scans_of(ms1):
        is_tall = scan.intensity >= DIMMED_FLOORS * floor_of(scan)
        scans.append(Peaks(scan.mz[is_tall], scan.intensity[is_tall]))
    return with_scans(ms1, scans)


def merged(scan: Peaks, added: Peaks) -> Peaks:
    """Return the peaks of both, with those that an instrument would not resolve joined."""
    mz = np.append(scan.mz, added.mz)
    intensity = np.append(scan.intensity, added.intensity).astype(float)
    order = np.argsort(mz)
    mz = mz[order]
    intensity = intensity[order]
    group_starts = np.flatnonzero(np.diff(mz, prepend=0) > MERGED_PPM * 1e-6 * mz)
    group_intensity = np.add.reduceat(intensity, group_starts)
    group_mz = np.add.reduceat(mz * intensity, group_starts) / group_intensity
    return Peaks(group_mz, group_intensity)


def crowded(ms1: Ms1, other: Ms1) -> Ms1:
    """Return the run with the peaks of another laid over each of its scans that has any."""
    other_scans = [scan for scan in scans_of(other) if len(scan.mz)]
    # A longer run lends its middle, where it is full. A shorter one is repeated.
    start = max(len(other_scans) - len(ms1.rt), 0) // 2
    scans = scans_of(ms1)
    for i, scan in enumerate(scans):
        if len(scan.mz):
            added = other_scans[(start + i) % len(other_scans)]
            intensity = added.intensity * np.median(scan.intensity) / np.median(added.intensity)
            scans[i] = merged(scan, Peaks(added.mz, intensity))
    return with_scans(ms1, scans)


def simulate_like(ms1: Ms1, rows: pd.DataFrame) -> SimulatedRun:
    """Simulate a peptide for every two real ones, with the real run's scans and m/z error.

    The intensities are in units of the noise floor.
    """
    seed = len(ms1.rt)
    fit = targets_of(rows, ms1).info["fit"]
    cycle_s = np.ptp(ms1.rt) * 60 / len(ms1.rt)
    design = Design(
        seed=seed,
        scans=len(ms1.rt),
        cycle_s=cycle_s,
        peak_scans=max(PLANTED_PEAK_SECONDS / cycle_s, 2),
        swing=0,
        floor=1,
        window=ms1.info["scan_window_mz"],
        interference=0,
        noise_peaks=0,
        drift_ppm=0,
        offset_ppm=fit["error_ppm"],
        scatter_ppm=fit["spread_ppm"] / 3,
    )
    peptide_count = max(rows["peptide"].nunique() // 2, FEWEST_PLANTED)
    return simulate_run(random_digest(peptide_count, seed), design)


def planted(run: RealRun) -> tuple[RealRun, pd.DataFrame]:
    """Return the run with simulated peptides added, and their true CSDs, indexed by peptide."""
    rows = run.rows[run.rows["left_out"] == ""]
    simulated = simulate_like(run.ms1, rows)
    scans = scans_of(run.ms1)
    for i, scan in enumerate(scans):
        if len(scan.mz):
            peaks = slice(simulated.bounds[i], simulated.bounds[i + 1])
            added = Peaks(simulated.mz[peaks], simulated.intensity[peaks] * floor_of(scan))
            scans[i] = merged(scan, added)

    ions = identified_rows(simulated).assign(start=np.nan, finish=np.nan, run=rows["run"].iloc[0])
    ions["rt"] = np.interp(ions["rt"], simulated.rt, run.ms1.rt)
    with_planted = RealRun(with_scans(run.ms1, scans), pd.concat([rows, ions]))
    return with_planted, simulated.truth.set_index("peptide")


def csds(run: RealRun, settings: RunSettings, scans: Ms1 | None = None) -> pd.DataFrame:
    """Return the run's CSDs, indexed by peptide.

    If other `scans` are given, those are read, in the windows that the run's own scans give.
    """
    targets = targets_of(run.rows, run.ms1)
    if scans is None:
        scans = run.ms1
    result = extract_targets("", scans, targets, settings, THREADS).result
    return result.csd.set_index("peptide")


def compared(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each peptide that both tables of CSDs have.

    `moved` is the total variation between its two CSDs. `both_mixed` and `either_mixed` tell
    whether they lie on more than one charge. `covered`, where there are standard errors, tells
    whether the two mean charges agree within their 95% interval.
    """
    one, other = one.align(other, "inner", axis=0)
    one_shares = one[P_COLUMNS].to_numpy()
    other_shares = other[P_COLUMNS].to_numpy()
    one_is_mixed = one_shares.max(axis=1) < 1
    other_is_mixed = other_shares.max(axis=1) < 1
    table = pd.DataFrame(index=one.index)
    table["moved"] = total_variation(one_shares, other_shares)
    table["both_mixed"] = one_is_mixed & other_is_mixed
    table["either_mixed"] = one_is_mixed | other_is_mixed
    if "mean_charge_se" in one:
        error = np.hypot(one["mean_charge_se"], other.get("mean_charge_se", 0))
        difference = np.abs(mean_charge(one_shares) - mean_charge(other_shares))
        table["covered"] = difference <= SIGMAS_FOR_95_PERCENT * error
    return table


def try_run(run: RealRun, other: Ms1, settings: RunSettings) -> pd.DataFrame:
    """Return the rows of `compared` for every `test`. `other` lends its peaks for crowding."""
    whole = csds(run, settings)
    even = csds(run, settings, every_other_scan(run.ms1, 0))
    odd = csds(run, settings, every_other_scan(run.ms1, 1))
    with_planted, truth = planted(run)
    tables = {
        "whole": compared(whole, whole),
        "halves": compared(even, odd),
        "dimmed": compared(whole, csds(run, settings, dimmed(run.ms1))),
        "crowded": compared(whole, csds(run, settings, crowded(run.ms1, other))),
        "planted": compared(csds(with_planted, settings), truth),
    }
    return pd.concat(tables, names=["test"]).reset_index()


def try_runs(runs: dict[str, RealRun], settings: RunSettings) -> pd.DataFrame:
    """Return the rows of `try_run` for every `run`. Each is crowded by the one before it."""
    names = list(runs)
    tables = []
    for i, name in enumerate(names):
        previous = runs[names[i - 1]]
        tables.append(try_run(runs[name], previous.ms1, settings).assign(run=name))
    return pd.concat(tables)


def summarise(table: pd.DataFrame) -> pd.Series:
    """Return the figures that are printed for some rows of `compared`."""
    covered = table.get("covered", pd.Series(np.nan, table.index)).astype(float)
    return pd.Series(
        {
            "CSDs": len(table),
            f"moved over {FAR} (%)": 100 * (table["moved"] > FAR).mean(),
            "median": table["moved"].median(),
            "median, two charges": table.loc[table["either_mixed"], "moved"].median(),
            "mean": table["moved"].mean(),
            "covered, two charges (%)": 100 * covered[table["either_mixed"]].mean(),
            "covered, two in both (%)": 100 * covered[table["both_mixed"]].mean(),
        }
    )


def load_run(spectra: str, identifications: str) -> RealRun:
    ms1 = convert(spectra, CentroidingSettings(), THREADS).without_zeros()
    return RealRun(ms1, read_identifications(identifications))


def print_tests(runs: dict[str, RealRun], settings: RunSettings) -> None:
    """Print one method's figures by test, and those of the first three tests by run."""
    table = try_runs(runs, settings)
    by_test = table.groupby("test", sort=False)[list(table)].apply(summarise)
    print(settings.method)
    print(by_test.round(4).to_string())

    disturbed = table[table["test"].isin(["halves", "dimmed", "crowded"])]
    by_run = disturbed.groupby("run")[list(table)].apply(summarise)
    print(by_run[["CSDs", f"moved over {FAR} (%)"]].round(2).to_string())
    print(f"the three together: {(disturbed['moved'] > FAR).mean():.2%} moved over {FAR}")


def main(paths: list[str]) -> None:
    runs = {}
    for spectra, identifications in zip(paths[::2], paths[1::2], strict=True):
        short_name = Path(spectra).name[:12]
        runs[short_name] = load_run(spectra, identifications)
    for settings in (PUBLISHED, ADAPTIVE):
        print_tests(runs, settings)
    for name, run in runs.items():
        targets = targets_of(run.rows, run.ms1)
        rate = decoy_rate(run.ms1, targets, ADAPTIVE, BAND_STEP * DECOY_STEPS)
        print(f"{name}: {len(targets.peptide)} peptides, {rate:.1%} of decoys read")


if __name__ == "__main__":
    main(sys.argv[1:])
