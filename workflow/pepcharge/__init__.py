"""Peptide charge state distributions from LC-MS/MS runs.

The Python interface is `extract`, `predict` and `inspect`, which are written in `api.py`.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pepcharge.support.errors import InputError

if TYPE_CHECKING:
    from pepcharge.api import extract, inspect, predict

__version__ = "0.1.0"
__all__ = ["InputError", "__version__", "extract", "inspect", "predict"]


def __getattr__(name: str) -> Any:
    """Load the Python interface when one of its functions is first asked for.

    Every job of the workflow imports this package, and a rule's conda environment holds only the
    libraries of that rule. So importing the package must not import all of it.
    """
    if name in __all__:
        return getattr(importlib.import_module("pepcharge.api"), name)
    raise AttributeError(f"module 'pepcharge' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
