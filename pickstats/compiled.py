"""Decorators that compile kernels with numba: cached on disk, with the GIL released."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from pickstats.feedback import logger

Function = TypeVar("Function", bound=Callable[..., Any])

# numba compiles a kernel anew for each literal integer that it is handed. This hides the literal.
int64 = cast(Callable[[int], int], np.int64)
# An unsigned index spares numba its test for negative ones. Adding a plain 1 would make it signed.
uint64 = cast(Callable[[int], int], np.uint64)
ONE = uint64(1)


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing: its caller passes every array it needs.

    Such a kernel runs without numba's reference counting, so handing arrays to helpers is free.
    It may slice arrays, but can neither create nor return them.
    """
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """Compile a small `kernel` that is always inlined into its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that creates or returns arrays."""
    return _compile(function)


def pasted_kernel(function: Function) -> Function:
    """Paste a function into the kernels that call it, and never compile it alone.

    numba optimises all that a kernel calls once more, so each layer of calls costs seconds.
    """
    return cast(Function, numba.njit(inline="always")(function))


def _compile(function: Function, **options: bool) -> Function:
    # numba notices a change to a kernel's own file only, yet bakes in the kernels that it calls.
    # Its cache files are named after the function, so the name carries a digest of them all.
    function.__qualname__ += f"_{_digest(function.__module__)}"
    settings: dict[str, Any] = {"nogil": True, "error_model": "numpy", **options}
    try:
        return cast(Function, numba.njit(cache=True, **settings)(function))
    except RuntimeError:  # No folder is writable, not even the user's own cache.
        return cast(Function, numba.njit(**settings)(function))


@cache
def _digest(module_name: str) -> str:
    """Digest a module's source, and that of the kernels and array tuples that it imports."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    used = {
        value.__module__
        for value in vars(module).values()
        if numba.extending.is_jitted(value)
        or (isinstance(value, type) and issubclass(value, tuple))
    }
    for name in sorted(used - {module_name}):
        if name.startswith("pickstats."):
            digest.update(_digest(name).encode())
    return digest.hexdigest()[:8]


class _CompileNotice(event.Listener):
    """Explains the wait, the first time that a kernel is missing from the cache."""

    said = False

    def on_start(self, started: event.Event) -> None:
        if not self.said and started.data["dispatcher"].__module__.startswith("pickstats."):
            self.said = True
            logger.info("Compiling for this machine. This happens once; later runs use the cache.")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
