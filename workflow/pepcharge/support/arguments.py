"""Building blocks that keep every command's arguments and help alike."""

import argparse
import json
from typing import Any


def example(*lines: str) -> str:
    """Format example commands for the end of a command's help."""
    return "example:\n" + "\n".join(f"  {line}" for line in lines)


def add_command(commands: Any, name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
    """Add a subcommand to `commands`, the result of `add_subparsers`, and return its parser."""
    sentence = f"{summary[0].upper()}{summary[1:]}."
    return commands.add_parser(
        name,
        help=summary,
        description=sentence,
        epilog=example(*examples) if examples else None,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def positive_int(text: str) -> int:
    """Read an argument that must be a whole number of 1 or more."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def share(text: str, whole: float = 1) -> float:
    """Read an argument that must be a number from 0 to `whole`."""
    refusal = argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to {whole}")
    try:
        number = float(text)
    except ValueError:
        raise refusal from None
    if not 0 <= number <= whole:
        raise refusal
    return number


def print_json(content: Any) -> None:
    """Print a command's answer as indented JSON."""
    print(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False))
