"""Reading a remote file from any offset, over HTTP or FTP, through dropped connections."""

import ftplib
import io
import re
import ssl
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

import requests

from pepcharge.archives.retries import Refused, with_retries
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.errors import InputError

CHUNK_BYTES = 1 << 18
_PASSING = (403, 408, 425, 429)  # EBI limits the rate of requests with 403


class Stream(NamedTuple):
    read: Callable[[int], bytes]
    size: int | None  # of the whole file
    version: str  # changes when the file does; may be blank


class _SessionReusingFtp(ftplib.FTP_TLS):
    """Many servers accept a data connection only if it resumes the control connection's session."""

    def ntransfercmd(self, cmd: str, rest: int | str | None = None) -> tuple[Any, int | None]:
        connection, size = ftplib.FTP.ntransfercmd(self, cmd, rest)
        control: Any = self.sock
        options = {"server_hostname": self.host, "session": control.session}
        return self.context.wrap_socket(connection, **options), size


def _tls_context(settings: ArchiveSettings) -> ssl.SSLContext:
    context, trusted = ssl.create_default_context(), settings.ftp_certificate
    if trusted == "ignore":
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    elif trusted != "verify":
        try:
            context.load_verify_locations(Path(trusted).expanduser())
        except OSError as error:
            cause = f"{trusted!r} is no readable PEM file"
            raise InputError(
                "archives.ftp_certificate", cause, "Or use verify or ignore."
            ) from error
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # the server's own may be given
    return context


@contextmanager
def ftp_session(url: str, settings: ArchiveSettings) -> Iterator[ftplib.FTP]:
    """`ftps://` insists on TLS; `ftp://` takes it up if the server does."""
    parts = urlsplit(url)
    secure = _SessionReusingFtp(context=_tls_context(settings), timeout=settings.timeout_s)
    for ftp in [ftplib.FTP(timeout=settings.timeout_s), secure][parts.scheme == "ftps" :]:
        with closing(ftp):
            ftp.connect(parts.hostname or "", parts.port or 21)
            try:
                ftp.login(unquote(parts.username or ""), unquote(parts.password or ""))
            except (ftplib.error_perm, ftplib.error_temp) as error:
                if ftp is secure:  # MassIVE refuses one login and accepts the next
                    raise ConnectionError(f"the login was refused: {error}") from None
                continue
            if ftp is secure:
                secure.prot_p()
            ftp.voidcmd("TYPE I")
            yield ftp
            return


@contextmanager
def open_stream(url: str, settings: ArchiveSettings, offset: int = 0) -> Iterator[Stream]:
    parts = urlsplit(url)
    path = unquote(parts.path)
    if parts.scheme == "file":
        with Path(path).open("rb") as file:
            file.seek(offset)
            yield Stream(file.read, Path(path).stat().st_size, "")
    elif parts.scheme in ("ftp", "ftps"):
        try:
            with ftp_session(url, settings) as ftp:
                size = ftp.size(path)
                with ftp.transfercmd(f"RETR {path}", offset or None) as connection:
                    yield Stream(connection.recv, size, "")
        except ftplib.error_perm as error:
            raise Refused(url, f"the server answers '{error}'", "Check the address.") from error
    else:
        headers = {"Accept-Encoding": "identity"} | (
            {"Range": f"bytes={offset}-"} if offset else {}
        )
        with requests.get(
            url, headers=headers, stream=True, timeout=settings.timeout_s
        ) as response:
            yield _http_stream(response, url, offset)


def _http_stream(response: requests.Response, url: str, offset: int) -> Stream:
    check_status(response, url)
    version = response.headers.get("ETag") or response.headers.get("Last-Modified", "")
    if response.status_code == 206:
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
        if not span or int(span[1]) != offset:
            raise ConnectionError("the server sent another part of the file than was asked for")
        return Stream(response.raw.read1, None if span[2] == "*" else int(span[2]), version)
    while offset:  # the server ignores ranges, and starts from the beginning
        skipped = len(response.raw.read(min(offset, CHUNK_BYTES)))
        if not skipped:
            raise EOFError("the connection closed early")
        offset -= skipped
    length = response.headers.get("Content-Length")
    return Stream(response.raw.read1, int(length) if length else None, version)


def check_status(response: requests.Response, url: str) -> None:
    if 400 <= response.status_code < 500 and response.status_code not in _PASSING:
        cause = f"the server answers {response.status_code} {response.reason}"
        raise Refused(url, cause, "Check the address.")
    response.raise_for_status()


def describe_remote(urls: Sequence[str], settings: ArchiveSettings) -> tuple[int | None, str]:
    """A file's size and version."""

    def ask(url: str) -> tuple[int | None, str]:
        with open_stream(url, settings) as stream:
            return stream.size, stream.version

    return with_retries(ask, urls, settings)


class RemoteFile(io.RawIOBase):
    """A seekable view of a remote file, for reading a zip's directory without the rest."""

    def __init__(self, urls: Sequence[str], size: int, settings: ArchiveSettings) -> None:
        self.urls, self.size, self.settings, self.position = urls, size, settings, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self.position = max(0, (0, self.position, self.size)[whence] + offset)
        return self.position

    def readinto(self, buffer: Any) -> int:
        wanted, content = max(0, min(len(buffer), self.size - self.position)), bytearray()

        def fill(url: str) -> None:
            with open_stream(url, self.settings, self.position + len(content)) as stream:
                while len(content) < wanted:
                    if not (chunk := stream.read(min(wanted - len(content), CHUNK_BYTES))):
                        raise EOFError("the connection closed early")
                    content.extend(chunk)

        if wanted:
            with_retries(fill, self.urls, self.settings, content.__len__)
        buffer[:wanted] = content
        self.position += wanted
        return wanted
