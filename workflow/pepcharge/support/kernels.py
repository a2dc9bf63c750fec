"""The decorator for hot loops, which numba compiles to machine code."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.runtime import rtsys

from pepcharge.support.fingerprint import code_hash

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,  # so that threads run kernels side by side
    "error_model": "numpy",  # dividing by zero gives infinity or NaN, and raises nothing
    "no_cfunc_wrapper": True,  # no kernel is passed as a value, and the wrapper is slow to compile
}


def kernel(function: Function, **options: Any) -> Function:
    """Have numba compile a function at its first call, and keep the result on disk.

    numba's cache lies beside the source or, if that is read-only, in the user's cache folder.
    Where neither can be written, each process compiles the kernel anew.

    Nothing checks a kernel's indices unless NUMBA_BOUNDSCHECK=1 is set, so an index that comes
    from the data must be limited or checked before it is used.
    """
    function.__qualname__ = _name_in_the_cache(function)
    options = _OPTIONS | options
    try:
        compiled = numba.njit(function, cache=True, **options)
    except RuntimeError:  # there is no folder for the cache
        return cast(Function, numba.njit(function, **options))
    _load_without_the_compiler(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a kernel into its callers, because it is so small that a call would cost more."""
    return kernel(function, forceinline=True)


def _name_in_the_cache(function: Callable[..., Any]) -> str:
    """Name a kernel after all the code that is compiled into it.

    numba names its cache files after the function, and renews them only when the function's own
    file changes. It would miss an edit of a kernel or a constant in another file, and a change of
    NUMBA_BOUNDSCHECK.
    """
    name = f"{function.__qualname__}_{code_hash(Path(function.__code__.co_filename))}"
    if numba.config.BOUNDSCHECK:  # type: ignore[attr-defined]
        name += "_boundschecked"
    return name


def _load_without_the_compiler(compiled: Any) -> None:
    """Load a cached kernel without first importing all that numba could compile.

    This is the one place that touches numba's insides, and pyproject.toml bounds its version.
    Those imports take half a second in every process, and cached code needs only numba's memory
    manager. docs/performance.md has what this saves of a run.
    """

    def load(load_from_disk: Callable[..., Any], signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        return load_from_disk(signature, context)

    with suppress(AttributeError):  # another version of numba loads in its own, slower way
        cache = compiled._cache
        cache.load_overload = partial(load, cache._load_overload)
