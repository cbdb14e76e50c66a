"""Built-in models: each part is built when first needed, and kept in the user's cache folder.

A module ``lexicon/languages/<language>/<part>.py`` is the recipe for a part. It has a function
``build(model)``, and names what decides the result: ``SOURCES``, patterns of files under
``lexicon/``, and ``NEEDS``, other parts. Their digest is in the cached file's name, so an upgrade
or an edited table rebuilds just what it touches.
"""

import gc
import hashlib
import importlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import platformdirs

from lattice.errors import LexchartError
from lexicon.model.parts import Part, read_parts, write_parts
from lexicon.progress import working

if TYPE_CHECKING:
    from lexicon.model.model import Model

LANGUAGES = ("en", "nl")
_PARTS = ("ngram", "morphology", "phones", "letters", "analyzer")
_PACKAGE = Path(__file__).parent.parent


def cache_folder() -> Path:
    return Path(os.environ.get("LEXCHART_CACHE") or platformdirs.user_cache_dir("lexchart"))


def part_names(language: str) -> tuple[str, ...]:
    folder = _PACKAGE / "languages" / language
    return tuple(name for name in _PARTS if (folder / f"{name}.py").exists())


def cached_part(model: "Model", name: str) -> Part:
    path = cache_folder() / f"{model.name}-{name}-{_digest(model.name, name)}.lexchart"
    with suppress(LexchartError):
        return read_parts(path)[name]
    recipe = _recipe(model.name, name)
    for needed in recipe.NEEDS:
        model.part(needed)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return _build_once(model, name, path)
    except OSError as error:
        cause = f"{error.strerror}; set LEXCHART_CACHE to a folder that can be written"
        raise LexchartError(cause, error.filename or path.parent) from None


def _build_once(model: "Model", name: str, path: Path) -> Part:
    from filelock import FileLock

    lock = FileLock(path.with_name(f"{model.name}-{name}.lock"))
    with working(f"First use: building the {model.name} model's {name}"), lock:
        # Another process may have built it while this one waited.
        with suppress(LexchartError):
            return read_parts(path)[name]
        with _no_collection():
            write_parts(path, {name: _recipe(model.name, name).build(model)})
        _remove_outdated(path, f"{model.name}-{name}-*.lexchart")
        return read_parts(path)[name]


@contextmanager
def _no_collection() -> Iterator[None]:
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


def _recipe(language: str, name: str) -> ModuleType:
    return importlib.import_module(f"lexicon.languages.{language}.{name}")


@cache
def _digest(language: str, name: str) -> str:
    recipe = _recipe(language, name)
    digest = hashlib.sha256()
    for pattern in (f"languages/{language}/{name}.py", *recipe.SOURCES):
        for path in sorted(_PACKAGE.glob(pattern)):
            if path.is_file() and path.parent.name != "__pycache__":
                digest.update(path.read_bytes())
    for needed in recipe.NEEDS:
        digest.update(_digest(language, needed).encode())
    return digest.hexdigest()[:12]
