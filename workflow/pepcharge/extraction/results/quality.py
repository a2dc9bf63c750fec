"""Signs, in a run's summary, that the run may be wrong."""

from collections.abc import Mapping
from typing import Any

from pepcharge.support.log import counted
from pepcharge.support.losses import LARGE_SHARE, invalid_warnings, loss_warnings

_LARGE_ERROR_PPM = 10
_FEW_IONS_FOUND = 0.8
_NOTICEABLE_LOSS = 0.05
UNCALIBRATED = "no calibrated scan in its window"


def run_warnings(summary: Mapping[str, Any]) -> list[str]:
    fit, left_out = summary["identifications"]["fit"], summary["left_out"]
    published = summary["method"] == "published"
    hint = " The adaptive method may read more." if published else ""
    warnings = []
    if not summary["peptides"]:
        warnings.append(f"No identification is usable ({counted(left_out['rows'])}).")
    elif not summary["csds"]:
        warnings.append(f"No peptide got a CSD ({counted(left_out['peptides'])}).{hint}")
    elif summary["csds"] < summary["peptides"] / 2:
        warnings.append(
            f"Only {summary['csds']} of {summary['peptides']} peptides got a CSD.{hint}"
        )
    expected = _FEW_IONS_FOUND / (2 if summary["spectra"]["ion_mobility"] else 1)
    if fit["ions_checked"] and fit["found"] < expected:
        warnings.append(
            f"Only {fit['found']:.0%} of the identified ions are found in the spectra. "
            "Are both files of the same run?"
        )
    if published and abs(fit["error_ppm"]) > _LARGE_ERROR_PPM:
        warnings.append(f"The instrument's m/z error is {fit['error_ppm']:+.0f} ppm.{hint}")
    if "estimated" in summary["spectra"]["conversion"] and not summary["simulated"]:
        warnings.append("m/z was estimated without Bruker's library, and may be tens of ppm off.")
    if (
        not published
        and summary["spectra"]["ion_mobility"]
        and "trace_mobility" not in summary["steps"]
    ):
        warnings.append(
            "Ion mobility was not used: the spectra hold drift times in place of 1/K0, or version "
            "0.1 converted them (then delete the run's ms1.arrow)."
        )
    if published and summary["spectra"]["zero_points"]:
        warnings.append(
            "The spectra are padded with zero intensities, which the published method takes for "
            "peaks. Set centroiding.keep_zero_points to false to ignore them."
        )
    spectra = summary["spectra"]
    warnings += invalid_warnings(spectra.get("invalid_points", 0), spectra.get("points", 0))
    thin = {why: count for why, count in left_out["scans"].items() if "calibrate" in why}
    unfit = {why: count for why, count in left_out["scans"].items() if why not in thin}
    warnings += loss_warnings("MS1 scans", spectra["ms1_scans"], unfit)
    # A gradient's empty ends are thin in every run, and cost nothing.
    cost = left_out["peptides"].get(UNCALIBRATED, 0)
    many = sum(thin.values()) >= LARGE_SHARE * spectra["ms1_scans"]
    if cost and (many or cost >= _NOTICEABLE_LOSS * summary["peptides"]):
        warnings.append(
            f"{sum(thin.values()):,} of {spectra['ms1_scans']:,} MS1 scans have too few identified "
            f"ions to calibrate, which costs {cost:,} peptides all of their scans; "
            f"{summary['csds']:,} of {summary['peptides']:,} got a CSD.{hint}"
        )
    unread = {
        k: n for k, n in left_out["rows"].items() if k.startswith(("unknown", "not a pep", "mass"))
    }
    if unread:
        warnings.append(f"Some identifications could not be used ({counted(unread)}).")
    return warnings
