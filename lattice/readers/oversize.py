"""Refuse a lattice that is too large before any of it is parsed.

Most text formats declare no size. Their edges are lines that all begin alike, though, and counting
those in the raw bytes is a hundred times faster than reading them, and takes no memory.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from lattice.bytefile import FilePath, byte_chunks
from lattice.errors import LexchartError
from lattice.limits import MAX_EDGES, check_edge_count

_SMALL_BYTES = 1 << 17  # too few to unpack to that many edges


def refuse_oversized(path: FilePath, starts: bytes) -> None:
    """Raise if too many lines in a row begin with one of ``starts``. A pipe cannot be checked."""
    name = os.fspath(path)
    if name == "-" or name.startswith("/dev/") or not os.path.isfile(name):  # noqa: PTH113
        return
    if os.path.getsize(name) > _SMALL_BYTES:  # noqa: PTH202
        check_edge_count(_longest_run(_sound_chunks(path), starts))


def _sound_chunks(path: FilePath) -> Iterator[bytes]:
    with suppress(LexchartError):  # the reader reports damage, after the utterances before it
        yield from byte_chunks(path)


def _longest_run(chunks: Iterable[bytes], starts: bytes) -> int:
    is_other = np.ones(256, bool)
    is_other[list(starts)] = False
    longest = run = 0
    previous = b"\n"
    for chunk in chunks:
        data = np.frombuffer(previous + chunk, np.uint8)
        first_bytes = data[np.flatnonzero(data[:-1] == ord("\n")) + 1]
        breaks = np.flatnonzero(is_other[first_bytes])
        runs = np.diff(breaks, prepend=-1 - run, append=len(first_bytes)) - 1
        longest, run, previous = max(longest, int(runs.max())), int(runs[-1]), chunk[-1:]
        if longest > MAX_EDGES:
            break
    return longest
