"""Peptide charge state distributions from LC-MS/MS runs."""

from pepcharge.api import extract, inspect, predict
from pepcharge.support.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "__version__", "extract", "inspect", "predict"]
