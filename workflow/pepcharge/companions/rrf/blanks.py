"""Blank injections: which rows they are, and whose background they measure."""

import pandas as pd

# As injections are named: Blank, blank_02, BLK1, SolventBlank. Not Blankophor.
_NAME = r"(?:blanks?|(?<![a-z])blk)(?![a-z])[ _-]*\d*"


def named_blank(names: pd.Series) -> pd.Series:
    return names.str.contains(_NAME, case=False)


def backgrounds(injections: pd.DataFrame, is_blank: pd.Series) -> pd.DataFrame:
    """The number of `blanks` and their mean `blank_area` for each compound, indexed by code.

    A code like `Blank` that has only blanks is no compound. Its rows serve every compound
    without blanks of its own, or the one that it names, as in `caffeine blank`.
    """
    codes, areas = injections["code"], injections["area"]
    no_compound = named_blank(codes) & ~codes.isin(codes[~is_blank])
    compounds = sorted(codes[~no_compound].unique())
    owner = codes.mask(no_compound, codes.str.replace(_NAME, "", case=False, regex=True))
    owner = owner.mask(no_compound, owner.str.strip(" _-()"))
    shared = areas[~owner.isin(compounds)]
    own = areas[is_blank].groupby(owner[is_blank])
    return pd.DataFrame(
        {
            "blanks": own.size().reindex(compounds, fill_value=len(shared)),
            "blank_area": own.mean().reindex(compounds).fillna(shared.mean()).fillna(0.0),
        }
    )
