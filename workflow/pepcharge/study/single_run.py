"""All of a run's steps at once, from its files to its folder.

Most of a run's time goes to Python: loading numba, and loading and using pandas. So all that needs
pandas is left to a helper, and imported there.
"""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pepcharge.extraction.conversion.convert import convert
from pepcharge.extraction.methods import measure, uses_mobility
from pepcharge.extraction.readings.types import Readings
from pepcharge.extraction.results.storage import RUN_FILES, output_paths, write_result, write_scans
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.targets.selection import select_targets
from pepcharge.extraction.targets.types import Identified
from pepcharge.readers.run_names import pick_run, run_name
from pepcharge.readers.spectra import checked_format
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, write_text
from pepcharge.support.log import counted
from pepcharge.support.own_files import check_outputs
from pepcharge.support.settings import validated
from pepcharge.support.stamps import Stamps, stamped
from pepcharge.support.threads import available_cores, forked_pool

if TYPE_CHECKING:
    from pepcharge.extraction.results.run_result import RunResult


class Request(NamedTuple):
    spectra: StrPath
    identifications: StrPath
    output: StrPath | None
    run: str
    settings: RunSettings
    threads: int


def checked_request(
    spectra: StrPath,
    identifications: StrPath,
    output: StrPath | None,
    run: str | None,
    thresholds: dict[str, Any],
    threads: int | None,
) -> Request:
    settings = validated(RunSettings, thresholds, "thresholds")
    checked_format(spectra)
    check_outputs([spectra, identifications], folder=output, contents=RUN_FILES)
    run = run or run_name(str(Path(spectra).absolute()))
    threads = threads or min(available_cores(), 8)
    return Request(spectra, identifications, output, run, settings, threads)


def extract_here(request: Request) -> RunResult:
    """For other people's programs, which may not be safe to fork."""
    with ThreadPoolExecutor(1) as helper:
        return _extract(request, helper, lambda result: result)


def extract_forking(request: Request) -> dict[str, Any]:
    """Sooner, with a process for a helper. Only the summary comes back."""
    with forked_pool(1) if request.threads > 1 else ThreadPoolExecutor(1) as helper:
        return _extract(request, helper, attrgetter("summary"))


def _extract(request: Request, helper: Executor, answer: Callable[[RunResult], Any]) -> Any:
    spectra, identifications, output, run, settings, threads = request
    found = helper.submit(_identified, request)
    if threads == 1:
        found.result()
    stamps = helper.submit(_stamps, request)
    # Identifications that are refused end the conversion.
    ms1 = convert(spectra, settings.centroiding, threads, lambda: found.done() and found.result())
    targets = select_targets(found.result(), ms1, settings.windows, run, identifications, threads)
    calibration, readings, estimates = measure(ms1, targets, settings, threads, spectra)
    steps = stamps.result()[uses_mobility(ms1, settings)]

    # The helper is sent none of the large arrays that it does not need.
    ms1 = replace(ms1, mz=np.empty(0), intensity=np.empty(0), mobility=None)
    rows = slice(0 if estimates.mobility is None else None)
    brief = Readings(readings.bounds, readings.scan[rows], readings.intensity[rows], readings.info)
    with _replacing(output) as paths:
        finished = helper.submit(
            _finish, answer, paths, run, ms1, targets, calibration, brief, estimates, steps
        )
        try:
            if paths:
                write_scans(ms1, targets.peptide, readings, paths["scans"])
        finally:
            result = finished.result()
    return result


def _identified(request: Request) -> Identified:
    from pepcharge.extraction.targets.identified import identified
    from pepcharge.readers.identifications import read_identifications

    path = request.identifications
    rows = read_identifications(path, request.settings.identifications)
    rows = rows[rows["run"] == pick_run(sorted(rows["run"].unique()), request.run, path)]
    if rows["left_out"].ne("").all():
        reasons = counted(rows["left_out"].value_counts().to_dict())
        raise InputError(
            path, f"none of the run's rows can be used ({reasons})", "Check the search."
        )
    return identified(rows)


def _stamps(request: Request) -> tuple[Stamps, Stamps]:
    """Without and with the tracing of mobility."""
    import pepcharge.extraction.results.run_result  # for `_finish`, while there is time
    import pepcharge.report.templates  # noqa: F401
    from pepcharge.study.steps import STEPS, declared

    inputs = {
        "spectra": Path(request.spectra).name,
        "identifications": Path(request.identifications).name,
        "raw_file": request.run,
    }

    def up_to(step: str, skipped: str) -> Stamps:
        earlier = [up_to(name, skipped) for name in STEPS[step].after if name != skipped]
        read = {key: inputs[key] for key in STEPS[step].reads}
        return stamped(declared(step, request.settings), *earlier, **read)

    return up_to("aggregate_csds", "trace_mobility"), up_to("aggregate_csds", "")


def _finish(answer: Callable[[RunResult], Any], paths: dict[str, Path], *measured: Any) -> Any:
    from pepcharge.extraction.results.run_result import run_result
    from pepcharge.report.templates import render

    result = run_result(*measured, defaults=RunSettings().model_dump())  # type: ignore[misc]
    if paths:
        write_result(result, paths)
        write_text(render("run.html.j2", run=result.summary, csd=result.csd), paths["report"])
    return answer(result)


@contextmanager
def _replacing(folder: StrPath | None) -> Iterator[dict[str, Path]]:
    """Paths to write to. An earlier result stays whole until all of the new one is written."""
    if folder is None:
        yield {}
        return
    Path(folder).mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        yield (paths := output_paths(scratch))
        # A long run leaves time for a file to be saved here since the first check.
        check_outputs([], folder=folder, contents=RUN_FILES)
        for name, target in output_paths(folder).items():
            if paths[name].exists():
                paths[name].replace(target)
            else:
                target.unlink(missing_ok=True)
