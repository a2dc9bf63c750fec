"""A run's final tables and summary, and the files that hold them."""

from pepcharge.extraction.results.run_result import RunResult

__all__ = ["RunResult"]
