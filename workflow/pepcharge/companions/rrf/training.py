"""Preparing a dataset for a fit: which compounds take part, with which columns, in which folds."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.descriptors import (
    PAPER_TERMS,
    PERCENTILES,
    is_energy_term,
    term_names,
)
from pepcharge.companions.rrf.inputs import Sheet, column_name, refuse_rows
from pepcharge.companions.rrf.response import curve_warnings
from pepcharge.companions.rrf.selection import MIN_COMPOUNDS_TO_SELECT
from pepcharge.companions.rrf.settings import DEFAULT_FOLDS, MAX_COMPOUNDS_TO_FIT, FitSettings
from pepcharge.companions.rrf.validation import min_compounds_to_fit, random_folds
from pepcharge.support.errors import InputError

# The properties that the paper tried: solubility in water, vapour pressure, the partition ratios
# octanol/water, air/water, methanol/water and methanol/air, and the molecule's own charge.
PAPER_PROPERTIES = ("sw", "vp", "log_kow", "log_kaw", "log_kmw", "log_kma", "native_charge")

_FOLD_COLUMNS = ("fold", "authors_cv_fold")  # the first that a sheet has gives its folds


class Standards(NamedTuple):
    """Compounds with a measured response, in order of code."""

    codes: np.ndarray
    responses: np.ndarray  # log10 RRF
    predictors: np.ndarray  # shape (compounds, columns), for every column that a fit may use
    penalties: np.ndarray | None  # the sheet's penalty_total, if it has one; NaN for a blank


@dataclass(frozen=True)
class TrainingData:
    """Everything that a fit takes from its inputs."""

    measured: Standards  # all that have a response
    fitted: Standards  # those of them that are under `max_penalty`
    fitted_sheet: Sheet  # the rows of the fitted ones
    columns: list[str]  # the names of the predictors' columns
    fixed_terms: list[str]  # the terms to fit; empty if they are to be selected
    force_field: str | None
    left_out: dict[str, list[str]]  # the codes of the other compounds, by the reason
    warnings: list[str]


def prepare_training_data(
    data: Dataset, curves: pd.DataFrame | None, settings: FitSettings
) -> TrainingData:
    """Gather the compounds that have a response, in `curves` or else in the sheet, and check them.

    They are sorted by code, so that the order of the sheet's rows changes no result.
    """
    all_responses = data.responses(curves)
    has_response = np.isfinite(all_responses)
    if has_response.sum() > MAX_COMPOUNDS_TO_FIT:
        cause = f"it has {has_response.sum()} responses"
        raise InputError(data.sheet.path, cause, f"The limit is {MAX_COMPOUNDS_TO_FIT}.")
    without_response = sorted(data.codes[~has_response])
    warnings = [] if curves is None else curve_warnings(curves)
    if without_response:
        warnings.append(f"compounds not fitted, for lack of a response: {len(without_response)}")

    rows_by_code = np.flatnonzero(has_response)[np.argsort(data.codes[has_response])]
    data = data.rows(rows_by_code)
    responses = all_responses[rows_by_code]

    fixed_terms = _fixed_terms(data, settings, warnings)
    columns = _usable_columns(data, fixed_terms, settings, warnings)

    penalties = _penalties(data.sheet, settings)
    if penalties is not None and settings.max_penalty is not None:
        is_fitted = penalties < settings.max_penalty
    else:
        is_fitted = np.full(len(responses), True)
    needed = MIN_COMPOUNDS_TO_SELECT if settings.select else min_compounds_to_fit(len(fixed_terms))
    _check_responses(responses[is_fitted], needed, data.sheet.path)

    force_field = data.force_field(columns)
    measured = Standards(data.codes, responses, data.matrix(columns), penalties)
    return TrainingData(
        measured=measured,
        fitted=_subset(measured, is_fitted),
        fitted_sheet=data.sheet.rows(is_fitted),
        columns=columns,
        fixed_terms=fixed_terms,
        force_field=force_field,
        left_out={"no_response": without_response, "penalty": list(data.codes[~is_fitted])},
        warnings=warnings,
    )


def assign_folds(sheet: Sheet, settings: FitSettings) -> np.ndarray:
    """Return each compound's fold: the sheet's own, unless a number of folds was asked for."""
    fold_columns = [name for name in _FOLD_COLUMNS if name in sheet.cells]
    if settings.folds or not fold_columns:
        return random_folds(len(sheet.cells), settings.folds or DEFAULT_FOLDS, settings.seed)
    column = fold_columns[0]
    folds = sheet.cells[column]
    refuse_rows(folds == "", sheet.path, f"{column} is blank", "Fill it in, or remove the column.")
    if folds.nunique() < 2:
        raise InputError(sheet.path, f"{column} holds a single fold", "Give at least two.")
    return folds.to_numpy()


def _subset(standards: Standards, kept: np.ndarray) -> Standards:
    return Standards(
        codes=standards.codes[kept],
        responses=standards.responses[kept],
        predictors=standards.predictors[kept],
        penalties=None if standards.penalties is None else standards.penalties[kept],
    )


def _fixed_terms(data: Dataset, settings: FitSettings, warnings: list[str]) -> list[str]:
    """Return the named terms, or else the paper's. Any of those that is lacking adds a warning."""
    if settings.select:
        return []
    if settings.terms:
        names = [column_name(term) for term in settings.terms]
        return list(dict.fromkeys(names))  # each once, in the order given

    available = {*data.sheet.cells.columns, *data.terms_from_series(PAPER_TERMS)}
    present = [name for name in PAPER_TERMS if name in available]
    absent = [name for name in PAPER_TERMS if name not in available]
    if not any(is_energy_term(name) for name in present):
        raise InputError(
            data.sheet.path,
            "it has none of the paper's energy terms, such as h_lj_p1",
            "Give energy series too, or name the columns to fit as terms.",
        )
    if absent:
        warnings.append(f"fitted without the paper's {', '.join(absent)}, which the input lacks")
    return present


