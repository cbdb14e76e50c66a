"""Built-in models: each part is built when first needed, and kept in the user's cache folder.

A module ``lexicon/languages/<language>/<part>.py`` is the recipe for a part. It has a function
``build(model)``, and names what decides the result: ``SOURCES``, patterns of files under
``lexicon/``, and ``NEEDS``, other parts. Their digest is in the cached file's name, so an upgrade
or an edited table rebuilds just what it touches.
"""

import hashlib
import importlib
import os
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from lattice.errors import LexchartError
from lexicon.model.cache import cached
from lexicon.model.model import Model, StoredModel
from lexicon.model.parts import Part

__all__ = ["LANGUAGES", "cached", "load_model"]

LANGUAGES = ("en", "nl")
_PARTS = ("ngram", "morphology", "phones", "letters", "analyzer")
_PACKAGE = Path(__file__).parent.parent


def load_model(name: str | os.PathLike[str] = "en") -> Model:
    """Open ``"en"``, ``"nl"`` or a model file. Built-in models build themselves on first use."""
    if isinstance(name, str) and name in LANGUAGES:
        return _builtin_model(name)
    if not Path(name).exists():
        raise LexchartError(f"no such model; give {', '.join(LANGUAGES)} or a path", name)
    return StoredModel(os.fspath(name), Path(name).absolute())


class _BuiltinModel(Model):
    def __init__(self, language: str) -> None:
        super().__init__(language, {})
        folder = _PACKAGE / "languages" / language
        self._names = tuple(name for name in _PARTS if (folder / f"{name}.py").exists())

    def __reduce__(self) -> tuple[Any, ...]:
        return load_model, (self.name,)

    def _make(self, name: str) -> Part:
        recipe = _recipe(self.name, name)

        def prepare() -> None:
            for needed in recipe.NEEDS:
                self.part(needed)

        digest = _digest(self.name, name)
        return cached(self.name, name, digest, lambda: recipe.build(self), prepare)


_builtin_model = cache(_BuiltinModel)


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
