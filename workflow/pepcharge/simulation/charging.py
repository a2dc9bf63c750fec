"""The planted charging model, which gives each simulated peptide its true CSD.

Like the paper's, it has two regimes, each with its own effects of residues. A peptide is
undercharged while it has a basic site for each proton, and overcharged beyond that.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pepcharge.chemistry.csd import CHARGES
from pepcharge.chemistry.peptide import Peptide

# What each residue adds to the log odds of one more charge, beyond the effect of its mass.
OVERCHARGING = {
    "Q": 0.4,
    "D": -0.45,
    "N": -0.15,
    "E": -0.05,
    "S": -0.1,
    "Y": -0.1,
    "W": 0.1,
    "A": 0.15,
    "V": 0.15,
    "I": 0.15,
    "L": 0.15,
}
UNDERCHARGING = {
    "P": 0.45,
    "F": 0.15,
    "N": 0.1,
    "G": 0.1,
    "W": -0.2,
    "M": -0.2,
    "A": -0.12,
    "T": -0.15,
}
N_TERMINAL_UNDERCHARGING = {"P": 0.9, "R": -1.6, "K": -1.3, "H": -1.0, "E": -0.4, "D": -0.3}
_LOG_ODDS_PER_SPARE_SITE = 1.6


class _MassEffect(NamedTuple):
    """How the odds of a charge against one charge fewer rise with mass."""

    even_odds_da: float
    da_per_log_odds: float

    def log_odds(self, mass: np.ndarray) -> np.ndarray:
        return (mass - self.even_odds_da) / self.da_per_log_odds


_UNDERCHARGED_BY_CHARGE = {
    2: _MassEffect(500, 110),
    3: _MassEffect(1400, 230),
    4: _MassEffect(2150, 320),
    5: _MassEffect(2900, 380),
}
_OVERCHARGED_BY_CHARGE = {
    2: _MassEffect(1200, 160),
    3: _MassEffect(2400, 240),
    4: _MassEffect(3450, 270),
    5: _MassEffect(4700, 300),
}


def planted_csds(peptides: Sequence[Peptide], unexplained: np.ndarray) -> np.ndarray:
    """Return the true shares, by peptide and charge.

    `unexplained` is each peptide's log odds of one more charge that its sequence does not explain.
    """
    mass = np.array([peptide.mass for peptide in peptides])
    sites = np.array([peptide.basic_sites for peptide in peptides])
    over_effect = np.array([_residue_effect(peptide, OVERCHARGING) for peptide in peptides])
    under_effect = np.array([_undercharging_effect(peptide) for peptide in peptides])

    # The log odds of each charge against the one before it. 1+ is the reference.
    steps = [np.zeros(len(mass))]
    for z in CHARGES[1:]:
        spare_sites = sites - z
        undercharged = _UNDERCHARGED_BY_CHARGE[z].log_odds(mass) + under_effect
        undercharged += _LOG_ODDS_PER_SPARE_SITE * spare_sites
        overcharged = _OVERCHARGED_BY_CHARGE[z].log_odds(mass) + over_effect
        steps.append(np.where(spare_sites >= 0, undercharged, overcharged) + unexplained)

    logits = np.cumsum(steps, axis=0).T
    weights = np.exp(logits - logits.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def _undercharging_effect(peptide: Peptide) -> float:
    of_first_residue = N_TERMINAL_UNDERCHARGING.get(peptide.sequence[0], 0)
    return _residue_effect(peptide, UNDERCHARGING) + of_first_residue


def _residue_effect(peptide: Peptide, effects: dict[str, float]) -> float:
    return sum(effect * peptide.sequence.count(letter) for letter, effect in effects.items())
