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

_DESCRIBING = ("source", "sample", "replicate", "enzyme", "instrument")
_UNNAMED_SOURCE = "study"
# What one sample's fractions must share, and what a blank stands for.
_SHARED = {"source": "", "enzyme": "trypsin", "cysteine": "Carbamidomethyl", "instrument": None}


class MergedRun(NamedTuple):
    members: list[str]
    description: dict[str, str]  # its name, its members, and their sheet columns


def merged_runs(rows: Iterable[Row], sheet: object) -> dict[str, MergedRun]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        key: tuple[str, ...] = (
            (row["sample"], row["replicate"]) if row["fraction"] else (row["run"],)
        )
        groups.setdefault(key, []).append(row)
    merged: dict[str, MergedRun] = {}
    with_spectra = {row["source"] for own in groups.values() for row in own if not row[QUANTITIES]}
    for key, members in groups.items():
        name = (
            key[0] if len(key) == 1 else re.sub(r"[/\\{}<>|]|^\.", "_", "_".join(filter(None, key)))
        )
        if name in merged:
            raise InputError(
                sheet, f"two merged runs would be named {name!r}", "Rename a run or a sample."
            )
        members.sort(key=lambda row: (len(_plain(row["fraction"])), _plain(row["fraction"])))
        _check_fractions(name, members, sheet)
        columns = [c for c in members[0] if c in _DESCRIBING or c not in SheetRow.model_fields]
        description = {
            c: ", ".join(dict.fromkeys(filter(None, (row[c] for row in members)))) for c in columns
        }
        names = [row["run"] for row in members]
        description["source"] = description["source"] or _UNNAMED_SOURCE
        if members[0][QUANTITIES] and members[0]["source"] in with_spectra:
            description["source"] += f" ({QUANTITIES})"  # the analyses go source by source
        merged[name] = MergedRun(
            names, description | {"run": name, "members": MEMBER_SEPARATOR.join(names)}
        )
    return merged


def _check_fractions(name: str, members: list[Row], sheet: object) -> None:
    remedy = (
        "Only fractions of one digest are merged: give the others their own sample or replicate."
    )
    if len({bool(row[QUANTITIES]) for row in members}) > 1:
        cause = f"only some fractions of {name!r} are quantities, whose CSDs are censored"
        raise InputError(sheet, cause, "Give all of them in one way.")
    for column, blank in _SHARED.items():
        stated = {
            _plain(value): value for row in members if (value := row[column] or blank) is not None
        }
        if len(stated) > 1:
            values = " and ".join(map(repr, stated.values()))
            raise InputError(
                sheet, f"the fractions of {name!r} differ in {column}: {values}", remedy
            )
    for one, other in pairwise(members):
        if _plain(one["fraction"]) == _plain(other["fraction"]):
            runs = f"{one['run']!r} and {other['run']!r}"
            cause = f"fraction {one['fraction']} of {name!r} is repeated, in {runs}"
            raise InputError(sheet, cause, "Correct the fraction, or give one its own replicate.")


def _plain(text: str) -> str:
    """`Lys-C` is `lysc`, and `F01` and `f1.0` are `f1`."""
    return re.sub(r"[-_ ]|(?<![\d.])0+(?=\d)|\.0+$", "", text.casefold())
