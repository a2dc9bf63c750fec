"""The options that several `pepcharge ccs` commands share, and how a command finds its step."""

import argparse
import importlib
from collections.abc import Callable
from pathlib import Path

from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.support.threads import available_cores

MAX_THREADS = 256
MAX_SEED = 1_000_000_000
MEASUREMENTS_HELP = "search results, or columns peptide, charge and ccs"
_MOST_THREADS_BY_DEFAULT = 4


def set_step(parser: argparse.ArgumentParser, module: str) -> None:
    """Make a command call `run_command` of this module of `steps/`, which is only then imported."""

    def handler(args: argparse.Namespace) -> None:
        step = importlib.import_module(f"pepcharge.companions.ccs.steps.{module}")
        step.run_command(args)

    parser.set_defaults(handler=handler)


def number(low: float, high: float) -> Callable[[str], float]:
    """Return an argparse type for a number from `low` to `high`."""
    return _bounded(float, "number", low, high)


def whole_number(low: int, high: int) -> Callable[[str], float]:
    """Return an argparse type for a whole number from `low` to `high`."""
    return _bounded(int, "whole number", low, high)


def add_number(
    parser: argparse.ArgumentParser,
    flag: str,
    convert: Callable[[str], float],
    default: float,
    meaning: str = "",
) -> None:
    """Add an option that takes one number, and whose help shows its default."""
    help_text = f"{meaning} (default: %(default)s)".lstrip()
    parser.add_argument(flag, type=convert, default=default, metavar="N", help=help_text)


def add_output(parser: argparse.ArgumentParser, metavar: str, meaning: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=meaning)


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model", type=Path, metavar="NPZ", help="a model from `train` (default: the shipped one)"
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=whole_number(0, MAX_SEED), default=0, metavar="N")


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=whole_number(1, MAX_THREADS),
        default=min(available_cores(), _MOST_THREADS_BY_DEFAULT),
        metavar="N",
        help=f"(default: one per core, up to {_MOST_THREADS_BY_DEFAULT})",
    )


def add_fixed(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    shown_default = default or "none, or as search results declare or their masses show"
    parser.add_argument(
        "--fixed",
        default=default,
        metavar="MODS",
        help="modifications that the input leaves unwritten, such as 'Carbamidomethyl (C)' "
        f"(default: {shown_default})",
    )


def add_q_value(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--q-value",
        type=number(0, 1),
        default=Q_VALUE,
        metavar="Q",
        help="of search results, keep matches up to this q-value (default: %(default)s)",
    )


def _bounded(
    parse: Callable[[str], float], noun: str, low: float, high: float
) -> Callable[[str], float]:
    def convert(text: str) -> float:
        refusal = argparse.ArgumentTypeError(f"{text!r} is not a {noun} from {low:g} to {high:g}")
        try:
            value = parse(text)
        except ValueError:
            raise refusal from None
        if not low <= value <= high:
            raise refusal
        return value

    return convert
