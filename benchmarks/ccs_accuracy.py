"""Compare the shipped model with Meier's, and with its own power law, on the Tenzer table."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.companions.ccs.accuracy import accuracy_table, compare
from pepcharge.companions.ccs.model import load_model
from pepcharge.companions.ccs.prediction import predict_ccs


def main() -> None:
    """Print a table of errors by charge for each of the three predictions."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="from `tools/ccs_convert_tables.py ionmob`")
    args = parser.parse_args()

    ions = pd.read_csv(args.table, sep="\t")
    charges = ions["charge"].to_numpy()
    model = load_model()
    ours = predict_ccs(model, ions["peptide"].tolist(), charges.tolist())

    charge_indices = np.searchsorted(model.charges, charges)
    factors = model.trend_factors[charge_indices]
    exponents = model.trend_exponents[charge_indices]
    predictions = {
        "pepcharge": ours["ccs"],
        "Meier et al.": ions["meier_ccs"],
        "power law": factors * ours["mz"] ** exponents,
    }
    for name, predicted in predictions.items():
        errors = compare(charges, ions["ccs"].to_numpy(), predicted.to_numpy())
        print(name)
        print(accuracy_table(errors).round(3).to_string(index=False))
        print()


if __name__ == "__main__":
    main()
