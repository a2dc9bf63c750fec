"""From a dataset to a model, its validation and the tables that describe both."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pepcharge import __version__
from pepcharge.companions.rrf import summaries
from pepcharge.companions.rrf.dataset import SIMULATED, Dataset
from pepcharge.companions.rrf.descriptors import PAPER_TERMS, PERCENTILES, parse_term, term_names
from pepcharge.companions.rrf.inputs import column_name, refuse
from pepcharge.companions.rrf.intervals import scaled_errors
from pepcharge.companions.rrf.model import Model
from pepcharge.companions.rrf.regression import (
    least_squares,
    mean_absolute_error,
    r_squared,
    squared_correlation,
)
from pepcharge.companions.rrf.response import curve_warnings
from pepcharge.companions.rrf.selection import FEWEST_TO_SELECT, draw_candidates, select_terms
from pepcharge.companions.rrf.settings import Settings
from pepcharge.companions.rrf.validation import (
    Chooser,
    deal_folds,
    held_out,
    held_out_with_leverage,
    penalty_sweep,
    scores,
    within_domain,
    y_randomisation,
)
from pepcharge.support.errors import InputError

PAPER_PROPERTIES = ("sw", "vp", "log_kow", "log_kaw", "log_kmw", "log_kma", "native_charge")
MOST_TO_FIT = 2000


@dataclass(frozen=True)
class Result:
    model: Model
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    sweep: Callable[[], pd.DataFrame]  # up to ten more validations, so run only to be written


def fit_model(data: Dataset, curves: pd.DataFrame | None, settings: Settings) -> Result:
    """Fit and validate the responses of `curves`, or else of the sheet.

    Compounds without one are left out, and listed.
    """
    responses = data.responses(curves)
    source, measured = data.sheet.path, np.isfinite(responses)
    without_response = sorted(data.codes[~measured])
    if measured.sum() > MOST_TO_FIT:
        raise InputError(
            source, f"it has {measured.sum()} responses", f"The limit is {MOST_TO_FIT}."
        )
    # In order of code, so that the order of the rows changes nothing.
    order = np.flatnonzero(measured)[np.argsort(data.codes[measured])]
    data, all_y = data.rows(order), responses[order]
    warnings = [] if curves is None else curve_warnings(curves)
    if without_response:
        warnings.append(f"compounds not fitted, for lack of a response: {len(without_response)}")
    fixed = [] if settings.select else _fixed_terms(data, settings, warnings)
    columns, properties = _candidate_columns(data, fixed, settings, warnings)
    penalties = _penalties(data, settings)
    kept = np.full(len(all_y), True)
    if penalties is not None and settings.max_penalty is not None:
        kept = penalties < settings.max_penalty
    _check_responses(all_y[kept], FEWEST_TO_SELECT if settings.select else len(fixed) + 3, source)
    force_field = data.force_field(columns)
    all_x = data.matrix(columns)
    x, y, codes = all_x[kept], all_y[kept], data.codes[kept]

    candidates = draw_candidates(columns, data.partners, properties, settings.draws, settings.seed)
    select = partial(select_terms, candidates=candidates)
    terms = select(x, y) if settings.select else [columns.index(name) for name in fixed]
    names, chosen = [columns[index] for index in terms], x[:, terms]
    fit = least_squares(chosen, y)
    if not fit.used.all():
        raise InputError(
            source,
            f"the term {names[fit.used.argmin()]} is constant or follows from the others",
            "Name the terms to fit without it, or let them be selected.",
        )
    if not terms:
        warnings.append("no term was significant, so the model is the mean")
    fitted, leverage = fit.predict(chosen), fit.leverage(chosen)
    if settings.select:
        loo, loo_leverage = held_out_with_leverage(x, y, np.arange(len(y)), select)
    else:
        every = range(len(terms))
        loo, loo_leverage = held_out_with_leverage(chosen, y, np.arange(len(y)), lambda *_: every)
    folds = _folds(data.rows(kept), settings)
    validation, predictions = _validate(x, y, codes, folds, terms, select, settings)

    errors = scaled_errors(y - loo, loo_leverage)
    model = Model(names, fit, force_field, list(codes), r_squared(y, loo), errors)
    far = leverage > fit.leverage_limit
    warnings += model.cautions()
    if far.any():
        warnings.append(
            f"high leverage, so the fit rests on single compounds: {', '.join(codes[far])}"
        )
    summary = {
        "n": len(y),
        "r2": r_squared(y, fitted),
        "mae": mean_absolute_error(y, fitted),
        "q2_loo": model.q2_loo,
        "mae_loo": mean_absolute_error(y, loo),
        "simulated": force_field == SIMULATED,
        "force_field": force_field,
        "warnings": warnings,
        "cross_validation": validation,
        "intercept": fit.intercept,
        "coefficients": dict(zip(names, fit.coefficients.tolist(), strict=True)),
        "leverage_limit": fit.leverage_limit,
        "high_leverage": dict(zip(codes[far], leverage[far].tolist(), strict=True)),
        "left_out": {"no_response": without_response, "penalty": list(data.codes[~kept])},
        "settings": asdict(settings),
        "version": __version__,
    }
    compounds = {"code": codes, "log_rrf": y, "fitted": fitted, "leverage": leverage}
    tables = {
        "coefficients": summaries.coefficients(names, fit),
        "search": summaries.search(x, y, columns, candidates),
        "held_out": pd.DataFrame(compounds | {"left_one_out": loo, "fold": folds} | predictions),
        "agreement": summaries.agreement(
            all_x[:, terms], all_y, data.codes, penalties, settings.max_penalty
        ),
        "contributions": summaries.contributions(chosen, y, codes, names, fit),
    }
    if penalties is None:
        penalties = np.full(len(all_y), np.inf)
    repeated = select if settings.select else None
    sweep = partial(penalty_sweep, all_x, all_y, penalties, terms, repeated)
    return Result(model, summary, tables, sweep)


def _validate(
    x: np.ndarray,
    y: np.ndarray,
    codes: np.ndarray,
    folds: np.ndarray,
    terms: Sequence[int],
    select: Chooser,
    settings: Settings,
) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    def keep(*_: np.ndarray) -> Sequence[int]:
        return terms

    predictions = {
        "selected_in_fold": held_out(x, y, folds, select),
        "fixed_terms": held_out(x, y, folds, keep),
        "mean_baseline": held_out(x, y, folds, lambda *_: []),
    }
    summary: dict[str, Any] = {"folds": len(np.unique(folds))}
    summary |= {name: scores(y, predicted) for name, predicted in predictions.items()}
    inside = within_domain(y, fixed := predictions["fixed_terms"])
    summary["as_published"] = {
        "squared_correlation": squared_correlation(y[inside], fixed[inside]),
        "mae": mean_absolute_error(y[inside], fixed[inside]) if inside.any() else None,
        "dropped": list(codes[~inside]),
    }
    summary["y_randomised"], predictions["y_randomised"] = y_randomisation(
        x, y, folds, select if settings.select else keep, settings.shuffles, settings.seed
    )
    return summary, predictions


def _fixed_terms(data: Dataset, settings: Settings, warnings: list[str]) -> list[str]:
    if settings.terms:
        return list(dict.fromkeys(map(column_name, settings.terms)))
    available = {*data.sheet.cells, *data.from_series(PAPER_TERMS)}
    present = [name for name in PAPER_TERMS if name in available]
    if not any(map(parse_term, present)):
        raise InputError(
            data.sheet.path,
            "it has none of the paper's energy terms, such as h_lj_p1",
            "Give energy series too, or name the columns to fit as terms.",
        )
    if absent := [name for name in PAPER_TERMS if name not in available]:
        warnings.append(f"fitted without the paper's {', '.join(absent)}, which the input lacks")
    return present


def _candidate_columns(
    data: Dataset, fixed: list[str], settings: Settings, warnings: list[str]
) -> tuple[list[str], list[str]]:
    """Every column that a fit or a selection may use, and the properties among them."""
    sheet = data.sheet
    named = [column_name(name) for name in settings.properties or ()]
    if "log_rrf" in (*fixed, *named):
        raise InputError(sheet.path, "log_rrf cannot predict itself", "Name other columns.")
    superseded = data.from_series(list(sheet.cells))
    offered = [name for name in sheet.cells if parse_term(name) and name not in superseded]
    if settings.properties is None:
        offered += [name for name in PAPER_PROPERTIES if name in sheet.cells]
    for name in [name for name in offered if name not in fixed]:
        if np.isnan(sheet.values(name, blanks=True)).any():
            offered.remove(name)
            warnings.append(f"{name} has blank cells, so it was not offered to the selection")
    searched = [name for partner in data.partners for name in term_names(partner, PERCENTILES)]
    columns = sorted({*searched, *offered, *named, *fixed})
    if not columns:
        raise InputError(sheet.path, "there is nothing to select from", "Give energy series too.")
    return columns, [name for name in columns if not parse_term(name)]


def _penalties(data: Dataset, settings: Settings) -> np.ndarray | None:
    if settings.max_penalty is not None:
        return data.sheet.values("penalty_total")
    if "penalty_total" in data.sheet.cells:
        return data.sheet.values("penalty_total", blanks=True)
    return None


def _check_responses(y: np.ndarray, fewest: int, source: object) -> None:
    if len(y) < fewest:
        raise InputError(
            source,
            f"{len(y)} compounds have a usable response, and this fit needs {fewest}",
            "Add compounds, or name fewer terms.",
        )
    if not np.ptp(y):
        raise InputError(source, "every log_rrf is the same", "Check that column.")


def _folds(data: Dataset, settings: Settings) -> np.ndarray:
    """The sheet's own folds, unless a number of folds was asked for."""
    cells, path = data.sheet.cells, data.sheet.path
    column = next((name for name in ("fold", "authors_cv_fold") if name in cells), None)
    if column is None or settings.folds:
        return deal_folds(len(cells), settings.folds or 10, settings.seed)
    refuse(cells[column] == "", path, f"{column} is blank", "Fill it in, or remove the column.")
    if cells[column].nunique() < 2:
        raise InputError(path, f"{column} holds a single fold", "Give at least two.")
    return cells[column].to_numpy()
