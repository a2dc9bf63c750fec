"""Small runs whose every number a test may spoil, and what must hold of any result."""

import base64
import zlib
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import pepcharge
from pepcharge.chemistry.csd import P_COLUMNS
from pepcharge.simulation import events
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run

METHODS = ["published", "adaptive"]
IMPOSSIBLE = [np.nan, np.inf, -np.inf, -1e300, 1e300, 3e38, -500.0]

# Terms of the PSI-MS vocabulary, each as its accession number and its name.
MZ_ARRAY = (1000514, "m/z array")
INTENSITY_ARRAY = (1000515, "intensity array")
MOBILITY_ARRAY = (1003006, "mean inverse reduced ion mobility array")
DOUBLES = (1000523, "64-bit float")
ZLIB = (1000574, "zlib compression")


class Spectrum(NamedTuple):
    """An MS1 scan, as `spectrum_element` writes it."""

    rt: float
    mz: np.ndarray
    intensity: np.ndarray
    mobility: np.ndarray | None = None
    tic: float = 0.0
    upper_limit: float = 1800.0  # of the scan window
    profile: bool = False

    def only(self, points):
        """Return the spectrum with only these of its points."""
        mobility = None if self.mobility is None else self.mobility[points]
        return self._replace(
            mz=self.mz[points], intensity=self.intensity[points], mobility=mobility
        )


@cache
def small_run():
    """Return a simulated run of 40 peptides in 14 scans."""
    design = Design(seed=3, scans=14, peak_scans=2.0, interference=0.2, noise_peaks=20)
    return simulate_run(random_digest(40, 3), design)


@cache
def sound_spectra(with_mobility):
    """Return the small run's scans, as centroids or as a timsTOF's detector events."""
    run = small_run()
    spectra = []
    if with_mobility:
        axis = events.mz_axis(run)
        for rt, frame in zip(run.rt, events.frames(run, 100, 10), strict=True):
            mobility = events.MOBILITY[frame.push]
            spectra.append(Spectrum(rt, axis[frame.tof], frame.intensity, mobility))
    else:
        for scan, rt in enumerate(run.rt):
            peaks = slice(run.bounds[scan], run.bounds[scan + 1])
            spectra.append(Spectrum(rt, run.mz[peaks], run.intensity[peaks].astype(float)))
    return tuple(spectra)


def sound_identifications():
    """Return the small run's ions as a plain table."""
    ions = small_run().ions
    return ions.assign(peptide=[peptide.proforma for peptide in ions["peptide"]])


def term(accession, name, value="", unit=""):
    """Return a cvParam element. `unit` is the text of a further attribute."""
    return f'<cvParam accession="MS:{accession}" name="{name}" value="{value}"{unit}/>'


def stored_array(content, *terms):
    """Return a binaryDataArray element that holds these bytes, described by these terms."""
    described = "".join(term(accession, name) for accession, name in terms)
    text = base64.b64encode(content).decode()
    return f"<binaryDataArray>{described}<binary>{text}</binary></binaryDataArray>"


def array_of_doubles(values, kind):
    """Return a compressed binaryDataArray element. `kind` is a term such as MZ_ARRAY."""
    content = zlib.compress(np.asarray(values, "<f8").tobytes(), level=1)
    return stored_array(content, kind, DOUBLES, ZLIB)


def spectrum_element(spectrum, arrays=None):
    """Return a spectrum as mzML. It has no scan number, as some converters write none."""
    if arrays is None:
        arrays = array_of_doubles(spectrum.mz, MZ_ARRAY)
        arrays += array_of_doubles(spectrum.intensity, INTENSITY_ARRAY)
        if spectrum.mobility is not None:
            arrays += array_of_doubles(spectrum.mobility, MOBILITY_ARRAY)
    terms = term(1000511, "ms level", 1) + term(1000285, "total ion current", spectrum.tic)
    if spectrum.profile:
        terms += term(1000128, "profile spectrum")
    time = term(1000016, "scan start time", spectrum.rt, ' unitName="minute"')
    limits = term(1000501, "scan window lower limit", 300)
    limits += term(1000500, "scan window upper limit", spectrum.upper_limit)
    return (
        f'<spectrum index="0" id="unnumbered" defaultArrayLength="{len(spectrum.mz)}">{terms}'
        f"<scanList><scan>{time}<scanWindowList><scanWindow>{limits}</scanWindow></scanWindowList>"
        f"</scan></scanList><binaryDataArrayList>{arrays}</binaryDataArrayList></spectrum>\n"
    )


def mzml_text(elements):
    """Return a whole mzML document that holds these spectrum elements."""
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0"><run id="r">'
        f"<spectrumList>{''.join(elements)}</spectrumList></run></mzML>"
    )


def write_spectra(folder, spectra):
    """Write the spectra to `run.mzML` in the folder, and return its path."""
    path = folder / "run.mzML"
    path.write_text(mzml_text(map(spectrum_element, spectra)))
    return path


def extract(folder, spectra, identifications, method, output=None):
    """Write both inputs to the folder, and return what `pepcharge.extract` makes of them."""
    table = folder / "ids.tsv"
    identifications.to_csv(table, sep="\t", index=False)
    path = write_spectra(folder, spectra)
    return pepcharge.extract(path, table, output, method=method, threads=1)


def assert_sound(result):
    """Every CSD is a distribution with finite numbers, and a result without any says so."""
    csd = result.csd
    assert np.isfinite(csd.select_dtypes("number").to_numpy(float)).all()
    assert (csd[P_COLUMNS] >= 0).all(axis=None)
    assert np.allclose(csd[P_COLUMNS].sum(axis=1), 1)
    assert (csd["intensity"] > 0).all()
    assert len(csd) + len(result.left_out) >= result.summary["peptides"]
    if result.ions is not None:
        assert np.isfinite(result.ions.select_dtypes("number").to_numpy(float)).all()
    if csd.empty:
        assert any(text.startswith("No ") for text in result.summary["warnings"])


def assert_same_csds(result, expected):
    assert len(expected.csd) > 5
    pd.testing.assert_frame_equal(result.csd, expected.csd, check_exact=True)
