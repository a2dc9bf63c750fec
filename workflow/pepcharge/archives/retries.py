"""Trying again, with back-off. Only a cause that lasts ends a job."""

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
_NETWORK_ERRORS = (OSError, EOFError, ftplib.Error, urllib3.exceptions.HTTPError)
_LONGEST_WAIT_S = 300


class Refused(InputError):
    """The server answered, and asking again will not change its answer."""


class Garbled(InputError):
    """What arrived is not what was sent, or what is stored is damaged."""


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
            if "CERTIFICATE_VERIFY_FAILED" in str(error):  # no reason to try without TLS
                raise _untrusted(candidates[0], error) from error
            log.info(f"{candidates[0]}: {error!r}")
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
            _back_off(failures, settings)


def until_intact(action: Callable[[], Result], settings: ArchiveSettings) -> Result:
    for failures in range(1, settings.attempts):
        try:
            return action()
        except Garbled as error:
            log.info(f"Trying again: {error}")
            _back_off(failures, settings)
    return action()


def until_repeated(read: Callable[[], Result], source: str, settings: ArchiveSettings) -> Result:
    """For listings, which have no checksum and are kept for good: an answer that came twice."""
    answers = [until_intact(read, settings)]
    for _ in range(settings.attempts):
        if (answer := until_intact(read, settings)) in answers:
            return answer
        answers.append(answer)
    raise InputError(source, "it gives another answer every time", "Run again later.")


def _back_off(failures: int, settings: ArchiveSettings) -> None:
    time.sleep(min(settings.retry_wait_s * 2 ** (failures - 1), _LONGEST_WAIT_S))


def _untrusted(url: str, error: BaseException) -> InputError:
    if url.startswith("ftp"):
        remedy = (
            "Set archives.ftp_certificate to a PEM file that you trust for it or, if you accept "
            "that the server is then not authenticated, to ignore."
        )
    else:
        remedy = "If a proxy signs your traffic, name its PEM file in REQUESTS_CA_BUNDLE."
    return InputError(
        url, f"the server's certificate cannot be verified ({_reason(error)})", remedy
    )


def _reason(error: BaseException) -> str:
    while error.__context__ and not (error.__suppress_context__ and not error.__cause__):
        if isinstance(error, requests.HTTPError):
            break
        error = error.__context__
    return str(error)[:160] or type(error).__name__
