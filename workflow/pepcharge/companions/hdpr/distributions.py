"""The tables behind the paper's Figures 1 to 3, which show how a proteome follows the rule."""

import numpy as np
import pandas as pd

from pepcharge.companions.hdpr.fit import Fit, ideal_denominators
from pepcharge.companions.hdpr.rule import distance, predicted_mantissa

EXAMPLE_MASSES = np.array([815.4137, 2442.2763])  # Da; the two of the paper's Figure 1
_EXAMPLE_DENOMINATORS = np.arange(300.0, 4001, 2)

_DENOMINATOR_BIN_WIDTH = 20
_DISTANCE_EDGES = np.linspace(0, 0.5, 101)  # Da
_MANTISSA_EDGES = np.linspace(0, 1, 101)
_DENSITY_BIN_WIDTH = 20  # Da
_LOSS_BIN_WIDTH = 50  # Da


def denominator_curves() -> pd.DataFrame:
    """Return Figure 1: two masses' predicted decimals and their distance, by denominator."""
    curves = []
    for mass, ideal in zip(EXAMPLE_MASSES, ideal_denominators(EXAMPLE_MASSES), strict=True):
        curve = {
            "mass": mass,
            "mantissa": mass % 1,
            "ideal_denominator": ideal,
            "denominator": _EXAMPLE_DENOMINATORS,
            "predicted_mantissa": predicted_mantissa(mass, _EXAMPLE_DENOMINATORS),
            "distance_da": distance(mass, _EXAMPLE_DENOMINATORS),
        }
        curves.append(pd.DataFrame(curve))
    return pd.concat(curves, ignore_index=True)


def histograms(fit: Fit) -> pd.DataFrame:
    """Return Figure 2: the peptides by their ideal denominator, and by their distance in Da.

    A row is a bin of one `quantity`, from `low` to `high`. `mark` is the value fitted from it.
    """
    ideal = ideal_denominators(fit.masses)
    ideal_edges = _bin_edges(ideal, _DENOMINATOR_BIN_WIDTH)
    by_denominator = _histogram("denominator", ideal, ideal_edges, mark=fit.mean_denominator)
    distances = distance(fit.masses, fit.denominator)
    by_distance = _histogram("distance_da", distances, _DISTANCE_EDGES, mark=fit.tolerance_da)
    table = pd.concat([by_denominator, by_distance], ignore_index=True)
    return table.assign(coverage=fit.coverage)


def mantissa_density(fit: Fit) -> pd.DataFrame:
    """Return Figure 3A and B: the number of peptides in each cell of mass and decimals."""
    mass_edges = _bin_edges(fit.masses, _DENSITY_BIN_WIDTH)
    counts, _, _ = np.histogram2d(fit.masses, fit.masses % 1, (mass_edges, _MANTISSA_EDGES))
    mass_bin, mantissa_bin = np.unravel_index(np.arange(counts.size), counts.shape)
    return pd.DataFrame(
        {
            "mass_low": mass_edges[mass_bin],
            "mass_high": mass_edges[mass_bin + 1],
            "mantissa_low": _MANTISSA_EDGES[mantissa_bin],
            "mantissa_high": _MANTISSA_EDGES[mantissa_bin + 1],
            "peptides": counts.ravel().astype(int),
        }
    )


def losses_by_mass(fit: Fit) -> pd.DataFrame:
    """Return Figure 3C to E: the peptides by mass, and those beyond each fitted tolerance."""
    edges = _bin_edges(fit.masses, _LOSS_BIN_WIDTH)
    distance_da = distance(fit.masses, fit.denominator)
    distance_ppm = distance_da / fit.masses * 1e6
    return pd.DataFrame(
        {
            "mass_low": edges[:-1],
            "mass_high": edges[1:],
            "peptides": _counts(fit.masses, edges),
            "beyond_da": _counts(fit.masses[distance_da > fit.tolerance_da], edges),
            "beyond_ppm": _counts(fit.masses[distance_ppm > fit.tolerance_ppm], edges),
            "denominator": fit.denominator,
            "tolerance_da": fit.tolerance_da,
            "tolerance_ppm": fit.tolerance_ppm,
        }
    )


def _histogram(quantity: str, values: np.ndarray, edges: np.ndarray, mark: float) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "quantity": quantity,
            "low": edges[:-1],
            "high": edges[1:],
            "peptides": _counts(values, edges),
            "mark": mark,
        }
    )


def _counts(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    counts, _ = np.histogram(values, edges)
    return counts


def _bin_edges(values: np.ndarray, width: float) -> np.ndarray:
    """Multiples of the width, from the last at or below all values to the first above them."""
    first = values.min() // width
    last = values.max() // width + 1
    return np.arange(first, last + 1) * width
