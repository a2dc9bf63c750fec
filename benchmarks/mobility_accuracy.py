"""Tries the adaptive method on a real ddaPASEF run, against a reference that needs no simulator.

    python benchmarks/mobility_accuracy.py RUN.d IDS.tsv

IDS.tsv is a plain table with `rt` and `inverse_mobility`. For a peptide identified at 2+ and 3+,
the reference is the sum of all events within 25 ppm of the first three isotopes, 22 pushes of the
stated mobility and 0.08 min of the strongest match.
"""

import sys

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import outside_window
from pepcharge.chemistry.envelope import envelopes
from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.extraction.aggregation.step import estimate_intensities
from pepcharge.extraction.calibration.step import calibrate_scans
from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.mobility.step import trace_mobility
from pepcharge.extraction.pipeline import extract_targets
from pepcharge.extraction.readings.step import extract_readings
from pepcharge.extraction.recipes import recipe_for
from pepcharge.extraction.settings import RunSettings
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.spectra import read_ms1, recognise_spectra
from pepcharge.readers.spectra.scan import Scan
from trials import ADAPTIVE, BAND_STEP, PUBLISHED, targets_of, with_decoys

THREADS = 2
REFERENCE_MZ_TOLERANCE = 25e-6
REFERENCE_PUSHES = 22
REFERENCE_MINUTES = 0.08
DECOY_STEPS = (-23, -14, -6, 5, 9, 16, 21, 28, -9, 12)  # in units of BAND_STEP


def summed_events(frame: Scan, isotope_mz: np.ndarray, mobility: np.ndarray) -> np.ndarray:
    """Return a frame's intensity around each identification.

    `isotope_mz` has a row of three m/z for each, and `mobility` its stated 1/K0.
    """
    assert frame.tof is not None and frame.push is not None and frame.mobility is not None
    by_mz = np.argsort(frame.tof, kind="stable")
    event_mz = frame.mz[frame.tof[by_mz]]
    firsts = np.searchsorted(event_mz, isotope_mz * (1 - REFERENCE_MZ_TOLERANCE))
    stops = np.searchsorted(event_mz, isotope_mz * (1 + REFERENCE_MZ_TOLERANCE))

    sums = np.zeros(len(mobility))
    for row in range(len(mobility)):
        stated_push = np.abs(frame.mobility - mobility[row]).argmin()
        for first, stop in zip(firsts[row], stops[row], strict=True):
            events = by_mz[first:stop]
            is_near = np.abs(frame.push[events] - stated_push) <= REFERENCE_PUSHES
            sums[row] += frame.intensity[events[is_near]].sum(dtype=float)
    return sums


def reference(spectra: str, rows: pd.DataFrame) -> pd.Series:
    """Return the share of 3+ in 2+ and 3+, for each peptide that was identified at both."""
    rows = rows[rows["charge"].isin([2, 3])]
    has_both = rows.groupby("peptide")["charge"].transform("nunique") == 2
    rows = rows[has_both].reset_index()
    masses, _ = envelopes([parse_proforma(peptide) for peptide in rows["peptide"]])
    isotope_mz = mass_to_mz(masses, rows[["charge"]].to_numpy())
    mobility = rows["inverse_mobility"].to_numpy()

    def time_and_sums(frame: Scan) -> tuple[float, np.ndarray]:
        return frame.rt, summed_events(frame, isotope_mz, mobility)

    _, stream = read_ms1(spectra, time_and_sums, THREADS)
    frames = list(stream)
    frame_rt = np.array([rt for rt, _ in frames])
    frame_sums = np.array([sums for _, sums in frames])

    def sum_around(row: int, rt: float) -> float:
        return frame_sums[np.abs(frame_rt - rt) <= REFERENCE_MINUTES, row].sum()

    # An ion is taken at the mobility of its strongest match, and at the time of its peptide's.
    rows["strength"] = [sum_around(row, rt) for row, rt in rows["rt"].items()]
    ions = rows.sort_values("strength", ascending=False).drop_duplicates(["peptide", "charge"])
    peptide_rt = ions.groupby("peptide")["rt"].transform("first")
    ions["sum"] = [sum_around(row, rt) for row, rt in peptide_rt.items()]
    ions["column"] = ions["charge"].map({2: "p2", 3: "p3"})
    return share_of_3(ions.pivot(index="peptide", columns="column", values="sum"))


