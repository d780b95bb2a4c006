"""The decorators behind all compiled code."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from planner.base.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add and reciprocals, but no assumption that NaN is absent: NaN marks what is undefined.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "arcp"}}
_fingerprints: dict[str, str] = {}


def inner(function: Function) -> Function:
    """Compile a function that only compiled code calls. It skips all reference counting.

    So it may not allocate, nor return an array to a kernel, which would release a reference that nobody took.
    """
    return _compiled(function)


def inlined(function: Function) -> Function:
    """Like `inner`, and copied into each caller: for a hot function whose arguments cost more to pass than its work."""
    return _compiled(function, forceinline=True)


def _compiled(function: Function, **more: bool) -> Function:
    _fingerprint(function.__module__)
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS, **more}
    return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code in the user's cache folder.

    Numba's own cache misses an edit to a callee in another file, so the folder is named after the text of
    every module that the kernel can reach. Lying outside the installation, it also serves a read-only one.
    """
    folder = cache_folder() / "kernels" / _fingerprint(function.__module__)
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(Function, numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(function))
    except RuntimeError:  # nowhere to write: compile in every process
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def on_compilation(announce: Callable[[], None]) -> None:
    """Have `announce` called whenever a kernel is not in the cache and its compilation begins."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: object) -> None:
            announce()

        def on_end(self, _event: object) -> None:
            pass

    event.register("numba:compile", Listener())


def _fingerprint(module_name: str) -> str:
    if module_name not in _fingerprints:
        module = sys.modules[module_name]
        text = Path(str(module.__file__)).read_bytes()
        sources = {getattr(value, "__module__", getattr(value, "__name__", "")) for value in vars(module).values()}
        callees = sorted(_fingerprints[name] for name in sources if name in _fingerprints)
        # Constants are frozen into the machine code as well.
        constants = [value for name, value in vars(module).items() if name.isupper() and isinstance(value, int | float)]
        _fingerprints[module_name] = hashlib.sha256(text + repr((callees, constants)).encode()).hexdigest()[:16]
    return _fingerprints[module_name]
