"""Find the stretches of a text that must come through whole: URLs, addresses, placeholders.

A pattern is matched within one line. Since a match may run on into the next chunk, text is held
back until its line ends or `REACH` more characters have come.
"""

import copy
from collections.abc import Iterable, Iterator
from typing import Any

from lattice.errors import LexchartError

NAMED_PATTERNS = {
    "url": r"""(?:(?:https?|ftp)://|www\.)[^\s<>"]*[^\s<>"'.,;:!?)\]}”’]""",
    "email": r"(?<![\w.+%-])[\w.+%-]{1,64}+@[\w-]{1,63}+(?:\.[\w-]{1,63}+)+",
    "placeholder": r"\{\{[^{}]{1,80}\}\}|\$?\{[^{}]{0,80}\}"
    r"|%(?:\(\w{1,80}\)|\d\$)[a-z]|%[sd](?![a-z])",
}
REACH = 256
LONGEST_MATCH = 8192
_CONTEXT = 64  # what a look-behind can see of the text already passed on
_SECONDS = 10.0

Span = tuple[int, int]


def compile_patterns(patterns: Iterable[str]) -> list[Any]:
    """Each is a name from `NAMED_PATTERNS` or a regular expression."""
    compiled = []
    for pattern in patterns:
        import regex

        try:
            compiled.append(regex.compile(NAMED_PATTERNS.get(pattern, pattern)))
        except (regex.error, RecursionError, OverflowError) as error:
            raise LexchartError(
                f"cannot protect {pattern[:60]!r}: {error}; "
                f"give {', '.join(NAMED_PATTERNS)} or a regular expression"
            ) from None
    return compiled


class Protector:
    def __init__(self, patterns: list[Any]) -> None:
        self._patterns = patterns
        self._context = ""
        self.held = ""

    def copy(self) -> "Protector":
        return copy.copy(self)

    def feed(self, text: str, final: bool) -> tuple[str, list[Span]]:
        """The text that can be passed on now, and the protected spans in it."""
        text, start = self._context + self.held + text, len(self._context)
        spans: list[Span] = []
        offset = passed = 0
        for line in text.split("\n"):
            is_whole = final or offset + len(line) < len(text)
            found, passed = self._scan(line.removesuffix("\r"), max(start - offset, 0), is_whole)
            spans += [(offset + low - start, offset + high - start) for low, high in found]
            passed = offset + (len(line) if is_whole else passed)
            offset += len(line) + 1
        self._context = (
            "" if final else text[max(passed - _CONTEXT, 0) : passed].rpartition("\n")[2]
        )
        self.held = text[passed:]
        return text[start:passed], spans

    def _scan(self, line: str, start: int, is_whole: bool) -> tuple[list[Span], int]:
        """The matches that more text cannot change, and how far the line is settled."""
        settled = len(line) if is_whole else max(len(line) - REACH, start)
        spans: list[Span] = []
        if settled == start:
            return spans, settled
        for low, high in self._matches(line, start):
            if low >= settled:
                break
            if not is_whole and high > len(line) - REACH and high - low < LONGEST_MATCH:
                return spans, low
            spans.append((low, high))
        return spans, max(settled, spans[-1][1] if spans else 0)

    def _matches(self, line: str, start: int) -> Iterator[Span]:
        """From left to right; of two that overlap, the first, and then the longer."""
        found: list[Span] = []
        for pattern in self._patterns:
            try:
                found += [m.span() for m in pattern.finditer(line, start, timeout=_SECONDS) if m[0]]
            except TimeoutError:
                cause = f"the pattern {pattern.pattern[:60]!r} takes too long; bound its repeats"
                raise LexchartError(cause) from None
        for low, high in sorted(found, key=lambda span: (span[0], -span[1])):
            if low >= start:
                start = high
                yield low, high
