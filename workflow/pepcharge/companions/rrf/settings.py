"""The choices of a fit. The command line reads their defaults here, so this imports little."""

from collections.abc import Sequence
from dataclasses import dataclass

from pepcharge.support.errors import InputError

MIN_R2 = 0.8  # of a calibration curve
MOST_DRAWS, MOST_SHUFFLES = 10_000, 1000


@dataclass(frozen=True)
class Settings:
    select: bool = False
    terms: Sequence[str] | None = None  # None: the paper's
    properties: Sequence[str] | None = None  # None: those of the paper's that the sheet has
    max_penalty: float | None = None
    folds: int | None = None  # None: the sheet's own, else 10
    draws: int = 100
    shuffles: int = 5
    seed: int = 1

    def __post_init__(self) -> None:
        if self.select and self.terms:
            raise InputError(
                "terms", "they cannot be both named and selected", "Drop one of the two."
            )
        if self.max_penalty is not None and not 0 < self.max_penalty < float("inf"):
            raise InputError("max penalty", f"it is {self.max_penalty}", "Give a positive number.")
        for name, low, high in (
            ("folds", 2, 2000),
            ("draws", 1, MOST_DRAWS),
            ("shuffles", 1, MOST_SHUFFLES),
            ("seed", 0, 2**32),
        ):
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise InputError(name, f"it is {value}", f"Give {low} to {high}.")
