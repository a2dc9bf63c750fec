"""Choosing the terms of a model as the paper does.

1. For each partner, a Monte Carlo search finds the set of percentiles that fits best.
2. The terms of those sets that are significant at POOLING_P_VALUE are pooled.
3. The pool is pruned to the terms that are significant at FINAL_P_VALUE.
4. Properties of the compounds, such as solubility, are added while they are significant.

Throughout, `predictors` has shape (compounds, columns) and holds every column on offer, `responses`
holds each compound's log RRF, and a term is known by the position of its column.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pepcharge.companions.rrf.descriptors import PARTNERS, PERCENTILES, partner_of, term_names
from pepcharge.companions.rrf.regression import DEPENDENCE_TOLERANCE, least_squares, scale_columns

# These three are the paper's.
POOLING_P_VALUE = 0.1
FINAL_P_VALUE = 0.05
PERCENTILES_PER_DRAW = 3

MIN_COMPOUNDS_TO_SELECT = 15

_RIDGE = 1e-12  # keeps a draw with repeated or constant columns solvable
# Scores are rounded before the best is taken, so that a tie does not hang on the order of a sum.
_R2_DECIMALS = 9
_CORRELATION_DECIMALS = 12


@dataclass(frozen=True)
class Candidates:
    """The positions of the columns from which a selection chooses."""

    draws: dict[str, np.ndarray]  # by partner, with shape (draws, terms in a draw)
    properties: list[int]


def draw_candidates(
    columns: Sequence[str],
    searched_partners: Sequence[str],
    properties: Sequence[str],
    draw_count: int,
    seed: int,
) -> Candidates:
    """Draw the sets of terms that the Monte Carlo search compares.

    `columns` names the columns of the predictors. A searched partner, which is one with series,
    gets `draw_count` random sets. Any other gets one set, of whatever terms it has in `columns`.
    """
    position_of = {name: position for position, name in enumerate(columns)}
    draws = {}
    for partner_number, partner in enumerate(PARTNERS):
        if partner in searched_partners:
            # With a generator for each partner, its draws do not depend on which others there are.
            rng = np.random.default_rng([seed, partner_number])
            term_sets = [_draw_terms(partner, rng) for _ in range(draw_count)]
        else:
            given_terms = sorted(name for name in columns if partner_of(name) == partner)
            if not given_terms:
                continue
            term_sets = [given_terms]
        positions = []
        for names in term_sets:
            positions.append([position_of[name] for name in names])
        draws[partner] = np.array(positions)
    return Candidates(draws, [position_of[name] for name in properties])


def _draw_terms(partner: str, rng: np.random.Generator) -> list[str]:
    percentiles = rng.choice(PERCENTILES, PERCENTILES_PER_DRAW, replace=False)
    return term_names(partner, np.sort(percentiles))


def select_terms(
    predictors: np.ndarray, responses: np.ndarray, candidates: Candidates
) -> list[int]:
    """Return the terms of the final model. There may be none."""
    pooled_p_values: dict[int, float] = {}
    for draws in candidates.draws.values():
        r2 = r2_of_draws(predictors, responses, draws).round(_R2_DECIMALS)
        best_draw = draws[r2.argmax()].tolist()
        pooled_p_values |= prune(predictors, responses, best_draw, POOLING_P_VALUE)

    # Four partners can offer 32 terms, and p-values need compounds to spare.
    most_terms = len(responses) // 2
    by_significance = sorted(pooled_p_values, key=lambda term: pooled_p_values[term])
    pool = sorted(by_significance[:most_terms])
    energy_terms = list(prune(predictors, responses, pool, FINAL_P_VALUE))
    return _add_properties(predictors, responses, energy_terms, candidates.properties)


def r2_of_draws(predictors: np.ndarray, responses: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """Return the R2 of a least squares fit to each row of `draws`, with shape (draws,).

    Validation repeats the search hundreds of times, so all draws are solved at once. With C the
    correlations among a draw's terms and c those with the response, R2 = c . inverse(C) c.
    """
    drawn_columns, positions = np.unique(draws, return_inverse=True)
    positions = positions.reshape(draws.shape)  # of each draw's terms among the drawn columns
    scaled = scale_columns(predictors[:, drawn_columns]).columns
    correlations = scaled.T @ scaled
    response_correlations = scaled.T @ _scaled_column(responses)

    # These have the shapes (draws, terms, terms) and (draws, terms, 1).
    among_terms = correlations[positions[:, :, np.newaxis], positions[:, np.newaxis, :]]
    with_response = response_correlations[positions]
    ridge = _RIDGE * np.eye(draws.shape[1])
    weights = np.linalg.solve(among_terms + ridge, with_response)
    return (weights * with_response).sum(axis=(1, 2))


def prune(
    predictors: np.ndarray, responses: np.ndarray, terms: Sequence[int], max_p_value: float
) -> dict[int, float]:
    """Drop the least significant term until all are significant. Return their p-values, by term.

    Percentiles of one series are nearly collinear, so that each looks needless beside the others.
    Dropping all the insignificant ones at once would throw a real effect away.
    """
    kept = list(terms)
    while kept:
        p_values = least_squares(predictors[:, kept], responses).p_values
        if p_values.max() < max_p_value:
            return dict(zip(kept, p_values.tolist(), strict=True))
        del kept[p_values.argmax()]
    return {}


def _add_properties(
    predictors: np.ndarray,
    responses: np.ndarray,
    energy_terms: Sequence[int],
    properties: Sequence[int],
) -> list[int]:
    """Add the most significant property, again and again, until the best is not significant."""
    terms = list(energy_terms)
    untried = list(properties)
    while untried:
        strengths = _partial_correlations(predictors[:, terms], predictors[:, untried], responses)
        best = untried.pop(strengths.argmax())
        fit_with_best = least_squares(predictors[:, [*terms, best]], responses)
        if fit_with_best.p_values[-1] >= FINAL_P_VALUE:
            break
        terms.append(best)
    return terms


def _partial_correlations(
    in_model: np.ndarray, offered: np.ndarray, responses: np.ndarray
) -> np.ndarray:
    """Return how strongly each offered column correlates with the response, beside the model's.

    The values are unsigned, and right up to a common factor. The column with the largest would get
    the least p-value, so this spares a fit for each.
    """
    model_columns = scale_columns(in_model).columns
    unexplained = scale_columns(offered).columns
    if model_columns.size:
        weights, *_ = np.linalg.lstsq(model_columns, unexplained)
        unexplained = unexplained - model_columns @ weights
    lengths = np.linalg.norm(unexplained, axis=0)
    # A column that follows from the model's gets a correlation of 0.
    lengths = np.where(lengths > DEPENDENCE_TOLERANCE, lengths, np.inf)
    correlations = np.abs(unexplained.T @ _scaled_column(responses)[:, 0]) / lengths
    return correlations.round(_CORRELATION_DECIMALS)


def _scaled_column(values: np.ndarray) -> np.ndarray:
    """Return the values as a centred column of length 1, with shape (compounds, 1)."""
    return scale_columns(values[:, np.newaxis]).columns
