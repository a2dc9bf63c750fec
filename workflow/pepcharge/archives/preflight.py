"""Checking that every run can be found, and what it will take, before anything large starts."""

import os
import re
import shutil
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from pepcharge.archives.download import DOWNLOADS, cache_path, unverified_path
from pepcharge.archives.entry import Entry
from pepcharge.archives.fetch import locate
from pepcharge.archives.locations import SPECTRA, split_accession
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import describe_remote
from pepcharge.support.errors import InputError

_RESULTS_BYTES = 300_000_000  # what a full run leaves in results/


def preflight(
    wanted: Sequence[Sequence[str]],
    deposits: Mapping[str, list[Entry]],
    settings: ArchiveSettings,
    local: Sequence[str] = (),
    own_environments: bool = False,
) -> str:
    """`wanted` holds (kind, location, run), and `local` the paths of spectra. Returns the totals;
    raises if anything is missing. Rules with their `own_environments` bring their own readers."""
    names, raw = list(local), {}
    sizes, problems = {}, []
    for kind, location, run in wanted:
        try:
            deposit = deposits.get(split_accession(location)[0], [])
            for entry in locate(kind, location, run, deposit, settings):
                path = unverified_path(entry, DOWNLOADS)
                if not path.exists():
                    path = cache_path(entry, DOWNLOADS)
                if path not in sizes:
                    sizes[path] = (
                        entry.transfer_size or describe_remote(entry.urls, settings)[0] or 0
                    )
                if kind == SPECTRA:
                    names.append(entry.path)
                    raw[path] = entry.size or sizes[path]
                print(f"{run}\t{kind}\t{entry.path}\t{sizes[path]}")
        except InputError as error:
            problems.append(f"  {run}: {error}")
    if problems:
        print("\n".join(problems))
        shown = "\n".join(problems[:10]) + "\n  (the log has the rest)" * (len(problems) > 10)
        raise InputError(
            "preflight", f"{len(problems)} of {len(wanted)} inputs cannot be found", f"\n{shown}"
        )
    remaining = sum(size for path, size in sizes.items() if not path.exists())
    needed = _needed_disk(sizes, raw, settings)
    lacking = [] if own_environments else _missing_readers(names)
    if needed > (free := shutil.disk_usage(".").free):
        remedy = (
            "set archives.keep_raw to false" if settings.keep_raw else "lower archives.max_raw_gb"
        )
        lacking.append(
            f"The study needs about {_size(needed)} and {_size(free)} is free: {remedy}."
        )
    if lacking:
        raise InputError(
            "preflight", "every input was found, but this machine is not ready", " ".join(lacking)
        )
    return (
        f"All {len(wanted)} remote inputs found: {len(sizes)} files, "
        f"{_size(sum(sizes.values()))} in total, {_size(remaining)} of it not in {DOWNLOADS}. "
        f"It needs about {_size(needed)} of disk, and {_size(free)} is free."
    )


def _needed_disk(
    sizes: Mapping[Path, int], raw: Mapping[Path, int], settings: ArchiveSettings
) -> int:
    due = [size for path, size in raw.items() if not path.exists()]
    others = sum(size for path, size in sizes.items() if path not in raw and not path.exists())
    bound = max([int(settings.max_raw_gb * 1e9), *due])
    held = sum(due) if settings.keep_raw else min(sum(due), bound)
    return others + held + sum(min(size, _RESULTS_BYTES) for size in due)


def _missing_readers(spectra: Sequence[str]) -> list[str]:
    lacking, names = [], " ".join(f"{name.lower()}/" for name in spectra)
    runtimes = ("mono", "dotnet", "ThermoRawFileParser", "thermorawfileparser")
    if re.search(r"\.raw[/.]", names) and os.name != "nt" and not any(map(shutil.which, runtimes)):
        lacking.append("Thermo .raw files need Mono: sudo apt-get install mono-complete.")
    if re.search(r"\.d[/.]|analysis\.tdf", names) and not find_spec("lzf"):
        lacking.append("Older timsTOF runs need LZF support: pip install python-neo-lzf.")
    return lacking


def _size(count: int) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{count / 1e6:.1f} MB"
