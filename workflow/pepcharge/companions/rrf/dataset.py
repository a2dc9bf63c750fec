"""Joining the compound sheet with energies and responses from other files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.descriptors import describe_series, parse_term, partners_in
from pepcharge.companions.rrf.energies import Energies
from pepcharge.companions.rrf.inputs import Sheet, one_force_field, stated_force_field
from pepcharge.support.errors import InputError, closest_names

SIMULATED = "simulated"  # the force field of the made-up example


@dataclass(frozen=True)
class Dataset:
    """Where a partner has series, its terms come from them and never from the sheet."""

    sheet: Sheet
    energies: Energies | None = None
    default_force_field: str | None = None

    @property
    def codes(self) -> np.ndarray:
        return self.sheet.cells["code"].to_numpy()

    @property
    def partners(self) -> list[str]:
        return partners_in(self.energies.series) if self.energies else []

    def rows(self, kept: np.ndarray) -> "Dataset":
        return replace(self, sheet=self.sheet.rows(kept))

    def from_series(self, names: Sequence[str]) -> list[str]:
        partners = self.partners
        return [name for name in names if (term := parse_term(name)) and term.partner in partners]

    def force_field(self, names: Sequence[str]) -> str | None:
        """The force field behind the named terms."""
        computed = set(self.from_series(names))
        labels = [self.energies.force_field] if self.energies and computed else []
        if not labels or any(parse_term(name) for name in set(names) - computed):
            cells, path = self.sheet.cells, self.sheet.path
            labels.append(stated_force_field(cells, self.default_force_field, path))
        return one_force_field(labels, self.sheet.path)

    def matrix(self, names: Sequence[str]) -> np.ndarray:
        """One row per compound and one column per name, with nothing missing."""
        computed = pd.DataFrame()
        if self.energies and (wanted := self.from_series(names)):
            series = self.energies.series
            computed = describe_series(series[series["code"].isin(self.codes)], wanted)
            computed = computed.reindex(self.codes)
            for row, column in np.argwhere(computed.isna().to_numpy())[:1]:
                term = parse_term(wanted[column])
                raise InputError(
                    self.energies.source,
                    f"{self.codes[row]!r} has no {term and term.partner} series",
                    f"Add it, or remove the compound from {self.sheet.path}.",
                )
        columns = [computed[n] if n in computed else self.sheet.values(n) for n in names]
        return np.column_stack(columns) if columns else np.empty((len(self.codes), 0))

    def responses(self, measured: pd.DataFrame | None) -> np.ndarray:
        """log RRF from `response_factors`, or else from the sheet; NaN where there is none."""
        if measured is None:
            return self.sheet.values("log_rrf", blanks=True)
        for code in sorted(set(measured["code"]) - set(self.codes)):
            if measured.loc[measured["code"] == code, "log_rrf"].notna().any():
                raise InputError(
                    self.sheet.path,
                    f"{code!r} has peak areas but no row here",
                    f"The nearest codes are {closest_names(code, self.codes)}; add or rename it.",
                )
        return measured.set_index("code")["log_rrf"].reindex(self.codes).to_numpy(float)
