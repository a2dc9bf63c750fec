"""The message that every reader gives for a file that is cut off or damaged."""

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_LONGEST_DETAIL = 120  # characters


def damaged(path: StrPath, format_name: str, detail: object) -> InputError:
    """Return the error to raise. `detail` is a text or a library's exception."""
    cause = f"the {format_name} is cut off or damaged ({shortened(detail)})"
    return InputError(path, cause, "Copy, download or convert it again.")


def shortened(detail: object) -> str:
    """Return as much of a library's message as fits into one line of ours."""
    first_line = str(detail).splitlines()[0]
    return first_line[:_LONGEST_DETAIL]
