"""The planted charging model: two regimes with their own residue effects, like the paper's."""

from collections.abc import Sequence

import numpy as np

from pepcharge.chemistry.csd import CHARGES
from pepcharge.chemistry.peptide import Peptide

# Log-odds of one more charge, per residue, beyond the effect of its mass.
OVERCHARGING = {"Q": 0.4, "D": -0.45, "N": -0.15, "E": -0.05, "S": -0.1, "Y": -0.1, "W": 0.1} | {
    letter: 0.15 for letter in "AVIL"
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

# For 2+ to 5+: the mass at even odds with one charge fewer, and the mass per unit of log-odds.
_UNDER = ((500, 110), (1400, 230), (2150, 320), (2900, 380))
_OVER = ((1200, 160), (2400, 240), (3450, 270), (4700, 300))
_SPARE_SITE = 1.6


def planted_csds(peptides: Sequence[Peptide], quirk: np.ndarray) -> np.ndarray:
    """Each peptide's CSD. `quirk` is the log-odds that its composition does not explain."""
    mass = np.array([peptide.mass for peptide in peptides])
    sites = np.array([peptide.basic_sites for peptide in peptides])
    over = np.array([_effect(peptide, OVERCHARGING) for peptide in peptides])
    under = np.array(
        [
            _effect(peptide, UNDERCHARGING) + N_TERMINAL_UNDERCHARGING.get(peptide.sequence[0], 0)
            for peptide in peptides
        ]
    )
    steps = [np.zeros(len(mass))]
    for charge, (u_mass, u_scale), (o_mass, o_scale) in zip(
        CHARGES[1:], _UNDER, _OVER, strict=True
    ):
        on_a_site = (mass - u_mass) / u_scale + under + _SPARE_SITE * (sites - charge)
        steps.append(np.where(charge <= sites, on_a_site, (mass - o_mass) / o_scale + over) + quirk)
    energy = np.cumsum(steps, axis=0).T
    weights = np.exp(energy - energy.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def _effect(peptide: Peptide, effects: dict[str, float]) -> float:
    return sum(effect * peptide.sequence.count(letter) for letter, effect in effects.items())
