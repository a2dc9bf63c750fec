"""From a run's identifications to its targets: each peptide and ion gets an elution window.

An identification either states a window, as MaxQuant's features do, or only the time of a matched
spectrum. For the latter the window is traced in the MS1 scans.

An ion's window spans those of all its identifications, and a peptide's those of all its ions. The
peptide's window decides which scans are read. The ions' windows say where each was identified.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from pepcharge.extraction.calibration.mass_error import Fit, Ions, check_fit
from pepcharge.extraction.conversion.ms1 import Ms1
from pepcharge.extraction.settings import WindowSettings
from pepcharge.extraction.targets.elution import Windows, trace_windows
from pepcharge.extraction.targets.types import Identified, Targets, ions_of
from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError
from pepcharge.support.log import log_kept

# The share of the identified ions, beyond chance, that the spectra must show to be of that run.
_NEEDED_SHARE = 0.4
_NEEDED_SHARE_IF_MISNAMED = 0.75
# timsTOF centroiding drops faint ions, and DIA identifies ions that MS1 does not show.
_NEEDED_SHARE_IF_FAINT = 0.05


class _Spans(NamedTuple):
    """The window that spans all identifications of each peptide, or of each ion."""

    start: np.ndarray  # NaN where it is too long
    finish: np.ndarray
    too_long: np.ndarray


def select_targets(
    found: Identified,
    ms1: Ms1,
    settings: WindowSettings,
    run: str,
    source: object,
    threads: int = 1,
) -> Targets:
    """Return the identified peptides and ions with their windows.

    Raises InputError if the spectra do not show them. `source` names the identifications in it.
    """
    if not found.info.get("timed", True):
        raise InputError(
            source,
            "it states no retention times, so its peptides cannot be looked for in spectra",
            "Give results with times, or name this file in the sheet's quantities column.",
        )
    ms1 = ms1.without_zeros()
    misnamed = found.run not in ("", run, run_name(run), run_name(ms1.info["file"]))
    needed_share = _needed_share(ms1, found, misnamed)

    # Each of these has a row per identification.
    lacks_window = np.isnan(found.start + found.finish)
    rt = np.where(lacks_window, _match_times(found, ms1), (found.start + found.finish) / 2)
    stated_width = np.where(lacks_window, 0, found.finish - found.start)
    ions = ions_of(found.masses[found.owner], found.shares[found.owner], found.charge)
    # The published tolerance is measured over whole windows. Windows cut tight to the peak would
    # narrow it, so a match gets at least the width that MaxQuant's features have.
    windows = Windows(
        start=np.where(lacks_window, rt - settings.match_reach_min, found.start),
        finish=np.where(lacks_window, rt + settings.match_reach_min, found.finish),
    )
    fit = check_fit(ms1, ions, windows.start, windows.finish, needed_share, source, threads)
    if lacks_window.any():
        _widen_to_elution(windows, lacks_window, ms1, ions, rt, fit, settings)

    ion_peptide, ion_charge, ion_of_row = _distinct_ions(found.owner, found.charge)
    ion_spans = _spans(ion_of_row, windows, settings.max_window_min)
    peptide_spans = _spans(found.owner, windows, settings.max_window_min)
    peptides_left_out = _peptides_left_out(found, peptide_spans.too_long, settings.max_window_min)
    warnings = list(found.info["warnings"])
    if misnamed:
        warnings.append(f"The identifications name their run {found.run!r}, not {run!r}.")

    # The last key sorts first. With all of them, the order of the file's rows cannot matter.
    order = np.lexsort([found.mobility, stated_width, rt, found.charge, found.owner])
    return Targets(
        peptide=found.peptide,
        mass=found.mass,
        basic_sites=found.basic_sites,
        masses=found.masses,
        shares=found.shares,
        start=peptide_spans.start,
        finish=peptide_spans.finish,
        ion_peptide=ion_peptide,
        ion_charge=ion_charge,
        ion_start=ion_spans.start,
        ion_finish=ion_spans.finish,
        match_peptide=found.owner[order],
        match_charge=found.charge[order],
        match_rt=rt[order],
        match_width=stated_width[order],
        match_mobility=found.mobility[order],
        info={
            **found.info,
            "rows_traced": int(lacks_window.sum()),
            "peptides_left_out": peptides_left_out,
            "fit": fit._asdict(),
            "warnings": warnings,
        },
    )


def _needed_share(ms1: Ms1, found: Identified, misnamed: bool) -> float:
    if ms1.info["ion_mobility"] or found.info.get("dia"):
        return _NEEDED_SHARE_IF_FAINT
    if misnamed:
        return _NEEDED_SHARE_IF_MISNAMED
    return _NEEDED_SHARE


def _match_times(found: Identified, ms1: Ms1) -> np.ndarray:
    """Return each match's time. With only a scan number, it is interpolated between MS1 scans."""
    numbered = np.isfinite(ms1.number)
    if numbered.sum() < 2:
        return found.rt
    numbers = ms1.number[numbered]
    interpolated = np.interp(found.scan, numbers, ms1.rt[numbered])
    # The last MS1 scan is still followed by a cycle of MS2 scans.
    highest_number = numbers[-1] + np.diff(numbers).max()
    in_run = (found.scan >= numbers[0]) & (found.scan <= highest_number)
    return np.where(np.isnan(found.rt) & in_run, interpolated, found.rt)


def _widen_to_elution(
    windows: Windows,
    chosen: np.ndarray,
    ms1: Ms1,
    ions: Ions,
    rt: np.ndarray,
    fit: Fit,
    settings: WindowSettings,
) -> None:
    """Widen the `chosen` windows in place, so that they hold their ions' traced elutions."""
    chosen_ions = Ions(ions.mz[chosen], ions.step[chosen], ions.ratio[chosen])
    traced = trace_windows(ms1, chosen_ions, rt[chosen], fit, settings)
    windows.start[chosen] = np.fmin(windows.start[chosen], traced.start)
    windows.finish[chosen] = np.fmax(windows.finish[chosen], traced.finish)


def _distinct_ions(
    peptide: np.ndarray, charge: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the peptide and charge of each distinct ion, in order, and the ion of each row."""
    pair_number = peptide * (charge.max(initial=0) + 1) + charge
    _, first_row, ion_of_row = np.unique(pair_number, return_index=True, return_inverse=True)
    return peptide[first_row], charge[first_row], ion_of_row


def _spans(group: np.ndarray, windows: Windows, longest_min: float) -> _Spans:
    """Return the earliest start and the latest finish among the windows of each group."""
    groups = group.max(initial=-1) + 1
    start = np.full(groups, np.nan)
    finish = np.full(groups, np.nan)
    np.fmin.at(start, group, windows.start)
    np.fmax.at(finish, group, windows.finish)
    too_long = finish - start >= longest_min
    start[too_long] = np.nan
    finish[too_long] = np.nan
    return _Spans(start, finish, too_long)


def _peptides_left_out(
    found: Identified, too_long: np.ndarray, longest_min: float
) -> dict[str, str]:
    """Return the reason for each peptide that has been lost so far, and log their numbers."""
    reasons = dict(found.info["peptides_left_out"])
    for peptide in found.peptide[too_long]:
        reasons[peptide] = f"window of {longest_min:g} min or more"
    all_peptides = {*found.peptide, *reasons}
    log_kept("peptides", len(all_peptides), Counter(reasons.values()))
    return reasons
