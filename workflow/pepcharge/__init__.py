"""Peptide charge state distributions from LC-MS/MS runs."""

from pepcharge.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "__version__"]
