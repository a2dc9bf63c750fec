"""The Python interface in a forked pool, after the parent has used it too."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

PROGRAM = """
import multiprocessing, sys
import pepcharge

def csds(method):
    return pepcharge.extract(*sys.argv[1:], method=method).csd.to_csv()

expected = csds("published")
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(csds, ["published"] * 2) == [expected] * 2
print(expected.count("\\n") - 1)
"""
needs_mono = pytest.mark.skipif(not shutil.which("mono"), reason="Mono is not installed")


def csds_in_a_pool(spectra, identifications):
    """Run `PROGRAM`, and return the number of CSDs on which its parent and its pool agree."""
    command = [sys.executable, "-c", PROGRAM, spectra, identifications]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as program:
        try:
            printed, _ = program.communicate(timeout=240)  # only a hang takes so long
        except subprocess.TimeoutExpired:
            os.killpg(program.pid, signal.SIGKILL)
            raise
    assert program.returncode == 0
    return int(printed)


@pytest.mark.parametrize(
    ("spectra", "identifications"),
    [
        pytest.param("yeast/SmallCalibratible_Yeast.raw", "yeast/psm.tsv", marks=needs_mono),
        ("timstof_hela/hela_dda.d", "timstof_hela/ids.tsv"),
    ],
)
def test_a_vendors_library_does_not_hang_the_pool(samples, spectra, identifications):
    assert csds_in_a_pool(samples / "runs" / spectra, samples / "runs" / identifications) > 10


def test_an_open_format(simulated):
    assert csds_in_a_pool(simulated.mzml, simulated.evidence) > 300
