"""Extracting one run from its files into a folder, without Snakemake.

This is what `pepcharge extract` and `pepcharge.extract` do. The steps are those of
`extraction/pipeline.py`. Beside them runs one worker, for two jobs that are mostly Python and would
hold up the kernels' threads: reading the identifications, and drawing the run's page.
"""

import tempfile
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from pepcharge.extraction.pipeline import Extraction, extract_targets, find_targets
from pepcharge.extraction.results.run_result import RunResult
from pepcharge.extraction.results.storage import scans_table, write_result, write_scans
from pepcharge.extraction.run_files import RUN_FILES, output_paths
from pepcharge.extraction.settings import RunSettings
from pepcharge.readers.run_names import run_name
from pepcharge.readers.spectra import recognise_spectra
from pepcharge.support.files import StrPath, write_text
from pepcharge.support.own_files import check_outputs
from pepcharge.support.threads import available_cores, forked_pool

_MOST_THREADS_BY_DEFAULT = 8


def extract_to_folder(
    spectra: StrPath,
    identifications: StrPath,
    folder: StrPath | None,
    settings: RunSettings,
    *,
    run: str | None,
    threads: int | None,
    may_fork: bool = False,
) -> RunResult:
    """Extract a run's CSDs and return them. If a folder is given, write the run's files to it.

    By default the run is named after its spectra, and every core is used, up to eight. The worker
    is a process if `may_fork` is set. It is otherwise a thread, which is slower, because another
    person's program may not be safe to fork.
    """
    spectra_file = recognise_spectra(spectra)
    check_outputs([spectra, identifications], folder=folder, contents=RUN_FILES)
    run = run or run_name(str(Path(spectra).absolute()))
    threads = threads or min(available_cores(), _MOST_THREADS_BY_DEFAULT)

    worker = forked_pool(1) if may_fork and threads > 1 else ThreadPoolExecutor(1)
    with worker:
        ms1, targets = find_targets(run, spectra_file, identifications, settings, threads, worker)
        if folder is not None:
            worker.submit(_import_page_code)  # the steps that follow leave time for it
        extraction = extract_targets(run, ms1, targets, settings, threads, spectra_file)

        # The peaks are most of the memory in use, and writing the files takes some more.
        ms1 = ms1.without_peaks()
        extraction = extraction._replace(ms1=ms1)
        if folder is not None:
            _write_run_files(extraction, Path(folder), worker)
    return extraction.result


def _write_run_files(extraction: Extraction, folder: Path, worker: Executor) -> None:
    """Write the page, the scans and the tables side by side."""
    result = extraction.result
    page = worker.submit(_render_page, result)
    scans = scans_table(extraction.ms1, extraction.targets.peptide, extraction.readings)
    with _replacing_run_files(folder) as paths, ThreadPoolExecutor(1) as thread:
        writing_scans = thread.submit(write_scans, scans, paths["scans"])
        write_result(result, paths)
        write_text(page.result(), paths["report"])
        writing_scans.result()


def _import_page_code() -> None:
    """Import matplotlib in the worker. At the top of this file it would add a tenth to a run."""
    import pepcharge.report.run_page  # noqa: F401


def _render_page(result: RunResult) -> str:
    from pepcharge.report.run_page import render_run_page

    return render_run_page(result.summary, result.csd)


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
