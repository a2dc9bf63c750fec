"""Joining the compound sheet with the energies and the responses that come from other files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.descriptors import (
    describe_series,
    is_energy_term,
    partner_of,
    partners_in,
)
from pepcharge.companions.rrf.energies import Energies
from pepcharge.companions.rrf.force_fields import common_force_field, stated_force_field
from pepcharge.companions.rrf.inputs import Sheet
from pepcharge.support.errors import InputError, closest_names


@dataclass(frozen=True)
class Dataset:
    """The compounds to fit or to predict, in the order of the sheet.

    An energy term may be a column of the sheet, or be computed from series. Where a partner has
    series, its terms come from them and never from the sheet.
    """

    sheet: Sheet
    energies: Energies | None = None
    default_force_field: str | None = None  # of the sheet's energy terms, if it states none

    @property
    def codes(self) -> np.ndarray:
        """The code of each compound."""
        return self.sheet.cells["code"].to_numpy()

    @property
    def partners(self) -> list[str]:
        """The partners that have series."""
        return partners_in(self.energies.series) if self.energies else []

    def rows(self, kept: np.ndarray) -> "Dataset":
        """Return the dataset of the compounds that a mask or an array of positions picks."""
        return replace(self, sheet=self.sheet.rows(kept))

    def terms_from_series(self, names: Sequence[str]) -> list[str]:
        """Return those of the named columns that are computed from series."""
        partners = self.partners
        return [name for name in names if partner_of(name) in partners]

    def force_field(self, names: Sequence[str]) -> str | None:
        """Return the force field behind the named columns, and refuse a mixture of two."""
        from_series = set(self.terms_from_series(names))
        uses_energies_of_sheet = any(is_energy_term(name) for name in set(names) - from_series)
        labels = []
        if self.energies and from_series:
            labels.append(self.energies.force_field)
        if uses_energies_of_sheet or not from_series:
            labels.append(
                stated_force_field(self.sheet.cells, self.default_force_field, self.sheet.path)
            )
        return common_force_field(labels, self.sheet.path)

    def matrix(self, names: Sequence[str]) -> np.ndarray:
        """Return the named columns, with shape (compounds, names). A missing value is refused."""
        if not names:
            return np.empty((len(self.codes), 0))
        computed = self._compute_terms(self.terms_from_series(names))
        columns = [
            computed[name] if name in computed else self.sheet.values(name) for name in names
        ]
        return np.column_stack(columns)

    def _compute_terms(self, names: Sequence[str]) -> pd.DataFrame:
        """Return terms of the series, with a row for each compound of the sheet."""
        if not self.energies or not names:
            return pd.DataFrame()
        series = self.energies.series
        terms = describe_series(series[series["code"].isin(self.codes)], names)
        terms = terms.reindex(self.codes)
        missing_cells = np.argwhere(terms.isna().to_numpy())
        if len(missing_cells):
            row, column = missing_cells[0]
            raise InputError(
                self.energies.source,
                f"{self.codes[row]!r} has no {partner_of(names[column])} series",
                f"Add it, or remove the compound from {self.sheet.path}.",
            )
        return terms

    def responses(self, curves: pd.DataFrame | None) -> np.ndarray:
        """Return each compound's log RRF, which is NaN where there is none.

        It comes from `curves`, a table of `response.response_factors`, or else from the sheet.
        """
        if curves is None:
            return self.sheet.values("log_rrf", allow_blanks=True)
        with_response = curves.loc[curves["log_rrf"].notna(), "code"]
        not_in_sheet = set(with_response) - set(self.codes)
        if not_in_sheet:
            code = min(not_in_sheet)
            raise InputError(
                self.sheet.path,
                f"{code!r} has peak areas but no row here",
                f"The nearest codes are {closest_names(code, self.codes)}; add or rename it.",
            )
        return curves.set_index("code")["log_rrf"].reindex(self.codes).to_numpy(float)
