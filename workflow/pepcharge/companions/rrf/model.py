"""A fitted model, the `model.json` that stores it, and its predictions for other compounds."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.descriptors import is_energy_term
from pepcharge.companions.rrf.force_fields import SIMULATED
from pepcharge.companions.rrf.intervals import margin_from_errors, margin_from_q2
from pepcharge.companions.rrf.regression import Fit
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing, read_json, write_json

FORMAT = "pepcharge rrf model"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Model:
    """A linear model of log10 RRF, with what is needed to judge its predictions."""

    terms: list[str]  # the names of the fit's columns
    fit: Fit
    force_field: str | None
    codes: list[str]  # of the compounds that it was fitted on
    q2_loo: float  # Q2 of leaving one compound out
    held_out_errors: list[float]  # scaled for leverage; empty in models stored without them

    @property
    def passed_validation(self) -> bool:
        """Whether it predicts compounds that were left out better than their mean does."""
        return self.q2_loo > 0

    def margin(self, leverage: np.ndarray) -> np.ndarray:
        """Return half the width of the 95% interval of log RRF, at each leverage."""
        if self.held_out_errors:
            return margin_from_errors(self.fit, leverage, self.held_out_errors)
        return margin_from_q2(self.fit, leverage, self.q2_loo)

    def warnings(self) -> list[str]:
        """Return what every user of this model should be told."""
        if self.passed_validation:
            return []
        return [
            "on compounds left out one at a time, this model predicts worse than their mean "
            f"(q2_loo {self.q2_loo:.3g})"
        ]


class Predictions(NamedTuple):
    """The result of `predict`."""

    table: pd.DataFrame
    warnings: list[str]  # about the table as a whole


def write_model(model: Model, path: StrPath) -> None:
    """Store a model as JSON. Its keys are part of the format, so `read_model` must keep in step."""
    fit = model.fit
    stored = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "terms": model.terms,
        "fit": {
            "n": fit.row_count,
            "level": fit.y_mean,
            "centre": fit.x_mean.tolist(),
            "coefficients": fit.coefficients.tolist(),
            "whitening": fit.whitening.tolist(),
            "residual_sd": fit.residual_sd,
        },
        "force_field": model.force_field,
        "codes": model.codes,
        "q2_loo": model.q2_loo,
        "held_out_errors": model.held_out_errors,
    }
    write_json(stored, path)


def read_model(path: StrPath) -> Model:
    """Return the model that `write_model` stored, and refuse any other file."""
    try:
        stored = read_json(existing(path))
        if stored["format"] != FORMAT:
            raise ValueError(stored["format"])
        if stored["format_version"] != FORMAT_VERSION:
            raise InputError(
                path,
                f"the model has format version {stored['format_version']}, not {FORMAT_VERSION}",
                "Fit it again with this version of pepcharge.",
            )
        return _model_from_json(stored)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            path, "this is not a response factor model", "Give the model.json of pepcharge rrf fit."
        ) from error


def _model_from_json(stored: dict[str, Any]) -> Model:
    """Raise ValueError, KeyError or TypeError unless every part is there, fits and is finite."""
    terms = [str(term) for term in stored["terms"]]
    stored_fit = stored["fit"]
    fit = Fit(
        row_count=int(stored_fit["n"]),
        y_mean=float(stored_fit["level"]),
        x_mean=np.array(stored_fit["centre"], float).reshape(len(terms)),
        coefficients=np.array(stored_fit["coefficients"], float).reshape(len(terms)),
        whitening=np.array(stored_fit["whitening"], float).reshape(len(terms), len(terms)),
        residual_sd=float(stored_fit["residual_sd"]),
    )
    model = Model(
        terms=terms,
        fit=fit,
        force_field=str(stored["force_field"]) if stored["force_field"] else None,
        codes=[str(code) for code in stored["codes"]],
        q2_loo=float(stored["q2_loo"]),
        held_out_errors=[float(error) for error in stored.get("held_out_errors", [])],
    )
    all_numbers = [*vars(fit).values(), model.q2_loo, model.held_out_errors]
    is_finite = all(np.isfinite(numbers).all() for numbers in all_numbers)
    if fit.degrees_of_freedom < 1 or not is_finite:
        raise ValueError("not a fit")
    return model


def predict(model: Model, data: Dataset) -> Predictions:
    """Predict the log10 RRF of each compound of a dataset.

    The table has the columns `code`, `log_rrf`, its interval from `low_95` to `high_95`,
    `leverage`, `in_training` and `warning`. A model of the made-up example adds `simulated`.
    """
    warnings = model.warnings()
    if any(is_energy_term(term) for term in model.terms):
        _check_force_field(model, data)
        if model.force_field is None:
            warnings.append("no force field is stated, so nothing checked that it is the model's")

    term_values = data.matrix(model.terms)
    log_rrf = model.fit.predict(term_values)
    leverage = model.fit.leverage(term_values)
    margin = model.margin(leverage)
    has_high_leverage = leverage > model.fit.leverage_limit
    table = pd.DataFrame(
        {
            "code": data.codes,
            "log_rrf": log_rrf,
            "low_95": log_rrf - margin,
            "high_95": log_rrf + margin,
            "leverage": leverage,
            "in_training": pd.Index(data.codes).isin(model.codes),
            "warning": [_row_warning(model, is_high) for is_high in has_high_leverage],
        }
    )
    if model.force_field == SIMULATED:
        table["simulated"] = True

    if has_high_leverage.any():
        warnings.append(
            f"{has_high_leverage.sum()} of {len(table)} predictions carry a leverage warning"
        )
    if not model.held_out_errors:
        warnings.append("the model lacks its held-out errors: fit it again for better intervals")
    return Predictions(table, warnings)


def _check_force_field(model: Model, data: Dataset) -> None:
    given = data.force_field(model.terms)
    if given != model.force_field:
        raise InputError(
            data.energies.source if data.energies else data.sheet.path,
            f"the force field of these energies is {given or 'not stated'}, "
            f"and the model's is {model.force_field or 'not stated'}",
            "Coefficients do not carry over: fit a model on energies made the same way. "
            "If they were, state the same force_field for both.",
        )


def _row_warning(model: Model, has_high_leverage: bool) -> str:
    """Return a compound's own warnings, since the table travels without the terminal's messages."""
    warnings = []
    if has_high_leverage:
        limit = model.fit.leverage_limit
        warnings.append(f"leverage over {limit:.2f}: unlike the other compounds, do not rely on it")
    if not model.passed_validation:
        warnings.append("the model failed validation")
    return "; ".join(warnings)
