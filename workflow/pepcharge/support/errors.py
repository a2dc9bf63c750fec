"""The errors that users see as a message instead of a traceback."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """Something that the user can put right: which input, what is wrong, and what to do."""

    def __init__(self, source: object, cause: str, remedy: str = "") -> None:
        super().__init__(str(source), cause, remedy)
        self.source = str(source)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.source}: {self.cause.rstrip('.')}. {self.remedy}".rstrip()


class TooFew(Exception):
    """The study lacks what an analysis needs, and the argument says what. It is not bad input."""


def describe(error: InputError | OSError) -> str:
    """Put an error in one line, for the terminal or a log."""
    if isinstance(error, InputError):
        return str(error)
    if error.filename:
        return f"{error.filename}: {error.strerror}."
    return f"{error}."


def closest_names(name: str, known: Iterable[str], most: int = 3) -> str:
    """List the known names that are closest to a mistyped one, quoted for a message."""
    by_lower_case = {other.lower(): other for other in known}
    closest = difflib.get_close_matches(name.lower(), by_lower_case, n=most, cutoff=0)
    return ", ".join(repr(by_lower_case[other]) for other in closest)
