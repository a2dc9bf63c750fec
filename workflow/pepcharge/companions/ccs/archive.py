"""The file format of models and checkpoints: a zip of plain arrays with a JSON header.

Nothing in it is pickled, so opening a file from a stranger runs no code. numpy opens it as an .npz.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic, existing

FORMAT_VERSION = 1
_HEADER_NAME = "header.json"
_MAX_UNPACKED_BYTES = 2**30
# What zipfile, json and numpy raise on a file that is cut off, corrupt or something else.
_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValueError,
    TypeError,
    AttributeError,
    MemoryError,
)


class Stored(NamedTuple):
    """The content of an archive."""

    header: dict[str, Any]
    arrays: dict[str, np.ndarray]


def write_arrays(
    header: Mapping[str, Any], arrays: Mapping[str, np.ndarray], path: StrPath
) -> None:
    """Write an archive. The header's `kind` is "model" or "checkpoint".

    A bare `ZipInfo` gives each entry a fixed date, so that the same model is the same bytes.
    """
    header_text = json.dumps({"format_version": FORMAT_VERSION, **header}, indent=1)
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_HEADER_NAME), header_text, zipfile.ZIP_DEFLATED)
        for name, array in arrays.items():
            if array.dtype == np.uint8:
                # Not as .npy, because earlier releases take every .npy for a weight.
                entry = zipfile.ZipInfo(f"{name}.bin")
                archive.writestr(entry, array.tobytes(), zipfile.ZIP_DEFLATED)
            else:
                content = io.BytesIO()
                np.save(content, array, allow_pickle=False)
                archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue())


def read_arrays(path: StrPath, kind: str) -> Stored:
    """Read an archive of this `kind`, and raise an InputError for any other file.

    The header comes back without its `kind` and `format_version`.
    """
    try:
        with zipfile.ZipFile(existing(path)) as archive:
            unpacked_bytes = sum(entry.file_size for entry in archive.infolist())
            if unpacked_bytes > _MAX_UNPACKED_BYTES:
                raise unusable_file(path, kind)
            header = json.loads(archive.read(_HEADER_NAME))
            _check_version(header.pop("format_version"), path)
            if header.pop("kind") != kind:
                raise unusable_file(path, kind)
            return Stored(header, _arrays_in(archive))
    except _SIGNS_OF_DAMAGE as error:
        raise unusable_file(path, kind) from error


def unusable_file(path: StrPath, kind: str) -> InputError:
    """Return the error for a file that is not a sound model or checkpoint."""
    return InputError(
        path,
        f"this is not a pepcharge {kind}, or it is damaged",
        f"Name a {kind} that `pepcharge ccs train` or `train-charge` wrote.",
    )


def _check_version(version: object, path: StrPath) -> None:
    if version != FORMAT_VERSION:
        raise InputError(
            path,
            f"its format version is {version}, and this pepcharge reads {FORMAT_VERSION}",
            "Use the release that wrote it, or train again.",
        )


def _arrays_in(archive: zipfile.ZipFile) -> dict[str, np.ndarray]:
    arrays = {}
    for name in archive.namelist():
        if name.endswith(".npy"):
            content = io.BytesIO(archive.read(name))
            arrays[name.removesuffix(".npy")] = np.load(content, allow_pickle=False)
        elif name.endswith(".bin"):
            arrays[name.removesuffix(".bin")] = np.frombuffer(archive.read(name), np.uint8)
    return arrays
