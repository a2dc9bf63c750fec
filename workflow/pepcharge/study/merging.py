"""Which rows of the run sheet are fractions of one merged run."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.readers.run_names import MEMBER_SEPARATOR
from pepcharge.study.settings import SheetRow
from pepcharge.study.sheet import Row
from pepcharge.support.errors import InputError

# These columns describe a merged run in the study's tables, and so do all conditions.
_DESCRIBING_COLUMNS = ("source", "sample", "replicate", "enzyme", "instrument")
_UNNAMED_SOURCE = "study"
# What one sample's fractions must share, and what a blank stands for. A blank instrument is
# unknown, and agrees with any.
_BLANK_MEANS = {
    "source": "",
    "enzyme": "trypsin",
    "cysteine": "Carbamidomethyl",
    "instrument": None,
}
_NOT_ALLOWED_IN_A_NAME = re.compile(r"[/\\{}<>|]|^\.")
_MERE_SPELLING = re.compile(
    r"""
    [-_ ]                    # a separator
  | (?<![\d.]) 0+ (?=\d)     # leading zeros
  | \.0+$                    # the decimals that a spreadsheet adds
    """,
    re.VERBOSE,
)


class MergedRun(NamedTuple):
    """One run of the analyses: a row of the sheet, or all the fractions of a sample."""

    members: list[str]  # the names of its rows, in order of fraction
    description: dict[str, str]  # its name, its members, and their columns of the sheet


def merged_runs(rows: Iterable[Row], sheet: object) -> dict[str, MergedRun]:
    """Merge the rows of one sample and replicate that have a fraction. Others stay on their own.

    The result goes by name, which for fractions is `sample_replicate`. `sheet` is what an error
    message calls the run sheet.
    """
    rows = list(rows)
    sources_with_spectra = {row["source"] for row in rows if not row[QUANTITIES]}
    merged: dict[str, MergedRun] = {}
    for members in _groups_to_merge(rows):
        name = _merged_name(members[0])
        if name in merged:
            cause = f"two merged runs would be named {name!r}"
            raise InputError(sheet, cause, "Rename a run or a sample.")
        members.sort(key=_fraction_order)
        _check_fractions(name, members, sheet)

        description = _describe(name, members)
        if members[0][QUANTITIES] and members[0]["source"] in sources_with_spectra:
            # The analyses go source by source, and must not mix censored CSDs with extracted ones.
            description["source"] += f" ({QUANTITIES})"
        merged[name] = MergedRun([row["run"] for row in members], description)
    return merged


def _groups_to_merge(rows: list[Row]) -> list[list[Row]]:
    groups: dict[object, list[Row]] = {}
    for row in rows:
        group = (row["sample"], row["replicate"]) if row["fraction"] else row["run"]
        groups.setdefault(group, []).append(row)
    return list(groups.values())


def _merged_name(row: Row) -> str:
    if not row["fraction"]:
        return row["run"]
    name = "_".join(part for part in (row["sample"], row["replicate"]) if part)
    return _NOT_ALLOWED_IN_A_NAME.sub("_", name)


def _fraction_order(row: Row) -> tuple[int, str]:
    """Shorter names go first, so that fraction 2 comes before fraction 10."""
    fraction = _without_spelling(row["fraction"])
    return len(fraction), fraction


def _describe(name: str, members: list[Row]) -> dict[str, str]:
    description = {}
    for column in members[0]:
        is_condition = column not in SheetRow.model_fields
        if is_condition or column in _DESCRIBING_COLUMNS:
            distinct_values = dict.fromkeys(row[column] for row in members if row[column])
            description[column] = ", ".join(distinct_values)
    description["source"] = description["source"] or _UNNAMED_SOURCE
    description["run"] = name
    description["members"] = MEMBER_SEPARATOR.join(row["run"] for row in members)
    return description


def _check_fractions(name: str, members: list[Row], sheet: object) -> None:
    """Refuse rows that cannot be fractions of one digest. They are in order of fraction."""
    if len({bool(row[QUANTITIES]) for row in members}) > 1:
        cause = f"only some fractions of {name!r} are quantities, whose CSDs are censored"
        raise InputError(sheet, cause, "Give all of them in one way.")

    for column, blank in _BLANK_MEANS.items():
        values = [row[column] or blank for row in members]
        distinct = {_without_spelling(value): value for value in values if value is not None}
        if len(distinct) > 1:
            listed = " and ".join(map(repr, distinct.values()))
            raise InputError(
                sheet,
                f"the fractions of {name!r} differ in {column}: {listed}",
                "Only fractions of one digest are merged: give the others their own sample or "
                "replicate.",
            )

    for row, next_row in pairwise(members):
        if _without_spelling(row["fraction"]) == _without_spelling(next_row["fraction"]):
            runs = f"{row['run']!r} and {next_row['run']!r}"
            cause = f"fraction {row['fraction']} of {name!r} is repeated, in {runs}"
            raise InputError(sheet, cause, "Correct the fraction, or give one its own replicate.")


def _without_spelling(text: str) -> str:
    """`Lys-C` becomes `lysc`, and both `F01` and `f1.0` become `f1`."""
    return _MERE_SPELLING.sub("", text.casefold())
