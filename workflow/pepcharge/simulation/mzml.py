"""Writing a simulated run as mzML, laid out as msconvert lays it out."""

import base64
from collections.abc import Iterable, Iterator
from typing import NamedTuple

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
_ZLIB_LEVEL = 6

_MS2_WINDOW = (100.0, 5000.0)
_MS2_NOISE_PEAKS = 60


class _Precursor(NamedTuple):
    mz: float
    charge: int


class _Spectrum(NamedTuple):
    rt: float  # in minutes
    mz: np.ndarray
    intensity: np.ndarray
    window: tuple[float, float]  # in m/z
    precursor: _Precursor | None = None  # of an MS2 spectrum
    mobility: np.ndarray | None = None  # each peak's 1/K0


def write_mzml(run: SimulatedRun, path: StrPath, *, fragments: bool = False) -> None:
    """Write the run's MS1 spectra and, with `fragments`, an MS2 spectrum of each identified ion."""
    if fragments:
        _write(_ms1_and_ms2_spectra(run), len(run.rt) + len(run.ions), path)
    else:
        _write(_ms1_spectra(run), len(run.rt), path)


def write_mobility_mzml(run: SimulatedRun, path: StrPath) -> None:
    """Write the run as a timsTOF's events, with a spectrum for each frame and a mobility array."""
    _write(_mobility_spectra(run), len(run.rt), path)


def fragment_mz(peptide: Peptide) -> np.ndarray:
    """Return the m/z of the peptide's singly charged b ions, and then of its y ions."""
    residue_masses = np.array([RESIDUE_MASS[letter] for letter in peptide.sequence])
    for position, name in peptide.modifications:
        # A terminus's modification goes with the residue at that end.
        residue = min(max(position, 1), len(residue_masses))
        residue_masses[residue - 1] += unimod.by_name(name).mass
    b_masses = residue_masses.cumsum()[:-1]
    y_masses = peptide.mass - b_masses
    return np.concatenate([b_masses, y_masses]) + PROTON


def _ms1_spectra(run: SimulatedRun) -> Iterator[_Spectrum]:
    for scan, rt in enumerate(run.rt):
        peaks = slice(run.bounds[scan], run.bounds[scan + 1])
        yield _Spectrum(rt, run.mz[peaks], run.intensity[peaks], run.design.window)


def _ms1_and_ms2_spectra(run: SimulatedRun) -> Iterator[_Spectrum]:
    """Yield each MS1 spectrum, followed by the MS2 spectra that were taken before the next."""
    rng = np.random.default_rng([run.design.seed, 2])
    by_time = run.ions.sort_values("rt")
    ions = list(by_time.itertuples())
    # Scan `s` is followed by the ions `bounds[s]:bounds[s + 1]`.
    bounds = [0, *np.searchsorted(by_time["rt"], run.rt[1:]), len(ions)]
    for scan, ms1 in enumerate(_ms1_spectra(run)):
        yield ms1
        for ion in ions[bounds[scan] : bounds[scan + 1]]:
            yield _ms2_spectrum(ion.peptide, ion.charge, max(ion.rt, ms1.rt), rng)


def _ms2_spectrum(peptide: Peptide, charge: int, rt: float, rng: np.random.Generator) -> _Spectrum:
    noise_mz = rng.uniform(110, 1500, _MS2_NOISE_PEAKS)
    mz = np.sort(np.concatenate([fragment_mz(peptide), noise_mz])).astype(np.float32)
    intensity = rng.lognormal(9, 1, len(mz))
    precursor = _Precursor(peptide.mass / charge + PROTON, charge)
    return _Spectrum(rt, mz, intensity, _MS2_WINDOW, precursor)


def _mobility_spectra(run: SimulatedRun) -> Iterator[_Spectrum]:
    mz_of_tof = events.mz_axis(run)
    for rt, frame in zip(run.rt, events.frames(run), strict=True):
        yield _Spectrum(
            rt=rt,
            mz=mz_of_tof[frame.tof],
            intensity=frame.intensity,
            window=run.design.window,
            mobility=events.MOBILITY[frame.push],
        )


def _write(spectra: Iterable[_Spectrum], count: int, path: StrPath) -> None:
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        stream.write(_HEAD)
        stream.write(f'<spectrumList count="{count}" defaultDataProcessingRef="simulation">\n')
        for index, spectrum in enumerate(spectra):
            stream.write(_spectrum_xml(index, spectrum))
        stream.write("</spectrumList>\n</run>\n</mzML>\n")


