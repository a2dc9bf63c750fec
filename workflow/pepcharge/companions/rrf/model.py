"""A fitted model as it is stored, and its predictions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.companions.rrf import intervals
from pepcharge.companions.rrf.dataset import SIMULATED, Dataset
from pepcharge.companions.rrf.descriptors import parse_term
from pepcharge.companions.rrf.regression import Fit
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing, read_json

FORMAT, FORMAT_VERSION = "pepcharge rrf model", 1


@dataclass(frozen=True)
class Model:
    terms: list[str]
    fit: Fit
    force_field: str | None
    codes: list[str]  # what it was fitted on
    q2_loo: float
    held_out_errors: list[float]  # scaled for leverage; empty in models stored without them

    def stored(self) -> dict[str, Any]:
        fit = {name: np.asarray(value).tolist() for name, value in vars(self.fit).items()}
        return {"format": FORMAT, "format_version": FORMAT_VERSION, **vars(self), "fit": fit}

    def margin(self, leverage: np.ndarray) -> np.ndarray:
        """Half the 95% interval of log RRF."""
        if self.held_out_errors:
            return intervals.margin(self.fit, leverage, self.held_out_errors)
        return intervals.margin_from_q2(self.fit, leverage, self.q2_loo)

    def cautions(self) -> list[str]:
        if self.q2_loo > 0:
            return []
        return [
            "on compounds left out one at a time, this model predicts worse than their mean "
            f"(q2_loo {self.q2_loo:.3g})"
        ]


def read_model(path: StrPath) -> Model:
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
        terms, saved = list(map(str, stored["terms"])), stored["fit"]
        width = len(terms)
        fit = Fit(
            int(saved["n"]),
            float(saved["level"]),
            np.array(saved["centre"], float).reshape(width),
            np.array(saved["coefficients"], float).reshape(width),
            np.array(saved["whitening"], float).reshape(width, width),
            float(saved["residual_sd"]),
        )
        q2_loo, errors = (
            float(stored["q2_loo"]),
            list(map(float, stored.get("held_out_errors", []))),
        )
        finite = all(np.isfinite(value).all() for value in (*vars(fit).values(), q2_loo, errors))
        if fit.freedom < 1 or not finite:
            raise ValueError("not a fit")
        label = stored["force_field"] and str(stored["force_field"])
        return Model(terms, fit, label, list(map(str, stored["codes"])), q2_loo, errors)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            path, "this is not a response factor model", "Give the model.json of pepcharge rrf fit."
        ) from error


def predict(model: Model, data: Dataset) -> tuple[pd.DataFrame, list[str]]:
    """Each compound's prediction, and what its reader should be told about them all."""
    cautions = model.cautions()
    if any(map(parse_term, model.terms)):
        if (given := data.force_field(model.terms)) != model.force_field:
            raise InputError(
                data.energies.source if data.energies else data.sheet.path,
                f"the force field of these energies is {given or 'not stated'}, "
                f"and the model's is {model.force_field or 'not stated'}",
                "Coefficients do not carry over: fit a model on energies made the same way. "
                "If they were, state the same force_field for both.",
            )
        if given is None:
            cautions.append("no force field is stated, so nothing checked that it is the model's")
    fit, x = model.fit, data.matrix(model.terms)
    predicted, leverage = fit.predict(x), fit.leverage(x)
    margin = model.margin(leverage)
    far = leverage > fit.leverage_limit
    warning = (
        f"leverage over {fit.leverage_limit:.2f}: unlike the other compounds, do not rely on it"
    )
    table = pd.DataFrame(
        {
            "code": data.codes,
            "log_rrf": predicted,
            "low_95": predicted - margin,
            "high_95": predicted + margin,
            "leverage": leverage,
            "in_training": pd.Index(data.codes).isin(model.codes),
            "warning": np.where(far, warning, ""),
        }
    )
    if model.cautions():
        # The table travels without the terminal's messages.
        table["warning"] = (table["warning"] + "; the model failed validation").str.lstrip("; ")
    if far.any():
        cautions.append(f"{far.sum()} of {len(far)} predictions carry a leverage warning")
    if not model.held_out_errors:
        cautions.append("the model lacks its held-out errors: fit it again for better intervals")
    if model.force_field == SIMULATED:
        table["simulated"] = True
    return table, cautions
