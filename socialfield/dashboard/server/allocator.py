"""Keep a busy server's memory flat, on Linux with glibc."""

import ctypes
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # from malloc.h


def tune_allocator() -> None:
    """Call this before any thread starts.

    By default each thread keeps an arena of freed memory, and the arrays of every run are mapped
    and faulted in afresh. With a hundred threads the first costs memory and the second time.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_ARENA_MAX, 1)
        mallopt(_MMAP_THRESHOLD, 16 * 2**20)
        mallopt(_TRIM_THRESHOLD, 32 * 2**20)