def share_of_3(csd: pd.DataFrame) -> pd.Series:
    """Return the share of 3+ in 2+ and 3+."""
    return csd["p3"] / (csd["p2"] + csd["p3"])


def without_mobility(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(inverse_mobility=np.nan)


def without_3(rows: pd.DataFrame, peptides: pd.Index) -> pd.DataFrame:
    """Return the identifications without those of these peptides at 3+."""
    is_withheld = rows["peptide"].isin(peptides) & (rows["charge"] == 3)
    return rows[~is_withheld]


def csds(
    spectra: str, ms1: Ms1, rows: pd.DataFrame, settings: RunSettings = ADAPTIVE
) -> pd.DataFrame:
    """Return the table of CSDs that these identifications give, indexed by peptide."""
    targets = targets_of(rows, ms1)
    extraction = extract_targets("", ms1, targets, settings, THREADS, recognise_spectra(spectra))
    return extraction.result.csd.set_index("peptide")


def decoy_rate(
    spectra: str, ms1: Ms1, rows: pd.DataFrame, steps: tuple[int, ...] = DECOY_STEPS
) -> float:
    """Return the share of decoys that get a CSD, over one turn for each number of `steps`."""
    targets = targets_of(rows, ms1)
    calibration = calibrate_scans(ms1, targets, recipe_for("calibrate_scans", ADAPTIVE), THREADS)
    spectra_file = recognise_spectra(spectra)
    tracing = recipe_for("trace_mobility", ADAPTIVE)
    reading = recipe_for("extract_readings", ADAPTIVE)
    got_csd = []
    for turn, step_count in enumerate(steps):
        mixed, is_decoy = with_decoys(targets, turn, BAND_STEP * step_count)
        peaks = trace_mobility(spectra_file, ms1, mixed, calibration, tracing, THREADS)
        readings = extract_readings(ms1, mixed, calibration, peaks, reading, THREADS)
        estimates = estimate_intensities(ms1, mixed, readings, ADAPTIVE, THREADS)
        got_csd.append(estimates.reason[is_decoy] == "")
    return float(np.concatenate(got_csd).mean())


def describe_agreement(csd: pd.DataFrame, true_share: pd.Series) -> str:
    """Say how well the CSDs' shares of 3+ agree with the reference."""
    share = share_of_3(csd).reindex(true_share.index).dropna()
    miss = (share - true_share[share.index]).abs()
    on_both_charges = share.index[share.between(0, 1, inclusive="neither")]
    true_log_odds = log_odds(true_share[on_both_charges])
    slope, _ = np.polyfit(true_log_odds, log_odds(share[on_both_charges]), 1)
    return (
        f"{len(share)} of {len(true_share)} read, off by a median {miss.median():.4f} "
        f"(mean {miss.mean():.4f}), slope {slope:.2f}"
    )


def log_odds(share: pd.Series) -> pd.Series:
    return np.log(share / (1 - share))


def describe_flags(csd: pd.DataFrame, ms1: Ms1) -> str:
    """Say how often 1+ is flagged for its mobility alone."""
    is_outside = outside_window(csd["mass"].to_numpy(), ms1.info["scan_window_mz"])
    inside = csd[~is_outside[:, 0]]
    flagged = inside["outside_window"].str.contains("1").sum()
    return f"1+ flagged for {flagged} of {len(inside)} inside the m/z window"


def main(spectra: str, identifications: str) -> None:
    """Print the agreement with the reference, and how many peptides and decoys are read."""
    ms1 = convert(spectra, ADAPTIVE.centroiding, THREADS)
    rows = read_identifications(identifications)
    true_share = reference(spectra, rows)

    withheld = without_3(without_mobility(rows), true_share.index)
    for settings in (PUBLISHED, ADAPTIVE):
        csd = csds(spectra, ms1, withheld, settings)
        agreement = describe_agreement(csd, true_share)
        print(f"{settings.method}, 3+ withheld: {agreement}; {describe_flags(csd, ms1)}")

    for name, given in (("times only", without_mobility(rows)), ("with mobility", rows)):
        adaptive = csds(spectra, ms1, given, ADAPTIVE)
        published = csds(spectra, ms1, given, PUBLISHED)
        print(
            f"{name}: {len(adaptive)} of {given['peptide'].nunique()} peptides read "
            f"(published: {len(published)}), {decoy_rate(spectra, ms1, given):.1%} of decoys"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
