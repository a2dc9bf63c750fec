"""Hot loops, compiled by numba. Most jobs take about a second, so loading them must be quick."""

import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

from pepcharge.support.files import locked
from pepcharge.support.fingerprint import code_hash

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, **options: Any) -> Function:
    """Compile with numba, releasing the GIL.

    numba caches beside the source or, if that is read-only, in the user's cache folder. Where
    neither can be written the kernel is compiled in each process.

    Nothing checks a kernel's indices unless NUMBA_BOUNDSCHECK=1 is set, so an index that comes
    from the data must be limited or checked before it is used.
    """
    usual = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(Function, _Kernel(function, usual | options))


def brief(function: Function) -> Function:
    """A kernel called once a scan, for less time than handing over the GIL would take."""
    return kernel(function, nogil=False)


def inlined(function: Function) -> Function:
    """A kernel so small that calling it would cost more than its work."""
    return kernel(function, forceinline=True)


class _Kernel:
    """Stands for numba's function until it is first used, so that an import needs no numba."""

    _lock = threading.Lock()

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self._function, self._options, self._compiled = function, options, None

    def __call__(self, *arguments: Any) -> Any:
        return self.compiled(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """What numba asks for when another kernel calls this one."""
        return self.compiled._numba_type_

    @property
    def compiled(self) -> Any:
        if self._compiled is None:
            with self._lock:
                self._compiled = self._compiled or _compile(self._function, self._options)
        return self._compiled


def _compile(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    import numba
    from numba.core import config

    # numba watches only the kernel's own file, though it compiles in what that imports. It names
    # the cache after the function, so a name that holds all of that code cannot outlive it.
    function.__qualname__ += f"_{code_hash(Path(function.__code__.co_filename))}"
    # Nor does the cache know about NUMBA_BOUNDSCHECK, so checked code gets a name of its own.
    config.reload_config()
    if config.BOUNDSCHECK:  # type: ignore[attr-defined]
        function.__qualname__ += "_boundschecked"
    try:
        compiled: Any = numba.njit(function, cache=True, **options)
    except RuntimeError:
        return numba.njit(function, **options)
    with suppress(AttributeError):  # another version of numba loads in its own, slower way
        cache = compiled._cache
        cache.load_overload = partial(_load_quickly, cache._load_overload)
        lock = Path(cache.cache_path, f"{function.__module__}.{function.__name__}")
        compiled.compile = partial(_compile_alone, compiled.compile, lock)
    return compiled


def _load_quickly(load: Callable[..., Any], signature: Any, context: Any) -> Any:
    """Before it looks in its cache, numba imports all that it can compile, and scipy's BLAS too.
    That takes half a second, and cached code needs only numba's memory manager."""
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    return load(signature, context)


def _compile_alone(compile: Callable[..., Any], lock: Path, signature: Any) -> Any:
    """After an install many jobs want the same kernel at once. One compiles; the rest load."""
    from numba.core.compiler_lock import global_compiler_lock

    with global_compiler_lock, ExitStack() as stack:  # always in this order, or threads deadlock
        with suppress(OSError, ImportError):  # a file system without locks
            stack.enter_context(locked(lock))
        return compile(signature)
