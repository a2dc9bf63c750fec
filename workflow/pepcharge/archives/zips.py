"""Taking single members from a remote zip file without downloading the rest.

Python's zipfile reads the zip's directory. A member's packed bytes are then downloaded like any
file, so that the download can resume, and are unpacked here afterwards.
"""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import inflate64

from pepcharge.archives.entry import Entry, ZipMember
from pepcharge.archives.retries import Garbled, Refused, until_repeated
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import CHUNK_BYTES, RemoteFile, describe_remote
from pepcharge.support.errors import InputError
from pepcharge.support.files import atomic

_DEFLATE64 = 9  # the compression method that Windows uses for large files
_SUPPORTED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, _DEFLATE64)
_ENCRYPTED_FLAG = 0x1
_ENCRYPTED = -1  # stands in a listing for the method of an encrypted member

# The zip format puts a local header before each member's bytes. It holds a signature, 22 bytes
# that the directory repeats, and the lengths of the name and the extra field that follow it.
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_LOCAL_HEADER_SIGNATURE = b"PK\x03\x04"

_DIRECTORY_BUFFER_BYTES = 64 * 1024


def list_members(archive: Entry, settings: ArchiveSettings) -> list[Entry]:
    """Return an entry for each file in a zip, without folders and macOS's metadata."""
    return until_repeated(lambda: _read_directory(archive, settings), archive.urls[0], settings)


def _read_directory(archive: Entry, settings: ArchiveSettings) -> list[Entry]:
    url = archive.urls[0]
    size = describe_remote(archive.urls, settings).size or archive.size
    if not size:
        raise Refused(url, "the server does not state its size", "Unpack it yourself.")
    remote = io.BufferedReader(RemoteFile(archive.urls, size, settings), _DIRECTORY_BUFFER_BYTES)
    try:
        with zipfile.ZipFile(remote) as zip_file:
            directory = zip_file.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, struct.error) as error:
        raise Garbled(url, f"this zip file is damaged ({error})") from error
    return [
        _member_entry(archive, info)
        for info in directory
        if not info.is_dir() and "__MACOSX" not in info.filename
    ]


def _member_entry(archive: Entry, info: zipfile.ZipInfo) -> Entry:
    is_encrypted = info.flag_bits & _ENCRYPTED_FLAG
    member = ZipMember(
        offset=info.header_offset,
        packed_size=info.compress_size,
        method=_ENCRYPTED if is_encrypted else info.compress_type,
        crc=info.CRC,
    )
    path_in_zip = info.filename.replace("\\", "/")
    return Entry(f"{archive.path}/{path_in_zip}", archive.urls, info.file_size, member=member)


def data_offset(entry: Entry, settings: ArchiveSettings) -> int:
    """Return the offset in the zip at which a member's packed bytes start."""
    assert entry.member
    if entry.member.method not in _SUPPORTED_METHODS:
        raise InputError(
            entry.path, "it is encrypted or packed in a rare way", "Unpack it yourself."
        )
    header_end = entry.member.offset + _LOCAL_HEADER.size
    remote = RemoteFile(entry.urls, header_end, settings)
    remote.seek(entry.member.offset)
    header = remote.read(_LOCAL_HEADER.size) or b""
    signature, name_length, extra_length = _LOCAL_HEADER.unpack(header)
    if signature != _LOCAL_HEADER_SIGNATURE:
        raise Garbled(
            entry.path,
            "the zip file changed since it was listed",
            "Delete resources/listings and run again.",
        )
    return header_end + name_length + extra_length


def unpack(packed: Path, entry: Entry, target: Path) -> None:
    """Unpack a member's downloaded bytes into `target`, and check them.

    The packed bytes are deleted, whether they were sound or not. They stay only if the disk is at
    fault, so that they need not be downloaded again.
    """
    with atomic(target) as scratch:
        with packed.open("rb") as source, scratch.open("wb") as output:
            is_intact = _unpack_and_check(source, output, entry)
        packed.unlink()
        if not is_intact:
            raise Garbled(
                entry.path,
                "its checksum is not the one in the zip's directory, so the download was discarded",
                "Run again; if it recurs, tell the archive.",
            )


def _unpack_and_check(source: IO[bytes], output: IO[bytes], entry: Entry) -> bool:
    """Write the unpacked bytes, and say whether their size and CRC-32 are the listed ones."""
    assert entry.member
    listed_size = entry.size or 0
    crc = 0
    size = 0
    try:
        for chunk in _unpacked_chunks(source, entry.member.method):
            crc = zlib.crc32(chunk, crc)
            size += len(chunk)
            if size > listed_size:  # a damaged member must not fill the disk
                return False
            output.write(chunk)
    except (zlib.error, ValueError):
        return False
    return crc == entry.member.crc and size == entry.size


def _unpacked_chunks(source: IO[bytes], method: int) -> Iterator[bytes]:
    chunks = iter(lambda: source.read(CHUNK_BYTES), b"")
    if method == zipfile.ZIP_STORED:
        return chunks
    if method == _DEFLATE64:
        return map(inflate64.Inflater().inflate, chunks)
    # The minus sign tells zlib that the stream has no header, as in every zip.
    return map(zlib.decompressobj(wbits=-zlib.MAX_WBITS).decompress, chunks)
