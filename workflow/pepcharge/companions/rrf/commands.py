"""`pepcharge rrf`: electrospray response factors, measured and modelled."""

import argparse
import sys
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING

from pepcharge.companions.rrf.layout import FIT_FILES
from pepcharge.companions.rrf.settings import MIN_R2, Settings
from pepcharge.support.arguments import add_command, example, print_json, share
from pepcharge.support.files import write_table, write_text
from pepcharge.support.own_files import ExactText, check_outputs

if TYPE_CHECKING:
    import pandas as pd

    from pepcharge.companions.rrf.dataset import Dataset

_SERIES = "tables of energy series, or lists of .xvg and .edr files"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = example("pepcharge rrf example -o demo")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    demo = add_command(
        commands, "example", "write a simulated study to try", "pepcharge rrf example -o demo"
    )
    demo.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    demo.set_defaults(handler=_example)

    response = add_command(
        commands,
        "response",
        "response factors from peak areas and concentrations",
        "pepcharge rrf response demo/areas.tsv -o responses.tsv",
    )
    response.add_argument("areas", type=Path, help="columns: code, concentration, area")
    response.set_defaults(handler=_response)

    descriptors = add_command(
        commands,
        "descriptors",
        "percentiles and spreads of energy series",
        "pepcharge rrf descriptors demo/energies.tsv -o descriptors.tsv",
    )
    descriptors.add_argument("energies", type=Path, nargs="+", help=_SERIES)
    descriptors.add_argument(
        "--percentiles", type=_percent, nargs="+", metavar="P", help="default: the paper's"
    )
    descriptors.set_defaults(handler=_descriptors)

    fit = add_command(
        commands,
        "fit",
        "fit and validate a model, and print its scores as JSON",
        "pepcharge rrf fit compounds.csv",
        "pepcharge rrf fit demo/compounds.tsv --areas demo/areas.tsv \\",
        "    --energies demo/energies.tsv --select -o fit",
    )
    _configure_fit(fit)

    predict = add_command(
        commands,
        "predict",
        "predict response factors, or concentrations from peak areas",
        "pepcharge rrf predict fit/model.json demo/compounds.tsv --energies demo/energies.tsv \\",
        "    --areas demo/samples.tsv -o concentrations.tsv",
    )
    predict.add_argument("model", type=Path, help="model.json from fit")
    predict.add_argument("table", type=Path, help="one row per compound, with the model's terms")
    predict.add_argument(
        "--areas",
        type=Path,
        metavar="FILE",
        help="give these peaks a concentration; columns: code, area, optionally sample",
    )
    predict.set_defaults(handler=_predict)

    for command in (response, fit):
        command.add_argument(
            "--min-r2",
            type=share,
            default=MIN_R2,
            metavar="R2",
            help="leave out calibration curves under this (default: %(default)s)",
        )
    for command in (fit, predict):
        command.add_argument("--energies", type=Path, nargs="+", metavar="FILE", help=_SERIES)
    for command in (descriptors, fit, predict):
        command.add_argument(
            "--force-field", metavar="NAME", help="for tables without a force_field column"
        )
    for command in (response, descriptors, predict):
        command.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: print")


def _configure_fit(fit: argparse.ArgumentParser) -> None:
    add = fit.add_argument
    add("table", type=Path, help="one row per compound: code, log_rrf and the terms")
    add("-o", "--output", type=Path, metavar="DIR", help="write the model, tables and figures")
    add("--areas", type=Path, metavar="FILE", help="take log_rrf from these peak areas")
    add("--select", action="store_true", help="choose terms by Monte Carlo search and p-value")
    add("--terms", nargs="+", metavar="NAME", help="the terms to fit (default: the paper's)")
    add("--properties", nargs="*", metavar="NAME", help="columns that selection may add")
    add("--max-penalty", type=float, metavar="P", help="fit those with penalty_total under P")
    add("--folds", type=int, metavar="K", help="default: the table's fold column, else 10")
    for name, meaning in (
        ("draws", "Monte Carlo draws per partner"),
        ("shuffles", "rounds of y-randomisation"),
        ("seed", "of draws, folds and shuffles"),
    ):
        default = getattr(Settings, name)
        add(
            f"--{name}",
            type=int,
            default=default,
            metavar="N",
            help=f"{meaning} (default: {default})",
        )
    add("--show", metavar="CODE", help="the compound whose series is drawn (default: the first)")
    fit.set_defaults(handler=_fit)


