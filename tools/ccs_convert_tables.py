"""Rewrite public CCS tables with the columns `peptide`, `charge` and `ccs`.

im2deep: `im2deep/reference_data/reference_ccs.csv.gz` in the im2deep 2.0.2 wheel.
ionmob:  `notebook/accuracies/MEIER/Tenzer_MEIER.csv` in the ionmob repository.
ionmob-example: a Parquet file under `ionmob/example_data` in the ionmob 0.2.2 wheel.
"""

import argparse
from pathlib import Path

import pandas as pd

from pepcharge.chemistry.peptide import parse_proforma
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


def from_ionmob_example(table: pd.DataFrame) -> pd.DataFrame:
    texts = table["sequence-tokenized"].map("".join).str.removesuffix("<END>")
    texts = texts.str.replace(r"^<START>(\[.*?\])", r"\1-", regex=True).str.removeprefix("<START>")
    peptides = [parse_proforma(text).proforma for text in texts]
    return pd.DataFrame({"peptide": peptides, "charge": table["charge"], "ccs": table["ccs"]})


LAYOUTS = {
    "im2deep": (pd.read_csv, from_im2deep),
    "ionmob": (pd.read_csv, from_ionmob),
    "ionmob-example": (pd.read_parquet, from_ionmob_example),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("layout", choices=LAYOUTS)
    parser.add_argument("table", type=Path)
    parser.add_argument("output", type=Path)
    args = parser.parse_args()
    keep_inputs([args.table], [args.output])
    read, convert = LAYOUTS[args.layout]
    write_table(convert(read(args.table)), args.output)
