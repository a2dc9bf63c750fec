"""The half decimal place rule itself, and the paper's values for it.

The decimals of a peptide's neutral monoisotopic mass, which the paper calls its mantissa, grow in
proportion to the mass. They come back to zero at a mass of about 2000 Da, the "denominator".
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from pepcharge.support.errors import InputError

# The arithmetic here serves one number or a numpy array alike. numpy itself is not imported,
# because the command line's help reads this module's defaults.
NumberOrArray = Any

# The paper's values for human tryptic peptides with carbamidomethyl cysteine.
DENOMINATOR = 2011.0
TOLERANCE_DA = 0.15
TOLERANCE_PPM = 100.0

# The tolerances that the paper's Table 1 compares.
TABLE_1_DA = (0.1, 0.15, 0.2, 0.25)
TABLE_1_PPM = (75.0, 100.0, 125.0, 150.0)

# The lowest and the highest tolerance that is accepted, by unit.
_TOLERANCE_RANGE = {"Da": (0.001, 0.499), "ppm": (1, 1000)}


def predicted_mantissa(mass: NumberOrArray, denominator: NumberOrArray) -> NumberOrArray:
    """Return the decimals that a peptide of this neutral mass should have (equation 1.2)."""
    return (mass / denominator) % 1


def distance(mass: NumberOrArray, denominator: NumberOrArray) -> NumberOrArray:
    """Return the Da between a mass's predicted and actual decimals (equation 1.3).

    It is measured the short way round, so .9 and .1 are 0.2 apart, and it is at most 0.5.
    """
    difference = abs(predicted_mantissa(mass, denominator) - mass % 1)
    return 0.5 - abs(difference - 0.5)


@dataclass(frozen=True)
class Rule:
    """A filter: the line that peptide masses follow, and how far from it they may lie."""

    tolerance: float = TOLERANCE_DA
    unit: str = "Da"  # of the tolerance: "Da", or "ppm" of the neutral mass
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
        check_denominator(self.denominator)

    @property
    def label(self) -> str:
        """The tolerance with its unit, such as `0.15 Da`."""
        return f"{self.tolerance:g} {self.unit}"

    def tolerance_da(self, mass: NumberOrArray) -> NumberOrArray:
        """Return the tolerance in Da at this neutral mass."""
        if self.unit == "ppm":
            return self.tolerance * mass / 1e6
        return self.tolerance

    def accepts(self, mass: NumberOrArray) -> NumberOrArray:
        """Return whether a neutral monoisotopic mass passes. A NaN does not."""
        return distance(mass, self.denominator) <= self.tolerance_da(mass)


def check_denominator(denominator: float) -> None:
    """Raise InputError unless the denominator is within a generous range."""
    if not 100 <= denominator <= 100_000:
        raise InputError(
            "denominator",
            f"{denominator:g} is outside 100 to 100,000",
            "Peptides have about 2000; `pepcharge hdpr fit` finds it for a proteome.",
        )


def rules_for(
    tolerances_da: Iterable[float], tolerances_ppm: Iterable[float], denominator: float
) -> list[Rule]:
    """Return a rule for each distinct tolerance, those in Da first."""
    rules = [Rule(tolerance, "Da", denominator) for tolerance in tolerances_da]
    rules += [Rule(tolerance, "ppm", denominator) for tolerance in tolerances_ppm]
    return list(dict.fromkeys(rules))
