"""From a run's identifications to its targets."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from pepcharge.extraction.calibration.mass_error import Ions, check_fit
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.targets.elution import trace_windows
from pepcharge.extraction.targets.types import Identified, Targets, ions_of
from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError
from pepcharge.support.log import log_kept

if TYPE_CHECKING:
    from pepcharge.extraction.settings import WindowSettings


def select_targets(
    found: Identified,
    ms1: Ms1,
    settings: WindowSettings,
    run: str,
    source: object,
    threads: int = 1,
) -> Targets:
    """`source` names the identifications in messages."""
    if not found.info.get("timed", True):
        raise InputError(
            source,
            "it states no retention times, so its peptides cannot be looked for in spectra",
            "Give results with times, or name this file in the sheet's quantities column.",
        )
    ms1 = ms1.without_zeros()
    owner, charge = found.owner, found.charge
    ions = ions_of(found.masses[owner], found.shares[owner], charge)
    start, finish = found.start.copy(), found.finish.copy()
    match, rt = np.isnan(start + finish), _match_times(found, ms1)
    matches = np.array(
        [
            owner,
            charge,
            np.where(match, rt, (start + finish) / 2),
            np.where(match, 0, finish - start),
            found.mobility,
        ]
    )
    matches = matches[:, np.lexsort(matches[::-1])]
    # The published tolerance is measured over whole windows. Windows cut tight to the peak would
    # narrow it, so a match gets at least the width that MaxQuant's features have.
    start[match] = rt[match] - settings.match_reach_min
    finish[match] = rt[match] + settings.match_reach_min
    misnamed = found.run not in ("", run, run_name(run), run_name(ms1.info["file"]))
    fit = check_fit(ms1, ions, start, finish, _needed_share(ms1, found, misnamed), source, threads)
    if match.any():
        matched = Ions(*(column[match] for column in ions))
        traced = trace_windows(ms1, matched, rt[match], fit, settings)
        start[match] = np.fmin(start[match], traced[0])
        finish[match] = np.fmax(finish[match], traced[1])

    (ion_peptide, ion_charge), ion = np.unique([owner, charge], axis=1, return_inverse=True)
    ion_start, ion_finish, _ = _spans(ion.ravel(), start, finish, settings.max_window_min)
    start, finish, too_long = _spans(owner, start, finish, settings.max_window_min)
    lost = found.info["peptides_left_out"] | dict.fromkeys(
        found.peptide[too_long], f"window of {settings.max_window_min:g} min or more"
    )
    log_kept("peptides", len({*found.peptide, *lost}), Counter(lost.values()))
    misnaming = [f"The identifications name their run {found.run!r}, not {run!r}."] * misnamed
    return Targets(
        peptide=found.peptide,
        mass=found.mass,
        basic_sites=found.basic_sites,
        masses=found.masses,
        shares=found.shares,
        start=start,
        finish=finish,
        ion_peptide=ion_peptide,
        ion_charge=ion_charge,
        ion_start=ion_start,
        ion_finish=ion_finish,
        match_peptide=matches[0].astype(np.int64),
        match_charge=matches[1].astype(np.int64),
        match_rt=matches[2].copy(),
        match_width=matches[3].copy(),
        match_mobility=matches[4].copy(),
        info={
            **found.info,
            "rows_traced": int(match.sum()),
            "peptides_left_out": lost,
            "fit": fit._asdict(),
            "warnings": found.info["warnings"] + misnaming,
        },
    )


def _spans(
    group: np.ndarray, start: np.ndarray, finish: np.ndarray, longest: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each group's first start and last finish, NaN if too far apart; and whether they were."""
    first, last = np.full((2, group.max(initial=-1) + 1), np.nan)
    np.fmin.at(first, group, start)
    np.fmax.at(last, group, finish)
    too_long = last - first >= longest
    first[too_long] = last[too_long] = np.nan
    return first, last, too_long


def _needed_share(ms1: Ms1, found: Identified, misnamed: bool) -> float:
    """How many of the identified ions, beyond chance, the spectra must show."""
    # timsTOF centroiding drops faint ions, and DIA identifies ions that MS1 does not show.
    if ms1.info["ion_mobility"] or found.info.get("dia"):
        return 0.05
    return 0.75 if misnamed else 0.4


def _match_times(found: Identified, ms1: Ms1) -> np.ndarray:
    """A match with a scan number but no time lies between the MS1 scans numbered around it."""
    rt, numbered = found.rt, np.isfinite(ms1.number)
    if numbered.sum() < 2:
        return rt
    number, times = ms1.number[numbered], ms1.rt[numbered]
    scan = found.scan
    inside = (scan >= number[0]) & (scan <= number[-1] + np.diff(number).max())
    return np.where(np.isnan(rt) & inside, np.interp(scan, number, times), rt)
