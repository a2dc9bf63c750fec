"""Writing a simulated run as mzML, laid out as msconvert lays it out."""

import base64
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import deflate
import numpy as np

from pepcharge.chemistry import unimod
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.readers.spectra.scan import SIMULATED_MARK
from pepcharge.simulation import events
from pepcharge.simulation.run import SimulatedRun
from pepcharge.support.files import StrPath, atomic

_HEAD = f"""<?xml version="1.0" encoding="utf-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" id="simulated" version="1.1.0">
<cvList count="2">
<cv id="MS" fullName="PSI Mass Spectrometry Ontology" URI="http://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/>
</cvList>
<fileDescription><fileContent>
<cvParam cvRef="MS" accession="MS:1000579" name="MS1 spectrum" value=""/>
<userParam name="{SIMULATED_MARK}"/>
</fileContent></fileDescription>
<softwareList count="1"><software id="pepcharge" version="1"/></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="IC">
<userParam name="instrument model" value="simulated Orbitrap"/>
</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="simulation">
<processingMethod order="0" softwareRef="pepcharge"/>
</dataProcessing></dataProcessingList>
<run id="simulated" defaultInstrumentConfigurationRef="IC">
"""
_MZ_UNIT = ' unitCvRef="MS" unitAccession="MS:1000040" unitName="m/z"'
_MINUTE = ' unitCvRef="UO" unitAccession="UO:0000031" unitName="minute"'


@dataclass(frozen=True)
class _Spectrum:
    rt: float
    mz: np.ndarray
    intensity: np.ndarray
    precursor: tuple[float, int] | None = None
    mobility: np.ndarray | None = None


def write_mzml(run: SimulatedRun, path: StrPath, *, fragments: bool = False) -> None:
    """With `fragments`, each identified ion also gets an MS2 spectrum of its b and y ions."""
    _write(run, _spectra(run, fragments), len(run.rt) + fragments * len(run.ions), path)


def write_mobility_mzml(run: SimulatedRun, path: StrPath) -> None:
    """A timsTOF's events, with a mobility array."""
    axis = events.mz_axis(run)
    spectra = (
        _Spectrum(rt, axis[frame.tof], frame.intensity, mobility=events.MOBILITY[frame.push])
        for rt, frame in zip(run.rt, events.frames(run), strict=True)
    )
    _write(run, spectra, len(run.rt), path)


def _write(run: SimulatedRun, spectra: Iterator[_Spectrum], count: int, path: StrPath) -> None:
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8") as out:
        out.write(f'{_HEAD}<spectrumList count="{count}" defaultDataProcessingRef="simulation">\n')
        for index, spectrum in enumerate(spectra):
            out.write(_element(index, spectrum, run.design.window))
        out.write("</spectrumList>\n</run>\n</mzML>\n")


def _spectra(run: SimulatedRun, fragments: bool) -> Iterator[_Spectrum]:
    rng = np.random.default_rng([run.design.seed, 2])
    ions = run.ions.sort_values("rt").iloc[: len(run.ions) * fragments]
    cuts = np.concatenate([[0], np.searchsorted(ions["rt"], run.rt[1:]), [len(ions)]])
    matches = list(zip(ions["peptide"], ions["charge"], ions["rt"], strict=True))
    for scan, rt in enumerate(run.rt):
        peaks = slice(run.bounds[scan], run.bounds[scan + 1])
        yield _Spectrum(rt, run.mz[peaks], run.intensity[peaks])
        for peptide, charge, time in matches[cuts[scan] : cuts[scan + 1]]:
            mz = np.sort(np.concatenate([fragment_mz(peptide), rng.uniform(110, 1500, 60)]))
            mz = mz.astype(np.float32)
            precursor = (peptide.mass / charge + PROTON, charge)
            yield _Spectrum(max(time, rt), mz, rng.lognormal(9, 1, len(mz)), precursor)


