"""The thresholds of the analyses, and how an analysis declines a study that is too small."""

from collections.abc import Sequence
from dataclasses import dataclass


class TooFew(Exception):
    """Not bad input: the study lacks what an analysis needs. The argument says what."""


@dataclass(frozen=True)
class AnalysisParameters:
    min_common_peptides: int = 200
    trend_splines: int = 20
    trend_smoothing: float = 5
    min_trend_peptides: int = 30
    region_penalty: float = 0.01
    thin_region_peptides: int = 100
    huber_delta: float = 0.01
    min_shared_scans: int = 10
    thin_run_pairs: int = 15
    representative_runs: Sequence[str] = ()
    batch_pairs: Sequence[Sequence[str]] = ()
    fluctuation_pair: Sequence[str] = ("SNEILTAIIQGMR", "ALPFWNEEIVPQIK")
