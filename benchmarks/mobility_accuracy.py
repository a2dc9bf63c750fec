"""The adaptive method on a real ddaPASEF run, against a reference that needs no simulator.

    python benchmarks/mobility_accuracy.py RUN.d IDS.tsv

IDS.tsv is a plain table with `rt` and `inverse_mobility`. For a peptide identified at 2+ and 3+,
the reference is the sum of all events within 25 ppm of the first three isotopes, 22 pushes of the
stated mobility and 0.08 min of the strongest match.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import outside_window
from pepcharge.chemistry.envelope import envelopes
from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.extraction import methods
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.trace import trace_mobility
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.targets.identified import identified
from pepcharge.extraction.targets.selection import select_targets
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.spectra import read_ms1
from pepcharge.readers.spectra.scan import Scan
from trials import BAND_STEP

ADAPTIVE = RunSettings(method="adaptive")


def reference(spectra: str, rows: pd.DataFrame) -> pd.Series:
    """3+ over 2+ and 3+, by peptide."""
    rows = rows[rows["charge"].isin([2, 3])]
    rows = rows[rows.groupby("peptide")["charge"].transform("nunique") == 2].reset_index()
    mz = mass_to_mz(
        envelopes(list(map(parse_proforma, rows["peptide"])))[0], rows[["charge"]].to_numpy()
    )

    def sums(scan: Scan) -> tuple[float, list[float]]:
        assert scan.tof is not None and scan.push is not None and scan.mobility is not None
        pushes = np.abs(scan.mobility - rows[["inverse_mobility"]].to_numpy()).argmin(axis=1)
        order = np.argsort(scan.tof, kind="stable")
        ends = np.searchsorted(scan.mz[scan.tof[order]], mz[:, :, None] * [1 - 25e-6, 1 + 25e-6])
        near = [np.concatenate([order[a:b] for a, b in isotopes]) for isotopes in ends]
        inside = [e[np.abs(scan.push[e] - p) <= 22] for e, p in zip(near, pushes, strict=True)]
        return scan.rt, [scan.intensity[events].sum(dtype=float) for events in inside]

    rt, signal = map(np.array, zip(*read_ms1(spectra, sums, 2)[1], strict=True))

    def around(row: int, time: float) -> float:
        return signal[np.abs(rt - time) <= 0.08, row].sum()

    rows["strength"] = [around(row, time) for row, time in rows["rt"].items()]
    best = rows.sort_values("strength", ascending=False).drop_duplicates(["peptide", "charge"])
    times = best.groupby("peptide")["rt"].transform("first")
    best["sum"] = [around(row, time) for row, time in times.items()]
    table = best.pivot(index="peptide", columns="charge", values="sum")
    return table[3] / (table[2] + table[3])


def csds(
    spectra: str, ms1: Ms1, rows: pd.DataFrame, settings: RunSettings = ADAPTIVE
) -> pd.DataFrame:
    targets = select_targets(identified(rows), ms1, settings.windows, "", spectra)
    return methods.extract_targets("", ms1, targets, settings, 2, spectra=spectra)[1].csd.set_index(
        "peptide"
    )


def decoy_rate(
    spectra: str,
    ms1: Ms1,
    rows: pd.DataFrame,
    shifts: tuple[int, ...] = (-23, -14, -6, 5, 9, 16, 21, 28, -9, 12),
) -> float:
    """A tenth of the peptides at a time are moved to where other peptides' masses lie."""
    targets = select_targets(identified(rows), ms1, ADAPTIVE.windows, "", spectra)
    calibration, read = methods.calibrate_run(ms1, targets, ADAPTIVE, 2), []
    for turn, steps in enumerate(shifts):
        decoy = np.arange(len(targets.peptide)) % 10 == turn % 10
        shift = BAND_STEP * steps * decoy
        mixed = replace(targets, masses=targets.masses + shift[:, None], mass=targets.mass + shift)
        peaks = trace_mobility(spectra, ms1, mixed, calibration, ADAPTIVE.mobility, 2)
        readings = methods.read_scans(ms1, mixed, calibration, ADAPTIVE, 2, peaks)
        read.append(methods.estimate(ms1, mixed, readings, ADAPTIVE, 2).reason[decoy] == "")
    return float(np.concatenate(read).mean())


def main(spectra: str, identifications: str) -> None:
    ms1, stated = convert(spectra, ADAPTIVE.centroiding, 2), read_identifications(identifications)
    timed, truth = stated.assign(inverse_mobility=np.nan), reference(spectra, stated)
    withheld = timed[~(timed["peptide"].isin(truth.index) & (timed["charge"] == 3))]
    for settings in (RunSettings(), ADAPTIVE):
        found = csds(spectra, ms1, withheld, settings)
        share = (found["p3"] / (found["p2"] + found["p3"])).reindex(truth.index).dropna()
        miss, both = (share - truth[share.index]).abs(), share[share.between(0, 1, "neither")]
        true_odds, odds = (np.log(p / (1 - p)) for p in (truth[both.index], both))
        slope = np.polyfit(true_odds, odds, 1)[0]
        inside = found[~outside_window(found["mass"].to_numpy(), ms1.info["scan_window_mz"])[:, 0]]
        print(
            f"{settings.method}, 3+ withheld: {len(share)} of {len(truth)} read, off by a median "
            f"{miss.median():.4f} (mean {miss.mean():.4f}), slope {slope:.2f}; "
            f"1+ flagged for {inside['outside_window'].str.contains('1').sum()} of {len(inside)} "
            f"inside the m/z window"
        )
    for name, rows in (("times only", timed), ("with mobility", stated)):
        print(
            f"{name}: {len(csds(spectra, ms1, rows))} of {rows['peptide'].nunique()} peptides read "
            f"(published: {len(csds(spectra, ms1, rows, RunSettings()))}), "
            f"{decoy_rate(spectra, ms1, rows):.1%} of decoys"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
