"""A model: named parts that together say what a language allows."""

import os
import threading
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from lattice.errors import LexchartError
from lexicon.model import builtin
from lexicon.model.parts import Part, checking, read_parts, write_parts

View = TypeVar("View")


class Model:
    """An open model. It never changes, so any number of streams and threads may share it."""

    def __init__(self, name: str, parts: Mapping[str, Part]) -> None:
        self.name = name
        self._parts = dict(parts)
        self._names = tuple(parts)
        self._views: dict[object, Any] = {}
        self._lock = threading.RLock()

    def __repr__(self) -> str:
        return f"<Model {self.name}>"

    def has(self, name: str) -> bool:
        return name in self._names

    def part(self, name: str) -> Part:
        if not self.has(name):
            raise LexchartError(
                f"this model has no {name}, only {', '.join(self._names)}", self.name
            )
        with self._lock:
            if name not in self._parts:
                self._parts[name] = builtin.cached_part(self, name)
            return self._parts[name]

    def view(self, name: str, reader: Callable[[Part], View]) -> View:
        """A part as `reader` reads it. The reader runs once, and checks what it will trust."""
        if (name, reader) not in self._views:
            with self._lock:
                if (name, reader) not in self._views:
                    part = self.part(name)
                    with checking(self.name, f"its {name} part"):
                        self._views[name, reader] = reader(part)
        return cast(View, self._views[name, reader])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole model as one file."""
        write_parts(path, {name: self.part(name) for name in self._names})


@cache
def _builtin_model(language: str) -> Model:
    model = Model(language, {})
    model._names = builtin.part_names(language)
    return model


def load_model(name: str | os.PathLike[str] = "en") -> Model:
    """Open ``"en"``, ``"nl"`` or a model file. Built-in models build themselves on first use."""
    if isinstance(name, str) and name in builtin.LANGUAGES:
        return _builtin_model(name)
    if not Path(name).exists():
        raise LexchartError(f"no such model; give {', '.join(builtin.LANGUAGES)} or a path", name)
    parts = read_parts(name)
    if "profile" in parts:
        raise LexchartError("this is a profile, not a model; give it with --profile", name)
    return Model(os.fspath(name), parts)
