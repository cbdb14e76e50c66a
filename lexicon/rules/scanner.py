"""A cursor over the text of a grammar file, which knows its line when something is wrong."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lattice.errors import LexchartError

MAX_NESTING = 50

Warn = Callable[[LexchartError], None]
"""Told of what is probably a mistake, but is accepted by foma and HFST too."""


def unescape(text: str) -> str:
    """Xerox's notations all take the character after `%` literally."""
    return re.sub(r"%(.)", r"\1", text, flags=re.DOTALL) if "%" in text else text


class Scanner:
    def __init__(self, text: str, source: str, blank: re.Pattern[str], first_line: int = 1) -> None:
        """`blank` matches any run of white space and comments."""
        self.text, self.source = text, source
        self._blank = blank
        self._depth = 0
        self._counted = (0, first_line)
        self.move_to(0)

    def move_to(self, end: int) -> None:
        """Leave everything before `end` behind."""
        blank = self._blank.match(self.text, end)
        self.last_end = end
        self.position = blank.end() if blank else end

    @property
    def at_end(self) -> bool:
        return self.position == len(self.text)

    @property
    def spaced(self) -> bool:
        """Whether there is white space between what was taken last and what comes next."""
        return self.position > self.last_end

    @property
    def line(self) -> int:
        position, line = self._counted
        line += self.text.count("\n", position, self.position)
        line -= self.text.count("\n", self.position, position)
        self._counted = (self.position, line)
        return line

    def peek(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        compiled = re.compile(pattern) if isinstance(pattern, str) else pattern
        return compiled.match(self.text, self.position)

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        if match := self.peek(pattern):
            self.move_to(match.end())
        return match

    def expect(self, pattern: str | re.Pattern[str], wanted: str) -> re.Match[str]:
        if match := self.take(pattern):
            return match
        raise self.unexpected(wanted)

    def unexpected(self, wanted: str) -> LexchartError:
        found = self.peek(r"\S{1,30}")
        return self.error(f"expected {wanted}, but found {repr(found[0]) if found else 'no more'}")

    def error(self, cause: str, line: int | None = None) -> LexchartError:
        return LexchartError(cause, self.source, f"line {line or self.line}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth == MAX_NESTING:
            raise self.error(f"an expression is nested deeper than the limit of {MAX_NESTING}")
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1


@contextmanager
def blaming(source: str, line: int) -> Iterator[None]:
    """Give a place to errors from the algebra, which knows of no files."""
    try:
        yield
    except LexchartError as error:
        raise error.within(source, f"line {line}") from None