def _usable_columns(
    data: Dataset, fixed_terms: list[str], settings: FitSettings, warnings: list[str]
) -> list[str]:
    """Return, sorted, every column that the fit or a selection may use.

    Validation runs a selection even where the model's terms are fixed. A column with blank cells
    that nobody asked for is passed over, and adds a warning.
    """
    sheet = data.sheet
    named_properties = [column_name(name) for name in settings.properties or ()]
    columns = {*fixed_terms, *named_properties}
    if "log_rrf" in columns:
        raise InputError(sheet.path, "log_rrf cannot predict itself", "Name other columns.")

    for name in _offered_by_sheet(data, settings):
        if name in fixed_terms:
            continue
        if np.isnan(sheet.values(name, allow_blanks=True)).any():
            warnings.append(f"{name} has blank cells, so it was not offered to the selection")
        else:
            columns.add(name)
    for partner in data.partners:
        columns.update(term_names(partner, PERCENTILES))

    if not columns:
        raise InputError(sheet.path, "there is nothing to select from", "Give energy series too.")
    return sorted(columns)


def _offered_by_sheet(data: Dataset, settings: FitSettings) -> list[str]:
    """Return the sheet's energy terms that no series replace, and by default its properties."""
    in_sheet = list(data.sheet.cells.columns)
    replaced = data.terms_from_series(in_sheet)
    offered = [name for name in in_sheet if is_energy_term(name) and name not in replaced]
    if settings.properties is None:
        offered += [name for name in PAPER_PROPERTIES if name in in_sheet]
    return offered


def _penalties(sheet: Sheet, settings: FitSettings) -> np.ndarray | None:
    """Return the column penalty_total. It must be there and complete if a cutoff is set."""
    if settings.max_penalty is not None:
        return sheet.values("penalty_total")
    if "penalty_total" in sheet.cells:
        return sheet.values("penalty_total", allow_blanks=True)
    return None


def _check_responses(responses: np.ndarray, needed: int, source: object) -> None:
    if len(responses) < needed:
        raise InputError(
            source,
            f"{len(responses)} compounds have a usable response, and this fit needs {needed}",
            "Add compounds, or name fewer terms.",
        )
    if np.ptp(responses) == 0:
        raise InputError(source, "every log_rrf is the same", "Check that column.")
