"""Mean charge as a rising function of mass, for each basic site count."""

from __future__ import annotations

import io
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from pepcharge.support.log import log

if TYPE_CHECKING:
    from pepcharge.analysis.settings import TrendSettings

SITE_COUNTS = (1, 2, 3, 4, 5)
_GRID_DA = 25


def fit_trends(csds: pd.DataFrame, settings: TrendSettings) -> pd.DataFrame:
    """The curves, every 25 Da over the masses that each run and site count has."""
    from pygam import LinearGAM, s

    curves = []
    chosen = csds[csds["basic_sites"].isin(SITE_COUNTS)]
    for (run, sites), group in chosen.groupby(["run", "basic_sites"], observed=True):
        enough = len(group) >= settings.min_trend_peptides
        log.info(f"{run}, {sites} basic sites: {len(group)} peptides{', too few' * (not enough)}.")
        if not enough:
            continue
        mass = group["mass"].to_numpy()
        grid = _GRID_DA * np.arange(np.ceil(mass.min() / _GRID_DA), mass.max() / _GRID_DA)
        if not len(grid):
            continue
        term = s(
            0,
            n_splines=settings.trend_splines,
            spline_order=3,
            lam=settings.trend_smoothing,
            constraints="monotonic_inc",
        )
        with redirect_stdout(io.StringIO()), np.errstate(all="ignore"):
            model = LinearGAM(term).fit(mass[:, None], group["mean_charge"].to_numpy())
        converged = model.logs_["diffs"][-1] < model.tol
        fitted = model.predict(grid[:, None])
        curves += [(run, sites, *point, converged) for point in zip(grid, fitted, strict=True)]
    return pd.DataFrame(curves, columns=["run", "basic_sites", "mass", "mean_charge", "converged"])
