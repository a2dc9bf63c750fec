"""The modifications that a search allowed, as the header of its results declares them."""

from dataclasses import dataclass, field

import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.peptide import Fixed
from pepcharge.chemistry.unimod import C_TERM, N_TERM, UnknownModification


@dataclass
class SearchModifications:
    """Where the search could put each modification. All names are Unimod's.

    This tells whether a modification that is written on residue 1 is really on the N-terminus.
    """

    n_terminal: set[str] = field(default_factory=set)
    side_chain: set[tuple[str, str]] = field(default_factory=set)  # (residue, name)
    fixed: set[tuple[str, str]] = field(default_factory=set)  # (site, name)

    def add(self, tag: str, residue: str, terminus: str, *, fixed: bool = False) -> None:
        """Note a declared modification. `residue` may be blank, and so may `terminus`."""
        try:
            name = unimod.resolve(tag, residue + terminus).name
        except UnknownModification:
            return  # the peptides that carry it are left out, and name it as their reason
        if terminus == N_TERM:
            self.n_terminal.add(name)
        elif terminus != C_TERM:
            self.side_chain.add((residue, name))
        # One that needs both a residue and a terminus is not on every such site.
        if fixed and residue and not terminus:
            self.fixed.add((residue, name))
        elif fixed and terminus and not residue:
            self.fixed.add((terminus, name))

    def fixed_to_apply(self, rows: pd.DataFrame) -> Fixed | None:
        """Return the fixed modifications, or None if the rows have masses, which show better."""
        if rows["engine_mass"].notna().any():
            return None
        return tuple(sorted(self.fixed))


def terminus_named_in(text: str) -> str:
    """Return N_TERM for text such as `Any N-term`, C_TERM likewise, and else a blank."""
    if "N-term" in text:
        return N_TERM
    if "C-term" in text:
        return C_TERM
    return ""
