"""The files of a MassIVE data set, from its FTP server."""

import ftplib
from collections.abc import Iterator
from pathlib import PurePosixPath
from urllib.parse import quote

from pepcharge.archives.entry import Entry
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import ftp_session, with_retries
from pepcharge.support.errors import InputError


def list_files(accession: str, settings: ArchiveSettings) -> list[Entry]:
    server = settings.massive_ftp.rstrip("/")

    def walk(url: str) -> list[Entry]:
        with ftp_session(url) as ftp:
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
    except ftplib.error_perm:
        return False
    return True


def _files(ftp: ftplib.FTP, folder: PurePosixPath) -> Iterator[tuple[PurePosixPath, int | None]]:
    """By NLST and SIZE, which every server has; MLSD is not everywhere."""
    ftp.cwd(str(folder))
    for name in sorted({PurePosixPath(line).name for line in ftp.nlst()} - {"", ".."}):
        ftp.voidcmd("TYPE I")
        try:
            yield folder / name, ftp.size(str(folder / name))
        except ftplib.error_perm:
            if _is_folder(ftp, folder / name):
                yield from _files(ftp, folder / name)
