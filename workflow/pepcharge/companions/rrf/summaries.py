"""The tables that describe a fit. The figures draw these and compute nothing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.descriptors import parse_term, partners_in
from pepcharge.companions.rrf.energies import FRAME, RUN
from pepcharge.companions.rrf.regression import Fit, least_squares, mean_absolute_error, r_squared
from pepcharge.companions.rrf.selection import Candidates, draw_r2
from pepcharge.companions.rrf.validation import can_fit

PAPER_PENALTY = 300.0
ENERGY_NAMES = {"coul": "Coulomb", "lj": "Lennard-Jones"}


def coefficients(names: Sequence[str], fit: Fit) -> pd.DataFrame:
    at_origin = fit.leverage(np.zeros((1, len(names))))[0]
    return pd.DataFrame(
        {
            "term": ["intercept", *names],
            "coefficient": [fit.intercept, *fit.coefficients],
            "standard_error": [fit.residual_sd * np.sqrt(at_origin), *fit.standard_errors],
            "p_value": [np.nan, *fit.p_values],
        }
    )


def search(
    x: np.ndarray, y: np.ndarray, columns: Sequence[str], candidates: Candidates
) -> pd.DataFrame:
    """Every Monte Carlo draw, the best of each partner first."""
    rows = [
        (partner, r2, " ".join(columns[index] for index in draw))
        for partner, draws in candidates.draws.items()
        for r2, draw in zip(draw_r2(x, y, draws), draws, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["partner", "r2", "terms"])
    return table.sort_values(["partner", "r2"], ascending=[True, False])


def agreement(
    x: np.ndarray,
    y: np.ndarray,
    codes: np.ndarray,
    penalties: np.ndarray | None,
    max_penalty: float | None,
) -> pd.DataFrame:
    """Figure 4: the terms fitted under the penalty cutoff, and on all compounds."""
    cutoff = max_penalty or PAPER_PENALTY
    subsets = {"all compounds": np.full(len(y), True)}
    if penalties is not None and not (under := penalties < cutoff).all():
        subsets = {f"penalty under {cutoff:g}": under} | subsets
    parts = []
    for name, kept in subsets.items():
        if kept.all() or can_fit(x[kept], y[kept]):
            fitted = least_squares(x[kept], y[kept]).predict(x[kept])
            part = {"subset": name, "code": codes[kept], "log_rrf": y[kept], "fitted": fitted}
            part |= {"r2": r_squared(y[kept], fitted), "mae": mean_absolute_error(y[kept], fitted)}
            parts.append(pd.DataFrame(part))
    return pd.concat(parts)


def contributions(
    x: np.ndarray, y: np.ndarray, codes: np.ndarray, names: Sequence[str], fit: Fit
) -> pd.DataFrame:
    """Figure 5: each fitted value as a sum of parts. The weakest and strongest are `shown`."""
    parts = {"intercept": np.full(len(y), fit.intercept)}
    for name, share in zip(names, (x * fit.coefficients).T, strict=True):
        part = ENERGY_NAMES[term.energy] if (term := parse_term(name)) else name
        parts[part] = parts.get(part, 0) + share
    # Of the weakest and of the strongest tenth, the best fitted: there the parts explain the value.
    fitted, ranked, tenth = fit.predict(x), np.argsort(y, kind="stable"), max(1, len(y) // 10)
    error = np.abs(fitted - y) + (fit.leverage(x) > fit.leverage_limit) * np.ptp(y)
    shown = np.full(len(y), False)
    shown[[end[error[end].argmin()] for end in (ranked[:tenth], ranked[-tenth:])]] = True
    compounds = pd.DataFrame({"code": codes, "log_rrf": y, "fitted": fitted, "shown": shown})
    table = pd.concat(compounds.assign(part=name, contribution=v) for name, v in parts.items())
    return table.sort_values(["log_rrf", "code"], kind="stable")


def example_series(series: pd.DataFrame | None, code: str | None) -> dict[str, pd.DataFrame]:
    """Figure 3: one compound's first run with its first partner, and the kernel densities."""
    frames = pd.DataFrame(columns=RUN + FRAME)
    curves: list[tuple[str, float, float]] = []
    if series is not None:
        from scipy.stats import gaussian_kde  # slow to import, and most fits never get here

        frames = series[series["code"] == (code or series["code"].iloc[0])]
        frames = frames[frames["partner"] == partners_in(frames)[0]]
        frames = frames[frames["replicate"] == frames["replicate"].iloc[0]]
        for energy in ENERGY_NAMES:
            if np.ptp(values := frames[f"{energy}_sr"].to_numpy()):
                margin = values.std()
                grid = np.linspace(values.min() - margin, values.max() + margin, 200)
                curves += zip([energy] * len(grid), grid, gaussian_kde(values)(grid), strict=True)
    return {
        "series": frames,
        "density": pd.DataFrame(curves, columns=["energy", "kj_mol", "density"]),
    }
