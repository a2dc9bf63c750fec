"""The tables behind the paper's Figures 1 to 3."""

import numpy as np
import pandas as pd

from pepcharge.companions.hdpr.fit import Fit, ideal_denominators
from pepcharge.companions.hdpr.rule import distance, predicted_mantissa

EXAMPLE_MASSES = (815.4137, 2442.2763)  # the two of the paper's Figure 1
_MASS_BIN, _DENSITY_MASS_BIN, _MANTISSA_BINS = 50, 20, 100


def denominator_curves() -> pd.DataFrame:
    """Figure 1: predicted decimals and their distance from the actual ones, by denominator."""
    denominators = np.arange(300.0, 4001, 2)
    curves = []
    for mass, ideal in zip(
        EXAMPLE_MASSES, ideal_denominators(np.array(EXAMPLE_MASSES)), strict=True
    ):
        curve = {
            "mass": mass,
            "mantissa": mass % 1,
            "ideal_denominator": ideal,
            "denominator": denominators,
            "predicted_mantissa": predicted_mantissa(mass, denominators),
            "distance_da": distance(mass, denominators),
        }
        curves.append(pd.DataFrame(curve))
    return pd.concat(curves, ignore_index=True)


def histograms(fit: Fit) -> pd.DataFrame:
    """Figure 2: peptides by ideal denominator and by distance. `mark` is the fitted value."""
    ideal = ideal_denominators(fit.masses)
    parts = [
        ("denominator", ideal, _edges(ideal, 20), fit.mean_denominator),
        (
            "distance_da",
            distance(fit.masses, fit.denominator),
            np.linspace(0, 0.5, 101),
            fit.tolerance_da,
        ),
    ]
    return pd.concat(
        pd.DataFrame(
            {
                "quantity": name,
                "low": edges[:-1],
                "high": edges[1:],
                "peptides": np.histogram(values, edges)[0],
                "mark": mark,
                "coverage": fit.coverage,
            }
        )
        for name, values, edges, mark in parts
    ).reset_index(drop=True)


def mantissa_density(fit: Fit) -> pd.DataFrame:
    """Figure 3A and B: peptides in each cell of mass and decimals."""
    counts, masses, mantissas = np.histogram2d(
        fit.masses,
        fit.masses % 1,
        (_edges(fit.masses, _DENSITY_MASS_BIN), np.linspace(0, 1, _MANTISSA_BINS + 1)),
    )
    row, column = np.indices(counts.shape).reshape(2, -1)
    return pd.DataFrame(
        {
            "mass_low": masses[row],
            "mass_high": masses[row + 1],
            "mantissa_low": mantissas[column],
            "mantissa_high": mantissas[column + 1],
            "peptides": counts.ravel().astype(int),
        }
    )


def losses_by_mass(fit: Fit) -> pd.DataFrame:
    """Figure 3C to E: peptides by mass, and those beyond each fitted tolerance."""
    edges = _edges(fit.masses, _MASS_BIN)
    away = distance(fit.masses, fit.denominator)
    return pd.DataFrame(
        {
            "mass_low": edges[:-1],
            "mass_high": edges[1:],
            "peptides": np.histogram(fit.masses, edges)[0],
            "beyond_da": np.histogram(fit.masses[away > fit.tolerance_da], edges)[0],
            "beyond_ppm": np.histogram(
                fit.masses[away / fit.masses * 1e6 > fit.tolerance_ppm], edges
            )[0],
            "denominator": fit.denominator,
            "tolerance_da": fit.tolerance_da,
            "tolerance_ppm": fit.tolerance_ppm,
        }
    )


def _edges(values: np.ndarray, width: float) -> np.ndarray:
    return np.arange(values.min() // width, values.max() // width + 2) * width
