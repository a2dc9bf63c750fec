"""Every threshold of the per-run steps. A class per step, so that a change reruns only that step.

The defaults are the published ones. The configuration schema documents them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

MAX_CHARGE = 5
CHARGES = tuple(range(1, MAX_CHARGE + 1))
P_COLUMNS = [f"p{charge}" for charge in CHARGES]
I_COLUMNS = [f"i{charge}" for charge in CHARGES]
METHODS = ("published", "adaptive")


@dataclass(frozen=True)
class CentroidingParameters:
    min_event_intensity: float = 100
    min_peak_intensity: float = 500
    keep_zero_points: bool = True


@dataclass(frozen=True)
class IdentificationParameters:
    q_value: float = 0.01
    fixed_modifications: str | None = None


@dataclass(frozen=True)
class WindowParameters:
    max_window_min: float = 5.0
    trace_ppm: float = 10.0
    match_reach_min: float = 0.3


@dataclass(frozen=True)
class CalibrationParameters:
    max_offset_mz: float = 0.05
    outlier_spreads: float = 3.0
    thin_scan_offsets: int = 5


@dataclass(frozen=True)
class ExtractionParameters:
    match_spreads: float = 1.0
    extraneous_spreads: float = 2.5
    absent_spreads: float = 5.0
    min_cosine: float = 0.98
    extraneous_ratio: float = 0.5


@dataclass(frozen=True)
class AdaptiveParameters:
    match_sigmas: float = 4.5
    identity_sigmas: float = 3.5
    remove_swing: bool = True


@dataclass(frozen=True)
class Parameters:
    method: str = "published"
    centroiding: CentroidingParameters = field(default_factory=CentroidingParameters)
    identifications: IdentificationParameters = field(default_factory=IdentificationParameters)
    windows: WindowParameters = field(default_factory=WindowParameters)
    calibration: CalibrationParameters = field(default_factory=CalibrationParameters)
    extraction: ExtractionParameters = field(default_factory=ExtractionParameters)
    adaptive: AdaptiveParameters = field(default_factory=AdaptiveParameters)

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "Parameters":
        """From the sections of a configuration that bear these names; others are ignored."""
        sections = {
            entry.name: entry.default_factory(**config.get(entry.name, {}))
            for entry in fields(cls)
            if callable(entry.default_factory)
        }
        return cls(config.get("method", cls.method), **sections)
