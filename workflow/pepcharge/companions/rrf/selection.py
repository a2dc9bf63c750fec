"""Choosing terms as the paper does: Monte Carlo percentiles, then p-values, then properties."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pepcharge.companions.rrf.descriptors import PARTNERS, PERCENTILES, parse_term, term_names
from pepcharge.companions.rrf.regression import least_squares, unit_columns

POOLED_P, FINAL_P = 0.1, 0.05
FEWEST_TO_SELECT = 15


@dataclass(frozen=True)
class Candidates:
    """Column numbers to choose from. Each partner has one row of columns per draw."""

    draws: dict[str, np.ndarray]
    properties: list[int]


def draw_candidates(
    columns: Sequence[str],
    searched: Sequence[str],
    properties: Sequence[str],
    draws: int,
    seed: int,
) -> Candidates:
    """Three random percentiles a draw for the `searched` partners; for others, what is there."""
    number = {name: index for index, name in enumerate(columns)}
    sets = {}
    for order, partner in enumerate(PARTNERS):
        if partner in searched:
            rng = np.random.default_rng([seed, order])
            picks = [np.sort(rng.choice(PERCENTILES, 3, replace=False)) for _ in range(draws)]
            rows = [term_names(partner, pick) for pick in picks]
        else:
            rows = [sorted(n for n in columns if (t := parse_term(n)) and t.partner == partner)]
        if rows[0]:
            sets[partner] = np.array([[number[name] for name in row] for row in rows])
    return Candidates(sets, [number[name] for name in properties])


def draw_r2(x: np.ndarray, y: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """The fitted R2 of every draw, all solved at once from their correlations."""
    columns, places = np.unique(draws, return_inverse=True)
    places = places.reshape(draws.shape)
    unit = unit_columns(x[:, columns])[0]
    between = (unit.T @ unit)[places[:, :, None], places[:, None, :]]
    with_y = (unit.T @ unit_columns(y[:, None])[0])[places]
    # The trace of ridge keeps draws with repeated or constant columns solvable.
    weights = np.linalg.solve(between + 1e-12 * np.eye(draws.shape[1]), with_y)
    return (weights * with_y).sum(axis=(1, 2))


def prune(x: np.ndarray, y: np.ndarray, columns: Sequence[int], limit: float) -> dict[int, float]:
    """Drop the least significant column until all p-values, which are returned, are under `limit`.

    Percentiles of one series are nearly collinear, so that each looks needless beside the others.
    Dropping all the insignificant ones at once would throw a real effect away.
    """
    kept = list(columns)
    while kept:
        p = least_squares(x[:, kept], y).p_values
        if p.max() < limit:
            return dict(zip(kept, p.tolist(), strict=True))
        del kept[p.argmax()]
    return {}


def select_terms(x: np.ndarray, y: np.ndarray, candidates: Candidates) -> list[int]:
    """The columns of the final model. There may be none."""
    pooled: dict[int, float] = {}
    for draws in candidates.draws.values():
        # Rounding keeps ties from hanging on the order of a sum.
        best = draws[draw_r2(x, y, draws).round(9).argmax()]
        pooled |= prune(x, y, best.tolist(), POOLED_P)
    # Four partners can offer 32 terms; p-values need compounds to spare.
    strongest = sorted(pooled, key=pooled.__getitem__)[: len(y) // 2]
    terms = list(prune(x, y, sorted(strongest), FINAL_P))
    untried = list(candidates.properties)
    while untried:
        best = untried.pop(_partial_correlations(x[:, terms], x[:, untried], y).argmax())
        if least_squares(x[:, [*terms, best]], y).p_values[-1] >= FINAL_P:
            break
        terms.append(best)
    return terms


def _partial_correlations(fitted: np.ndarray, new: np.ndarray, y: np.ndarray) -> np.ndarray:
    """In proportion, and unsigned. The largest has the least p-value, without a fit for each."""
    known, added = unit_columns(fitted)[0], unit_columns(new)[0]
    if known.size:
        added = added - known @ np.linalg.lstsq(known, added)[0]
    left = np.linalg.norm(added, axis=0)
    return (
        np.abs(added.T @ unit_columns(y[:, None])[0][:, 0]) / np.where(left > 1e-7, left, np.inf)
    ).round(12)
