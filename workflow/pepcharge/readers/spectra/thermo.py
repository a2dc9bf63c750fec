"""Thermo `.raw` files, through alpharaw or else ThermoRawFileParser, as the vendor's centroids."""

import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pepcharge.readers.spectra import mzml, scan
from pepcharge.readers.spectra.scan import Batch, Fragments, Scan, Source, batches_of
from pepcharge.readers.xml import damaged
from pepcharge.support.errors import InputError

_CONVERTERS = ("ThermoRawFileParser", "thermorawfileparser", "ThermoRawFileParser.sh")


def ms1_batches(path: Path, source: Source) -> Iterator[Batch]:
    if not _alpharaw():
        source.conversion = "ThermoRawFileParser"
        with _converted(path) as converted:
            yield from mzml.ms1_batches(converted, source)
        return
    with _opened(path) as raw:
        source.conversion = "Thermo RawFileReader through alpharaw"
        source.instrument = str(raw.source.GetInstrumentData().Model)
        yield from batches_of(_scan(raw, number) for number in _numbers(raw, level=1))


def fragment_spectra(path: Path) -> Iterator[Fragments]:
    if not _alpharaw():
        with _converted(path) as converted:
            yield from mzml.fragment_spectra(converted)
        return
    with _opened(path) as raw:
        for number in _numbers(raw, level=2):
            found, trailer = _scan(raw, number), raw.GetTrailerExtraForScanNum(number)
            monoisotopic = float(str(trailer["Monoisotopic M/Z:"]).replace(",", ".") or 0)
            mz = monoisotopic if monoisotopic > 0 else raw.GetPrecursorMassForScanNum(number)
            yield Fragments(found, mz, int(trailer["Charge State:"] or 0))


def _alpharaw() -> Any:
    """alpharaw's wrapper of Thermo's library, or None without a .NET runtime."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            from alpharaw.raw_access import pythermorawfilereader
        except ImportError:
            return None
    return pythermorawfilereader if pythermorawfilereader.HAS_DOTNET else None


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        raw = _alpharaw().RawFileReader(str(path))
    except Exception as error:  # .NET raises its own kinds
        raise damaged(path, "Thermo file", "Thermo's library cannot open it") from error
    try:
        if raw.source.IsError or raw.source.InAcquisition:
            raise damaged(path, "Thermo file", "it is in error, or still being acquired")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of ion-trap profile scans, which are left out anyway
            yield raw
    except Exception as error:
        if not type(error).__module__.startswith(("System", "Thermo")):
            raise
        raise damaged(path, "Thermo file", error) from error
    finally:
        raw.Close()


def _numbers(raw: Any, level: int) -> Iterator[int]:
    for number in range(raw.FirstSpectrumNumber, raw.LastSpectrumNumber + 1):
        if raw.GetMSOrderForScanNum(number) == level:
            yield number


def _scan(raw: Any, number: int) -> Scan:
    unfit, _, window = scan.read_filter(str(raw.GetScanEventStringForScanNum(number)))
    mz, intensity = raw.GetCentroidMassListFromScanNum(number)
    statistics = raw.source.GetScanStatsForScanNumber(number)
    return Scan(raw.RTFromScanNum(number), mz, intensity, number, statistics.TIC, window, unfit)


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
