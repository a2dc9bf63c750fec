"""Fitting mean charge as a rising function of peptide mass, for each basic site count."""

import io
from contextlib import redirect_stdout
from typing import NamedTuple

import numpy as np
import pandas as pd
from pygam import LinearGAM
from pygam.terms import SplineTerm

from pepcharge.analysis.regions import SITE_COUNTS
from pepcharge.analysis.settings import TrendSettings
from pepcharge.support.log import log

_GRID_STEP_DA = 25


class TrendPoint(NamedTuple):
    """A row of `trends.tsv`: the fitted mean charge at one mass, in Da."""

    run: str
    basic_sites: int
    mass: float
    mean_charge: float
    converged: bool


def fit_trends(csds: pd.DataFrame, settings: TrendSettings) -> pd.DataFrame:
    """Fit a trend to each run and basic site count that has enough peptides.

    Returns a table of `TrendPoint`s, at every multiple of 25 Da within those peptides' masses.
    """
    points = []
    csds = csds[csds["basic_sites"].isin(SITE_COUNTS)]
    for (run, basic_sites), group in csds.groupby(["run", "basic_sites"], observed=True):
        described = f"{run}, {basic_sites} basic sites: {len(group)} peptides"
        if len(group) < settings.min_trend_peptides:
            log.info(f"{described}, too few.")
            continue
        log.info(f"{described}.")

        masses = group["mass"].to_numpy()
        grid = _mass_grid(masses)
        if len(grid) == 0:
            continue
        model = _fit_rising_spline(masses, group["mean_charge"].to_numpy(), settings)
        # pyGAM returns a model whether or not it converged.
        last_step = model.logs_["diffs"][-1]
        converged = last_step < model.tol
        for mass, mean_charge in zip(grid, model.predict(grid[:, np.newaxis]), strict=True):
            points.append(TrendPoint(run, basic_sites, mass, mean_charge, converged))
    return pd.DataFrame(points, columns=TrendPoint._fields)


def _mass_grid(masses: np.ndarray) -> np.ndarray:
    """Return the multiples of the grid's step that lie within the range of `masses`."""
    first_multiple = np.ceil(masses.min() / _GRID_STEP_DA)
    return _GRID_STEP_DA * np.arange(first_multiple, masses.max() / _GRID_STEP_DA)


def _fit_rising_spline(
    masses: np.ndarray, mean_charges: np.ndarray, settings: TrendSettings
) -> LinearGAM:
    spline = SplineTerm(
        feature=0,
        n_splines=settings.trend_splines,
        spline_order=3,
        lam=settings.trend_smoothing,
        constraints="monotonic_inc",
    )
    # pyGAM prints a line when a fit does not converge. The table records that instead.
    with redirect_stdout(io.StringIO()), np.errstate(all="ignore"):
        return LinearGAM(spline).fit(masses[:, np.newaxis], mean_charges)
