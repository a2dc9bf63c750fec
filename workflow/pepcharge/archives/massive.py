"""Listing the files of a MassIVE data set by walking the folders of its FTP server."""

import ftplib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import quote

from pepcharge.archives.entry import Entry
from pepcharge.archives.ftp import ftp_session
from pepcharge.archives.retries import with_retries
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.errors import InputError

_NOT_LOGGED_IN = "530"  # the FTP reply code
_THIS_AND_PARENT_FOLDER = ("cdir", "pdir")  # the types that MLSD gives "." and ".."


class _FtpFile(NamedTuple):
    path: PurePosixPath  # from the server's root
    size: int | None  # in bytes


def list_files(accession: str, settings: ArchiveSettings) -> list[Entry]:
    """Return an entry for each file of a data set, with its size but no checksum."""

    def list_on(server: str) -> list[Entry]:
        entries = []
        with ftp_session(server, settings) as ftp:
            for root in _data_set_folders(ftp, accession):
                for file in _files_under(ftp, root):
                    url = server + quote(str(file.path))
                    entries.append(Entry(str(file.path.relative_to(root)), [url], file.size))
        return entries

    entries = with_retries(list_on, [settings.massive_ftp.rstrip("/")], settings)
    if not entries:
        raise InputError(
            accession, "MassIVE has no files for it", "Check the accession, and that it is public."
        )
    return entries


def _data_set_folders(ftp: ftplib.FTP, accession: str) -> list[PurePosixPath]:
    """A data set lies under some of /, /v01, /v02 and so on. Its accession does not say which."""
    volumes = ["", *sorted(ftp.nlst("/"))]
    candidates = [PurePosixPath("/", volume, accession) for volume in volumes]
    return [folder for folder in candidates if _is_folder(ftp, folder)]


def _is_folder(ftp: ftplib.FTP, path: PurePosixPath) -> bool:
    """Try to enter the path. Asking for its size would not do: some servers give folders one."""
    try:
        ftp.cwd(str(path))
    except ftplib.error_perm as error:
        if str(error).startswith(_NOT_LOGGED_IN):  # which says nothing of the path
            raise
        return False
    return True


def _files_under(ftp: ftplib.FTP, folder: PurePosixPath) -> Iterator[_FtpFile]:
    """Yield the files in a folder and in all its subfolders, in order of name."""
    for name, facts in sorted(_folder_contents(ftp, folder).items()):
        path = folder / name
        stated_type = facts.get("type", "").lower()
        if name in ("", "..") or stated_type in _THIS_AND_PARENT_FOLDER:
            continue
        if stated_type == "dir" or (stated_type != "file" and _is_folder(ftp, path)):
            yield from _files_under(ftp, path)
        elif stated_type == "file" and "size" in facts:
            yield _FtpFile(path, int(facts["size"]))
        else:
            ftp.voidcmd("TYPE I")  # a listing leaves text mode on, in which SIZE may be refused
            try:
                size = ftp.size(str(path))
            except ftplib.error_perm:  # a link to nothing
                continue
            yield _FtpFile(path, size)


def _folder_contents(ftp: ftplib.FTP, folder: PurePosixPath) -> dict[str, dict[str, str]]:
    """Return the names in a folder, each with the facts that the server states, such as `size`."""
    ftp.cwd(str(folder))
    try:
        return {PurePosixPath(name).name: facts for name, facts in ftp.mlsd()}
    except ftplib.error_perm:  # not every server has MLSD
        return {PurePosixPath(name).name: {} for name in ftp.nlst()}
