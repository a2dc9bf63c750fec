"""Options that several `pepcharge ccs` commands share."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

from pepcharge.companions.ccs.settings import Q_VALUE
from pepcharge.support.threads import available_cores


def between(low: float, high: float, kind: type = float) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            noun = "whole number" if kind is int else "number"
            raise argparse.ArgumentTypeError(f"{text!r} is not a {noun} from {low:g} to {high:g}")
        return value

    return convert


def add_output(parser: argparse.ArgumentParser, metavar: str, meaning: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=metavar, help=meaning)


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model", type=Path, metavar="NPZ", help="a model from `train` (default: the shipped one)"
    )


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=between(1, 256, int),
        default=min(available_cores(), 4),
        metavar="N",
        help="(default: one per core, up to 4)",
    )


def add_fixed(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    parser.add_argument(
        "--fixed",
        default=default,
        metavar="MODS",
        help="modifications that the input leaves unwritten, such as 'Carbamidomethyl (C)' "
        f"(default: {default or 'none, or as search results declare or their masses show'})",
    )


def add_q_value(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--q-value",
        type=between(0, 1),
        default=Q_VALUE,
        metavar="Q",
        help="of search results, keep matches up to this q-value (default: %(default)s)",
    )
