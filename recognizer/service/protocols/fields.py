"""The fields of a request, checked as they are read. A client's values are never trusted.

Messages quote only short strings: the `repr` of a deeply nested value overflows the stack.
"""

import math
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from recognizer.service.protocols.errors import ServiceError

T = TypeVar("T")

_TYPE_NAMES = {
    str: "a string",
    bytes: "binary data",
    int: "an integer",
    float: "a finite number",
    bool: "true or false",
    list: "a list",
    dict: "a map",
}


def quoted(text: object) -> str:
    return repr(text[:40]) if isinstance(text, str) else f"a {type(text).__name__} value"


class Fields:
    """A field that is nil counts as absent."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values
        self._unread = dict.fromkeys(values)

    def optional(self, name: str, kind: type[T]) -> T | None:
        value = self.raw(name)
        if kind is float and type(value) is int:
            value = float(value)
        is_finite = not isinstance(value, float) or math.isfinite(value)
        if value is None or (is_finite and type(value) is kind):
            return value
        raise wrong(name, _TYPE_NAMES[kind])

    def get(self, name: str, kind: type[T], default: T | None = None) -> T:
        value = self.optional(name, kind)
        if value is not None:
            return value
        if default is None:
            raise wrong(name, f"given, as {_TYPE_NAMES[kind]}")
        return default

    def choice(self, name: str, choices: Collection[str], default: str | None = None) -> str:
        value = self.get(name, str, default)
        if value not in choices:
            raise wrong(name, f"one of {', '.join(choices)}, not {quoted(value)}")
        return value

    def strings(self, name: str) -> list[str] | None:
        values = self.optional(name, list)
        if values and not all(type(value) is str for value in values):
            raise wrong(name, "a list of strings")
        return values

    def raw(self, name: str) -> Any:
        self._unread.pop(name, None)
        return self._values.get(name)

    def refuse_others(self) -> None:
        """A misspelt option must not pass for its default."""
        for name in self._unread:
            if self._values[name] is not None:
                raise ServiceError("bad_message", f"the field {quoted(name)} has no meaning here")


def wrong(name: str, expected: str) -> ServiceError:
    return ServiceError("bad_message", f'the field "{name}" must be {expected}')
