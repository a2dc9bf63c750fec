"""The modifications that a search declares in its header."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.unimod import C_TERM, N_TERM, UnknownModification


@dataclass
class Declared:
    terminal: set[str] = field(default_factory=set)
    side_chain: set[tuple[str, str]] = field(default_factory=set)
    fixed: set[tuple[str, str]] = field(default_factory=set)

    def add(self, tag: str, residue: str, terminus: str, *, fixed: bool = False) -> None:
        """`residue` may be blank, and `terminus` is N_TERM, C_TERM or blank."""
        try:
            name = unimod.resolve(tag, residue + terminus).name
        except UnknownModification:
            return  # the peptides that carry it will say so
        if terminus == N_TERM:
            self.terminal.add(name)
        elif terminus != C_TERM:
            self.side_chain.add((residue, name))
        if fixed and bool(residue) != bool(terminus):
            self.fixed.add((residue or terminus, name))

    def as_stated(self, rows: pd.DataFrame) -> dict[str, Any]:
        """Stated masses are the better witness of what was fixed, where there are any."""
        has_masses = rows["stated_mass"].notna().any()
        return {
            "terminal": frozenset(self.terminal),
            "side_chain": frozenset(self.side_chain),
            "fixed": None if has_masses else tuple(sorted(self.fixed)),
        }
