"""Reading a remote file from any offset, over HTTP or FTP, through dropped connections."""

import ftplib
import io
import re
import ssl
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote, urlsplit

import requests
import urllib3

from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.errors import InputError

Result = TypeVar("Result")
TIMEOUT_S, CHUNK_BYTES = 120, 1 << 18
_NETWORK_ERRORS = (OSError, EOFError, ftplib.Error, urllib3.exceptions.HTTPError)


class Refused(InputError):
    """The server answered, and asking again will not change its answer."""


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


@contextmanager
def ftp_session(url: str) -> Iterator[ftplib.FTP]:
    """`ftps://` insists on TLS; `ftp://` takes it up if the server does."""
    parts = urlsplit(url)
    secure = _SessionReusingFtp(context=ssl.create_default_context(), timeout=TIMEOUT_S)
    for ftp in [ftplib.FTP(timeout=TIMEOUT_S), secure][parts.scheme == "ftps" :]:
        with closing(ftp):
            ftp.connect(parts.hostname or "", parts.port or 21)
            try:
                ftp.login(unquote(parts.username or ""), unquote(parts.password or ""))
            except (ftplib.error_perm, ftplib.error_temp):
                if ftp is secure:
                    raise
                continue
            if ftp is secure:
                secure.prot_p()
            ftp.voidcmd("TYPE I")
            yield ftp
            return


@contextmanager
def open_stream(url: str, offset: int = 0) -> Iterator[Stream]:
    parts = urlsplit(url)
    path = unquote(parts.path)
    if parts.scheme == "file":
        with Path(path).open("rb") as file:
            file.seek(offset)
            yield Stream(file.read, Path(path).stat().st_size, "")
    elif parts.scheme in ("ftp", "ftps"):
        try:
            with ftp_session(url) as ftp:
                size = ftp.size(path)
                with ftp.transfercmd(f"RETR {path}", offset or None) as connection:
                    yield Stream(connection.recv, size, "")
        except ftplib.error_perm as error:
            raise Refused(url, f"the server answers '{error}'", "Check the address.") from error
    else:
        headers = {"Accept-Encoding": "identity"} | (
            {"Range": f"bytes={offset}-"} if offset else {}
        )
        with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_S) as response:
            yield _http_stream(response, url, offset)


def _http_stream(response: requests.Response, url: str, offset: int) -> Stream:
    check_status(response, url)
    version = response.headers.get("ETag") or response.headers.get("Last-Modified", "")
    if response.status_code == 206:
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
        if not span or int(span[1]) != offset:
            raise Refused(url, "the server sent another part of the file than was asked for")
        return Stream(response.raw.read1, None if span[2] == "*" else int(span[2]), version)
    while offset:  # the server ignores ranges, and starts from the beginning
        skipped = len(response.raw.read(min(offset, CHUNK_BYTES)))
        if not skipped:
            raise EOFError("the connection closed early")
        offset -= skipped
    length = response.headers.get("Content-Length")
    return Stream(response.raw.read1, int(length) if length else None, version)


def check_status(response: requests.Response, url: str) -> None:
    if 400 <= response.status_code < 500 and response.status_code not in (408, 429):
        cause = f"the server answers {response.status_code} {response.reason}"
        raise Refused(url, cause, "Check the address.")
    response.raise_for_status()


def with_retries(
    action: Callable[[str], Result],
    urls: Sequence[str],
    settings: ArchiveSettings,
    progress: Callable[[], int] = lambda: 0,
) -> Result:
    """Try a file's addresses in turn. Only attempts that make no `progress` count."""
    candidates, failures = list(urls), 0
    while True:
        before = progress()
        try:
            return action(candidates[0])
        except Refused:
            if len(candidates) == 1:
                raise
            candidates.pop(0)
        except _NETWORK_ERRORS as error:
            print(f"{candidates[0]}: {error!r}", flush=True)
            if progress() > before:
                failures = 0
                continue
            failures += 1
            if failures >= max(settings.attempts, len(candidates)):
                raise InputError(
                    candidates[0],
                    f"no usable answer in {failures} attempts ({_reason(error)})",
                    "Check the network and run again; downloads resume where they stopped.",
                ) from error
            candidates.append(candidates.pop(0))
            time.sleep(min(settings.retry_wait_s * 2 ** (failures - 1), 300))


def _reason(error: BaseException) -> str:
    while error.__context__ and not isinstance(error, requests.HTTPError):
        error = error.__context__
    return str(error)[:160] or type(error).__name__


def describe_remote(urls: Sequence[str], settings: ArchiveSettings) -> tuple[int | None, str]:
    """A file's size and version."""

    def ask(url: str) -> tuple[int | None, str]:
        with open_stream(url) as stream:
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
            with open_stream(url, self.position + len(content)) as stream:
                while len(content) < wanted:
                    if not (chunk := stream.read(min(wanted - len(content), CHUNK_BYTES))):
                        raise EOFError("the connection closed early")
                    content.extend(chunk)

        if wanted:
            with_retries(fill, self.urls, self.settings, content.__len__)
        buffer[:wanted] = content
        self.position += wanted
        return wanted