def _spectrum_xml(index: int, spectrum: _Spectrum) -> str:
    native_id = f"controllerType=0 controllerNumber=1 scan={index + 1}"
    parts = [
        f'<spectrum index="{index}" id="{native_id}" defaultArrayLength="{len(spectrum.mz)}">\n',
        _description_xml(spectrum),
        _scan_xml(spectrum),
    ]
    if spectrum.precursor:
        parts.append(_precursor_xml(spectrum.precursor))
    parts += [_arrays_xml(spectrum), "</spectrum>\n"]
    return "".join(parts)


def _description_xml(spectrum: _Spectrum) -> str:
    if spectrum.precursor:
        terms = [_cv_param(1000580, "MSn spectrum"), _cv_param(1000511, "ms level", 2)]
    else:
        terms = [_cv_param(1000579, "MS1 spectrum"), _cv_param(1000511, "ms level", 1)]
    low, high = spectrum.window
    base_peak_mz = spectrum.mz[spectrum.intensity.argmax()] if len(spectrum.mz) else 0
    terms += [
        _cv_param(1000130, "positive scan"),
        _cv_param(1000127, "centroid spectrum"),
        _cv_param(1000504, "base peak m/z", base_peak_mz, _MZ_UNIT),
        _cv_param(1000505, "base peak intensity", spectrum.intensity.max(initial=0)),
        _cv_param(1000285, "total ion current", spectrum.intensity.sum(dtype=float)),
        _cv_param(1000528, "lowest observed m/z", spectrum.mz.min(initial=high), _MZ_UNIT),
        _cv_param(1000527, "highest observed m/z", spectrum.mz.max(initial=low), _MZ_UNIT),
    ]
    return "".join(terms)


def _scan_xml(spectrum: _Spectrum) -> str:
    low, high = spectrum.window
    scan_type = "Full ms"
    if spectrum.precursor:
        scan_type = f"d Full ms2 {spectrum.precursor.mz:.4f}@hcd28.00"
    parts = [
        '<scanList count="1">\n',
        _cv_param(1000795, "no combination"),
        "<scan>\n",
        _cv_param(1000016, "scan start time", spectrum.rt, _MINUTE),
        _cv_param(1000512, "filter string", f"FTMS + c NSI {scan_type} [{low:.4f}-{high:.4f}]"),
        '<scanWindowList count="1"><scanWindow>\n',
        _cv_param(1000501, "scan window lower limit", low, _MZ_UNIT),
        _cv_param(1000500, "scan window upper limit", high, _MZ_UNIT),
        "</scanWindow></scanWindowList>\n</scan>\n</scanList>\n",
    ]
    return "".join(parts)


def _precursor_xml(precursor: _Precursor) -> str:
    parts = [
        '<precursorList count="1"><precursor><selectedIonList count="1"><selectedIon>\n',
        _cv_param(1000744, "selected ion m/z", precursor.mz, _MZ_UNIT),
        _cv_param(1000041, "charge state", precursor.charge),
        "</selectedIon></selectedIonList><activation>\n",
        _cv_param(1000422, "beam-type collision-induced dissociation"),
        "</activation></precursor></precursorList>\n",
    ]
    return "".join(parts)


def _arrays_xml(spectrum: _Spectrum) -> str:
    arrays = [
        _array_xml(spectrum.mz, 64, _cv_param(1000514, "m/z array", unit=_MZ_UNIT)),
        _array_xml(spectrum.intensity, 32, _cv_param(1000515, "intensity array")),
    ]
    if spectrum.mobility is not None:
        kind = _cv_param(1003006, "mean inverse reduced ion mobility array")
        arrays.append(_array_xml(spectrum.mobility, 64, kind))
    opening = f'<binaryDataArrayList count="{len(arrays)}">\n'
    return opening + "".join(arrays) + "</binaryDataArrayList>\n"


def _array_xml(values: np.ndarray, bits: int, kind: str) -> str:
    """Return the values as compressed floats of 32 or 64 `bits`. `kind` is the array's cvParam."""
    if bits == 64:
        raw = values.astype("<f8").tobytes()
        precision = _cv_param(1000523, "64-bit float")
    else:
        raw = values.astype("<f4").tobytes()
        precision = _cv_param(1000521, "32-bit float")
    text = base64.b64encode(deflate.zlib_compress(raw, _ZLIB_LEVEL)).decode()
    parts = [
        f'<binaryDataArray encodedLength="{len(text)}">\n',
        precision,
        _cv_param(1000574, "zlib compression"),
        kind,
        f"<binary>{text}</binary>\n</binaryDataArray>\n",
    ]
    return "".join(parts)


def _cv_param(accession: int, name: str, value: object = "", unit: str = "") -> str:
    """Return the line for a term of the PSI-MS vocabulary."""
    return f'<cvParam cvRef="MS" accession="MS:{accession}" name="{name}" value="{value}"{unit}/>\n'
