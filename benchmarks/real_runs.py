"""Four tests of the adaptive method that need no simulator, on any real Orbitrap runs.

    python benchmarks/real_runs.py SPECTRA IDENTIFICATIONS [SPECTRA IDENTIFICATIONS ...]

halves   odd and even scans, extracted apart, should agree as their standard errors say
dimmed   CSDs should stay when peaks under five times each scan's floor are dropped
crowded  and when another run's peaks are laid over each scan, at the same median height
planted  envelopes of known CSD, added to the real scans, should be read as planted
"""

import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import P_COLUMNS, mean_charge, total_variation
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.methods import extract_targets
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.selection import select_targets
from pepcharge.readers.identifications import read_identifications
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from trials import BAND_STEP, decoy_rate, identified_rows

Peaks = tuple[np.ndarray, np.ndarray]
FAR = 0.2  # in total variation
MERGED_PPM = 12


def scans_of(ms1: Ms1) -> list[Peaks]:
    return [(ms1.mz[a:b], ms1.intensity[a:b]) for a, b in zip(ms1.begin, ms1.end, strict=True)]


def with_scans(ms1: Ms1, scans: Iterable[Peaks]) -> Ms1:
    mz, intensity = zip(*scans, strict=True)
    end = np.cumsum(list(map(len, mz)))
    return replace(
        ms1,
        begin=np.append(0, end[:-1]),
        end=end,
        mz=np.concatenate(mz),
        intensity=np.concatenate(intensity).astype("f4"),
    )


def half(ms1: Ms1, first: int) -> Ms1:
    names = ("index", "number", "rt", "tic", "begin", "end")
    return replace(ms1, **{name: getattr(ms1, name)[first::2].copy() for name in names})


def floor_of(intensity: np.ndarray) -> float:
    return float(np.percentile(intensity, 2)) if len(intensity) else np.inf


def dimmed(ms1: Ms1) -> Ms1:
    return with_scans(
        ms1, ((mz[y >= 5 * floor_of(y)], y[y >= 5 * floor_of(y)]) for mz, y in scans_of(ms1))
    )


def merged(one: Peaks, other: Peaks) -> Peaks:
    mz, intensity = np.append(one[0], other[0]), np.append(one[1], other[1]).astype(float)
    if not len(mz):
        return one
    mz, intensity = mz[order := np.argsort(mz)], intensity[order]
    starts = np.flatnonzero(np.diff(mz, prepend=0) > MERGED_PPM * 1e-6 * mz)
    summed = np.add.reduceat(intensity, starts)
    return np.add.reduceat(mz * intensity, starts) / summed, summed


def crowded(ms1: Ms1, other: Ms1) -> Ms1:
    """A long run lends its middle, where it is full."""
    laid = [scan for scan in scans_of(other) if len(scan[0])]
    start, scans = max(len(laid) - len(ms1.rt), 0) // 2, []
    for at, own in enumerate(scans_of(ms1)):
        mz, intensity = laid[(start + at) % len(laid)]
        scans.append(
            merged(own, (mz, intensity * np.median(own[1]) / np.median(intensity)))
            if len(own[0])
            else own
        )
    return with_scans(ms1, scans)


