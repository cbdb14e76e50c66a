"""Make the C library give memory back. Only glibc needs telling, and elsewhere nothing happens."""

import ctypes
from contextlib import suppress

_MMAP_THRESHOLD = -3  # M_MMAP_THRESHOLD, from malloc.h
_LARGE_BYTES = 1 << 20


def map_large_blocks() -> None:
    """Have each large block mapped by itself from now on, so that freeing it frees its pages.

    By default, blocks of up to 32 MB come to lie in each thread's heap, which seldom shrinks.
    """
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).mallopt(_MMAP_THRESHOLD, _LARGE_BYTES)


def release_free_memory() -> None:
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
