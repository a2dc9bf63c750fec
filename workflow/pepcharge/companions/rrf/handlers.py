"""What each command of `pepcharge rrf` does with the arguments that `commands.py` declares."""

import argparse
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path

import pandas as pd

from pepcharge.companions.rrf.concentrations import concentrations
from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.energies import listed_files, read_energies
from pepcharge.companions.rrf.example import simulate_study
from pepcharge.companions.rrf.figures import write_figures
from pepcharge.companions.rrf.fitting import fit_model
from pepcharge.companions.rrf.inputs import read_areas, read_samples, read_sheet
from pepcharge.companions.rrf.layout import FIT_FILES
from pepcharge.companions.rrf.model import predict, read_model
from pepcharge.companions.rrf.outputs import write_fit
from pepcharge.companions.rrf.response import curve_warnings, response_factors
from pepcharge.companions.rrf.settings import FitSettings
from pepcharge.support.arguments import print_json
from pepcharge.support.files import write_text
from pepcharge.support.own_files import ExactText, check_outputs
from pepcharge.support.tables import write_table


def run_example(args: argparse.Namespace) -> None:
    """Write the tables of the made-up study into a folder."""
    tables = simulate_study()._asdict()
    # A user's real tables have these very names and columns, so only the same text is ours.
    files = {f"{name}.tsv": ExactText(_as_tsv(table)) for name, table in tables.items()}
    check_outputs([], folder=args.output, contents=files)
    for name, file in files.items():
        write_text(file.text, args.output / name)
    print(f"Wrote a simulated study to {args.output}")


def run_response(args: argparse.Namespace) -> None:
    """Give the response factors of standards, from their peak areas."""
    check_outputs([args.areas], named=[args.output])
    table = response_factors(read_areas(args.areas), args.min_r2)
    _write_or_print(table, args.output)

    warnings = curve_warnings(table)
    failed_count = table["log_rrf"].isna().sum()
    if failed_count:
        warnings.append(
            f"{failed_count} of {len(table)} calibration curves are left out; see left_out"
        )
    _print_warnings(warnings)


def run_descriptors(args: argparse.Namespace) -> None:
    """Give each compound's energy terms, from its series."""
    check_outputs(_energy_files(args), named=[args.output])
    energies = read_energies(args.energies, args.force_field)
    _write_or_print(energies.describe(args.percentiles), args.output)


def run_fit(args: argparse.Namespace) -> None:
    """Fit a model and print its summary. With an output folder, write all its files too."""
    options = {field.name: getattr(args, field.name) for field in fields(FitSettings)}
    settings = FitSettings(**options)
    if args.output:
        inputs = [args.table, args.areas, *_energy_files(args)]
        check_outputs(inputs, folder=args.output, contents=FIT_FILES)

    data = _read_dataset(args)
    curves = None
    if args.areas:
        curves = response_factors(read_areas(args.areas), args.min_r2)
    result = fit_model(data, curves, settings)

    if args.output:
        write_fit(result, data.energies, args.show, args.output)
        write_figures(result.summary, args.output)
    print_json(result.summary)
    _print_warnings(result.summary["warnings"])


def run_predict(args: argparse.Namespace) -> None:
    """Give each compound's predicted response or, with areas, each peak's concentration."""
    inputs = [args.model, args.table, args.areas, *_energy_files(args)]
    check_outputs(inputs, named=[args.output])
    model = read_model(args.model)
    data = _read_dataset(args)

    table, warnings = predict(model, data)
    if args.areas:
        table = concentrations(table, read_samples(args.areas), args.areas)
    elif "area" in data.sheet.cells and "area" not in model.terms:
        warnings.append(f"for concentrations from its area column, add --areas {args.table}")
    _write_or_print(table, args.output)
    _print_warnings(warnings)


def _read_dataset(args: argparse.Namespace) -> Dataset:
    sheet = read_sheet(args.table)
    energies = read_energies(args.energies, args.force_field) if args.energies else None
    return Dataset(sheet, energies, args.force_field)


def _energy_files(args: argparse.Namespace) -> list[Path | str]:
    """Return the tables of energies that were given, and the GROMACS files that they list."""
    files: list[Path | str] = []
    for path in args.energies or ():
        files.append(path)
        files += listed_files(path)
    return files


def _write_or_print(table: pd.DataFrame, output: Path | None) -> None:
    if output:
        write_table(table, output)
    else:
        sys.stdout.write(_as_tsv(table))


def _as_tsv(table: pd.DataFrame) -> str:
    """Return exactly the text that `write_table` writes, by way of a temporary file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.tsv")
        write_table(table, path)
        return path.read_text(encoding="utf-8")


def _print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"pepcharge: warning: {warning}.", file=sys.stderr)
