"""The rule itself. Plain arithmetic, so that it serves one mass or an array without numpy."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from pepcharge.support.errors import InputError

if TYPE_CHECKING:
    import numpy as np

Masses = TypeVar("Masses", float, "np.ndarray")

# The paper's values for human tryptic peptides with carbamidomethyl cysteine.
DENOMINATOR = 2011.0
TOLERANCE_DA, TOLERANCE_PPM = 0.15, 100.0
TABLE_DA, TABLE_PPM = (0.1, 0.15, 0.2, 0.25), (75.0, 100.0, 125.0, 150.0)

MAX_CHARGE = 200
_TOLERANCE_RANGE = {"Da": (0.001, 0.499), "ppm": (1, 1000)}


def predicted_mantissa(mass: Masses, denominator: Any) -> Masses:
    """The decimals that a peptide of this neutral mass should have (equation 1.2)."""
    return mass / denominator % 1


def distance(mass: Masses, denominator: Any) -> Masses:
    """Da from the predicted to the actual decimals, the short way round (equation 1.3)."""
    return 0.5 - abs(abs(predicted_mantissa(mass, denominator) - mass % 1) - 0.5)


@dataclass(frozen=True)
class Rule:
    """A filter: the line that peptide masses follow, and how far from it they may lie."""

    tolerance: float = TOLERANCE_DA
    unit: str = "Da"
    denominator: float = DENOMINATOR

    def __post_init__(self) -> None:
        low, high = _TOLERANCE_RANGE[self.unit]
        if not low <= self.tolerance <= high:
            raise InputError(
                "tolerance",
                f"{self.label} is outside {low} to {high} {self.unit}",
                f"No mass lies over 0.5 Da from the rule; {TOLERANCE_DA} Da and "
                f"{TOLERANCE_PPM:g} ppm are usual.",
            )
        if not 100 <= self.denominator <= 100_000:
            raise InputError(
                "denominator",
                f"{self.denominator:g} is outside 100 to 100,000",
                "Peptides have about 2000; `pepcharge hdpr fit` finds it for a proteome.",
            )

    @property
    def label(self) -> str:
        return f"{self.tolerance:g} {self.unit}"

    def allowed_da(self, mass: Any) -> Any:
        return self.tolerance * mass / 1e6 if self.unit == "ppm" else self.tolerance

    def accepts(self, mass: Any) -> Any:
        """Whether a neutral monoisotopic mass, or each of an array, passes."""
        return distance(mass, self.denominator) <= self.allowed_da(mass)


def rules_for(da: Any, ppm: Any, denominator: float) -> list[Rule]:
    """One rule for each distinct tolerance, Da first."""
    pairs = [(value, "Da") for value in da] + [(value, "ppm") for value in ppm]
    return [Rule(value, unit, denominator) for value, unit in dict.fromkeys(pairs)]
