"""The settings of a simulated run: its chromatography, its spray and its instrument."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Design:
    seed: int = 0

    # Chromatography
    scans: int = 600  # MS1 scans
    cycle_s: float = 1.2  # from one to the next
    peak_scans: float = 4.0  # standard deviation of an elution peak

    window: tuple[float, float] = (300.0, 1800.0)  # the scan window in m/z

    # Charging
    beta: float = 1.0  # the run's batch factor
    swing: float = 0.2  # standard deviation of each scan's log charging factor
    competition: float = 0.6  # fall in log signal per unit of swing

    # Intensities
    floor: float = 1e4  # fainter peaks are not recorded
    apex_over_floor: float = 150.0  # for the median peptide, all its peaks together
    abundance_sd: float = 1.2  # of the logarithm of a peptide's abundance
    intensity_cv: float = 0.06  # the relative noise of a tall peak
    floor_cv: float = 0.25  # more noise, at the floor; it falls with the root of the intensity

    # Errors in m/z
    offset_ppm: float = 2.0
    drift_ppm: float = 1.5  # over time, and again over m/z
    jitter_ppm: float = 0.4  # from scan to scan
    scatter_ppm: float = 0.7  # of a tall peak; three times as much at the floor
    resolution: float = 60_000  # at m/z 400

    # What gets in the way
    interference: float = 2.0  # unidentified peptides per peptide of the digest
    noise_peaks: int = 200  # per scan
    identified: float = 1.0  # share of the detectable peptides
