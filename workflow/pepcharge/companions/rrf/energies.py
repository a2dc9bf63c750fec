"""Reading and joining the series of interaction energies between compounds and their partners.

A user gives them as a table with a row for each frame, or as a table that lists GROMACS's own .xvg
and .edr files. The workflow's simulations give .xvg files.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pepcharge.companions.rrf.descriptors import PARTNERS, describe_series, partners_in, term_names
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.protocol import SYSTEMS, energy_pair
from pepcharge.companions.rrf.force_fields import common_force_field, stated_force_field
from pepcharge.companions.rrf.inputs import read_compound_table, refuse_rows
from pepcharge.companions.rrf.xvg import parse_xvg, read_xvg
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import header_names
from pepcharge.readers.text import read_text
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, existing

SERIES_KEY = ["code", "partner", "replicate"]  # the columns that tell one series from another
FRAME_COLUMNS = ["time_ps", "coul_sr", "lj_sr"]  # short-range Coulomb and Lennard-Jones, in kJ/mol

_MOST_PATHS_IN_MESSAGE = 3


@dataclass(frozen=True)
class Energies:
    """The energy series of a study, which all come from one force field."""

    series: pd.DataFrame  # a row for each frame, with the columns of SERIES_KEY and FRAME_COLUMNS
    force_field: str | None
    source: str  # the files, for messages

    def labelled(self) -> pd.DataFrame:
        """Return the series with a `force_field` column, as `read_energies` can read them back."""
        return self.series.assign(force_field=self.force_field or "")

    def describe(self, percentiles: Sequence[float] | None = None) -> pd.DataFrame:
        """Return a row for each compound, with its code, every partner's terms and force field."""
        names = []
        for partner in partners_in(self.series):
            names += term_names(partner, percentiles)
        table = describe_series(self.series, names).reset_index()
        return table.assign(force_field=self.force_field or "")


def read_energies(
    paths: Sequence[StrPath], force_field: str | None = None, program: str = "gmx"
) -> Energies:
    """Read and join tables of frames and lists of GROMACS files.

    `force_field` is that of tables that state none. `program` is GROMACS, which only .edr files
    need.
    """
    parts = []
    labels = []
    for path in map(Path, paths):
        is_file_list = _is_file_list(path)
        required = ["partner", "file"] if is_file_list else FRAME_COLUMNS
        table = read_compound_table(path, required)
        labels.append(stated_force_field(table, force_field, path))
        table["partner"] = _partners(table, path)
        if is_file_list:
            parts += _read_listed_files(table, path, program)
        else:
            parts.append(_parse_frames(table, path))

    source = ", ".join(str(path) for path in paths[:_MOST_PATHS_IN_MESSAGE])
    if len(paths) > _MOST_PATHS_IN_MESSAGE:
        source += ", ..."
    return combine(parts, labels, source)


def read_simulation(path: StrPath, code: str, system: str, replicate: str) -> pd.DataFrame:
    """Read the series of every partner from the .xvg file of one of the workflow's simulations."""
    parts = []
    for partner in SYSTEMS[system]:
        frames = read_xvg(path, energy_pair(partner))
        parts.append(frames.assign(code=code, partner=partner, replicate=replicate))
    return pd.concat(parts)


def combine(parts: Sequence[pd.DataFrame], labels: Sequence[str | None], source: str) -> Energies:
    """Join tables of frames and check them. `labels` are the force fields that they come from."""
    frame_key = [*SERIES_KEY, "time_ps"]
    series = pd.concat(part[SERIES_KEY + FRAME_COLUMNS] for part in parts)
    series = series.sort_values(frame_key, ignore_index=True)

    repeated_frames = series[series.duplicated(frame_key)]
    if not repeated_frames.empty:
        raise InputError(
            source,
            f"{_name_first_series(repeated_frames)} has two frames at one time",
            "Tell runs apart with the columns partner and replicate, and give each once.",
        )
    lone_frames = series[~series.duplicated(SERIES_KEY, keep=False)]
    if not lone_frames.empty:
        cause = f"{_name_first_series(lone_frames)} has a single frame"
        raise InputError(source, cause, "Give the whole series.")
    return Energies(series, common_force_field(labels, source), source)


def listed_files(path: StrPath) -> list[str]:
    """Return the paths of the GROMACS files that a list names. A table of frames names none."""
    if not _is_file_list(path):
        return []
    folder = Path(path).parent
    names = read_compound_table(path, ["file"])["file"]
    return sorted({str(existing(folder / name)) for name in names})


def _name_first_series(frames: pd.DataFrame) -> str:
    first = frames.iloc[0]
    return f"the {first['partner']} series of {first['code']!r}"


def _is_file_list(path: StrPath) -> bool:
    """Tell a list of GROMACS files from a table of frames, and refuse a bare GROMACS file."""
    if Path(path).suffix.lower() in (".xvg", ".edr"):
        raise InputError(
            path,
            "a GROMACS energy file does not say which compound and partner it is for",
            "List it in a table with the columns code, partner and file, and give that.",
        )
    header = header_names(path)  # which writes time_ps as "time ps"
    return "file" in header and "time ps" not in header


def _partners(table: pd.DataFrame, path: Path) -> pd.Series:
    """Return each row's partner in lower case. A table without that column is about protons."""
    if "partner" not in table:
        return pd.Series("proton", index=table.index)
    partners = table["partner"].str.lower()
    remedy = f"Write one of {', '.join(PARTNERS)}."
    refuse_rows(~partners.isin(PARTNERS), path, "unknown partner", remedy)
    return partners


def _parse_frames(table: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Turn the text of a table of frames into numbers. By default it holds one replicate."""
    frames = table[["code", "partner"]].copy()
    frames["replicate"] = table.get("replicate", "1")
    for column in FRAME_COLUMNS:
        frames[column] = numbers(table, column, path)
    return frames


def _read_listed_files(table: pd.DataFrame, path: Path, program: str) -> list[pd.DataFrame]:
    """Return the frames of each row of a list. Its paths are relative to the list's folder."""
    refuse_rows(table["file"] == "", path, "file is blank", "Name an .xvg or .edr file.")
    if "pair" not in table:
        table["pair"] = ""
    refuse_rows(table.duplicated(["file", "pair"]), path, "this series stands twice", "Remove one.")
    if "replicate" not in table:
        # The files of one compound and partner are its replicates 1, 2, ...
        replicates = table.groupby(["code", "partner"]).cumcount() + 1
        table["replicate"] = replicates.astype(str)

    parts = []
    for row in table.to_dict("records"):
        file = existing(path.parent / row["file"])
        if file.suffix.lower() == ".edr":
            frames = _read_edr(file, row["pair"], path, program)
        else:
            frames = read_xvg(file, row["pair"])
        parts.append(
            frames.assign(code=row["code"], partner=row["partner"], replicate=row["replicate"])
        )
    return parts


def _read_edr(file: Path, pair: str, list_path: Path, program: str) -> pd.DataFrame:
    """Have GROMACS export one pair's energies from its binary format, and read them."""
    if len(pair.split()) != 1:
        raise InputError(
            list_path, f"{file.name} needs a pair", "Name its energy groups, such as LIG-SOL."
        )
    with gromacs(file, program, {"given.edr": file}) as gmx:
        text = read_text(gmx.export_energies("given.edr", [pair]))
    return parse_xvg(text, pair, file)
