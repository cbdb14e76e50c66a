"""SCTK's timed transcripts: CTM, with a word on each row, and STM, with a segment."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lattice.errors import LexchartError
from lattice.textfile import Line

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# After the confidence may come a type and a speaker.
_CTM = re.compile(
    rf"(\S+)\s+(\S+)\s+({_NUMBER}|\*)\s+({_NUMBER}|\*)\s+(\S+)"
    rf"(?:\s+(?:{_NUMBER}|NA|\*)(?:\s+\S+){{0,2}})?"
)
_STM = re.compile(rf"(\S+)\s+(\S+)\s+\S+\s+({_NUMBER})\s+({_NUMBER})(?:\s+<\S*>(?!\S))?((?:\s.*)?)")
_ALTERNATION = {"<alt_begin>": "{", "<alt>": "/", "<alt_end>": "}"}
UNSCORED = "ignore_time_segment_in_scoring"


class Stretch(NamedTuple):
    """A segment of an STM; or a word of a CTM, or an alternation."""

    start: float
    end: float
    middle: float
    words: list[str]
    line: int

    @property
    def is_scored(self) -> bool:
        return UNSCORED not in " ".join(self.words).lower()


class Timed(NamedTuple):
    is_stm: bool
    channels: dict[tuple[str, str], list[Stretch]]  # by file and channel, in order of time

    def named(self) -> Iterator[tuple[str, tuple[str, str]]]:
        """Each channel's name and key. The only channel of a file has the file's name."""
        counts = Counter(file for file, _ in self.channels)
        for file, channel in self.channels:
            yield file if counts[file] == 1 else f"{file}-{channel}", (file, channel)


_Rows = Sequence[tuple[int, re.Match[str]]]


def read_timed(lines: Sequence[Line], suffix: str) -> Timed | None:
    """None if the lines are neither CTM nor STM. The file's `suffix` settles doubt."""
    readings = {
        form: [(number, match) for number, text in lines if (match := pattern.fullmatch(text))]
        for form, pattern in ((".ctm", _CTM), (".stm", _STM))
    }
    form = max(readings, key=lambda form: (len(readings[form]), form == suffix))
    rows = readings[form]
    # Kaldi's "name words" may hold numbers too, but hardly fractions, and no name twice.
    is_plain = len({row[1] for _, row in rows}) == len(rows) and not any(
        "." in row[3] + row[4] for _, row in rows
    )
    if not rows or (form != suffix and (is_plain or 2 * len(rows) <= len(lines))):
        return None
    if others := {number for number, _ in lines} - {number for number, _ in rows}:
        cause = f"this is no row of {form[1:].upper()}, as others are"
        raise LexchartError(cause, place=f"line {min(others)}")
    grouped = defaultdict(list)
    for number, row in rows:
        grouped[row[1], row[2]].append((number, row))
    read = _segments if form == ".stm" else _words
    channels = {key: sorted(read(own), key=lambda s: s.start) for key, own in grouped.items()}
    return Timed(form == ".stm", channels)


def _segments(rows: _Rows) -> Iterator[Stretch]:
    for number, row in rows:
        start, end = float(row[3]), float(row[4])
        yield Stretch(start, end, (start + end) / 2, row[5].split(), number)


def _words(rows: _Rows) -> Iterator[Stretch]:
    """An alternation stays in one piece, and lies where its latest word does."""
    words: list[str] = []
    spans: list[tuple[float, float]] = []
    for number, row in rows:
        words.append(_ALTERNATION.get(row[5].lower(), row[5]))
        if "*" not in (row[3], row[4]):
            spans.append((float(row[3]), float(row[4])))
        if words[0] != "{" or words[-1] == "}":
            if not spans:
                raise LexchartError(f"{row[5][:40]!r} has no time", place=f"line {number}")
            end = max(start + length for start, length in spans)
            middle = max(start + length / 2 for start, length in spans)
            yield Stretch(min(spans)[0], end, middle, words, number)
            words, spans = [], []
    if words:
        raise LexchartError("an <ALT_BEGIN> has no <ALT_END>", place=f"line {rows[-1][0]}")


def words_of(stretches: Sequence[Stretch]) -> list[str]:
    return [word for stretch in stretches for word in stretch.words]


def share_out(segments: Sequence[Stretch], words: Sequence[Stretch]) -> Iterator[list[str]]:
    """Each segment's words. It takes all whose middle comes before its end; the last, the rest."""
    taken = 0
    for number, segment in enumerate(segments, 1):
        first, end = taken, float(np.float32(segment.end))  # rounded as sclite rounds it
        while taken < len(words) and (words[taken].middle < end or number == len(segments)):
            taken += 1
        yield words_of(words[first:taken])
