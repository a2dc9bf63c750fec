"""Opening XML for pyteomics, with its failures turned into messages."""

import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, open_input


def damaged(path: StrPath, format_name: str, detail: object) -> InputError:
    return InputError(
        path,
        f"the {format_name} is cut off or damaged ({str(detail).splitlines()[0][:120]})",
        "Copy, download or convert it again.",
    )


@contextmanager
def open_xml(path: StrPath, format_name: str) -> Iterator[IO[bytes]]:
    from lxml.etree import XMLSyntaxError
    from pyteomics.auxiliary import PyteomicsError

    with open_input(path) as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pyteomics remarks on every schema version
        try:
            yield stream
        except (XMLSyntaxError, PyteomicsError, zlib.error, ValueError) as error:
            raise damaged(path, format_name, error) from error
        except KeyError as error:
            raise damaged(path, format_name, f"an entry lacks {error}") from error
