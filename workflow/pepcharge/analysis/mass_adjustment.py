"""Taking the trend in residue mass out of the intrinsic basicities.

A heavier peptide holds more charge, so a heavy residue has a high coefficient for that reason
alone. What remains after a robust line in mass is subtracted is the mass-adjusted basicity.
"""

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import huber

from pepcharge.analysis.regions import NON_BASIC

_SMALLEST_SPREAD = 1e-9  # avoids a division by zero if all x are equal
_GRADIENT_TOLERANCE = 1e-9


def adjust_for_mass(coefficients: pd.DataFrame, delta: float) -> pd.DataFrame:
    """Return the table of coefficients with a further column, `mass_adjusted`, in log odds.

    Each run and region gets its own line, through the coefficients of the non-basic residues, and
    the column is NaN for all other features. `delta` is that of `huber_residuals`.
    """
    table = coefficients.reset_index(drop=True)
    table.insert(table.columns.get_loc("coefficient") + 1, "mass_adjusted", np.nan)
    non_basic = table[table["feature"].isin(NON_BASIC)]
    for _, fit in non_basic.groupby(["run", "region"]):
        mass = fit["residue_mass"].to_numpy(float)
        coefficient = fit["coefficient"].to_numpy(float)
        table.loc[fit.index, "mass_adjusted"] = huber_residuals(mass, coefficient, delta)
    return table


def huber_residuals(x: np.ndarray, y: np.ndarray, delta: float) -> np.ndarray:
    """Return y minus the straight line in x that minimises the Huber loss.

    The loss of a residual r is r^2 / 2 where |r| <= delta, and delta * (|r| - delta / 2) beyond,
    so that a few outlying points hardly move the line.
    """
    standardised_x = (x - x.mean()) / max(x.std(), _SMALLEST_SPREAD)
    design = np.column_stack([np.ones(len(x)), standardised_x])

    def loss_and_gradient(intercept_and_slope: np.ndarray) -> tuple[float, np.ndarray]:
        # Both are divided by delta, so that one tolerance suits any delta.
        residuals = y - design @ intercept_and_slope
        loss = huber(delta, residuals).sum() / delta
        gradient = -design.T @ np.clip(residuals / delta, -1, 1)
        return loss, gradient

    least_squares_line = np.linalg.lstsq(design, y)[0]
    best = minimize(
        loss_and_gradient, least_squares_line, jac=True, options={"gtol": _GRADIENT_TOLERANCE}
    )
    return y - design @ best.x
