"""The settings of a fit, as both the command line and the workflow pass them on.

This is a plain dataclass because the rules' environment has no pydantic. `section.py` declares the
same keys for the configuration, and a test keeps the defaults of the two in step.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pepcharge.support.errors import InputError

DEFAULT_MIN_R2 = 0.8  # of a calibration curve
DEFAULT_FOLDS = 10  # as in the paper
MAX_COMPOUNDS_TO_FIT = 2000  # validation repeats the whole fit for each compound


@dataclass(frozen=True)
class FitSettings:
    """How a model is fitted and validated. The numbers of draws and shuffles are the paper's."""

    select: bool = False  # whether to choose the terms, as `selection.py` describes
    terms: Sequence[str] | None = None  # the terms to fit; None for the paper's
    properties: Sequence[str] | None = None  # that selection may add; None for the paper's
    max_penalty: float | None = None  # only compounds with a lower penalty_total are fitted
    folds: int | None = None  # None for the sheet's own folds, or else DEFAULT_FOLDS
    draws: int = 100  # Monte Carlo draws for each partner
    shuffles: int = 5  # rounds of y-randomisation
    seed: int = 1  # of the draws, the folds and the shuffles

    def __post_init__(self) -> None:
        if self.select and self.terms:
            raise InputError(
                "terms", "they cannot be both named and selected", "Drop one of the two."
            )
        if self.max_penalty is not None and not 0 < self.max_penalty < math.inf:
            raise InputError("max penalty", f"it is {self.max_penalty}", "Give a positive number.")
        if self.folds is not None:
            _check_range("folds", self.folds, lowest=2, highest=MAX_COMPOUNDS_TO_FIT)
        _check_range("draws", self.draws, lowest=1, highest=10_000)
        _check_range("shuffles", self.shuffles, lowest=1, highest=1000)
        _check_range("seed", self.seed, lowest=0, highest=2**32)


def _check_range(name: str, value: int, *, lowest: int, highest: int) -> None:
    if not lowest <= value <= highest:
        raise InputError(name, f"it is {value}", f"Give {lowest} to {highest}.")
