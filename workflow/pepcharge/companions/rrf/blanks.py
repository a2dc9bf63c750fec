"""Recognising blank injections, and working out which compounds' background they measure."""

import pandas as pd

# This fits the usual names, such as Blank, blank_02, BLK1 and SolventBlank, but not Blankophor.
_BLANK_IN_NAME = r"(?:blanks?|(?<![a-z])blk)(?![a-z])[ _-]*\d*"


def named_blank(names: pd.Series) -> pd.Series:
    """Say for each name whether it is that of a blank injection."""
    return names.str.contains(_BLANK_IN_NAME, case=False)


def backgrounds(injections: pd.DataFrame, is_blank: pd.Series) -> pd.DataFrame:
    """Return the number of `blanks` and their mean `blank_area` for each compound, by its code.

    `injections` has a `code` and an `area` in each row. A code like `Blank` that has only blank
    rows is no compound. Its rows serve the compound that it names, as in `caffeine blank`, or else
    every compound that has no blanks of its own. With no blank at all, `blank_area` is 0.
    """
    codes = injections["code"]
    areas = injections["area"]

    has_only_blanks = ~codes.isin(codes[~is_blank])
    is_no_compound = named_blank(codes) & has_only_blanks
    compounds = sorted(codes[~is_no_compound].unique())

    rest_of_code = codes.str.replace(_BLANK_IN_NAME, "", case=False, regex=True).str.strip(" _-()")
    compound_served = codes.mask(is_no_compound, rest_of_code)
    shared_blanks = areas[~compound_served.isin(compounds)]
    blanks_by_compound = areas[is_blank].groupby(compound_served[is_blank])

    counts = blanks_by_compound.size().reindex(compounds, fill_value=len(shared_blanks))
    mean_areas = blanks_by_compound.mean().reindex(compounds).fillna(shared_blanks.mean())
    return pd.DataFrame({"blanks": counts, "blank_area": mean_areas.fillna(0.0)})
