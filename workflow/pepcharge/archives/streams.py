"""Reading a remote file from any offset, over HTTP or FTP, through dropped connections."""

import ftplib
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from http import HTTPStatus
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

import requests

from pepcharge.archives.ftp import ftp_session
from pepcharge.archives.retries import Refused, with_retries
from pepcharge.archives.settings import ArchiveSettings

CHUNK_BYTES = 256 * 1024

# The 4xx statuses after which a later request may succeed.
_TEMPORARY_CLIENT_ERRORS = (
    HTTPStatus.FORBIDDEN,  # EBI limits the rate of requests with this
    HTTPStatus.REQUEST_TIMEOUT,
    HTTPStatus.TOO_EARLY,
    HTTPStatus.TOO_MANY_REQUESTS,
)
_CONTENT_RANGE = re.compile(r"bytes (?P<start>\d+)-\d+/(?P<size>\d+|\*)")


class Description(NamedTuple):
    """What a server says about a file."""

    size: int | None  # of the whole file, in bytes; None if the server does not say
    version: str  # changes when the file does; may be blank


class Stream(NamedTuple):
    """An open connection to a file."""

    read: Callable[[int], bytes]  # gives at most so many bytes, and none at the end
    description: Description


def open_stream(
    url: str, settings: ArchiveSettings, offset: int = 0
) -> AbstractContextManager[Stream]:
    """Open a file for reading from byte `offset` on. This makes one attempt."""
    address = urlsplit(url)
    if address.scheme == "file":  # a zip that has been downloaded whole
        return _open_local(Path(unquote(address.path)), offset)
    if address.scheme in ("ftp", "ftps"):
        return _open_ftp(url, settings, offset)
    return _open_http(url, settings, offset)


def describe_remote(urls: Sequence[str], settings: ArchiveSettings) -> Description:
    """Ask for the size and the version of the file that has these addresses."""

    def ask(url: str) -> Description:
        with open_stream(url, settings) as stream:
            return stream.description

    return with_retries(ask, urls, settings)


def read_chunk(stream: Stream, bytes_missing: int) -> bytes:
    """Return the next of the bytes that are missing. Raise EOFError if no more come."""
    chunk = stream.read(min(bytes_missing, CHUNK_BYTES))
    if not chunk:
        raise EOFError("the connection closed early")
    return chunk


def check_status(response: requests.Response, url: str) -> None:
    """Raise `Refused` for an HTTP error that lasts, and requests' own error for one to retry."""
    is_client_error = 400 <= response.status_code < 500
    if is_client_error and response.status_code not in _TEMPORARY_CLIENT_ERRORS:
        cause = f"the server answers {response.status_code} {response.reason}"
        raise Refused(url, cause, "Check the address.")
    response.raise_for_status()


@contextmanager
def _open_local(path: Path, offset: int) -> Iterator[Stream]:
    with path.open("rb") as file:
        file.seek(offset)
        yield Stream(file.read, Description(path.stat().st_size, version=""))


@contextmanager
def _open_ftp(url: str, settings: ArchiveSettings, offset: int) -> Iterator[Stream]:
    path = unquote(urlsplit(url).path)
    try:
        with ftp_session(url, settings) as ftp:
            size = ftp.size(path)
            with ftp.transfercmd(f"RETR {path}", rest=offset or None) as connection:
                yield Stream(connection.recv, Description(size, version=""))
    except ftplib.error_perm as error:
        raise Refused(url, f"the server answers '{error}'", "Check the address.") from error


@contextmanager
def _open_http(url: str, settings: ArchiveSettings, offset: int) -> Iterator[Stream]:
    # Offsets count the file's own bytes, so the server must not compress them.
    headers = {"Accept-Encoding": "identity"}
    if offset:
        headers["Range"] = f"bytes={offset}-"
    with requests.get(url, headers=headers, stream=True, timeout=settings.timeout_s) as response:
        check_status(response, url)
        if response.status_code == HTTPStatus.PARTIAL_CONTENT:
            size = _size_from_content_range(response, offset)
        else:
            # A server that ignores ranges starts from the beginning.
            _skip_bytes(response, offset)
            length = response.headers.get("Content-Length")
            size = int(length) if length else None
        version = response.headers.get("ETag") or response.headers.get("Last-Modified", "")
        # Unlike read, read1 hands over what has arrived before a connection drops.
        yield Stream(response.raw.read1, Description(size, version))


def _size_from_content_range(response: requests.Response, offset: int) -> int | None:
    """Check that a partial reply starts at `offset`, and return the size of the whole file."""
    content_range = _CONTENT_RANGE.fullmatch(response.headers.get("Content-Range", ""))
    if not content_range or int(content_range["start"]) != offset:
        raise ConnectionError("the server sent another part of the file than was asked for")
    if content_range["size"] == "*":
        return None
    return int(content_range["size"])


def _skip_bytes(response: requests.Response, count: int) -> None:
    while count:
        skipped = len(response.raw.read(min(count, CHUNK_BYTES)))
        if not skipped:
            raise EOFError("the connection closed early")
        count -= skipped


class RemoteFile(io.RawIOBase):
    """A seekable view of a remote file, for reading a zip's directory without the rest.

    Each read opens a connection of its own, and is tried again until it is complete.
    """

    def __init__(self, urls: Sequence[str], size: int, settings: ArchiveSettings) -> None:
        self.urls = urls
        self.size = size
        self.settings = settings
        self.position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self.position, io.SEEK_END: self.size}
        self.position = max(0, origins[whence] + offset)
        return self.position

    def readinto(self, buffer: Any) -> int:
        """Fill `buffer`, as far as the file goes, and return the number of bytes read."""
        count = min(len(buffer), self.size - self.position)
        if count <= 0:
            return 0
        received = bytearray()

        def receive_rest(url: str) -> None:
            with open_stream(url, self.settings, self.position + len(received)) as stream:
                while len(received) < count:
                    received.extend(read_chunk(stream, count - len(received)))

        with_retries(receive_rest, self.urls, self.settings, bytes_received=lambda: len(received))
        buffer[:count] = received
        self.position += count
        return count
