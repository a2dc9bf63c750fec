"""The shipped model on phosphopeptides whose sequences its phosphopeptide network never saw."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from pepcharge.companions.ccs.accuracy import accuracy_table, compare
from pepcharge.companions.ccs.composition import is_phosphorylated
from pepcharge.companions.ccs.model import load_model
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.tables import read_measured

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, nargs="+", help="columns peptide, charge and ccs")
    model = load_model()
    assert model.phospho
    for path in parser.parse_args().tables:
        peptides, charges, ccs = read_measured(path)
        seen = model.phospho.trained_on([peptide.sequence for peptide in peptides])
        assert seen is not None
        rows = np.flatnonzero(~seen & [*map(is_phosphorylated, peptides)])
        texts = [peptides[row].proforma for row in rows]
        for name, used in (("shipped", model), ("composition", replace(model, phospho=None))):
            predicted = predict_ccs(used, texts, charges[rows].tolist())["ccs"].to_numpy()
            table = accuracy_table(compare(charges[rows], ccs[rows], predicted))
            print(f"{path.name}, {name}", table.round(3).to_string(index=False), sep="\n")
