"""Checking that every run can be found, and what it will take, before anything large starts."""

import shutil
from collections.abc import Mapping, Sequence

from pepcharge.archives.download import DOWNLOADS, cache_path
from pepcharge.archives.entry import Entry
from pepcharge.archives.fetch import locate
from pepcharge.archives.locations import split_accession
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import describe_remote
from pepcharge.support.errors import InputError


def preflight(
    wanted: Sequence[Sequence[str]], deposits: Mapping[str, list[Entry]], settings: ArchiveSettings
) -> str:
    """`wanted` holds (kind, location, run). Returns the totals; raises if anything is missing."""
    sizes, problems = {}, []
    for kind, location, run in wanted:
        try:
            deposit = deposits.get(split_accession(location)[0], [])
            for entry in locate(kind, location, run, deposit, settings):
                if (path := cache_path(entry, DOWNLOADS)) not in sizes:
                    sizes[path] = (
                        entry.transfer_size or describe_remote(entry.urls, settings)[0] or 0
                    )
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
    return (
        f"All {len(wanted)} remote inputs found: {len(sizes)} files, "
        f"{_size(sum(sizes.values()))} in total, {_size(remaining)} of it not in {DOWNLOADS}. "
        f"The disk has {_size(shutil.disk_usage('.').free)} free."
    )


def _size(count: int) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{count / 1e6:.1f} MB"
