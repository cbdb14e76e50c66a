"""Built-in models: each part is built when first needed, and kept in the user's cache folder.

A module ``lexicon/languages/<language>/<part>.py`` is the recipe for a part. It has a function
``build(model)``, whose model holds just the parts that the recipe names in ``NEEDS``. A part is
built again when its recipe, anything that the recipe imports, the language's tables or a needed
part changes. Languages with no folder share ``counted``.
"""

import importlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from lattice.errors import LexchartError
from lattice.fingerprint import files_in, fingerprint
from lexicon.model.cache import cached
from lexicon.model.model import Model, StoredModel
from lexicon.model.parts import Part, read_parts

_OWN = ("en", "nl")
_COUNTED = (
    "ar bg bn ca cs da de el es fa fi fil fr he hi hu id is it ja ko lt lv mk ms nb pl pt ro ru sh "
    "sk sl sv ta tr uk ur vi zh"
)
LANGUAGES = (*_OWN, *_COUNTED.split())
PARTS = ("ngram", "morphology", "phones", "letters", "analyzer", "ranking")
_PACKAGE = Path(__file__).parent.parent


def load_model(name: str | os.PathLike[str] = "en") -> Model:
    """Open a file, or a language such as ``"en"``, which builds itself on first use."""
    if is_builtin(name):
        return _builtin_model(os.fspath(name))
    if not Path(name).exists():
        cause = f"no such model; give {', '.join(_OWN)} or a path, or for letters one of {_COUNTED}"
        raise LexchartError(cause, name)
    return StoredModel(os.fspath(name), Path(name).absolute())


def is_builtin(name: str | os.PathLike[str]) -> bool:
    """Whether it names a language. Any name but en and nl is first taken for a file's."""
    if not isinstance(name, str) or name not in LANGUAGES:
        return False
    return name in _OWN or not _is_model(Path(name))


def _is_model(path: Path) -> bool:
    with suppress(LexchartError):
        return path.is_file() and bool(read_parts(path))
    return False


class _BuiltinModel(Model):
    def __init__(self, language: str) -> None:
        super().__init__(language, {})
        folder = _PACKAGE / "languages" / _folder(language)
        self._names = tuple(name for name in PARTS if (folder / f"{name}.py").exists())

    def __reduce__(self) -> tuple[Any, ...]:
        return _builtin_model, (self.name,)

    def _make(self, name: str) -> Part:
        recipe = _recipe(self.name, name)

        def needs() -> Model:
            return Model(self.name, {needed: self.part(needed) for needed in recipe.NEEDS})

        digest = _digest(self.name, name)
        return cached(self.name, name, digest, lambda: recipe.build(needs()), needs)


@cache
def _builtin_model(language: str) -> Model:
    return _BuiltinModel(language)


def _folder(language: str) -> str:
    return language if language in _OWN else "counted"


def _recipe(language: str, name: str) -> ModuleType:
    return importlib.import_module(f"lexicon.languages.{_folder(language)}.{name}")


def _digest(language: str, name: str) -> str:
    folder = _PACKAGE / "languages" / _folder(language)
    tables = [path for path in files_in(folder) if path.suffix != ".py"]
    return fingerprint([*tables, *(folder / f"{part}.py" for part in _with_needs(language, name))])


def _with_needs(language: str, name: str) -> set[str]:
    return {name}.union(*(_with_needs(language, n) for n in _recipe(language, name).NEEDS))
