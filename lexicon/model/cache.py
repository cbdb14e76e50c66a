"""Parts that take long to build are kept in the cache."""

import gc
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from lattice.allocator import release_free_memory
from lattice.cache import Entry
from lattice.errors import LexchartError
from lexicon.model.parts import Part, pack_parts, read_parts, unpack_parts
from lexicon.progress import working


def cached(
    owner: str,
    name: str,
    digest: str,
    build: Callable[[], Part],
    prepare: Callable[[], object] = lambda: None,
    variant: str = "",
) -> Part:
    """The part that `build` makes, kept under a `digest` of the code and data that decide it.

    `prepare` runs before a build and outside its lock, to fetch other parts that it needs. Parts
    of different `variant`s do not replace each other.
    """
    entry = Entry(re.sub(r"\W", "-", f"{owner}-{name}"), digest, "lexchart", variant)
    if part := _read(entry, name):
        return part
    prepare()
    with working(f"First use: building the {owner} model's {name}"), entry.claimed():
        # Another process may have built it while this one waited.
        return _read(entry, name) or _build(entry, name, build)


def _read(entry: Entry, name: str) -> Part | None:
    for path in entry.paths():
        with suppress(LexchartError):
            return read_parts(path)[name]
    return None


def _build(entry: Entry, name: str, build: Callable[[], Part]) -> Part:
    with no_collection():
        parts = {name: build()}
    if path := entry.keep(lambda file: pack_parts(file, parts)):
        parts.clear()
        gc.collect()  # which also empties Python's lists of free tuples
        release_free_memory()  # or each part's peak would stand on the last one's
        return read_parts(path)[name]
    pack_parts(memory := io.BytesIO(), parts)
    return unpack_parts(memory.getbuffer())[name]


@contextmanager
def no_collection() -> Iterator[None]:
    """A build makes millions of tuples and no cycles; looking for cycles would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
