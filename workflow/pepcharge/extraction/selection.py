"""From a run's identifications to its targets."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepcharge.chemistry.envelope import MAX_MASS, envelopes
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.extraction.elution import trace_windows
from pepcharge.extraction.mass_error import Ions, check_fit
from pepcharge.extraction.ms1 import Ms1
from pepcharge.extraction.targets import Targets, ions_of
from pepcharge.readers.run_names import run_name
from pepcharge.support.errors import InputError
from pepcharge.support.log import log_kept
from pepcharge.support.losses import loss_warnings, without_lost_rows

if TYPE_CHECKING:
    from pepcharge.extraction.settings import WindowSettings


def select_targets(
    rows: pd.DataFrame,
    ms1: Ms1,
    settings: WindowSettings,
    run: str,
    source: object,
    threads: int = 1,
) -> Targets:
    """From one run's rows of the identification table. `source` names them in messages."""
    if not rows.attrs.get("timed", True):
        raise InputError(
            source,
            "it states no retention times, so its peptides cannot be looked for in spectra",
            "Give results with times, or name this file in the sheet's quantities column.",
        )
    ms1 = ms1.without_zeros()
    reasons = rows["left_out"].mask(
        rows["left_out"].eq("") & (rows["mass"] > MAX_MASS), f"heavier than {MAX_MASS} Da"
    )
    used = rows[reasons == ""]
    owner, names = pd.factorize(used["peptide"], sort=True)
    parsed = dict(zip(used["peptide"].to_numpy(), used.get("parsed", ()), strict=False))
    peptides = [parsed.get(name) or parse_proforma(name) for name in names.tolist()]
    masses, shares = envelopes(peptides)
    charge = used["charge"].to_numpy(np.int64)
    ions = ions_of(masses[owner], shares[owner], charge)

    start, finish = used["start"].to_numpy().copy(), used["finish"].to_numpy().copy()
    match = np.isnan(start + finish)
    rt = _match_times(used, ms1)
    mobility = used["inverse_mobility"].where(used["inverse_mobility"] > 0).to_numpy(float)
    matches = np.array(
        [
            owner,
            charge,
            np.where(match, rt, (start + finish) / 2),
            np.where(match, 0, finish - start),
            mobility,
        ]
    )
    matches = matches[:, np.lexsort(matches[::-1])]
    # The published tolerance is measured over whole windows. Windows cut tight to the peak would
    # narrow it, so a match gets at least the width that MaxQuant's features have.
    start[match] = rt[match] - settings.match_reach_min
    finish[match] = rt[match] + settings.match_reach_min
    stated = rows["run"].iloc[0] if len(rows) else ""
    misnamed = stated not in ("", run, run_name(run), run_name(ms1.info["file"]))
    fit = check_fit(ms1, ions, start, finish, _needed_share(ms1, rows, misnamed), source, threads)
    if match.any():
        matched = Ions(*(column[match] for column in ions))
        traced = trace_windows(ms1, matched, rt[match], fit, settings)
        start[match] = np.fmin(start[match], traced[0])
        finish[match] = np.fmax(finish[match], traced[1])

    table = pd.DataFrame({"peptide": owner, "charge": charge, "start": start, "finish": finish})
    span = {"start": "min", "finish": "max"}
    by_ion = table.groupby(["peptide", "charge"], as_index=False).agg(span)
    by_peptide = by_ion.groupby("peptide").agg(span)
    too_long = by_peptide["finish"] - by_peptide["start"] >= settings.max_window_min
    for windows in (by_ion, by_peptide):
        dropped = windows["finish"] - windows["start"] >= settings.max_window_min
        windows.loc[dropped, ["start", "finish"]] = np.nan

    lost = pd.Series(reasons.to_numpy(), rows["peptide"])[
        (reasons.ne("") & ~rows["decoy"]).to_numpy()
    ]
    lost = lost[~lost.index.isin([*names, ""]) & ~lost.index.duplicated()].to_dict()
    lost |= dict.fromkeys(names[too_long], f"window of {settings.max_window_min:g} min or more")
    rows_left_out = reasons[reasons != ""].value_counts().sort_index().to_dict()
    warnings = without_lost_rows(rows.attrs.get("warnings", []))
    warnings += loss_warnings("rows", len(rows), rows_left_out)
    log_kept("rows", len(rows), rows_left_out)
    log_kept("peptides", len({*names, *lost}), Counter(lost.values()))
    if misnamed:
        warnings.append(f"The identifications name their run {stated!r}, not {run!r}.")
    return Targets(
        peptide=names.to_numpy(object),
        mass=used["mass"].groupby(owner).first().to_numpy(),
        basic_sites=np.array([peptide.basic_sites for peptide in peptides], np.int64),
        masses=masses,
        shares=shares,
        start=by_peptide["start"].to_numpy(),
        finish=by_peptide["finish"].to_numpy(),
        ion_peptide=by_ion["peptide"].to_numpy(),
        ion_charge=by_ion["charge"].to_numpy(),
        ion_start=by_ion["start"].to_numpy(),
        ion_finish=by_ion["finish"].to_numpy(),
        match_peptide=matches[0].astype(np.int64),
        match_charge=matches[1].astype(np.int64),
        match_rt=matches[2].copy(),
        match_width=matches[3].copy(),
        match_mobility=matches[4].copy(),
        info={
            **rows.attrs,
            "rows": len(rows),
            "rows_left_out": rows_left_out,
            "rows_traced": int(match.sum()),
            "peptides_left_out": lost,
            "fit": fit._asdict(),
            "warnings": warnings,
        },
    )


def _needed_share(ms1: Ms1, rows: pd.DataFrame, misnamed: bool) -> float:
    """How many of the identified ions, beyond chance, the spectra must show."""
    # timsTOF centroiding drops faint ions, and DIA identifies ions that MS1 does not show.
    if ms1.info["ion_mobility"] or rows.attrs.get("dia"):
        return 0.05
    return 0.75 if misnamed else 0.4


def _match_times(rows: pd.DataFrame, ms1: Ms1) -> np.ndarray:
    """A match with a scan number but no time lies between the MS1 scans numbered around it."""
    rt, numbered = rows["rt"].to_numpy(), np.isfinite(ms1.number)
    if numbered.sum() < 2:
        return rt
    number, times = ms1.number[numbered], ms1.rt[numbered]
    scan = rows["scan"].to_numpy()
    inside = (scan >= number[0]) & (scan <= number[-1] + np.diff(number).max())
    return np.where(np.isnan(rt) & inside, np.interp(scan, number, times), rt)
