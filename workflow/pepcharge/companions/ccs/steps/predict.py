"""The `predict` and `predict-charge` steps: add predicted columns to a user's table."""

import argparse
from pathlib import Path

import pandas as pd

from pepcharge.chemistry.mobility import ccs_per_mobility
from pepcharge.companions.ccs.model import Model, load_model, model_files
from pepcharge.companions.ccs.notices import report_flags, warn
from pepcharge.companions.ccs.prediction import predict_ccs, predict_charge
from pepcharge.companions.ccs.queries import read_queries
from pepcharge.companions.ccs.tables import parse_charges
from pepcharge.companions.marks import marked
from pepcharge.readers.tables import fold
from pepcharge.support.errors import InputError
from pepcharge.support.own_files import check_outputs
from pepcharge.support.tables import write_table


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs predict` or `predict-charge`."""
    if args.target == "charge":
        add_charge(
            args.table, args.output, model_path=args.model, fixed=args.fixed, threads=args.threads
        )
    else:
        add_ccs(
            args.table,
            args.output,
            model_path=args.model,
            fixed=args.fixed,
            mobility=args.mobility,
            threads=args.threads,
        )


def add_ccs(
    source: Path,
    output: Path,
    *,
    model_path: Path | None = None,
    fixed: str | None = None,
    mobility: bool = False,
    threads: int = 1,
) -> None:
    """Write the source's rows with `ccs` and `ccs_flag`, and with `mobility` also m/z and 1/K0."""
    _check_output(source, model_path, output)
    model = load_model(model_path)
    queries = read_queries(source, fixed)
    predicted = predict_ccs(model, queries.peptides, queries.charges, queries.fixed, threads)

    added = pd.DataFrame(
        {
            "ccs": predicted["ccs"].round(2),
            "ccs_flag": queries.explain_flags(predicted["ccs_flag"]),
        }
    )
    if mobility:
        factor = ccs_per_mobility(predicted["mz"].to_numpy(), parse_charges(queries.charges))
        added["mz"] = predicted["mz"].round(5)
        added["inverse_mobility"] = (predicted["ccs"] / factor).round(4)

    _write_joined(queries.table, added, model, output)
    report_flags(added["ccs"], added["ccs_flag"])
    queries.report_free_cysteines()


def add_charge(
    source: Path, output: Path, *, model_path: Path, fixed: str | None = None, threads: int = 1
) -> None:
    """Write the source's rows with `charge`, `charge_probability` and `charge_flag`."""
    _check_output(source, model_path, output)
    model = load_model(model_path, target="charge")
    queries = read_queries(source, fixed, required=["peptide"])
    added = predict_charge(model, queries.peptides, queries.fixed, threads)
    added["charge_flag"] = queries.explain_flags(added["charge_flag"])
    _write_joined(queries.table, added, model, output)
    report_flags(added["charge"], added["charge_flag"])


def _check_output(source: Path, model_path: Path | None, output: Path) -> None:
    check_outputs([source, *model_files(model_path)], named=[output])
    if output.suffix.lower() in (".xlsx", ".xls", ".parquet"):
        raise InputError(output, "this format is not written", "End the name in .tsv or .csv.")


def _write_joined(table: pd.DataFrame, added: pd.DataFrame, model: Model, output: Path) -> None:
    """Write both side by side. A user's column with a new one's name is kept as `input_<name>`."""
    for name in list(table.columns):
        if not _has_column(added, name):
            continue
        new_name = f"input_{name}"
        while _has_column(table, new_name):
            new_name = f"input_{new_name}"
        table = table.rename(columns={name: new_name})
        warn(f"the column {name!r} is kept as {new_name!r}.")
    joined = table.reset_index(drop=True).join(added)
    write_table(marked(joined, model.is_simulated), output)


def _has_column(table: pd.DataFrame, name: str) -> bool:
    """Compare the names as the readers do, to whom `CCS` and `ccs` are the same."""
    return any(fold(column) == fold(name) for column in table.columns)
