"""The thresholds of the analyses, which are the section `analysis` of the configuration.

Each rule has its own model, so that a changed threshold reruns only the rules that use it.
`AnalysisSettings` gathers them all.
"""

from typing import Annotated

from pydantic import Field

from pepcharge.support.settings import Settings, key

Pair = Annotated[list[str], Field(min_length=2, max_length=2)]

# The two co-eluting peptides whose gap in 3+ share Xu et al. (2023) quote.
PAPERS_FLUCTUATION_PAIR = ["SNEILTAIIQGMR", "ALPFWNEEIVPQIK"]


class ComparisonSettings(Settings):
    min_common_peptides: int = key(
        200, "Two runs are compared if they share this many peptides.", ge=1
    )


class TrendSettings(Settings):
    trend_splines: int = key(20, "Cubic splines in a trend.", ge=4)
    trend_smoothing: float = key(5.0, "A trend's smoothing parameter.", ge=0)
    min_trend_peptides: int = key(30, "A trend needs this many peptides.", ge=4)
    representative_runs: list[str] = key(
        [], "The runs of Figures 2, S3 and S4. By default, each source's run with most CSDs."
    )


class RegionSettings(Settings):
    region_penalty: float = key(0.01, "The regressions' L2 penalty.", ge=0)
    thin_region_peptides: int = key(
        100, "A region counts with more peptides than this on both charges.", ge=0
    )


class MassAdjustmentSettings(Settings):
    huber_delta: float = key(
        0.01, "Where the Huber loss of the mass adjustment turns linear.", gt=0
    )


class FluctuationSettings(Settings):
    min_shared_scans: int = key(10, "A co-eluting pair needs this many common scans.", ge=3)
    thin_run_pairs: int = key(15, "A run's fluctuations count with more pairs than this.", ge=0)
    fluctuation_pair: Pair = key(
        PAPERS_FLUCTUATION_PAIR, "Two peptides for Figure S8b and its claims, if they co-elute."
    )


class AnalysisSettings(
    ComparisonSettings, TrendSettings, RegionSettings, MassAdjustmentSettings, FluctuationSettings
):
    batch_pairs: list[Pair] = key(
        [],
        "The two pairs of runs in Figure S2, each two names. The second run is corrected to the "
        "first.",
        max_length=2,
    )
