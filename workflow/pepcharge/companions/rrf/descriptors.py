"""Reducing energy series to the terms of a model, and naming those terms.

A term is a percentile or the standard deviation of one series, in kJ/mol, and is named
PARTNER_ENERGY_STATISTIC. `h_lj_q12.5` is percentile 12.5 of the Lennard-Jones energy with protons,
and `h_lj_std` is its standard deviation. `p1` to `p3` always mean the percentiles that the paper
chose, so a name means one thing in every table and model.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

# The molecules with which a compound interacts, and the letter of each in a term's name.
PARTNER_LETTERS = {"proton": "h", "water": "w", "methanol": "m", "hydronium": "o"}
PARTNERS = tuple(PARTNER_LETTERS)
ENERGIES = ("lj", "coul")  # in the order of a partner's terms
ENERGY_NAMES = {"coul": "Coulomb", "lj": "Lennard-Jones"}  # in the order of tables and figures
PERCENTILES = np.arange(1, 200) / 2  # 0.5, 1, ... 99.5, from which the Monte Carlo search draws

# The percentiles behind the authors' table of terms.
_PAPER_PERCENTILES = {
    "proton": {"p1": 0.5, "p2": 50.0, "p3": 34.0},
    "water": {"p2": 44.0, "p3": 89.0},
}
# The terms of the paper's final model. `sw` is the solubility in water, in mol/L.
PAPER_TERMS = (
    "h_lj_p1",
    "h_lj_p2",
    "h_lj_p3",
    "h_lj_std",
    "h_coul_p1",
    "h_coul_p2",
    "h_coul_p3",
    "h_coul_std",
    "w_lj_p2",
    "w_lj_p3",
    "w_lj_std",
    "sw",
)

_PARTNER_OF_LETTER = {letter: partner for partner, letter in PARTNER_LETTERS.items()}
_TERM_NAME = re.compile(
    r"(?P<letter>[hwmo])_(?P<energy>lj|coul)_(?P<statistic>std|p[123]|q\d+(?:\.\d+)?)"
)


class Term(NamedTuple):
    """What the name of an energy term means."""

    partner: str
    energy: str
    percentile: float | None  # from 0 to 100; None for the standard deviation


def parse_term(name: str) -> Term | None:
    """Return what an energy term's name means, or None for the name of any other column."""
    parts = _TERM_NAME.fullmatch(name)
    if not parts:
        return None
    partner = _PARTNER_OF_LETTER[parts["letter"]]
    statistic = parts["statistic"]
    if statistic == "std":
        return Term(partner, parts["energy"], percentile=None)

    percentile: float | None
    if statistic.startswith("q"):
        percentile = float(statistic.removeprefix("q"))
    else:
        percentile = _PAPER_PERCENTILES.get(partner, {}).get(statistic)
    if percentile is None or percentile > 100:
        return None
    return Term(partner, parts["energy"], percentile)


def is_energy_term(name: str) -> bool:
    """Say whether a column is an energy term, as opposed to a property such as `log_kow`."""
    return parse_term(name) is not None


def partner_of(name: str) -> str | None:
    """Return the partner of an energy term, or None for any other column."""
    term = parse_term(name)
    return term.partner if term else None


def term_names(partner: str, percentiles: Iterable[float] | None = None) -> list[str]:
    """Return the names of a partner's percentiles and standard deviation, for both energies.

    The default percentiles are the paper's, or the median for a partner that its model lacks.
    """
    if percentiles is not None:
        statistics = [f"q{percentile:g}" for percentile in percentiles]
    elif partner in _PAPER_PERCENTILES:
        statistics = list(_PAPER_PERCENTILES[partner])
    else:
        statistics = ["q50"]
    statistics.append("std")

    letter = PARTNER_LETTERS[partner]
    names = []
    for energy in ENERGIES:
        names += [f"{letter}_{energy}_{statistic}" for statistic in statistics]
    return names


def partners_in(series: pd.DataFrame) -> list[str]:
    """Return the partners that a table of energy series has, in the order of PARTNERS."""
    present = set(series["partner"].unique())
    return [partner for partner in PARTNERS if partner in present]


def describe_series(series: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """Return the named energy terms in kJ/mol, with a row for each compound, indexed by its code.

    `series` is laid out as in `energies.Energies`. A term is taken from each replicate and then
    averaged. A compound that lacks a partner's series has NaN for that partner's terms.
    """
    terms = {}
    for name in names:
        term = parse_term(name)
        if term:
            terms[name] = term

    blocks = []
    for partner, frames in series.groupby("partner"):
        for energy in ENERGIES:
            percentiles = {
                name: term.percentile
                for name, term in terms.items()
                if term.partner == partner and term.energy == energy
            }
            if percentiles:
                blocks.append(_describe_energy(frames, f"{energy}_sr", percentiles))
    table = pd.concat(blocks, axis=1) if blocks else pd.DataFrame()
    return table.reindex(columns=list(terms)).rename_axis("code")


def _describe_energy(
    frames: pd.DataFrame, column: str, percentiles: Mapping[str, float | None]
) -> pd.DataFrame:
    """Compute the terms of one energy with one partner. `percentiles` has one for each term."""
    is_std = np.array([percentile is None for percentile in percentiles.values()])
    # One call gives all percentiles. The standard deviation holds its place in it with a 0.
    requested = np.array([percentile or 0.0 for percentile in percentiles.values()])
    codes = []
    rows = []
    for (code, _replicate), run in frames.groupby(["code", "replicate"])[column]:
        energies = run.to_numpy()
        codes.append(code)
        # The standard deviation divides by n, as in the authors' table.
        rows.append(np.where(is_std, energies.std(), np.percentile(energies, requested)))
    by_replicate = pd.DataFrame(rows, index=codes, columns=list(percentiles))
    return by_replicate.groupby(level=0).mean()
