"""Compiling kernels with numba, and keeping them in the user's cache folder.

Kernels are serial and release the GIL; callers split work over threads. numba only notices
changes to a kernel's own file, so the cache folder is named after every `*kernels.py` file.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, but NaN and infinity keep their meaning.
OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},
    "_nrt": True,
}
# For hot kernels that allocate nothing: it spares them counting references to their many arrays.
LEAN = OPTIONS | {"_nrt": False}


@cache
def cache_folder() -> Path:
    package = Path(__file__).parent
    digest = hashlib.sha256(f"{package} {sys.version} {version('numba')}".encode())
    for source in [Path(__file__), *sorted(package.rglob("*kernels.py"))]:
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("hypodesk")
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


def kernel(function: Function, options: dict[str, Any] = OPTIONS) -> Function:
    """Compile on first use. Python calls it, so it is cached on disk where a disk allows."""
    import numba

    compiled = numba.njit(**options)(function)
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # No folder is writable: the kernel still runs, compiled anew each time.
    finally:
        numba.config.CACHE_DIR = theirs
    return compiled


def inner_kernel(function: Function, options: dict[str, Any] = OPTIONS) -> Function:
    """A kernel that only other kernels call; it is cached as part of them."""
    import numba

    return numba.njit(**options, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


def lean_kernel(function: Function) -> Function:
    return kernel(function, LEAN)


def lean_inner_kernel(function: Function) -> Function:
    return inner_kernel(function, LEAN)


def kernels_are_cached() -> bool:
    """Whether the solver was compiled by an earlier run."""
    return any(cache_folder().rglob("*descend_all*.nbc"))
