"""Trying a request again after a passing fault, with a wait that doubles each time.

There is a function for each kind of fault: `with_retries` for a connection that fails,
`until_intact` for content that arrives damaged, and `until_repeated` for content whose damage
cannot be seen. Only a cause that lasts ends a job.
"""

import ftplib
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

import requests
import urllib3

from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.errors import InputError
from pepcharge.support.log import log

Result = TypeVar("Result")

# The errors of requests are OSErrors. Those of urllib3 come from reading a reply's raw stream.
_NETWORK_ERRORS = (OSError, EOFError, ftplib.Error, urllib3.exceptions.HTTPError)
_LONGEST_WAIT_S = 300
_LONGEST_REASON = 160  # characters of a library's error that a message quotes


class Refused(InputError):
    """The server answered, and asking again will not change its answer."""


class Garbled(InputError):
    """What arrived is not what was sent, or what is stored is damaged."""


def with_retries(
    action: Callable[[str], Result],
    urls: Sequence[str],
    settings: ArchiveSettings,
    bytes_received: Callable[[], int] = lambda: 0,
) -> Result:
    """Call `action` with each of a file's addresses in turn, and return its first result.

    An address that refuses is not asked again. An attempt during which `bytes_received` grew is
    no failure, so a large file gets through any number of dropped connections.
    """
    queue = list(urls)
    failures = 0
    while True:
        url = queue[0]
        received_before = bytes_received()
        try:
            return action(url)
        except Refused:
            if len(queue) == 1:
                raise
            queue.pop(0)
        except _NETWORK_ERRORS as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                # The next address may have no TLS, and must not get round the check.
                raise _certificate_error(url, error) from error
            log.info(f"{url}: {error!r}")
            if bytes_received() > received_before:
                failures = 0
                continue
            failures += 1
            if failures >= max(settings.attempts, len(queue)):
                raise InputError(
                    url,
                    f"no usable answer in {failures} attempts ({_root_cause(error)})",
                    "Check the network and run again; downloads resume where they stopped.",
                ) from error
            queue = [*queue[1:], url]
            _back_off(failures, settings)


def until_intact(action: Callable[[], Result], settings: ArchiveSettings) -> Result:
    """Call `action` until it does not raise `Garbled`, at most `settings.attempts` times."""
    for failures in range(1, settings.attempts):
        try:
            return action()
        except Garbled as error:
            log.info(f"Trying again: {error}")
            _back_off(failures, settings)
    return action()


def until_repeated(read: Callable[[], Result], source: str, settings: ArchiveSettings) -> Result:
    """Call `read` until it gives an answer that it has given before, and return that answer.

    This is the check on listings, which have no checksum and are kept for good.
    """
    answers = [until_intact(read, settings)]
    for _ in range(settings.attempts):
        answer = until_intact(read, settings)
        if answer in answers:
            return answer
        answers.append(answer)
    raise InputError(source, "it gives another answer every time", "Run again later.")


def _back_off(failures: int, settings: ArchiveSettings) -> None:
    wait_s = settings.retry_wait_s * 2 ** (failures - 1)
    time.sleep(min(wait_s, _LONGEST_WAIT_S))


def _certificate_error(url: str, error: BaseException) -> InputError:
    if url.startswith("ftp"):
        remedy = (
            "Set archives.ftp_certificate to a PEM file that you trust for it or, if you accept "
            "that the server is then not authenticated, to ignore."
        )
    else:
        remedy = "If a proxy signs your traffic, name its PEM file in REQUESTS_CA_BUNDLE."
    cause = f"the server's certificate cannot be verified ({_root_cause(error)})"
    return InputError(url, cause, remedy)


def _root_cause(error: BaseException) -> str:
    """Return the text of the first error of a chain, which requests wraps several times over."""
    while error.__context__:
        raised_from_none = error.__suppress_context__ and not error.__cause__
        if raised_from_none or isinstance(error, requests.HTTPError):
            break
        error = error.__context__
    return str(error)[:_LONGEST_REASON] or type(error).__name__
