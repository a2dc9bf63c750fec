"""Fit the bulk of an atom to measured modified ions, and test it on each modification left out.

The result is `BULK_PER_ATOM` in `composition.py`. Each ion has one modification besides oxidised M
and alkylated C, and the network reads the peptide without it. Every modification weighs the same
in the fit, however many ions it has.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Peptide
from pepcharge.companions.ccs.composition import extra_atoms, growth_factor
from pepcharge.companions.ccs.encoding import token_mass, token_site, tokens_of
from pepcharge.companions.ccs.model import Model, load_model
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.tables import read_measured

ORDINARY_TOKENS = {"M[Oxidation]", "C[Carbamidomethyl]"}
MIN_IONS = 50  # of a modification


def singly_modified_ions(path: Path) -> pd.DataFrame:
    """Return the ions with one unusual `token`. Their `peptide` and `mass` are without it."""
    peptides, charges, measured_ccs = read_measured(path)
    rows = []
    for peptide, charge, ccs in zip(peptides, charges, measured_ccs, strict=True):
        tokens = tokens_of(peptide)
        ordinary_modifications = []
        unusual_tokens = []
        for position, name in peptide.modifications:
            if tokens[position] in ORDINARY_TOKENS:
                ordinary_modifications.append((position, name))
            else:
                unusual_tokens.append(tokens[position])
        if len(unusual_tokens) == 1:
            bare = Peptide(peptide.sequence, tuple(ordinary_modifications))
            rows.append((unusual_tokens[0], bare.proforma, bare.mass, charge, ccs))
    return pd.DataFrame(rows, columns=["token", "peptide", "mass", "charge", "ccs"])


def with_measured_bulk(ions: pd.DataFrame, model: Model) -> pd.DataFrame:
    """Add the `bulk` with which `growth_factor` leads from the bare prediction to the measured."""
    bare_ccs = predict_ccs(model, ions["peptide"].tolist(), ions["charge"].tolist())["ccs"]
    exponent = model.trend_exponents[np.searchsorted(model.charges, ions["charge"])]
    relative_bulk = (ions["ccs"] / bare_ccs) ** (1 / exponent)
    bulk = ions["mass"] * (relative_bulk - 1)
    return ions.assign(bare_ccs=bare_ccs, exponent=exponent, bulk=bulk)


def fit_bulk_per_atom(bulks: pd.Series, atoms: pd.Series) -> float:
    """Return the slope of the least-squares line through the origin."""
    return float((atoms * bulks).sum() / (atoms**2).sum())


def median_error_percent(ions: pd.DataFrame, bulk: float) -> float:
    predicted = ions["bare_ccs"] * growth_factor(ions["mass"], np.array(bulk), ions["exponent"])
    return 100 * (predicted / ions["ccs"] - 1).abs().median()


def main() -> None:
    """Print each modification's error if it is ignored, or counted by its mass or its atoms."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="from `tools/ccs_convert_tables.py im2deep`")
    args = parser.parse_args()

    ions = with_measured_bulk(singly_modified_ions(args.table), load_model())
    is_common = ions.groupby("token")["ccs"].transform("size") >= MIN_IONS
    by_token = ions[is_common].groupby("token")
    bulks = by_token["bulk"].median()
    atoms = pd.Series({token: extra_atoms(token, token_site(token)) for token in bulks.index})

    errors = {}
    for token, token_ions in by_token:
        fitted_to_others = fit_bulk_per_atom(bulks.drop(token), atoms.drop(token))
        added_mass = token_mass(token) - token_mass(token_site(token))
        errors[token] = {
            "ions": len(token_ions),
            "ignored": median_error_percent(token_ions, 0),
            "by mass": median_error_percent(token_ions, added_mass),
            "by atoms": median_error_percent(token_ions, atoms[token] * fitted_to_others),
        }
    table = pd.DataFrame(errors).T
    print(table.round(2))
    print(f"median of {len(table)}:")
    print(table.median().round(2))
    print(f"ions: {table['ions'].sum():.0f}")
    print(f"bulk per atom: {fit_bulk_per_atom(bulks, atoms):.2f}")


if __name__ == "__main__":
    main()
