"""Steps that add predicted columns to a user's table."""

import re
import sys
from pathlib import Path

import pandas as pd

from pepcharge.chemistry.mobility import ccs_per_mobility
from pepcharge.chemistry.peptide import checked_fixed
from pepcharge.companions.ccs.model import Model, load_model
from pepcharge.companions.ccs.prediction import predict_ccs, predict_charge
from pepcharge.companions.ccs.steps.outputs import marked
from pepcharge.companions.ccs.tables import parse_charges, read_rows
from pepcharge.readers.tables import fold
from pepcharge.support.errors import InputError
from pepcharge.support.files import keep_inputs, write_table

# Outside brackets, and with no modification after it.
_FREE_CYSTEINE = re.compile(r"C(?!\[)(?![^\[]*\])")


def add_ccs(
    source: Path,
    output: Path,
    model_path: Path | None = None,
    fixed: str = "none",
    mobility: bool = False,
    threads: int = 1,
) -> None:
    _check_output([source, model_path], output)
    model, modifications = load_model(model_path), checked_fixed(fixed)
    table = read_rows(source, ["peptide", "charge"], None)
    added = predict_ccs(
        model, table["peptide"].tolist(), table["charge"].tolist(), modifications, threads
    )
    mz = added.pop("mz")
    if mobility:
        factor = ccs_per_mobility(mz.to_numpy(), parse_charges(table["charge"]))
        added = added.assign(mz=mz.round(5), inverse_mobility=(added["ccs"] / factor).round(4))
    _write(table, added.round({"ccs": 2}), model, output)
    report_flags(added["ccs"], added["ccs_flag"])
    if not modifications:
        report_free_cysteines(table["peptide"])


def add_charge(
    source: Path, output: Path, model_path: Path, fixed: str = "none", threads: int = 1
) -> None:
    _check_output([source, model_path], output)
    model = load_model(model_path, "charge")
    table = read_rows(source, ["peptide"], None)
    added = predict_charge(model, table["peptide"].tolist(), checked_fixed(fixed), threads)
    _write(table, added, model, output)
    report_flags(added["charge"], added["charge_flag"])


def report_flags(values: pd.Series, flags: pd.Series) -> None:
    blank = values.isna()
    for rows, outcome in ((blank, "have no prediction"), (~blank & (flags != ""), "are less sure")):
        if rows.any():
            commonest = flags[rows].value_counts().index[0]
            _say(f"{rows.sum():,} of {len(rows):,} rows {outcome}, most often: {commonest}.")


def report_free_cysteines(peptides: pd.Series) -> None:
    if count := sum(bool(_FREE_CYSTEINE.search(text)) for text in peptides if "C" in text):
        _say(
            f"{count:,} rows have a plain C, taken as free cysteine. "
            "If it is alkylated, add --fixed 'Carbamidomethyl (C)'."
        )


def _check_output(inputs: list[Path | None], output: Path) -> None:
    keep_inputs(inputs, [output])
    if output.suffix.lower() in (".xlsx", ".xls", ".parquet"):
        raise InputError(output, "this format is not written", "End the name in .tsv or .csv.")


def _write(table: pd.DataFrame, added: pd.DataFrame, model: Model, output: Path) -> None:
    """A column of the user's that has the name of a new one is kept as `input_<name>`."""
    for name in list(table.columns):
        if fold(name) in map(fold, added.columns):
            kept = f"input_{name}"
            while fold(kept) in map(fold, table.columns):
                kept = f"input_{kept}"
            table = table.rename(columns={name: kept})
            _say(f"the column {name!r} is kept as {kept!r}.")
    joined = table.reset_index(drop=True).join(added)
    write_table(marked(joined, bool(model.about.get("simulated"))), output)


def _say(text: str) -> None:
    print(f"pepcharge: {text}", file=sys.stderr)
