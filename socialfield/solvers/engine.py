"""Whether runs take the compiled path, and how to get it ready.

Numba is a fast path, not a condition. Without it, and while a server's first start compiles in the
background, runs go through SciPy. What exists only in compiled form calls `require`.
"""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module, metadata

from socialfield.errors import SimulationError, StillCompilingError

from . import code_cache

SETTING = "SOCIALFIELD_ENGINE"  # "scipy" switches the compiled path off
NUMBA_VERSION = "0.68"  # as in pyproject.toml

# A server's workers inherit this. It is a time, in case the compiler is killed.
_COMPILING_UNTIL = "SOCIALFIELD_COMPILING_UNTIL"
_LONGEST_COMPILATION = 900  # seconds
_NICENESS = 10
_COMPILING = "it is still being compiled for this computer. It will be ready in a minute or two."
_INSTALL = (
    f'Install it with pip install "numba=={NUMBA_VERSION}.*", or from conda-forge where pip has '
    "none, as on Intel Macs."
)


def is_compiled() -> bool:
    """Whether `solvers.compiled` may be imported. Its first use may then have to compile."""
    return not obstacle()


def obstacle() -> str:
    """Why the compiled path cannot be used, with the remedy. Empty if it can."""
    if os.environ.get(SETTING) == "scipy":
        return f"{SETTING}=scipy switches it off. Remove that setting."
    if until := os.environ.get(_COMPILING_UNTIL):
        if time.time() < float(until) and not code_cache.has_index():
            return _COMPILING
        os.environ.pop(_COMPILING_UNTIL, None)
    return _numba_fault()


def require(user: str, alternative: str = "") -> None:
    """Raise `SimulationError` unless `user`, such as "A long-time limit", can be computed."""
    if obstacle():
        raise refusal(user, alternative)


def refusal(user: str, alternative: str = "") -> SimulationError:
    """The error for what SciPy could not do."""
    why = obstacle() or _COMPILING  # it has arrived meanwhile
    kind = StillCompilingError if why == _COMPILING else SimulationError
    return kind(f"{user} needs the compiled engine, but {why} {alternative}".strip())


def is_loaded() -> bool:
    """Whether the compiled path is in use already, so that a small job may take it too."""
    return "socialfield.solvers.compiled.elementary" in sys.modules and is_compiled()


def version() -> str:
    """Names the path that runs take now. Results of two paths differ in their last digits."""
    return code_cache.key() if is_compiled() else "scipy"


def needs_compiling() -> bool:
    """Whether `prepare` would compile, which takes about a minute, rather than load."""
    is_possible = os.environ.get(SETTING) != "scipy" and not _installation_fault()
    return is_possible and not code_cache.is_complete()


def prepare() -> None:
    """Load or compile everything, so that no run has to wait for it."""
    if is_compiled():
        _load()


@cache
def _load() -> None:
    """Once a process, since its trial runs take more memory than a map's cells."""
    from .compiled.warm_up import warm_up

    is_new = needs_compiling()
    warm_up()
    if is_new:
        code_cache.write_index()


def prepare_in_background(on_exit: Callable[..., object] = atexit.register) -> None:
    """As `prepare`, but any compiling is left to another process, and SciPy serves meanwhile.

    `on_exit` takes the functions that clean up after it.
    """
    if not needs_compiling() or not (code_cache.clear_index() or _use_temporary_cache(on_exit)):
        prepare()
        return
    # The new process must find this package wherever this one did.
    settings = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    command, quiet = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
    compiler = subprocess.Popen(command, env=settings, stdin=quiet, stdout=quiet, stderr=quiet)
    on_exit(compiler.kill)  # what it has compiled by then stays in the cache
    os.environ[_COMPILING_UNTIL] = str(time.time() + _LONGEST_COMPILATION)


def _use_temporary_cache(on_exit: Callable[..., object]) -> bool:
    """For a cache that cannot be written. Returns whether a temporary one can."""
    with suppress(OSError):
        os.environ["NUMBA_CACHE_DIR"] = folder = tempfile.mkdtemp(prefix="socialfield-")
        on_exit(shutil.rmtree, folder, ignore_errors=True)
    return code_cache.clear_index()


@cache
def _numba_fault() -> str:
    if fault := _installation_fault():
        return fault
    try:
        numba = import_module("numba")
    except (ImportError, OSError) as error:
        return f"Numba does not load ({error}). {_INSTALL}"
    is_off = numba.config.DISABLE_JIT
    return "NUMBA_DISABLE_JIT switches it off. Remove that setting." if is_off else ""


@cache
def _installation_fault() -> str:
    """What can be told without importing Numba, which is slow."""
    try:
        if not (found := metadata.version("numba")).startswith(f"{NUMBA_VERSION}."):
            return f"it takes Numba {NUMBA_VERSION}, not {found}. {_INSTALL}"
        code_cache.key()
    except (ImportError, OSError):
        return f"Numba is not installed. {_INSTALL}"
    return ""


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(_NICENESS)  # the page comes first
    os.environ.pop(_COMPILING_UNTIL, None)
    with suppress(Exception):  # the server then tries for itself, and reports the cause
        prepare()
    if not code_cache.has_index():
        code_cache.write(code_cache.INDEX, b"")
