"""A model: named parts that together say what a language allows."""

import os
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar, cast

from lattice.errors import LexchartError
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

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.name, self._parts)

    def has(self, name: str) -> bool:
        return name in self._names

    def part(self, name: str) -> Part:
        if not self.has(name):
            raise LexchartError(
                f"this model has no {name}, only {', '.join(self._names)}", self.name
            )
        with self._lock:
            if name not in self._parts:
                self._parts[name] = self._make(name)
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

    def with_part(self, name: str, part: Part) -> "Model":
        """Another model, which shares the rest of this one's parts."""
        return Model(self.name, {each: self.part(each) for each in self._names} | {name: part})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole model as one file."""
        parts = {name: self.part(name) for name in self._names}
        # A part that an earlier reader would get wrong names the format that it needs.
        version = max((part.meta.get("format", 1) for part in parts.values()), default=1)
        write_parts(path, parts, version)

    def _make(self, name: str) -> Part:
        """A part that is named and not yet there. Only a built-in model has such parts."""
        raise KeyError(name)


class StoredModel(Model):
    """A model in a file. It is pickled as its path, so that processes share its pages."""

    def __init__(self, name: str, path: Path) -> None:
        parts = read_parts(name if Path(name).absolute() == path else path)
        if "profile" in parts:
            raise LexchartError("this is a profile, not a model; give it with --profile", name)
        super().__init__(name, parts)
        self._path = path

    def __reduce__(self) -> tuple[Any, ...]:
        return StoredModel, (self.name, self._path)
