"""Fitting a model of log RRF, validating it, and gathering the summary and the tables of both."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge import __version__
from pepcharge.companions.rrf import fit_tables
from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.descriptors import is_energy_term
from pepcharge.companions.rrf.force_fields import SIMULATED
from pepcharge.companions.rrf.intervals import scaled_errors
from pepcharge.companions.rrf.model import Model
from pepcharge.companions.rrf.regression import (
    Fit,
    least_squares,
    mean_absolute_error,
    r_squared,
    squared_correlation,
)
from pepcharge.companions.rrf.selection import draw_candidates, select_terms
from pepcharge.companions.rrf.settings import FitSettings
from pepcharge.companions.rrf.training import (
    Standards,
    TrainingData,
    assign_folds,
    prepare_training_data,
)
from pepcharge.companions.rrf.validation import (
    TermChooser,
    always_choose,
    cross_validate,
    leave_one_out,
    penalty_sweep,
    prediction_scores,
    within_domain,
    y_randomisation,
)
from pepcharge.support.errors import InputError


@dataclass(frozen=True)
class FitResult:
    """A model, and all that describes it."""

    model: Model
    summary: dict[str, Any]  # the content of summary.json
    tables: dict[str, pd.DataFrame]  # by their names in `layout.TABLES`
    # This makes one more table. It takes up to ten more validations, so it is run only on demand.
    penalty_sweep: Callable[[], pd.DataFrame]


class _FittedModel(NamedTuple):
    model: Model
    # A row for each compound: its code, log_rrf, fitted, leverage and left_one_out.
    compounds: pd.DataFrame


class _CrossValidation(NamedTuple):
    scores: dict[str, Any]  # the part `cross_validation` of the summary
    predictions: dict[str, np.ndarray]  # each compound's held-out log RRF, by the way of fitting


def fit_model(data: Dataset, curves: pd.DataFrame | None, settings: FitSettings) -> FitResult:
    """Fit and validate a model of the responses in `curves`, or else of those in the sheet.

    `curves` is a table of `response.response_factors`. Compounds without a response are left out,
    and listed in the summary.
    """
    training = prepare_training_data(data, curves, settings)
    standards = training.fitted

    properties = [name for name in training.columns if not is_energy_term(name)]
    candidates = draw_candidates(
        training.columns, data.partners, properties, settings.draws, settings.seed
    )
    select = partial(select_terms, candidates=candidates)
    if settings.select:
        terms = select(standards.predictors, standards.responses)
    else:
        terms = [training.columns.index(name) for name in training.fixed_terms]
    selected_by = select if settings.select else None

    model, compounds = _fit_terms(training, terms, selected_by)
    folds = assign_folds(training.fitted_sheet, settings)
    validation = _cross_validate(standards, folds, terms, select, settings)

    summary = _summarise(training, model, compounds, validation.scores, settings)
    tables = {
        "coefficients": fit_tables.coefficients(model),
        "search": fit_tables.search(standards, training.columns, candidates),
        "held_out": compounds.assign(fold=folds, **validation.predictions),
        "agreement": fit_tables.agreement(training.measured, terms, settings.max_penalty),
        "contributions": fit_tables.contributions(standards, terms, model),
    }
    sweep = partial(_sweep_penalties, training.measured, terms, selected_by)
    return FitResult(model, summary, tables, sweep)


def _fit_terms(
    training: TrainingData, terms: list[int], selected_by: TermChooser | None
) -> _FittedModel:
    """Fit the terms, and leave each compound out in turn to learn the model's errors.

    If the terms were selected, they are selected anew for each compound that is left out.
    """
    standards = training.fitted
    responses = standards.responses
    names = [training.columns[term] for term in terms]
    term_values = standards.predictors[:, terms]
    fit = least_squares(term_values, responses)
    _check_all_used(fit, names, training.fitted_sheet.path)

    if selected_by:
        held_out = leave_one_out(standards.predictors, responses, selected_by)
    else:
        held_out = leave_one_out(term_values, responses, always_choose(range(len(terms))))
    model = Model(
        terms=names,
        fit=fit,
        force_field=training.force_field,
        codes=list(standards.codes),
        q2_loo=r_squared(responses, held_out.predicted),
        held_out_errors=scaled_errors(responses - held_out.predicted, held_out.leverage),
    )
    compounds = pd.DataFrame(
        {
            "code": standards.codes,
            "log_rrf": responses,
            "fitted": fit.predict(term_values),
            "leverage": fit.leverage(term_values),
            "left_one_out": held_out.predicted,
        }
    )
    return _FittedModel(model, compounds)


def _check_all_used(fit: Fit, names: list[str], source: object) -> None:
    for name, is_used in zip(names, fit.is_used, strict=True):
        if not is_used:
            raise InputError(
                source,
                f"the term {name} is constant or follows from the others",
                "Name the terms to fit without it, or let them be selected.",
            )


def _cross_validate(
    standards: Standards,
    folds: np.ndarray,
    terms: list[int],
    select: TermChooser,
    settings: FitSettings,
) -> _CrossValidation:
    """Cross-validate three ways of fitting, and the model's own way on shuffled responses."""
    predictors = standards.predictors
    responses = standards.responses
    choosers = {
        "selected_in_fold": select,
        "fixed_terms": always_choose(terms),
        "mean_baseline": always_choose([]),
    }
    scores: dict[str, Any] = {"folds": len(np.unique(folds))}
    predictions = {}
    for name, choose in choosers.items():
        predictions[name] = cross_validate(predictors, responses, folds, choose).predicted
        scores[name] = prediction_scores(responses, predictions[name])
    scores["as_published"] = _scores_as_published(standards, predictions["fixed_terms"])

    choose_as_model = select if settings.select else always_choose(terms)
    chance = y_randomisation(
        predictors, responses, folds, choose_as_model, settings.shuffles, settings.seed
    )
    predictions["y_randomised"] = chance.predicted
    scores["y_randomised"] = {
        "shuffles": settings.shuffles,
        "fitted_r2": chance.fitted_r2,
        "squared_correlation": chance.squared_correlation,
    }
    return _CrossValidation(scores, predictions)