def planted(ms1: Ms1, rows: pd.DataFrame, seed: int) -> tuple[Ms1, pd.DataFrame, pd.DataFrame]:
    """A simulated peptide for every two real ones, with the real scans' floor and mass error."""
    rows = rows[rows["left_out"] == ""]
    fit = select_targets(identified(rows), ms1, RunSettings().windows, "", "").info["fit"]
    cycle = np.ptp(ms1.rt) * 60 / len(ms1.rt)
    design = Design(
        seed=seed, scans=len(ms1.rt), cycle_s=cycle, peak_scans=max(6 / cycle, 2), swing=0, floor=1,
        window=ms1.info["scan_window_mz"], interference=0, noise_peaks=0, drift_ppm=0,
        offset_ppm=fit["error_ppm"], scatter_ppm=fit["spread_ppm"] / 3,
    )  # fmt: skip
    run = simulate_run(random_digest(max(rows["peptide"].nunique() // 2, 30), seed), design)
    added = [
        (run.mz[a:b], run.intensity[a:b])
        for a, b in zip(run.bounds[:-1], run.bounds[1:], strict=True)
    ]
    scans = (
        merged(own, (mz, intensity * floor_of(own[1]))) if len(own[0]) else own
        for own, (mz, intensity) in zip(scans_of(ms1), added, strict=True)
    )
    ions = identified_rows(run).assign(start=np.nan, finish=np.nan, run=rows["run"].iloc[0])
    ions["rt"] = np.interp(ions["rt"], run.rt, ms1.rt)
    return with_scans(ms1, scans), pd.concat([rows, ions]), run.truth.set_index("peptide")


def csds(ms1: Ms1, rows: pd.DataFrame, method: str, whole: Ms1 | None = None) -> pd.DataFrame:
    settings = RunSettings.model_validate({"method": method})
    targets = select_targets(identified(rows), whole or ms1, settings.windows, "", "")
    return extract_targets("", ms1, targets, settings, 2)[1].csd.set_index("peptide")


def compared(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    one, other = one.align(other, "inner", axis=0)
    p, q = one[P_COLUMNS].to_numpy(), other[P_COLUMNS].to_numpy()
    table = pd.DataFrame(
        {"moved": total_variation(p, q), "two_charges": np.maximum(p.max(1), q.max(1)) < 1},
        one.index,
    )
    table["either_two"] = np.minimum(p.max(1), q.max(1)) < 1
    if "mean_charge_se" in one:
        error = np.hypot(one["mean_charge_se"], other.get("mean_charge_se", 0))
        table["covered"] = np.abs(mean_charge(p) - mean_charge(q)) <= 1.96 * error
    return table


def trials(ms1: Ms1, rows: pd.DataFrame, other: Ms1, method: str) -> pd.DataFrame:
    whole = csds(ms1, rows, method)
    with_planted, both, truth = planted(ms1, rows, len(ms1.rt))
    found = {
        "whole": compared(whole, whole),
        "halves": compared(*(csds(half(ms1, first), rows, method, ms1) for first in (0, 1))),
        "dimmed": compared(whole, csds(dimmed(ms1), rows, method, ms1)),
        "crowded": compared(whole, csds(crowded(ms1, other), rows, method, ms1)),
        "planted": compared(csds(with_planted, both, method), truth),
    }
    return pd.concat(found, names=["test"]).reset_index()


def figures(table: pd.DataFrame) -> pd.Series:
    covered = table.get("covered", pd.Series(np.nan, table.index)).astype(float)
    return pd.Series(
        {
            "CSDs": len(table),
            "moved over 0.2 (%)": 100 * (table["moved"] > FAR).mean(),
            "median": table["moved"].median(),
            "median, two charges": table.loc[table["either_two"], "moved"].median(),
            "mean": table["moved"].mean(),
            "covered, two charges (%)": 100 * covered[table["either_two"]].mean(),
            "covered, two in both (%)": 100 * covered[table["two_charges"]].mean(),
        }
    )


def load(paths: list[str]) -> dict[str, tuple[Ms1, pd.DataFrame]]:
    return {
        Path(spectra).name[:12]: (
            convert(spectra, RunSettings().centroiding, 2).without_zeros(),
            read_identifications(ids),
        )
        for spectra, ids in zip(paths[::2], paths[1::2], strict=True)
    }


def main(paths: list[str]) -> None:
    runs = load(paths)
    others = [ms1 for ms1, _ in runs.values()]
    for method in ("published", "adaptive"):
        table = pd.concat(
            trials(ms1, rows, others[at - 1], method).assign(run=name)
            for at, (name, (ms1, rows)) in enumerate(runs.items())
        )
        print(
            method,
            table.groupby("test", sort=False)[list(table)].apply(figures).round(4).to_string(),
            sep="\n",
        )
        three = table[table["test"].isin(["halves", "dimmed", "crowded"])]
        print(three.groupby("run")[list(table)].apply(figures).iloc[:, :2].round(2).to_string())
        print(f"the three together: {(three['moved'] > FAR).mean():.2%} moved over {FAR}")
    adaptive, shifts = RunSettings(method="adaptive"), BAND_STEP * np.r_[-24:-4, 5:25]
    for name, (ms1, rows) in runs.items():
        targets = select_targets(identified(rows), ms1, adaptive.windows, "", "")
        print(
            f"{name}: {len(targets.peptide)} peptides, "
            f"{decoy_rate(ms1, targets, adaptive, shifts):.1%} of decoys read"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
