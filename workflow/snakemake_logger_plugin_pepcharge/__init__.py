"""Hands Snakemake's events to `pepcharge run`. Snakemake finds a logger by this package's name.

Snakemake imports every installed plugin as it starts. This one must not import pepcharge, or an
installed copy would take the place of the one beside the Snakefile that is being run.
"""

from collections.abc import Callable
from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase

# Snakemake makes the handler itself, so whoever wants the records enters a function here.
listeners: list[Callable[[LogRecord], None]] = []


class LogHandler(LogHandlerBase):
    # Snakemake's own handlers stay, and write the full log.
    writes_to_stream = False
    writes_to_file = False
    # The records are wanted as they are, without Snakemake's own filter and formatter.
    has_filter = True
    has_formatter = True
    needs_rulegraph = False

    def emit(self, record: LogRecord) -> None:
        for listener in listeners:
            listener(record)
