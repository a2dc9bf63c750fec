"""Checking, before any large download, that every input can be found and the machine is ready."""

import os
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from pepcharge.archives.download import DOWNLOADS, cache_path, unverified_path
from pepcharge.archives.entry import Entry
from pepcharge.archives.fetch import locate
from pepcharge.archives.locations import SPECTRA, Wanted, split_accession
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import describe_remote
from pepcharge.support.errors import InputError

_RESULTS_BYTES_PER_RUN = 300_000_000  # what a full-size run leaves in results/
_MOST_PROBLEMS_IN_MESSAGE = 10

# Any one of these programs lets pepcharge read Thermo files outside Windows.
_THERMO_PROGRAMS = ("mono", "dotnet", "ThermoRawFileParser", "thermorawfileparser")
# These match anywhere in a path, since a run may be a folder, or packed as in NAME.raw.zip.
_THERMO_PATH = re.compile(r"\.raw($|[/.])", re.IGNORECASE)
_TIMSTOF_PATH = re.compile(r"\.d($|[/.])|analysis\.tdf", re.IGNORECASE)


@dataclass
class _Downloads:
    """The files that a study needs. Sizes are in bytes, by each file's path in the cache."""

    transfer_sizes: dict[Path, int] = field(default_factory=dict)  # of all files
    spectra_sizes: dict[Path, int] = field(default_factory=dict)  # of the spectra, unpacked
    spectra_names: list[str] = field(default_factory=list)  # their paths in the deposits


def preflight(
    wanted: Sequence[Sequence[str]],
    deposits: Mapping[str, list[Entry]],
    settings: ArchiveSettings,
    local: Sequence[str] = (),
    own_environments: bool = False,
) -> str:
    """Print a line for each file to download, and return the totals as a sentence.

    `wanted` holds the kind, location and run of each remote input, `deposits` the listings by
    accession, and `local` the paths of the spectra that are on disk. With `own_environments`, the
    rules run under conda and bring their readers with them. An input that cannot be found, a
    missing reader and too small a disk each raise an InputError.
    """
    inputs = [Wanted(kind, location, run) for kind, location, run in wanted]
    downloads = _locate_all(inputs, deposits, settings)
    needed = _needed_disk(downloads, settings)
    free = shutil.disk_usage(".").free

    obstacles = []
    if not own_environments:
        obstacles += _missing_readers([*local, *downloads.spectra_names])
    if needed > free:
        if settings.keep_raw:
            remedy = "set archives.keep_raw to false"
        else:
            remedy = "lower archives.max_raw_gb"
        obstacles.append(
            f"The study needs about {_size_text(needed)} and {_size_text(free)} is free: {remedy}."
        )
    if obstacles:
        raise InputError(
            "preflight", "every input was found, but this machine is not ready", " ".join(obstacles)
        )

    total = sum(downloads.transfer_sizes.values())
    remaining = sum(_not_cached(downloads.transfer_sizes).values())
    return (
        f"All {len(inputs)} remote inputs found: {len(downloads.transfer_sizes)} files, "
        f"{_size_text(total)} in total, {_size_text(remaining)} of it not in {DOWNLOADS}. "
        f"It needs about {_size_text(needed)} of disk, and {_size_text(free)} is free."
    )


def _locate_all(
    inputs: Sequence[Wanted], deposits: Mapping[str, list[Entry]], settings: ArchiveSettings
) -> _Downloads:
    """Find the files of every input. Those that cannot be found are reported together."""
    downloads = _Downloads()
    problems = []
    for wanted in inputs:
        deposit = deposits.get(split_accession(wanted.location).accession, [])
        try:
            for entry in locate(wanted, deposit, settings):
                _add_file(downloads, entry, wanted, settings)
        except InputError as error:
            problems.append(f"  {wanted.run}: {error}")
    if problems:
        print("\n".join(problems))
        shown = "\n".join(problems[:_MOST_PROBLEMS_IN_MESSAGE])
        if len(problems) > _MOST_PROBLEMS_IN_MESSAGE:
            shown += "\n  (the log has the rest)"
        cause = f"{len(problems)} of {len(inputs)} inputs cannot be found"
        raise InputError("preflight", cause, f"\n{shown}")
    return downloads


def _add_file(
    downloads: _Downloads, entry: Entry, wanted: Wanted, settings: ArchiveSettings
) -> None:
    """Enter a file among the downloads, and print its line. One that runs share counts once."""
    path = unverified_path(entry, DOWNLOADS)
    if not path.exists():
        path = cache_path(entry, DOWNLOADS)
    if path not in downloads.transfer_sizes:
        downloads.transfer_sizes[path] = _transfer_size(entry, settings)
    transfer_size = downloads.transfer_sizes[path]
    if wanted.kind == SPECTRA:
        downloads.spectra_names.append(entry.path)
        downloads.spectra_sizes[path] = entry.size or transfer_size
    print(f"{wanted.run}\t{wanted.kind}\t{entry.path}\t{transfer_size}")


def _transfer_size(entry: Entry, settings: ArchiveSettings) -> int:
    """Return the bytes to transfer, or 0 if neither the listing nor the server states them."""
    if entry.transfer_size:
        return entry.transfer_size
    return describe_remote(entry.urls, settings).size or 0


def _not_cached(sizes: Mapping[Path, int]) -> dict[Path, int]:
    return {path: size for path, size in sizes.items() if not path.exists()}


def _needed_disk(downloads: _Downloads, settings: ArchiveSettings) -> int:
    """Estimate the most bytes that the files still to download, and their results, will hold."""
    spectra_sizes = list(_not_cached(downloads.spectra_sizes).values())
    spectra_bytes = sum(spectra_sizes)
    if not settings.keep_raw:
        # A run that is larger than the whole budget is still downloaded, on its own.
        budget = max([int(settings.max_raw_gb * 1e9), *spectra_sizes])
        spectra_bytes = min(spectra_bytes, budget)
    other_bytes = sum(
        size
        for path, size in _not_cached(downloads.transfer_sizes).items()
        if path not in downloads.spectra_sizes
    )
    results_bytes = sum(min(size, _RESULTS_BYTES_PER_RUN) for size in spectra_sizes)
    return spectra_bytes + other_bytes + results_bytes


def _missing_readers(spectra_paths: Sequence[str]) -> list[str]:
    """Return a sentence for each program or library that these spectra need and is missing."""
    has_thermo_runs = any(_THERMO_PATH.search(path) for path in spectra_paths)
    has_timstof_runs = any(_TIMSTOF_PATH.search(path) for path in spectra_paths)
    can_read_thermo = os.name == "nt" or any(shutil.which(name) for name in _THERMO_PROGRAMS)
    missing = []
    if has_thermo_runs and not can_read_thermo:
        missing.append("Thermo .raw files need Mono: sudo apt-get install mono-complete.")
    if has_timstof_runs and not find_spec("lzf"):
        missing.append("Older timsTOF runs need LZF support: pip install python-neo-lzf.")
    return missing


def _size_text(byte_count: int) -> str:
    if byte_count >= 1e9:
        return f"{byte_count / 1e9:.1f} GB"
    return f"{byte_count / 1e6:.1f} MB"
