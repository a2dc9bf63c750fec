"""Percentiles and spreads of energy series, and their names.

A term is named PARTNER_ENERGY_STATISTIC. `h_lj_q12.5` is percentile 12.5 of the Lennard-Jones
energy with protons, and `h_lj_std` its standard deviation. `p1` to `p3` always mean the
percentiles that the paper chose, so a name means one thing in every table and model.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

PARTNERS = {"proton": "h", "water": "w", "methanol": "m", "hydronium": "o"}
ENERGIES = ("lj", "coul")
PERCENTILES = np.arange(1, 200) / 2  # what the Monte Carlo search draws from
_PUBLISHED = {"h": {"p1": 0.5, "p2": 50.0, "p3": 34.0}, "w": {"p2": 44.0, "p3": 89.0}}
PAPER_TERMS = (
    *(f"h_{energy}_{name}" for energy in ENERGIES for name in ("p1", "p2", "p3", "std")),
    *("w_lj_p2", "w_lj_p3", "w_lj_std", "sw"),
)
_NAME = re.compile(r"([hwmo])_(lj|coul)_(std|p[123]|q\d+(?:\.\d+)?)")


class Term(NamedTuple):
    partner: str
    energy: str
    percentile: float | None  # None for the standard deviation


def parse_term(name: str) -> Term | None:
    """What an energy term's name means; None for any other column."""
    if not (parts := _NAME.fullmatch(name)):
        return None
    letter, energy, statistic = parts.groups()
    partner = next(partner for partner, known in PARTNERS.items() if known == letter)
    if statistic == "std":
        return Term(partner, energy, None)
    value = (
        float(statistic[1:]) if statistic[0] == "q" else _PUBLISHED.get(letter, {}).get(statistic)
    )
    return None if value is None or value > 100 else Term(partner, energy, value)


def term_names(partner: str, percentiles: Iterable[float] | None = None) -> list[str]:
    """A partner's terms: at these percentiles, else the paper's, else the median."""
    letter = PARTNERS[partner]
    statistics = (
        list(_PUBLISHED.get(letter, ["q50"]))
        if percentiles is None
        else [f"q{value:g}" for value in percentiles]
    )
    return [f"{letter}_{energy}_{name}" for energy in ENERGIES for name in (*statistics, "std")]


def partners_in(series: pd.DataFrame) -> list[str]:
    present = set(series["partner"].unique())
    return [partner for partner in PARTNERS if partner in present]


def describe_series(series: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The named terms, indexed by code: taken from each replicate, then averaged.

    A compound that lacks a partner's series has NaN for its terms.
    """
    terms = {name: term for name in names if (term := parse_term(name))}
    blocks = []
    for partner, frames in series.groupby("partner"):
        runs = frames.groupby(["code", "replicate"])
        for energy in ENERGIES:
            own = {n: t.percentile for n, t in terms.items() if t[:2] == (partner, energy)}
            if not own:
                continue
            is_spread = np.array([value is None for value in own.values()])
            points = np.array([value or 0.0 for value in own.values()])
            codes, rows = [], []
            for (code, _), run in runs[f"{energy}_sr"]:
                values = run.to_numpy()
                codes.append(code)
                rows.append(np.where(is_spread, values.std(), np.percentile(values, points)))
            blocks.append(pd.DataFrame(rows, codes, list(own)).groupby(level=0).mean())
    table = pd.concat(blocks, axis=1) if blocks else pd.DataFrame()
    return table.reindex(columns=list(terms)).rename_axis("code")
