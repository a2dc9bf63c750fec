"""The errors that users see as a message instead of a traceback."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """Something the user can put right: which input, what is wrong, and what to do."""

    def __init__(self, source: object, cause: str, remedy: str = "") -> None:
        super().__init__(str(source), cause, remedy)
        self.source, self.cause, self.remedy = str(source), cause, remedy

    def __str__(self) -> str:
        return f"{self.source}: {self.cause.rstrip('.')}. {self.remedy}".rstrip()


class TooFew(Exception):
    """Not bad input: the study lacks what an analysis needs. The argument says what."""


def describe(error: InputError | OSError) -> str:
    """One line for the terminal or a log."""
    if isinstance(error, InputError):
        return str(error)
    return f"{error.filename}: {error.strerror}." if error.filename else f"{error}."


def closest_names(name: str, known: Iterable[str], most: int = 3) -> str:
    """The known names closest to a mistyped one, quoted for a message."""
    by_lower = {other.lower(): other for other in known}
    close = difflib.get_close_matches(name.lower(), by_lower, n=most, cutoff=0)
    return ", ".join(repr(by_lower[other]) for other in close)
