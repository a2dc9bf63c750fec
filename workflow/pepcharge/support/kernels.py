"""Hot loops, compiled by numba."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from pepcharge.support.fingerprint import code_hash

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, **options: Any) -> Function:
    """Compile with numba, releasing the GIL.

    numba caches beside the source or, if that is read-only, in the user's cache folder. Where
    neither can be written the kernel is compiled in each process.
    """
    import numba

    # numba watches only the kernel's own file, though it compiles in what that imports. It names
    # the cache after the function, so a name that holds all of that code cannot outlive it.
    function.__qualname__ += f"_{code_hash(Path(function.__code__.co_filename))}"
    options = {"nogil": True, "error_model": "numpy", **options}
    try:
        return cast(Function, numba.njit(function, cache=True, **options))
    except RuntimeError:
        return cast(Function, numba.njit(function, **options))


def brief(function: Function) -> Function:
    """A kernel called once a scan, for less time than handing over the GIL would take."""
    return kernel(function, nogil=False)


def inlined(function: Function) -> Function:
    """A kernel so small that calling it would cost more than its work."""
    return kernel(function, forceinline=True)


def spare_numba_its_blas() -> None:
    """Save 0.2 s in a process that runs kernels and never needs `scipy.linalg`.

    Before its first kernel, numba imports scipy's BLAS to see whether it is there. No kernel uses
    it. None in `sys.modules` is Python's way to make an import fail at once, which numba accepts.
    """
    sys.modules.setdefault("scipy.linalg.cython_blas", None)  # type: ignore[arg-type]
