"""The thresholds of the per-run steps. The published method's defaults are those of Xu et al.

Each class is a section of the configuration, and each of its fields a key. A name that ends in
`_min` is a time in minutes.
"""

from typing import Any, Literal

from pepcharge.readers.settings import IdentificationSettings
from pepcharge.support.settings import Settings, key, part


class CentroidingSettings(Settings):
    """The section `centroiding`: how spectra become centroids."""

    min_event_intensity: float = key(100.0, "timsTOF detector events must exceed this.", ge=0)
    min_peak_intensity: float = key(500.0, "timsTOF centroids must exceed this.", ge=0)
    keep_zero_points: bool = key(
        True,
        "Let the published method take points of zero intensity for peaks, as Xu et al.'s program "
        "does.",
    )


class WindowSettings(Settings):
    """The section `windows`: over which scans a peptide is looked for."""

    max_window_min: float = key(5.0, "Drop windows of this many minutes or more.", gt=0)
    trace_ppm: float = key(10.0, "Tolerance when tracing a match's elution.", gt=0)
    match_reach_min: float = key(
        0.3, "A match's window reaches at least this many minutes either way.", ge=0
    )


class CalibrationSettings(Settings):
    """The section `calibration`: the published method's correction of each scan's m/z."""

    only_for = "published"

    max_offset_mz: float = key(0.05, "Offsets beyond this do not count towards a spread.", gt=0)
    outlier_spreads: float = key(3.0, "Offsets beyond this many spreads do not calibrate.", gt=0)
    thin_scan_offsets: int = key(5, "Drop scans with this many offsets or fewer.", ge=0)


class ExtractionSettings(Settings):
    """The section `extraction`: when the published method calls a charge present or absent."""

    only_for = "published"

    match_spreads: float = key(
        1.0, "A present charge has its three peaks within this many spreads.", gt=0
    )
    extraneous_spreads: float = key(
        2.5, "An extraneous peak counts within this many spreads.", gt=0
    )
    absent_spreads: float = key(5.0, "An absent charge has no peak within this many spreads.", gt=0)
    min_cosine: float = key(
        0.98, "A present charge's envelope exceeds this cosine, from 0 to 1.", ge=0, le=1
    )
    extraneous_ratio: float = key(
        0.5, "An extraneous peak counts above this share of its neighbour.", ge=0
    )


class AdaptiveSettings(Settings):
    """The section `adaptive`: the adaptive method's matching and summing."""

    only_for = "adaptive"

    match_sigmas: float = key(4.5, "A peak matches within this many standard deviations.", gt=0)
    identity_sigmas: float = key(
        3.5,
        "How much doubt a peptide may carry. Lower gives fewer chance matches and fewer CSDs.",
        gt=0,
    )
    remove_swing: bool = key(True, "Take each scan's shared charging factor out.")


class MobilitySettings(Settings):
    """The section `mobility`: the adaptive method's use of ion mobility."""

    only_for = "adaptive"

    event_ppm: float = key(
        25.0, "With ion mobility, an isotope's events lie within this of its m/z.", gt=0, le=100
    )


class RunSettings(Settings):
    """All that decides one run's CSDs."""

    method: Literal["published", "adaptive"] = key(
        "published", "The extraction method: published or adaptive."
    )
    centroiding: CentroidingSettings = part(CentroidingSettings)
    identifications: IdentificationSettings = part(IdentificationSettings)
    windows: WindowSettings = part(WindowSettings)
    calibration: CalibrationSettings = part(CalibrationSettings)
    extraction: ExtractionSettings = part(ExtractionSettings)
    adaptive: AdaptiveSettings = part(AdaptiveSettings)
    mobility: MobilitySettings = part(MobilitySettings)

    def values_of(self, *names: str) -> dict[str, Any]:
        """Return the named settings, laid out as in the configuration.

        A name is that of a section, as `windows`, or of a key, as `analysis.huber_delta`. A section
        that only the other extraction method reads is left out, so that it reruns nothing.
        """
        values: dict[str, Any] = {}
        for name in names:
            section_name, _, key_name = name.partition(".")
            section = getattr(self, section_name)
            if not isinstance(section, Settings):  # a key outside any section, as `method`
                values[name] = section
            elif key_name:
                values.setdefault(section_name, {})[key_name] = getattr(section, key_name)
            elif section.only_for in ("", self.method):
                values[section_name] = section.model_dump()
        return values
