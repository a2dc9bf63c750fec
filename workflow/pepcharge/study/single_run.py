"""Extracting one run from its files into a folder, without Snakemake.

This is what `pepcharge extract` and `pepcharge.extract` do.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pepcharge.extraction.pipeline import Extraction, extract_run
from pepcharge.extraction.results.run_result import RunResult
from pepcharge.extraction.results.storage import RUN_FILES, output_paths, write_result, write_scans
from pepcharge.extraction.settings import RunSettings
from pepcharge.readers.run_names import run_name
from pepcharge.readers.spectra import recognise_spectra
from pepcharge.report.run_page import render_run_page
from pepcharge.support.files import StrPath, write_text
from pepcharge.support.own_files import check_outputs
from pepcharge.support.threads import available_cores

_MOST_THREADS_BY_DEFAULT = 8


def extract_to_folder(
    spectra: StrPath,
    identifications: StrPath,
    folder: StrPath | None,
    settings: RunSettings,
    *,
    run: str | None,
    threads: int | None,
) -> RunResult:
    """Extract a run's CSDs and return them. If a folder is given, write the run's files to it.

    By default the run is named after its spectra, and every core is used, up to eight.
    """
    spectra_file = recognise_spectra(spectra)
    check_outputs([spectra, identifications], folder=folder, contents=RUN_FILES)
    run = run or run_name(str(Path(spectra).absolute()))
    threads = threads or min(available_cores(), _MOST_THREADS_BY_DEFAULT)

    extraction = extract_run(run, spectra_file, identifications, settings, threads)
    if folder is not None:
        _write_run_files(extraction, Path(folder))
    return extraction.result


def _write_run_files(extraction: Extraction, folder: Path) -> None:
    result = extraction.result
    with _replacing_run_files(folder) as paths:
        write_scans(extraction.ms1, extraction.targets.peptide, extraction.readings, paths["scans"])
        write_result(result, paths)
        write_text(render_run_page(result.summary, result.csd), paths["report"])


@contextmanager
def _replacing_run_files(folder: Path) -> Iterator[dict[str, Path]]:
    """Yield scratch paths to write to. An earlier result stays whole until all are written."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch_folder:
        scratch_paths = output_paths(scratch_folder)
        yield scratch_paths
        # A long run leaves time for a file to be saved here since the first check.
        check_outputs([], folder=folder, contents=RUN_FILES)
        for name, final_path in output_paths(folder).items():
            if scratch_paths[name].exists():
                scratch_paths[name].replace(final_path)
            else:
                final_path.unlink(missing_ok=True)
