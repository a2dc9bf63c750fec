"""Steps that add predicted columns to a user's table."""

from pathlib import Path

import pandas as pd

from pepcharge.chemistry.mobility import ccs_per_mobility
from pepcharge.companions.ccs.model import Model, load_model, model_files
from pepcharge.companions.ccs.notices import report_flags, say
from pepcharge.companions.ccs.prediction import predict_ccs, predict_charge
from pepcharge.companions.ccs.queries import read_queries
from pepcharge.companions.ccs.steps.outputs import marked
from pepcharge.companions.ccs.tables import parse_charges
from pepcharge.readers.tables import fold
from pepcharge.support.errors import InputError
from pepcharge.support.files import write_table
from pepcharge.support.own_files import check_outputs


def add_ccs(
    source: Path,
    output: Path,
    model_path: Path | None = None,
    fixed: str | None = None,
    mobility: bool = False,
    threads: int = 1,
) -> None:
    _check_output(source, model_path, output)
    model, asked = load_model(model_path), read_queries(source, fixed)
    added = predict_ccs(model, asked.peptides, asked.charges, asked.fixed, threads)
    added["ccs_flag"] = asked.flags(added["ccs_flag"])
    mz = added.pop("mz")
    if mobility:
        factor = ccs_per_mobility(mz.to_numpy(), parse_charges(asked.charges))
        added = added.assign(mz=mz.round(5), inverse_mobility=(added["ccs"] / factor).round(4))
    _write(asked.table, added.round({"ccs": 2}), model, output)
    report_flags(added["ccs"], added["ccs_flag"])
    asked.report_free_cysteines()


def add_charge(
    source: Path, output: Path, model_path: Path, fixed: str | None = None, threads: int = 1
) -> None:
    _check_output(source, model_path, output)
    model, asked = load_model(model_path, "charge"), read_queries(source, fixed, ["peptide"])
    added = predict_charge(model, asked.peptides, asked.fixed, threads)
    added["charge_flag"] = asked.flags(added["charge_flag"])
    _write(asked.table, added, model, output)
    report_flags(added["charge"], added["charge_flag"])


def _check_output(source: Path, model_path: Path | None, output: Path) -> None:
    check_outputs([source, *model_files(model_path)], named=[output])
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
            say(f"the column {name!r} is kept as {kept!r}.")
    joined = table.reset_index(drop=True).join(added)
    write_table(marked(joined, bool(model.about.get("simulated"))), output)
