"""Test the shipped model on phosphopeptides whose sequences its phospho network never saw.

For comparison, the same ions are also estimated from their composition, without that network.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from pepcharge.companions.ccs.accuracy import accuracy_table, compare
from pepcharge.companions.ccs.composition import is_phosphorylated
from pepcharge.companions.ccs.model import Model, load_model
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.tables import read_measured


def print_accuracy(path: Path, shipped: Model) -> None:
    """Print the errors by charge on one table, with and without the phospho network."""
    peptides, charges, ccs = read_measured(path)
    assert shipped.phospho is not None
    in_training = shipped.phospho.trained_on([peptide.sequence for peptide in peptides])
    assert in_training is not None
    has_phosphate = np.array([is_phosphorylated(peptide) for peptide in peptides])
    rows = np.flatnonzero(has_phosphate & ~in_training)
    texts = [peptides[row].proforma for row in rows]

    models = {"shipped": shipped, "composition": replace(shipped, phospho=None)}
    for name, model in models.items():
        predicted = predict_ccs(model, texts, charges[rows].tolist())
        errors = compare(charges[rows], ccs[rows], predicted["ccs"].to_numpy())
        print(f"{path.name}, {name}")
        print(accuracy_table(errors).round(3).to_string(index=False))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, nargs="+", help="columns peptide, charge and ccs")
    args = parser.parse_args()
    shipped = load_model()
    for path in args.tables:
        print_accuracy(path, shipped)


if __name__ == "__main__":
    main()
