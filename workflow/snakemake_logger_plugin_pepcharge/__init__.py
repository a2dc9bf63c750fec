"""Hands Snakemake's events to `pepcharge run`. Snakemake finds a logger by this package's name."""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase


class LogHandler(LogHandlerBase):
    # Snakemake's own handlers stay, and write the full log.
    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def emit(self, record: LogRecord) -> None:
        from pepcharge.progress.stages import Stages

        if Stages.listening:
            Stages.listening.note(record)
