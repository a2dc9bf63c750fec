"""The tables that describe a fit. The figures draw these and compute nothing.

`layout.py` lists their columns. A term is known by the position of its column in the predictors.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.stats import gaussian_kde

from pepcharge.companions.rrf.descriptors import ENERGY_NAMES, parse_term, partners_in
from pepcharge.companions.rrf.energies import FRAME_COLUMNS, SERIES_KEY
from pepcharge.companions.rrf.model import Model
from pepcharge.companions.rrf.regression import least_squares, mean_absolute_error, r_squared
from pepcharge.companions.rrf.selection import Candidates, r2_of_draws
from pepcharge.companions.rrf.training import Standards
from pepcharge.companions.rrf.validation import can_fit

PAPER_PENALTY_CUTOFF = 300.0
_DENSITY_POINTS = 200


def coefficients(model: Model) -> pd.DataFrame:
    """Return the intercept and each term's coefficient, with standard errors and p-values."""
    fit = model.fit
    # The intercept is the prediction at the origin, and has that prediction's standard error.
    origin = np.zeros((1, len(model.terms)))
    intercept_error = fit.residual_sd * np.sqrt(fit.leverage(origin)[0])
    return pd.DataFrame(
        {
            "term": ["intercept", *model.terms],
            "coefficient": [fit.intercept, *fit.coefficients],
            "standard_error": [intercept_error, *fit.standard_errors],
            "p_value": [np.nan, *fit.p_values],
        }
    )


def search(standards: Standards, columns: Sequence[str], candidates: Candidates) -> pd.DataFrame:
    """Return every Monte Carlo draw with its fitted R2, the best of each partner first."""
    rows = []
    for partner, draws in candidates.draws.items():
        r2_values = r2_of_draws(standards.predictors, standards.responses, draws)
        for draw, r2 in zip(draws, r2_values, strict=True):
            names = " ".join(columns[term] for term in draw)
            rows.append({"partner": partner, "r2": r2, "terms": names})
    table = pd.DataFrame(rows, columns=["partner", "r2", "terms"])
    return table.sort_values(["partner", "r2"], ascending=[True, False])


def agreement(measured: Standards, terms: Sequence[int], max_penalty: float | None) -> pd.DataFrame:
    """Return the table of the paper's Figure 4: measured against fitted log RRF.

    The terms are fitted to all compounds, and also to those under the penalty cutoff if they are
    fewer and still enough.
    """
    term_values = measured.predictors[:, terms]

    def fit_subset(name: str, kept: np.ndarray) -> pd.DataFrame:
        responses = measured.responses[kept]
        fitted = least_squares(term_values[kept], responses).predict(term_values[kept])
        return pd.DataFrame(
            {
                "subset": name,
                "code": measured.codes[kept],
                "log_rrf": responses,
                "fitted": fitted,
                "r2": r_squared(responses, fitted),
                "mae": mean_absolute_error(responses, fitted),
            }
        )

    subsets = []
    if measured.penalties is not None:
        cutoff = max_penalty or PAPER_PENALTY_CUTOFF
        is_under = measured.penalties < cutoff
        if not is_under.all() and can_fit(term_values[is_under], measured.responses[is_under]):
            subsets.append(fit_subset(f"penalty under {cutoff:g}", is_under))
    subsets.append(fit_subset("all compounds", np.full(len(measured.codes), True)))
    return pd.concat(subsets)


def contributions(standards: Standards, terms: Sequence[int], model: Model) -> pd.DataFrame:
    """Return the table of the paper's Figure 5: each fitted log RRF as a sum of parts.

    The parts are the intercept, all Coulomb terms, all Lennard-Jones terms, and each property.
    The two compounds that the figure draws are marked as `shown`.
    """
    fit = model.fit
    term_values = standards.predictors[:, terms]
    parts = {"intercept": np.full(len(standards.codes), fit.intercept)}
    for column, name in enumerate(model.terms):
        energy_term = parse_term(name)
        part = ENERGY_NAMES[energy_term.energy] if energy_term else name
        parts[part] = parts.get(part, 0) + term_values[:, column] * fit.coefficients[column]

    fitted = fit.predict(term_values)
    has_high_leverage = fit.leverage(term_values) > fit.leverage_limit
    compounds = pd.DataFrame(
        {
            "code": standards.codes,
            "log_rrf": standards.responses,
            "fitted": fitted,
            "shown": _pick_weak_and_strong(standards.responses, fitted, has_high_leverage),
        }
    )
    table = pd.concat(
        compounds.assign(part=part, contribution=contribution)
        for part, contribution in parts.items()
    )
    return table.sort_values(["log_rrf", "code"], kind="stable")


def _pick_weak_and_strong(
    responses: np.ndarray, fitted: np.ndarray, has_high_leverage: np.ndarray
) -> np.ndarray:
    """Mark the best fitted compound of the weakest tenth, and that of the strongest tenth.

    Only where the fit is good do the parts explain the measured value.
    """
    errors = np.abs(fitted - responses)
    # A compound of high leverage is fitted well whatever the model, so it is the last choice.
    errors[has_high_leverage] += np.ptp(responses)

    by_response = np.argsort(responses, kind="stable")
    tenth = max(1, len(responses) // 10)
    weakest = by_response[:tenth]
    strongest = by_response[-tenth:]
    is_picked = np.full(len(responses), False)
    for group in (weakest, strongest):
        is_picked[group[errors[group].argmin()]] = True
    return is_picked


def example_series(series: pd.DataFrame | None, code: str | None) -> pd.DataFrame:
    """Return the frames of the paper's Figure 3: a compound's first replicate and first partner.

    With no `code`, the first compound is taken. With no series, the table is empty.
    """
    if series is None:
        return pd.DataFrame(columns=SERIES_KEY + FRAME_COLUMNS)
    frames = series[series["code"] == (code or series["code"].iloc[0])]
    frames = frames[frames["partner"] == partners_in(frames)[0]]
    return frames[frames["replicate"] == frames["replicate"].iloc[0]]


def energy_densities(frames: pd.DataFrame) -> pd.DataFrame:
    """Return the kernel density, in mol/kJ, of each energy that varies in one series."""
    rows = []
    for energy in ENERGY_NAMES:
        values = frames[f"{energy}_sr"].to_numpy()
        if len(values) == 0 or np.ptp(values) == 0:
            continue
        margin = values.std()
        grid = np.linspace(values.min() - margin, values.max() + margin, _DENSITY_POINTS)
        for kj_mol, density in zip(grid, gaussian_kde(values)(grid), strict=True):
            rows.append({"energy": energy, "kj_mol": kj_mol, "density": density})
    return pd.DataFrame(rows, columns=["energy", "kj_mol", "density"])
