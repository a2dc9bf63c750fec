"""Signs, in a run's summary, that the run may be wrong. Each check yields its warnings."""

from collections.abc import Iterator, Mapping
from typing import Any

from pepcharge.support.log import counted
from pepcharge.support.losses import LARGE_SHARE, invalid_warnings, loss_warnings

Summary = Mapping[str, Any]

UNCALIBRATED = "no calibrated scan in its window"

_LARGE_ERROR_PPM = 10
# The spectra should show at least this share of the identified ions.
_EXPECTED_FOUND = 0.8
_EXPECTED_FOUND_WITH_MOBILITY = 0.4
_NOTICEABLE_LOSS = 0.05  # of the peptides
# How the reasons begin for which a row's peptide could not be understood.
_UNREADABLE_REASONS = ("unknown", "not a pep", "mass")


def run_warnings(summary: Summary) -> list[str]:
    """Return the warnings for a run that was extracted from spectra."""
    return [
        *_few_csds(summary),
        *_poor_fit(summary),
        *_conversion_faults(summary),
        *_lost_scans(summary),
        *_unreadable_rows(summary),
    ]


def _few_csds(summary: Summary) -> Iterator[str]:
    left_out = summary["left_out"]
    hint = _adaptive_hint(summary)
    if not summary["peptides"]:
        yield f"No identification is usable ({counted(left_out['rows'])})."
    elif not summary["csds"]:
        yield f"No peptide got a CSD ({counted(left_out['peptides'])}).{hint}"
    elif summary["csds"] < summary["peptides"] / 2:
        yield f"Only {summary['csds']} of {summary['peptides']} peptides got a CSD.{hint}"


def _poor_fit(summary: Summary) -> Iterator[str]:
    """Check how well the identified ions fit the spectra."""
    fit = summary["identifications"]["fit"]
    has_mobility = summary["spectra"]["ion_mobility"]
    expected = _EXPECTED_FOUND_WITH_MOBILITY if has_mobility else _EXPECTED_FOUND
    if fit["ions_checked"] and fit["found"] < expected:
        yield (
            f"Only {fit['found']:.0%} of the identified ions are found in the spectra. "
            "Are both files of the same run?"
        )
    if _is_published(summary) and abs(fit["error_ppm"]) > _LARGE_ERROR_PPM:
        yield f"The instrument's m/z error is {fit['error_ppm']:+.0f} ppm.{_adaptive_hint(summary)}"


def _conversion_faults(summary: Summary) -> Iterator[str]:
    spectra = summary["spectra"]
    if "estimated" in spectra["conversion"] and not summary["simulated"]:
        yield "m/z was estimated without Bruker's library, and may be tens of ppm off."
    could_use_mobility = spectra["ion_mobility"] and not _is_published(summary)
    if could_use_mobility and "trace_mobility" not in summary["steps"]:
        yield (
            "Ion mobility was not used: the spectra hold drift times in place of 1/K0, or version "
            "0.1 converted them (then delete the run's ms1.arrow)."
        )
    if _is_published(summary) and spectra["zero_points"]:
        yield (
            "The spectra are padded with zero intensities, which the published method takes for "
            "peaks. Set centroiding.keep_zero_points to false to ignore them."
        )
    yield from invalid_warnings(spectra.get("invalid_points", 0), spectra.get("points", 0))


def _lost_scans(summary: Summary) -> Iterator[str]:
    all_scans = summary["spectra"]["ms1_scans"]
    uncalibrated_scans = 0
    other_losses = {}
    for reason, count in summary["left_out"]["scans"].items():
        if "calibrate" in reason:
            uncalibrated_scans += count
        else:
            other_losses[reason] = count
    yield from loss_warnings("MS1 scans", all_scans, other_losses)

    # The empty ends of a gradient cannot be calibrated in any run, and cost no peptide.
    lost_peptides = summary["left_out"]["peptides"].get(UNCALIBRATED, 0)
    many_scans = uncalibrated_scans >= LARGE_SHARE * all_scans
    many_peptides = lost_peptides >= _NOTICEABLE_LOSS * summary["peptides"]
    if lost_peptides and (many_scans or many_peptides):
        yield (
            f"{uncalibrated_scans:,} of {all_scans:,} MS1 scans have too few identified "
            f"ions to calibrate, which costs {lost_peptides:,} peptides all of their scans; "
            f"{summary['csds']:,} of {summary['peptides']:,} got a CSD.{_adaptive_hint(summary)}"
        )


def _unreadable_rows(summary: Summary) -> Iterator[str]:
    unreadable = {
        reason: count
        for reason, count in summary["left_out"]["rows"].items()
        if reason.startswith(_UNREADABLE_REASONS)
    }
    if unreadable:
        yield f"Some identifications could not be used ({counted(unreadable)})."


def _is_published(summary: Summary) -> bool:
    return summary["method"] == "published"


def _adaptive_hint(summary: Summary) -> str:
    return " The adaptive method may read more." if _is_published(summary) else ""
