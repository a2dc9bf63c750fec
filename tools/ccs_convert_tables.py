"""Rewrite two public CCS tables with the columns `peptide`, `charge` and `ccs`.

im2deep: `im2deep/reference_data/reference_ccs.csv.gz` in the im2deep 2.0.2 wheel.
ionmob:  `notebook/accuracies/MEIER/Tenzer_MEIER.csv` in the ionmob repository.
"""

import argparse
from pathlib import Path

import pandas as pd

from pepcharge.support.files import keep_inputs, write_table

UNIMOD_NAMES = {"R[Citrullination]": "R[Deamidated]", "P[Hydroxyproline]": "P[Oxidation]"}


def from_im2deep(table: pd.DataFrame) -> pd.DataFrame:
    parts = table["peptidoform"].str.rpartition("/")
    peptides = parts[0]
    for written, name in UNIMOD_NAMES.items():
        peptides = peptides.str.replace(written, name)
    return pd.DataFrame({"peptide": peptides, "charge": parts[2], "ccs": table["CCS"]})


def from_ionmob(table: pd.DataFrame) -> pd.DataFrame:
    """Its cysteines are carbamidomethylated but unmarked, as their m/z shows."""
    peptides = table["Modified sequence"].str.strip("_").str.replace("C", "C[Carbamidomethyl]")
    return pd.DataFrame(
        {
            "peptide": peptides.str.replace("(ox)", "[Oxidation]"),
            "charge": table["Charge"],
            "ccs": table["CCS"],
            "meier_ccs": table["CCS_predicted"],
        }
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("layout", choices=["im2deep", "ionmob"])
    parser.add_argument("table", type=Path)
    parser.add_argument("output", type=Path)
    args = parser.parse_args()
    keep_inputs([args.table], [args.output])
    convert = from_im2deep if args.layout == "im2deep" else from_ionmob
    write_table(convert(pd.read_csv(args.table)), args.output)
