"""Rewrite public CCS tables with the columns `peptide`, `charge` and `ccs`.

im2deep: `im2deep/reference_data/reference_ccs.csv.gz` in the im2deep 2.0.2 wheel.
ionmob:  `notebook/accuracies/MEIER/Tenzer_MEIER.csv` in the ionmob repository.
ionmob-example: a Parquet file under `ionmob/example_data` in the ionmob 0.2.2 wheel.
"""

import argparse
from pathlib import Path

import pandas as pd

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.support.files import keep_inputs
from pepcharge.support.tables import write_table

# IM2Deep's names that Unimod does not have, and Unimod's for the same atoms.
UNIMOD_NAMES = {"R[Citrullination]": "R[Deamidated]", "P[Hydroxyproline]": "P[Oxidation]"}


def from_im2deep(path: Path) -> pd.DataFrame:
    """Read a table whose `peptidoform` is ProForma with the charge, like `PEPTIDEK/2`."""
    table = pd.read_csv(path)
    ions = table["peptidoform"].str.extract(r"(?P<peptide>.*)/(?P<charge>.*)")
    for written, unimod_name in UNIMOD_NAMES.items():
        ions["peptide"] = ions["peptide"].str.replace(written, unimod_name)
    return ions.assign(ccs=table["CCS"])


def from_ionmob(path: Path) -> pd.DataFrame:
    """Read a table in MaxQuant's notation, which also has the predictions of Meier's model."""
    table = pd.read_csv(path)
    peptides = table["Modified sequence"].str.strip("_")
    # Its cysteines are carbamidomethylated but unmarked, as their m/z shows.
    peptides = peptides.str.replace("C", "C[Carbamidomethyl]")
    peptides = peptides.str.replace("(ox)", "[Oxidation]")
    return pd.DataFrame(
        {
            "peptide": peptides,
            "charge": table["Charge"],
            "ccs": table["CCS"],
            "meier_ccs": table["CCS_predicted"],
        }
    )


def from_ionmob_example(path: Path) -> pd.DataFrame:
    """Read a table whose peptides are lists of tokens, from `<START>` to `<END>`."""
    table = pd.read_parquet(path)
    texts = table["sequence-tokenized"].map("".join)
    # A modification of `<START>` is one of the N-terminus, which ProForma sets off by a hyphen.
    texts = texts.str.replace(r"^<START>(\[.*?\])", r"\1-", regex=True)
    texts = texts.str.removeprefix("<START>").str.removesuffix("<END>")
    peptides = [parse_proforma(text).proforma for text in texts]
    return pd.DataFrame({"peptide": peptides, "charge": table["charge"], "ccs": table["ccs"]})


READERS = {"im2deep": from_im2deep, "ionmob": from_ionmob, "ionmob-example": from_ionmob_example}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("layout", choices=READERS)
    parser.add_argument("table", type=Path)
    parser.add_argument("output", type=Path)
    args = parser.parse_args()
    keep_inputs([args.table], [args.output])
    read = READERS[args.layout]
    write_table(read(args.table), args.output)


if __name__ == "__main__":
    main()
