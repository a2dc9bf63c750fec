"""Runs Thermo's library, through alpharaw, as a program of its own, which `thermo.py` starts.

The library runs on .NET, whose threads do not survive a fork: a process that has loaded it leaves
its forked children hanging for ever. Users' programs do fork, in `multiprocessing` pools, so it is
never loaded into theirs.

The program answers in pickles on its standard output. It first says whether the library can run.
It then reads a path and an MS level from its standard input, and sends the instrument's model, each
spectrum, and None for the end. An `InputError` may take the place of any of these.
"""

import os
import pickle
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pepcharge.readers.damage import damaged
from pepcharge.readers.spectra.instruments import read_filter
from pepcharge.readers.spectra.scan import Fragments, Scan
from pepcharge.support.errors import InputError


def main() -> None:
    """Answer one request."""
    # Whatever the library prints must not get among the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # alpharaw warns of a missing runtime, and of ion-trap profile scans, which are left out anyway.
    warnings.simplefilter("ignore")

    def send(answer: Any) -> None:
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()

    library = _load_library()
    send(library is not None)
    if library is None:
        return
    path, ms_level = pickle.load(sys.stdin.buffer)
    read_spectrum = _read_scan if ms_level == 1 else _read_fragments
    try:
        with _opened(library, path) as raw:
            send(str(raw.source.GetInstrumentData().Model))
            for number in _scan_numbers(raw, ms_level):
                send(read_spectrum(raw, number))
    except InputError as error:
        send(error)
    else:
        send(None)


def _load_library() -> Any:
    """Return alpharaw's wrapper of Thermo's library, or None without a .NET runtime."""
    try:
        # Importing this loads .NET, and `thermo.py` imports this module for its name.
        from alpharaw.raw_access import pythermorawfilereader
    except ImportError:
        return None
    return pythermorawfilereader if pythermorawfilereader.HAS_DOTNET else None


@contextmanager
def _opened(library: Any, path: Path) -> Iterator[Any]:
    """Open the file. The library's failures inside the `with` block become InputErrors."""
    try:
        raw = library.RawFileReader(str(path))
    except Exception as error:  # .NET raises its own kinds
        raise damaged(path, "Thermo file", "Thermo's library cannot open it") from error
    try:
        if raw.source.IsError or raw.source.InAcquisition:
            raise damaged(path, "Thermo file", "it is in error, or still being acquired")
        yield raw
    except Exception as error:
        is_from_dotnet = type(error).__module__.startswith(("System", "Thermo"))
        if not is_from_dotnet:
            raise
        raise damaged(path, "Thermo file", error) from error
    finally:
        raw.Close()


def _scan_numbers(raw: Any, ms_level: int) -> Iterator[int]:
    for number in range(raw.FirstSpectrumNumber, raw.LastSpectrumNumber + 1):
        if raw.GetMSOrderForScanNum(number) == ms_level:
            yield number


def _read_scan(raw: Any, number: int) -> Scan:
    thermo_filter = read_filter(str(raw.GetScanEventStringForScanNum(number)))
    mz, intensity = raw.GetCentroidMassListFromScanNum(number)
    statistics = raw.source.GetScanStatsForScanNumber(number)
    return Scan(
        rt=raw.RTFromScanNum(number),
        mz=mz,
        intensity=intensity,
        number=number,
        tic=statistics.TIC,
        window=(thermo_filter.lowest_mz, thermo_filter.highest_mz),
        unfit=thermo_filter.unfit,
    )


def _read_fragments(raw: Any, number: int) -> Fragments:
    trailer = raw.GetTrailerExtraForScanNum(number)
    # The instrument's computer may have written the number with a decimal comma.
    monoisotopic_text = str(trailer["Monoisotopic M/Z:"]).replace(",", ".")
    monoisotopic_mz = float(monoisotopic_text or 0)
    mz = monoisotopic_mz if monoisotopic_mz > 0 else raw.GetPrecursorMassForScanNum(number)
    charge = int(trailer["Charge State:"] or 0)
    return Fragments(_read_scan(raw, number), mz, charge)


if __name__ == "__main__":
    main()
