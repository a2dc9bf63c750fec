"""Which rows of the run sheet are fractions of one merged run."""

import re
from collections.abc import Container
from typing import NamedTuple

from pepcharge.errors import InputError
from pepcharge.run_names import MEMBER_SEPARATOR
from pepcharge.study.sheet import Row

_DESCRIBING = ("source", "sample", "replicate", "enzyme", "instrument")
_UNNAMED_SOURCE = "study"


class MergedRun(NamedTuple):
    members: list[str]
    description: dict[str, str]  # its name, its members, and their sheet columns


def merged_runs(
    rows: list[Row], known_columns: Container[str], sheet: object
) -> dict[str, MergedRun]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        key: tuple[str, ...] = (
            (row["sample"], row["replicate"]) if row["fraction"] else (row["run"],)
        )
        groups.setdefault(key, []).append(row)
    merged: dict[str, MergedRun] = {}
    for key, members in groups.items():
        name = (
            key[0] if len(key) == 1 else re.sub(r"[/\\{}<>|]|^\.", "_", "_".join(filter(None, key)))
        )
        if name in merged:
            raise InputError(
                sheet, f"two merged runs would be named {name!r}", "Rename a run or a sample."
            )
        if len({row["source"] for row in members}) > 1:
            raise InputError(
                sheet, f"the fractions of {name!r} differ in source", "Rename one sample."
            )
        columns = [c for c in members[0] if c in _DESCRIBING or c not in known_columns]
        description = {
            c: ", ".join(dict.fromkeys(filter(None, (row[c] for row in members)))) for c in columns
        }
        names = [row["run"] for row in members]
        description["source"] = description["source"] or _UNNAMED_SOURCE
        merged[name] = MergedRun(
            names, description | {"run": name, "members": MEMBER_SEPARATOR.join(names)}
        )
    return merged
