"""The shipped model against Meier's and against its own power law, on the Tenzer table."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.companions.ccs.accuracy import accuracy_table, compare
from pepcharge.companions.ccs.mobility import PowerLaw
from pepcharge.companions.ccs.model import load_model
from pepcharge.companions.ccs.prediction import predict_ccs

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="from `tools/ccs_convert_tables.py ionmob`")
    ions, model = pd.read_csv(parser.parse_args().table, sep="\t"), load_model()
    charges = ions["charge"].to_numpy()
    ours = predict_ccs(model, ions["peptide"].tolist(), charges.tolist())
    trends = np.array(model.trends)[np.searchsorted(model.charges, charges)]
    predictions = {
        "pepcharge": ours["ccs"],
        "Meier et al.": ions["meier_ccs"],
        "power law": PowerLaw(*trends.T).at(ours["mz"].to_numpy()),
    }
    for name, predicted in predictions.items():
        table = accuracy_table(compare(charges, ions["ccs"].to_numpy(), np.asarray(predicted)))
        print(name, table.round(3).to_string(index=False), sep="\n", end="\n\n")
