"""Taking the trend in residue mass out of the regressions' coefficients."""

import numpy as np
import pandas as pd

from pepcharge.analysis.basicity import NON_BASIC


def adjust_for_mass(coefficients: pd.DataFrame, delta: float) -> pd.DataFrame:
    """Add `mass_adjusted`: the non-basic coefficients less their trend in mass."""
    table = coefficients.reset_index(drop=True)
    table.insert(4, "mass_adjusted", np.nan)
    for _, group in table[table["feature"].isin(NON_BASIC)].groupby(["run", "region"]):
        mass, value = (group[name].to_numpy(float) for name in ("residue_mass", "coefficient"))
        table.loc[group.index, "mass_adjusted"] = huber_residuals(mass, value, delta)
    return table


def huber_residuals(x: np.ndarray, y: np.ndarray, delta: float) -> np.ndarray:
    from scipy.optimize import minimize
    from scipy.special import huber

    design = np.column_stack([np.ones(len(x)), (x - x.mean()) / max(x.std(), 1e-9)])

    def loss(line: np.ndarray) -> tuple[float, np.ndarray]:
        residual = y - design @ line
        return huber(delta, residual).sum() / delta, -design.T @ np.clip(residual / delta, -1, 1)

    start = np.linalg.lstsq(design, y)[0]
    return y - design @ minimize(loss, start, jac=True, options={"gtol": 1e-9}).x