def _percent(text: str) -> float:
    return round(share(text, 100), 3)


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"pepcharge: warning: {warning}.", file=sys.stderr)


def _deliver(table: "pd.DataFrame", output: Path | None) -> None:
    if output:
        write_table(table, output)
    else:
        sys.stdout.write(_as_tsv(table))


def _as_tsv(table: "pd.DataFrame") -> str:
    """Give exactly the text that `write_table` writes, by way of a temporary file."""
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.tsv")
        write_table(table, path)
        return path.read_text(encoding="utf-8")


def _dataset(args: argparse.Namespace) -> "Dataset":
    from pepcharge.companions.rrf.dataset import Dataset
    from pepcharge.companions.rrf.energies import read_energies
    from pepcharge.companions.rrf.inputs import read_sheet

    sheet = read_sheet(args.table)
    energies = read_energies(args.energies, args.force_field) if args.energies else None
    return Dataset(sheet, energies, args.force_field)


def _series_files(args: argparse.Namespace) -> list[Path | str]:
    from pepcharge.companions.rrf.energies import listed_files

    return [file for path in args.energies or () for file in (path, *listed_files(path))]


def _example(args: argparse.Namespace) -> None:
    from pepcharge.companions.rrf.example import simulate_study

    # A user's real tables have these very names and columns, so only the same text is ours.
    tables = vars(simulate_study())
    files = {f"{name}.tsv": ExactText(_as_tsv(table)) for name, table in tables.items()}
    check_outputs([], folder=args.output, contents=files)
    for name, file in files.items():
        write_text(file.text, args.output / name)
    print(f"Wrote a simulated study to {args.output}")


def _response(args: argparse.Namespace) -> None:
    from pepcharge.companions.rrf.inputs import read_areas
    from pepcharge.companions.rrf.response import curve_warnings, response_factors

    check_outputs([args.areas], named=[args.output])
    table = response_factors(read_areas(args.areas), args.min_r2)
    _deliver(table, args.output)
    _warn(curve_warnings(table))
    if failed := table["log_rrf"].isna().sum():
        _warn([f"{failed} of {len(table)} calibration curves are left out; see left_out"])


def _descriptors(args: argparse.Namespace) -> None:
    from pepcharge.companions.rrf.energies import read_energies

    check_outputs(_series_files(args), named=[args.output])
    _deliver(read_energies(args.energies, args.force_field).describe(args.percentiles), args.output)


def _fit(args: argparse.Namespace) -> None:
    from pepcharge.companions.rrf.fitting import fit_model
    from pepcharge.companions.rrf.inputs import read_areas
    from pepcharge.companions.rrf.outputs import write_figures, write_fit
    from pepcharge.companions.rrf.response import response_factors

    settings = Settings(**{field.name: getattr(args, field.name) for field in fields(Settings)})
    if args.output:
        inputs = [args.table, args.areas, *_series_files(args)]
        check_outputs(inputs, folder=args.output, contents=FIT_FILES)
    data = _dataset(args)
    measured = response_factors(read_areas(args.areas), args.min_r2) if args.areas else None
    result = fit_model(data, measured, settings)
    if args.output:
        write_fit(result, data.energies, args.show, args.output)
        write_figures(result.summary, args.output)
    print_json(result.summary)
    _warn(result.summary["warnings"])


def _predict(args: argparse.Namespace) -> None:
    from pepcharge.companions.rrf.concentrations import concentrations
    from pepcharge.companions.rrf.inputs import read_samples
    from pepcharge.companions.rrf.model import predict, read_model

    check_outputs([args.model, args.table, args.areas, *_series_files(args)], named=[args.output])
    model, data = read_model(args.model), _dataset(args)
    table, cautions = predict(model, data)
    if args.areas:
        table = concentrations(table, read_samples(args.areas), args.areas)
    elif "area" in data.sheet.cells and "area" not in model.terms:
        cautions.append(f"for concentrations from its area column, add --areas {args.table}")
    _deliver(table, args.output)
    _warn(cautions)
