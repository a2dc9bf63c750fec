"""Thermo `.raw` files, through alpharaw or else ThermoRawFileParser, as the vendor's centroids."""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from pepcharge.readers.spectra import mzml, thermo_library
from pepcharge.readers.spectra.scan import Batch, Fragments, Source, batches_of
from pepcharge.support.errors import InputError

_CONVERTERS = ("ThermoRawFileParser", "thermorawfileparser", "ThermoRawFileParser.sh")


def ms1_batches(path: Path, source: Source) -> Iterator[Batch]:
    library = _alpharaw()
    if library is None:
        source.conversion = "ThermoRawFileParser"
        with _converted(path) as converted:
            yield from mzml.ms1_batches(converted, source)
        return
    with closing(library):
        source.conversion = "Thermo RawFileReader through alpharaw"
        source.instrument = library.open(path, ms_level=1)
        yield from batches_of(library.spectra())


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    library = _alpharaw()
    if library is None:
        with _converted(path) as converted:
            yield from mzml.fragment_spectra(converted)
        return
    with closing(library):
        library.open(path, ms_level=2)
        yield from library.spectra()


class _LibraryProcess:
    """A running `thermo_library`, which says why it is a process of its own. It reads one file."""

    def __init__(self) -> None:
        self._source: object = "Thermo's library"
        self._printed = tempfile.TemporaryFile()  # noqa: SIM115  `close` closes it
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
            stderr=self._printed,
        )

    def can_run(self) -> bool:
        """Wait until the library has loaded, or has found no .NET runtime."""
        return bool(self._answer())

    def open(self, path: Path, ms_level: int) -> str:
        """Ask for the file's spectra of one level. Returns the instrument's model."""
        self._source = path
        pickle.dump((path, ms_level), self._process.stdin)
        self._process.stdin.close()
        return self._answer()

    def spectra(self) -> Iterator[Any]:
        """Each `Scan` of level 1, or `Fragments` of level 2, in the file's order."""
        while (spectrum := self._answer()) is not None:
            yield spectrum

    def close(self) -> None:
        """End the process. It has written nothing, and .NET takes half a second to end itself."""
        self._process.kill()
        self._process.wait()
        self._process.stdout.close()
        self._process.stdin.close()
        self._printed.close()

    def _answer(self) -> Any:
        try:
            answer = pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise self._stopped() from None
        if isinstance(answer, InputError):
            raise answer
        return answer

    def _stopped(self) -> InputError:
        code = self._process.wait()
        self._printed.seek(0)
        lines = self._printed.read().decode(errors="replace").strip().splitlines()
        said = lines[-1] if lines else "no message"
        cause = f"Thermo's library stopped with code {code} ({said})"
        return InputError(self._source, cause, "Check the file, or convert it to mzML.")


def _alpharaw() -> _LibraryProcess | None:
    """Thermo's library, ready to read a file; or None without a .NET runtime."""
    library = _LibraryProcess()
    usable = False
    try:
        usable = library.can_run()
    finally:
        if not usable:
            library.close()
    return library if usable else None


@contextmanager
def _converted(path: Path) -> Iterator[Path]:
    program = next(filter(None, map(shutil.which, _CONVERTERS)), None)
    if not program:
        raise InputError(
            path,
            "reading a Thermo .raw file needs Mono or ThermoRawFileParser, and neither can run",
            "Install one: 'sudo apt-get install mono-complete', 'brew install mono' or "
            "'conda install -c conda-forge -c bioconda thermorawfileparser'.",
        )
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(scratch, "converted.mzML")
        command = [program, f"--input={path.resolve()}", f"--output_file={target}", "--format=1"]
        result = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if result.returncode or not target.exists():
            said = (result.stderr.strip() or result.stdout.strip() or "no output").splitlines()[-1]
            raise InputError(path, f"ThermoRawFileParser failed: {said}", "Check the file.")
        yield target