def _scores_as_published(standards: Standards, predicted: np.ndarray) -> dict[str, Any]:
    """Score as the paper does: by correlation, without the predictions outside its domain."""
    in_domain = within_domain(standards.responses, predicted)
    observed = standards.responses[in_domain]
    return {
        "squared_correlation": squared_correlation(observed, predicted[in_domain]),
        "mae": mean_absolute_error(observed, predicted[in_domain]) if in_domain.any() else None,
        "dropped": list(standards.codes[~in_domain]),
    }


def _summarise(
    training: TrainingData,
    model: Model,
    compounds: pd.DataFrame,
    cross_validation: dict[str, Any],
    settings: FitSettings,
) -> dict[str, Any]:
    """Return the content of summary.json. Errors are in log10 units."""
    responses = training.fitted.responses
    fitted = compounds["fitted"].to_numpy()
    leverage = compounds.set_index("code")["leverage"]
    high_leverage = leverage[leverage > model.fit.leverage_limit].to_dict()

    warnings = list(training.warnings)
    if not model.terms:
        warnings.append("no term was significant, so the model is the mean")
    warnings += model.warnings()
    if high_leverage:
        codes = ", ".join(high_leverage)
        warnings.append(f"high leverage, so the fit rests on single compounds: {codes}")

    return {
        "n": len(responses),
        "r2": r_squared(responses, fitted),
        "mae": mean_absolute_error(responses, fitted),
        "q2_loo": model.q2_loo,
        "mae_loo": mean_absolute_error(responses, compounds["left_one_out"].to_numpy()),
        "simulated": model.force_field == SIMULATED,
        "force_field": model.force_field,
        "warnings": warnings,
        "cross_validation": cross_validation,
        "intercept": model.fit.intercept,
        "coefficients": dict(zip(model.terms, model.fit.coefficients.tolist(), strict=True)),
        "leverage_limit": model.fit.leverage_limit,
        "high_leverage": high_leverage,
        "left_out": training.left_out,
        "settings": asdict(settings),
        "version": __version__,
    }


def _sweep_penalties(
    measured: Standards, terms: list[int], selected_by: TermChooser | None
) -> pd.DataFrame:
    penalties = measured.penalties
    if penalties is None:  # then no compound is under any cutoff
        penalties = np.full(len(measured.codes), np.inf)
    return penalty_sweep(measured.predictors, measured.responses, penalties, terms, selected_by)
