"""Reads the vendor's centroids from a Thermo `.raw` file.

Thermo's own library is used if there is a .NET runtime for it, in a process that runs
`thermo_library.py`. Otherwise the program ThermoRawFileParser converts the file to mzML first.
"""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from pepcharge.readers.spectra import mzml, thermo_library
from pepcharge.readers.spectra.batches import Prepared, prepare_scans
from pepcharge.readers.spectra.scan import Fragments, Scan, Source
from pepcharge.support.errors import InputError

# The names under which ThermoRawFileParser may be installed.
_CONVERTER_NAMES = ("ThermoRawFileParser", "thermorawfileparser", "ThermoRawFileParser.sh")


def ms1_scans(
    path: Path, source: Source, prepare: Callable[[Scan], Prepared], threads: int
) -> Iterator[Prepared]:
    """Yield `prepare(scan)` for each MS1 scan in the file's order, and fill in `source`."""
    library = _start_library()
    if library is None:
        source.conversion = "ThermoRawFileParser"
        with _converted_to_mzml(path) as converted:
            yield from mzml.ms1_scans(converted, source, prepare, threads)
        return
    with closing(library):
        source.conversion = "Thermo RawFileReader through alpharaw"
        source.instrument = library.open(path, ms_level=1)
        yield from prepare_scans(library.spectra(), prepare, threads)


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    """Yield each MS2 spectrum with its precursor."""
    library = _start_library()
    if library is None:
        with _converted_to_mzml(path) as converted:
            yield from mzml.fragment_spectra(converted)
        return
    with closing(library):
        library.open(path, ms_level=2)
        yield from library.spectra()


class _LibraryProcess:
    """A process that reads one file. `thermo_library.py` describes what is sent either way."""

    def __init__(self) -> None:
        self._source: object = "Thermo's library"  # what an error names, until there is a file
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115  (`close` closes it)
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(map(str, sys.path)),
            "MONO_DISABLE_SHARED_AREA": "1",  # or Mono would leave a file in /dev/shm
        }
        # A pool's workers may not start `multiprocessing` children, but they may start programs.
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", thermo_library.__name__],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._stderr,
        )

    def can_run(self) -> bool:
        """Wait for the library to load, and tell whether it has found a .NET runtime."""
        return bool(self._next_answer())

    def open(self, path: Path, ms_level: int) -> str:
        """Ask for the file's spectra of one level. Returns the instrument's model."""
        self._source = path
        pickle.dump((path, ms_level), self._process.stdin)
        self._process.stdin.close()
        return self._next_answer()

    def spectra(self) -> Iterator[Any]:
        """Yield each `Scan` of level 1, or `Fragments` of level 2, in the file's order."""
        while (spectrum := self._next_answer()) is not None:
            yield spectrum

    def close(self) -> None:
        """End the process. It has written nothing, and .NET takes half a second to end itself."""
        self._process.kill()
        self._process.wait()
        self._process.stdout.close()
        self._process.stdin.close()
        self._stderr.close()

    def _next_answer(self) -> Any:
        try:
            answer = pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise self._error_for_stopping() from None
        if isinstance(answer, InputError):
            raise answer
        return answer

    def _error_for_stopping(self) -> InputError:
        code = self._process.wait()
        self._stderr.seek(0)
        lines = self._stderr.read().decode(errors="replace").strip().splitlines()
        last_line = lines[-1] if lines else "no message"
        cause = f"Thermo's library stopped with code {code} ({last_line})"
        return InputError(self._source, cause, "Check the file, or convert it to mzML.")


def _start_library() -> _LibraryProcess | None:
    """Return Thermo's library, ready to read a file, or None without a .NET runtime."""
    library = _LibraryProcess()
    usable = False
    try:
        usable = library.can_run()
    finally:
        if not usable:
            library.close()
    return library if usable else None


@contextmanager
def _converted_to_mzml(path: Path) -> Iterator[Path]:
    """Convert the file with ThermoRawFileParser into a temporary mzML file."""
    program = _find_converter(path)
    with tempfile.TemporaryDirectory() as scratch:
        converted = Path(scratch, "converted.mzML")
        command = [program, f"--input={path.resolve()}", f"--output_file={converted}", "--format=1"]
        result = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if result.returncode != 0 or not converted.exists():
            output = result.stderr.strip() or result.stdout.strip() or "no output"
            last_line = output.splitlines()[-1]
            raise InputError(path, f"ThermoRawFileParser failed: {last_line}", "Check the file.")
        yield converted


def _find_converter(raw_file: Path) -> str:
    for name in _CONVERTER_NAMES:
        program = shutil.which(name)
        if program:
            return program
    raise InputError(
        raw_file,
        "reading a Thermo .raw file needs Mono or ThermoRawFileParser, and neither can run",
        "Install one: 'sudo apt-get install mono-complete', 'brew install mono' or "
        "'conda install -c conda-forge -c bioconda thermorawfileparser'.",
    )
