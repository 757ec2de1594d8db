"""The decorator for numba kernels, with a cache that is writable and never stale."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Lets loops vectorise while NaN and infinity keep their meaning.
REORDER_SUMS = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Function) -> Function:
    """Compile a function. It releases the GIL, and may call kernels of its own folder only."""
    return kernel_with()(function)


def kernel_with(**options: Any) -> Callable[[Function], Function]:
    """`kernel` with further `numba.njit` options, such as `fastmath=REORDER_SUMS`."""

    def compile_function(function: Function) -> Function:
        folder = _cache_folder(Path(function.__code__.co_filename).parent)
        # numba reads this setting once, as it wraps the function.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
        try:
            jit = numba.njit(cache=folder is not None, nogil=True, error_model="numpy", **options)
            return cast(Function, jit(function))
        finally:
            numba.config.CACHE_DIR = previous

    return compile_function


@functools.cache
def _cache_folder(package: Path) -> str | None:
    """A folder named after all of a package's kernels: numba itself watches only one file."""
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"@kernel" in text))
    user_cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(user_cache) / "sysrisk")
    folder = root / f"{package.name}-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def load_runtime() -> None:
    """Spend now the half second that a process's first call of any kernel takes."""
    kernel(_nothing)()


def _nothing() -> None:
    pass
