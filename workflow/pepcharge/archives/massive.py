"""The files of a MassIVE data set, from its FTP server."""

import ftplib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from urllib.parse import quote

from pepcharge.archives.entry import Entry
from pepcharge.archives.retries import with_retries
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import ftp_session
from pepcharge.support.errors import InputError


def list_files(accession: str, settings: ArchiveSettings) -> list[Entry]:
    server = settings.massive_ftp.rstrip("/")

    def walk(url: str) -> list[Entry]:
        with ftp_session(url, settings) as ftp:
            # A data set lies under some of /v01, /v02, ...; its accession does not say which.
            volumes = [PurePosixPath("/", name) for name in ("", *sorted(ftp.nlst("/")))]
            roots = [
                volume / accession for volume in volumes if _is_folder(ftp, volume / accession)
            ]
            return [
                Entry(str(path.relative_to(root)), [server + quote(str(path))], size)
                for root in roots
                for path, size in _files(ftp, root)
            ]

    entries = with_retries(walk, [server], settings)
    if not entries:
        raise InputError(
            accession, "MassIVE has no files for it", "Check the accession, and that it is public."
        )
    return entries


def _is_folder(ftp: ftplib.FTP, path: PurePosixPath) -> bool:
    try:
        ftp.cwd(str(path))
    except ftplib.error_perm as error:
        if str(error).startswith("530"):  # logged out, which says nothing of the path
            raise
        return False
    return True


def _files(ftp: ftplib.FTP, folder: PurePosixPath) -> Iterator[tuple[PurePosixPath, int | None]]:
    """SIZE cannot tell a file from a folder: some servers answer it for both."""
    ftp.cwd(str(folder))
    try:
        listed = {PurePosixPath(name).name: facts for name, facts in ftp.mlsd()}
    except ftplib.error_perm:  # not every server has MLSD
        listed = {PurePosixPath(line).name: {} for line in ftp.nlst()}
    for name, facts in sorted(listed.items()):
        path, kind = folder / name, facts.get("type", "").lower()
        if name in ("", "..") or kind in ("cdir", "pdir"):
            continue
        if kind == "dir" or (kind != "file" and _is_folder(ftp, path)):
            yield from _files(ftp, path)
        elif kind == "file" and "size" in facts:
            yield path, int(facts["size"])
        else:
            ftp.voidcmd("TYPE I")
            with suppress(ftplib.error_perm):  # a link to nothing
                yield path, ftp.size(str(path))
