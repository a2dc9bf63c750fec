"""Single members of a remote zip file, taken without the rest."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from pepcharge.archives.entry import Entry
from pepcharge.archives.retries import Garbled, Refused, until_repeated
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.archives.streams import CHUNK_BYTES, RemoteFile, describe_remote
from pepcharge.support.errors import InputError
from pepcharge.support.files import atomic

_DEFLATE64 = 9  # what Windows uses for large files
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, _DEFLATE64)


def members(archive: Entry, settings: ArchiveSettings) -> list[Entry]:
    return until_repeated(lambda: _members(archive, settings), archive.urls[0], settings)


def _members(archive: Entry, settings: ArchiveSettings) -> list[Entry]:
    size = describe_remote(archive.urls, settings)[0] or archive.size
    if not size:
        raise Refused(archive.urls[0], "the server does not state its size", "Unpack it yourself.")
    try:
        with zipfile.ZipFile(
            io.BufferedReader(RemoteFile(archive.urls, size, settings), 1 << 16)
        ) as zipped:
            listed = zipped.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, struct.error) as error:
        raise Garbled(archive.urls[0], f"this zip file is damaged ({error})") from error
    return [
        Entry(
            path=f"{archive.path}/" + info.filename.replace("\\", "/"),
            urls=archive.urls,
            size=info.file_size,
            member={
                "offset": info.header_offset,
                "packed_size": info.compress_size,
                "method": -1 if info.flag_bits & 1 else info.compress_type,  # encrypted
                "crc": info.CRC,
            },
        )
        for info in listed
        if not info.is_dir() and "__MACOSX" not in info.filename
    ]


def data_offset(entry: Entry, settings: ArchiveSettings) -> int:
    """Where a member's bytes start, behind its local header."""
    assert entry.member
    if entry.member["method"] not in _METHODS:
        raise InputError(
            entry.path, "it is encrypted or packed in a rare way", "Unpack it yourself."
        )
    offset = entry.member["offset"]
    remote = RemoteFile(entry.urls, offset + 30, settings)
    remote.seek(offset)
    signature, name, extra = struct.unpack("<4s22xHH", remote.read(30) or b"")
    if signature != b"PK\x03\x04":
        raise Garbled(
            entry.path,
            "the zip file changed since it was listed",
            "Delete resources/listings and run again.",
        )
    return offset + 30 + name + extra


def unpack(packed: Path, entry: Entry, target: Path) -> None:
    """Inflate a member and check it. The packed bytes stay only if the disk is at fault."""
    assert entry.member
    crc = size = 0
    with atomic(target) as scratch:
        try:
            with packed.open("rb") as source, scratch.open("wb") as out:
                for chunk in _inflated(source, entry.member["method"]):
                    crc, size = zlib.crc32(chunk, crc), size + len(chunk)
                    if size > (entry.size or 0):
                        break
                    out.write(chunk)
        except (zlib.error, ValueError):
            size = -1
        packed.unlink()
        if (crc, size) != (entry.member["crc"], entry.size):
            raise Garbled(
                entry.path,
                "its checksum is not the one in the zip's directory, so the download was discarded",
                "Run again; if it recurs, tell the archive.",
            )


def _inflated(source: IO[bytes], method: int) -> Iterator[bytes]:
    chunks = iter(lambda: source.read(CHUNK_BYTES), b"")
    if method == _DEFLATE64:
        import inflate64

        return map(inflate64.Inflater().inflate, chunks)
    return map(zlib.decompressobj(-15).decompress, chunks) if method else chunks
