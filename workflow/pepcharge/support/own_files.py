"""The check that keeps a command from replacing or deleting a user's file.

A command may replace a file that the user named. Wherever it chooses the name itself, it may
replace only a file of the kind that it writes there. Files are recognised by their content, so a
folder may be copied or moved, and may come from an earlier release.

Each command lists its files as `Contents`, and passes them to `check_outputs` before any work.
When a table gains a column, enter it as optional, because earlier releases' tables lack it.
"""

import json
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, keep_inputs

FIGURE_CREATOR = "pepcharge"  # in the metadata of every figure
_HEAD_BYTES = 1 << 16
_LARGEST_JSON_BYTES = 1 << 27
_PNG_250_DPI = b"pHYs\x00\x00\x26\x73\x00\x00\x26\x73\x01"  # 9,843 pixels per metre, both ways
_MAXQUANT_SETTINGS = re.compile(rb"^raw file\t|^parameter\tvalue|fixed modifications")


class Kind(Protocol):
    """A way to recognise one file of a command."""

    def matches(self, path: Path) -> bool:
        """Say whether the file's content is of this kind."""


Contents = Mapping[str, Kind]
"""The files that a command writes, by their paths within its output folder."""


@dataclass(frozen=True)
class Table:
    """A TSV with exactly these columns. The names are separated by a comma and a space.

    The `optional` columns may stand anywhere among them, and so may `simulated`.
    """

    columns: str
    optional: str = ""

    def matches(self, path: Path) -> bool:
        required = self.columns.split(", ")
        optional = {"simulated"}
        if self.optional:
            optional.update(self.optional.split(", "))
        optional.difference_update(required)
        first_line = _head(path).partition(b"\n")[0]
        header = first_line.decode(errors="replace").split("\t")
        return [name for name in header if name not in optional] == required


@dataclass(frozen=True)
class Parquet:
    """A Parquet table with exactly these columns."""

    columns: tuple[str, ...]

    def matches(self, path: Path) -> bool:
        # Only runs have a Parquet file, and the environments of some other rules lack pyarrow.
        import pyarrow as pa
        import pyarrow.parquet as pq

        try:
            with path.open("rb") as stream:
                names = pq.read_schema(stream).names
        except (pa.ArrowException, OSError):
            return False
        return tuple(names) == self.columns


@dataclass(frozen=True)
class Json:
    """A JSON object with at least these keys, which are separated by a comma and a space."""

    keys: str

    def matches(self, path: Path) -> bool:
        if path.stat().st_size > _LARGEST_JSON_BYTES:
            return False
        try:
            content = json.loads(path.read_bytes())
        except (ValueError, RecursionError):
            return False
        return isinstance(content, dict) and all(key in content for key in self.keys.split(", "))


@dataclass(frozen=True)
class TextStarting:
    """A text whose start fits a regular expression, in which a dot also matches a line break."""

    pattern: str

    def matches(self, path: Path) -> bool:
        start = _head(path).decode(errors="replace")
        return re.match(self.pattern, start, re.DOTALL) is not None


@dataclass(frozen=True)
class ExactText:
    """A file that holds this very text."""

    text: str

    def matches(self, path: Path) -> bool:
        expected = self.text.encode()
        return path.stat().st_size == len(expected) and path.read_bytes() == expected


@dataclass(frozen=True)
class Archive:
    """A zip file, such as an .npz, with a `member` that contains the text `mark`."""

    member: str
    mark: str

    def matches(self, path: Path) -> bool:
        try:
            with zipfile.ZipFile(path) as archive:
                return self.mark.encode() in archive.read(self.member)
        except (zipfile.BadZipFile, zlib.error, KeyError):
            return False


@dataclass(frozen=True)
class Picture:
    """A PNG or PDF whose metadata names pepcharge as its creator."""

    def matches(self, path: Path) -> bool:
        if path.suffix == ".png":
            return f"tEXtCreator\0{FIGURE_CREATOR}".encode() in _head(path)
        return _is_undated_matplotlib_pdf(path, creator=FIGURE_CREATOR)


def figure_files(*names: str) -> dict[str, Kind]:
    """List the PDF and the PNG of each named figure."""
    files: dict[str, Kind] = {}
    for name in names:
        files[f"{name}.pdf"] = Picture()
        files[f"{name}.png"] = Picture()
    return files


