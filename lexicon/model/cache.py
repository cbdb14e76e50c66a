"""The user's cache folder, which keeps parts that take long to build."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from lattice.errors import LexchartError
from lexicon.model.parts import Part, read_parts, write_parts
from lexicon.progress import working


def cache_folder() -> Path:
    return Path(os.environ.get("LEXCHART_CACHE") or platformdirs.user_cache_dir("lexchart"))


def cached(
    owner: str,
    name: str,
    digest: str,
    build: Callable[[], Part],
    prepare: Callable[[], None] = lambda: None,
) -> Part:
    """The part that `build` makes, kept under a `digest` of all that decides it.

    `prepare` runs before a build and outside its lock, to fetch other parts that it needs.
    """
    path = cache_folder() / f"{owner}-{name}-{digest}.lexchart"
    with suppress(LexchartError):
        return read_parts(path)[name]
    prepare()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return _build_once(owner, name, path, build)
    except OSError as error:
        cause = f"{error.strerror}; set LEXCHART_CACHE to a folder that can be written"
        raise LexchartError(cause, error.filename or path.parent) from None


def _build_once(owner: str, name: str, path: Path, build: Callable[[], Part]) -> Part:
    from filelock import FileLock

    lock = FileLock(path.with_name(f"{owner}-{name}.lock"))
    with working(f"First use: building the {owner} model's {name}"), lock:
        # Another process may have built it while this one waited.
        with suppress(LexchartError):
            return read_parts(path)[name]
        with no_collection():
            write_parts(path, {name: build()})
        _remove_outdated(path, f"{owner}-{name}-*.lexchart")
        return read_parts(path)[name]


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


def _remove_outdated(current: Path, pattern: str) -> None:
    """Keep the newest three builds: two installed versions must not evict each other."""
    builds = sorted(current.parent.glob(pattern), key=lambda path: path.stat().st_mtime)
    for path in builds[:-3]:
        with suppress(OSError):
            path.unlink()
