"""Fit the bulk of an atom to measured modified ions, and test it on each modification left out.

Each ion has one modification besides oxidised M and alkylated C. The network reads the peptide
without it. Every modification weighs the same in the fit, however many ions it has.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Peptide
from pepcharge.companions.ccs.composition import extra_atoms, growth
from pepcharge.companions.ccs.encoding import token_mass, tokens_of
from pepcharge.companions.ccs.model import Model, load_model
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.tables import read_measured

ORDINARY = {"M[Oxidation]", "C[Carbamidomethyl]"}
MIN_IONS = 50


def modified_ions(path: Path, model: Model) -> pd.DataFrame:
    rows = []
    for peptide, charge, ccs in zip(*read_measured(path), strict=True):
        tokens = tokens_of(peptide)
        odd = [pair for pair in peptide.modifications if tokens[pair[0]] not in ORDINARY]
        if len(odd) == 1:
            rest = tuple(pair for pair in peptide.modifications if pair not in odd)
            bare = Peptide(peptide.sequence, rest)
            rows.append((tokens[odd[0][0]], bare.proforma, bare.mass, charge, ccs))
    ions = pd.DataFrame(rows, columns=["token", "peptide", "mass", "charge", "ccs"])
    ions["bare"] = predict_ccs(model, ions["peptide"].tolist(), ions["charge"].tolist())["ccs"]
    ions["exponent"] = np.array(model.trends)[np.searchsorted(model.charges, ions["charge"]), 1]
    ions["bulk"] = ions["mass"] * ((ions["ccs"] / ions["bare"]) ** (1 / ions["exponent"]) - 1)
    return ions[ions.groupby("token")["ccs"].transform("size") >= MIN_IONS]


def median_error(ions: pd.DataFrame, bulk: float) -> float:
    predicted = ions["bare"] * growth(ions["mass"], np.array(bulk), ions["exponent"])
    return 100 * (predicted / ions["ccs"] - 1).abs().median()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="from `tools/ccs_convert_tables.py im2deep`")
    groups = modified_ions(parser.parse_args().table, load_model()).groupby("token")
    bulks = groups["bulk"].median()
    atoms = np.array([[extra_atoms(token, token[0])] for token in bulks.index])
    errors = {}
    for (token, own), counts in zip(groups, atoms, strict=True):
        others = bulks.index != token
        fitted = np.linalg.lstsq(atoms[others], bulks[others])[0]
        errors[token] = {
            "ions": len(own),
            "ignored": median_error(own, 0),
            "by mass": median_error(own, token_mass(token) - token_mass(token[0])),
            "by atoms": median_error(own, counts @ fitted),
        }
    table = pd.DataFrame(errors).T
    print(table.round(2), f"median of {len(table)}:", table.median().round(2), sep="\n")
    print(f"ions: {table['ions'].sum():.0f}")
    print("bulk per atom:", np.linalg.lstsq(atoms, bulks)[0].round(2))
