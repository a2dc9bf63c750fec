"""The pass with NUMBA_BOUNDSCHECK=1: that it checks, and leaves the usual kernels alone."""

import os
import subprocess
import sys

import numpy as np
import pytest

from pepcharge.extraction.peaks import first_at_least
from support import succeeded

pytestmark = pytest.mark.kernels

# The array is the start of a longer one, so that reading beyond it is harmless.
OVERRUN = """
import numpy
from pepcharge.support.kernels import kernel

@kernel
def third(values):
    return values[2]

try:
    print(third(numpy.arange(3)[:2]), end=" ")
except IndexError:
    print("IndexError", end=" ")
print("loaded" if third.stats.cache_hits else "compiled")
"""


@pytest.mark.skipif(
    os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="only with NUMBA_BOUNDSCHECK=1"
)
def test_the_checks_are_on():
    mz = np.arange(100.0)[:2]
    with pytest.raises(IndexError):
        first_at_least(mz, 0, 100, 50.0)


def test_checked_and_unchecked_kernels_are_cached_apart(tmp_path):
    (tmp_path / "overrun.py").write_text(OVERRUN)

    def printed(boundscheck):
        variables = {"NUMBA_BOUNDSCHECK": boundscheck, "NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-c", "import overrun"]
        result = subprocess.run(
            command, cwd=tmp_path, env=os.environ | variables, capture_output=True, text=True
        )
        return succeeded(result).stdout.strip()

    assert printed("0") == "2 compiled"
    assert printed("1") == "IndexError compiled"
    assert printed("0") == "2 loaded"
    assert printed("1") == "IndexError loaded"
