"""Reading energy series: tables of frames, or lists of GROMACS .xvg and .edr files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.descriptors import PARTNERS, describe_series, partners_in, term_names
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.protocol import SYSTEMS
from pepcharge.companions.rrf.inputs import one_force_field, read_coded, refuse, stated_force_field
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import header_names
from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing

RUN = ["code", "partner", "replicate"]
FRAME = ["time_ps", "coul_sr", "lj_sr"]
_LEGEND = re.compile(r'^@\s*s(\d+)\s+legend\s+"(.*)"', re.M)


@dataclass(frozen=True)
class Energies:
    """One row per frame, with the columns of RUN and FRAME. Energies are in kJ/mol."""

    series: pd.DataFrame
    force_field: str | None
    source: str

    def labelled(self) -> pd.DataFrame:
        return self.series.assign(force_field=self.force_field or "")

    def describe(self, percentiles: Sequence[float] | None = None) -> pd.DataFrame:
        """Every partner's terms, one row per compound."""
        names = [
            n for partner in partners_in(self.series) for n in term_names(partner, percentiles)
        ]
        table = describe_series(self.series, names).reset_index()
        return table.assign(force_field=self.force_field or "")


def read_energies(
    paths: Sequence[StrPath], force_field: str | None = None, program: str = "gmx"
) -> Energies:
    parts, labels = [], []
    for path in map(Path, paths):
        is_list = _is_list(path)
        table = read_coded(path, ["partner", "file"] if is_list else FRAME)
        labels.append(stated_force_field(table, force_field, path))
        table["partner"] = table["partner"].str.lower() if "partner" in table else "proton"
        refuse(
            ~table["partner"].isin(PARTNERS),
            path,
            "unknown partner",
            f"Write one of {', '.join(PARTNERS)}.",
        )
        if is_list:
            parts += _listed(table, path, program)
        else:
            values = {name: numbers(table, name, path) for name in FRAME}
            parts.append(table.assign(replicate=table.get("replicate", "1"), **values))
    return combine(parts, labels, ", ".join(map(str, paths[:3])) + ", ..." * (len(paths) > 3))


def read_simulation(path: StrPath, code: str, system: str, replicate: str) -> pd.DataFrame:
    """The series that the workflow made for one system."""
    return pd.concat(
        read_xvg(path, f"analyte-{partner}").assign(code=code, partner=partner, replicate=replicate)
        for partner in SYSTEMS[system]
    )


def combine(parts: Sequence[pd.DataFrame], labels: Sequence[str | None], source: str) -> Energies:
    """Join series, given the force fields that they come from."""
    series = pd.concat(part[RUN + FRAME] for part in parts).sort_values(
        [*RUN, "time_ps"], ignore_index=True
    )
    for wrong, cause, remedy in (
        (
            series.duplicated([*RUN, "time_ps"]),
            "has two frames at one time",
            "Tell runs apart with the columns partner and replicate, and give each once.",
        ),
        (~series.duplicated(RUN, keep=False), "has a single frame", "Give the whole series."),
    ):
        if wrong.any():
            code, partner = series.loc[wrong.idxmax(), ["code", "partner"]]
            raise InputError(source, f"the {partner} series of {code!r} {cause}", remedy)
    return Energies(series, one_force_field(labels, source), source)


def _is_list(path: StrPath) -> bool:
    if Path(path).suffix.lower() in (".xvg", ".edr"):
        raise InputError(
            path,
            "a GROMACS energy file does not say which compound and partner it is for",
            "List it in a table with the columns code, partner and file, and give that.",
        )
    header = header_names(path)
    return "file" in header and "time ps" not in header


def _listed(table: pd.DataFrame, path: Path, program: str) -> list[pd.DataFrame]:
    refuse(table["file"] == "", path, "file is blank", "Name an .xvg or .edr file.")
    table["pair"] = table.get("pair", "")
    refuse(table.duplicated(["file", "pair"]), path, "this series stands twice", "Remove one.")
    if "replicate" not in table:
        table["replicate"] = (table.groupby(["code", "partner"]).cumcount() + 1).astype(str)
    parts = []
    for row in table.to_dict("records"):
        file = existing(path.parent / row["file"])
        if file.suffix.lower() != ".edr":
            frames = read_xvg(file, row["pair"])
        elif len(row["pair"].split()) != 1:
            raise InputError(
                path, f"{file.name} needs a pair", "Name its energy groups, such as LIG-SOL."
            )
        else:
            with gromacs(file, program, {"given.edr": file}) as gmx:
                text = read_text(gmx.export("given.edr", [row["pair"]]))
            frames = parse_xvg(text, row["pair"], file)
        parts.append(frames.assign(**{key: row[key] for key in RUN}))
    return parts


def listed_files(path: StrPath) -> list[str]:
    """The files that a list names, for the workflow to watch; none for a table of frames."""
    if not _is_list(path):
        return []
    return sorted(
        {str(existing(Path(path).parent / n)) for n in read_coded(path, ["file"])["file"]}
    )


def read_xvg(path: StrPath, pair: str = "") -> pd.DataFrame:
    return parse_xvg(read_text(path), pair, path)


def parse_xvg(text: str, pair: str, source: object) -> pd.DataFrame:
    """The FRAME columns for one pair of energy groups, which may go unnamed if it is alone."""
    columns = {legend: int(number) + 1 for number, legend in _LEGEND.findall(text)}
    pairs = [
        name[8:] for name in columns if name[:8] == "Coul-SR:" and f"LJ-SR:{name[8:]}" in columns
    ]
    if not pairs:
        raise InputError(
            source,
            "no legend names both Coul-SR and LJ-SR for a pair of groups",
            "Export both terms with gmx energy, keeping the header.",
        )
    pair = pair or (pairs[0] if len(pairs) == 1 else "")
    if pair not in pairs:
        raise InputError(
            source, f"it holds {', '.join(pairs)}", "Name one of them in the column pair."
        )
    width, rows = max(columns.values()) + 1, []
    for number, line in enumerate(text.splitlines(), 1):
        if not (fields := line.split()) or fields[0][0] in "#@&":
            continue
        try:
            values = [float(field) for field in fields]
        except ValueError:
            values = []
        if len(values) != width or not all(abs(value) < np.inf for value in values):
            raise InputError(
                source, f"line {number} is not {width} finite numbers", "Export the file again."
            )
        rows.append(values)
    if not rows or not text.rstrip(" &").endswith(("\n", "\r")):
        raise InputError(source, "the file is cut off", "Export it again.")
    wanted = [0, columns[f"Coul-SR:{pair}"], columns[f"LJ-SR:{pair}"]]
    return pd.DataFrame(np.array(rows)[:, wanted], columns=FRAME)