def fragment_mz(peptide: Peptide) -> np.ndarray:
    residues = np.array([RESIDUE_MASS[letter] for letter in peptide.sequence])
    for position, name in peptide.modifications:
        residues[min(max(position, 1), len(residues)) - 1] += unimod.by_name(name).mass
    b = residues.cumsum()[:-1]
    return np.concatenate([b, peptide.mass - b]) + PROTON


def _term(number: int, name: str, value: Any = "", unit: str = "") -> str:
    return f'<cvParam cvRef="MS" accession="MS:{number}" name="{name}" value="{value}"{unit}/>\n'


def _array(values: np.ndarray, dtype: str, term: str) -> str:
    text = base64.b64encode(deflate.zlib_compress(values.astype(dtype).tobytes(), 6)).decode()
    bits = _term(1000523, "64-bit float") if dtype == "<f8" else _term(1000521, "32-bit float")
    return (
        f'<binaryDataArray encodedLength="{len(text)}">\n{bits}{_term(1000574, "zlib compression")}'
        f"{term}<binary>{text}</binary>\n</binaryDataArray>\n"
    )


def _element(index: int, spectrum: _Spectrum, window: tuple[float, float]) -> str:
    mz, intensity, precursor = spectrum.mz, spectrum.intensity, spectrum.precursor
    low, high = (100.0, 5000.0) if precursor else window
    kind = f"d Full ms2 {precursor[0]:.4f}@hcd28.00" if precursor else "Full ms"
    selected = mobility = ""
    if spectrum.mobility is not None:
        mobility = _array(
            spectrum.mobility, "<f8", _term(1003006, "mean inverse reduced ion mobility array")
        )
    if precursor:
        selected = (
            '<precursorList count="1"><precursor><selectedIonList count="1"><selectedIon>\n'
            + _term(1000744, "selected ion m/z", precursor[0], _MZ_UNIT)
            + _term(1000041, "charge state", precursor[1])
            + "</selectedIon></selectedIonList><activation>\n"
            + _term(1000422, "beam-type collision-induced dissociation")
            + "</activation></precursor></precursorList>\n"
        )
    return (
        f'<spectrum index="{index}" id="controllerType=0 controllerNumber=1 scan={index + 1}" '
        f'defaultArrayLength="{len(mz)}">\n'
        + (_term(1000580, "MSn spectrum") if precursor else _term(1000579, "MS1 spectrum"))
        + _term(1000511, "ms level", 2 if precursor else 1)
        + _term(1000130, "positive scan")
        + _term(1000127, "centroid spectrum")
        + _term(1000504, "base peak m/z", mz[intensity.argmax()] if len(mz) else 0, _MZ_UNIT)
        + _term(1000505, "base peak intensity", intensity.max(initial=0))
        + _term(1000285, "total ion current", intensity.sum(dtype=float))
        + _term(1000528, "lowest observed m/z", mz.min(initial=high), _MZ_UNIT)
        + _term(1000527, "highest observed m/z", mz.max(initial=low), _MZ_UNIT)
        + f'<scanList count="1">\n{_term(1000795, "no combination")}<scan>\n'
        + _term(1000016, "scan start time", spectrum.rt, _MINUTE)
        + _term(1000512, "filter string", f"FTMS + c NSI {kind} [{low:.4f}-{high:.4f}]")
        + '<scanWindowList count="1"><scanWindow>\n'
        + _term(1000501, "scan window lower limit", low, _MZ_UNIT)
        + _term(1000500, "scan window upper limit", high, _MZ_UNIT)
        + f"</scanWindow></scanWindowList>\n</scan>\n</scanList>\n{selected}"
        + f'<binaryDataArrayList count="{3 if mobility else 2}">\n'
        + _array(mz, "<f8", _term(1000514, "m/z array", unit=_MZ_UNIT))
        + _array(intensity, "<f4", _term(1000515, "intensity array"))
        + mobility
        + "</binaryDataArrayList>\n</spectrum>\n"
    )