def check_outputs(
    inputs: Iterable[StrPath | None],
    *,
    named: Iterable[StrPath | None] = (),
    folder: StrPath | None = None,
    contents: Contents | None = None,
) -> None:
    """Raise an InputError if writing the outputs would lose a file. Nothing is changed.

    The user `named` some outputs, which may replace anything but an input. The command itself
    chose the names of the `contents` of `folder`. None stands for an option that was not given.
    """
    read = _with_implied_files(inputs)
    if folder is None or contents is None:
        keep_inputs(read, named)
        return
    chosen = [Path(folder, name) for name in contents]
    keep_inputs(read, [*named, *chosen])
    own = own_files(folder, contents)
    for name in contents:
        if name not in own and os.path.lexists(_place(folder, name)):
            raise InputError(
                Path(folder, name),
                "this is not this command's own output, or it was edited, so it is not overwritten",
                "Move the file away, or choose another place for the output.",
            )


def own_files(folder: StrPath, contents: Contents) -> list[str]:
    """Find which of the `contents` are in `folder` as pepcharge wrote them, and give the names."""
    own = []
    unmarked_figures = []
    for name, kind in contents.items():
        path = _place(folder, name)
        # No command makes links, so a link is the user's, wherever it points.
        if path.is_symlink() or not _is_readable_file(path):
            continue
        if kind.matches(path):
            own.append(name)
        elif isinstance(kind, Picture) and _is_like_an_early_figure(path):
            unmarked_figures.append(name)

    # Earlier releases did not mark their figures. Theirs lie beside our tables, and never beside
    # a marked figure, since a command writes all of its figures at once.
    has_marked_figure = any(isinstance(contents[name], Picture) for name in own)
    if own and not has_marked_figure:
        own += unmarked_figures
    return own


def names_in(folder: StrPath, pattern: str) -> list[str]:
    """List the names in `folder` that fit a regular expression, for outputs that are numbered."""
    paths = Path(os.path.realpath(folder)).glob("*")
    return sorted(path.name for path in paths if re.fullmatch(pattern, path.name))


def _place(folder: StrPath, name: str) -> Path:
    """Find where a file would go. `new/..` is a real folder as soon as `new` has been made."""
    return Path(os.path.realpath(folder), name)


def _with_implied_files(inputs: Iterable[StrPath | None]) -> list[Path]:
    """List the inputs, and the files that the readers open along with them."""
    files = []
    for given in inputs:
        if not given:
            continue
        path = Path(given)
        files.append(path)
        # Bruker's spectra are named by their .d folder, or by either of its two data files.
        if path.is_dir():
            files += path.glob("analysis.tdf*")
        elif path.name.startswith("analysis.tdf"):
            files += path.parent.glob("analysis.tdf*")
        # MaxQuant states a search's fixed modifications beside its tables.
        for name in ("summary.txt", "parameters.txt"):
            if _holds_maxquant_settings(path.parent / name):
                files.append(path.parent / name)
    return files


def _holds_maxquant_settings(path: Path) -> bool:
    if not _is_readable_file(path):
        return False
    text = _head(path).replace(b"\0", b"").lower()  # without its zeros, UTF-16 is ASCII
    return _MAXQUANT_SETTINGS.search(text) is not None


def _is_like_an_early_figure(path: Path) -> bool:
    """Earlier releases had Matplotlib write PNGs at 250 dpi, and PDFs without its usual date."""
    if path.suffix == ".png":
        head = _head(path)
        return b"tEXtSoftware\0Matplotlib" in head and _PNG_250_DPI in head
    return _is_undated_matplotlib_pdf(path, creator="Matplotlib")


def _is_undated_matplotlib_pdf(path: Path, creator: str) -> bool:
    """A program in which a user edits a PDF may keep its creator, but adds a date."""
    content = path.read_bytes()
    if b"/CreationDate" in content or b"/ModDate" in content:
        return False
    return b"/Producer (Matplotlib" in content and f"/Creator ({creator}".encode() in content


def _is_readable_file(path: Path) -> bool:
    return path.is_file() and os.access(path, os.R_OK)


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_HEAD_BYTES)
