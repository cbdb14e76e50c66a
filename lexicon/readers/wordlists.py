"""Read what a language model is estimated from: word lists, counts and plain text."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

import regex

from lattice.bytefile import FilePath, source_name
from lattice.errors import LexchartError
from lattice.limits import MAX_LABEL_CHARACTERS
from lattice.textfile import read_lines
from lexicon.readers.columns import read_tabbed

_WORD = regex.compile(r"<[^<>\s]+>|[\p{L}\p{M}\p{N}]+(?:['\u200c\u200d][\p{L}\p{M}]+)*")
_WORD_OR_LONE_MARK = regex.compile(_WORD.pattern + r"|(?<!\S)[\p{P}\p{S}]{1,6}(?!\S)")
_SENTENCE_BREAK = re.compile(r"(?<=[.?!])\s|(?<=[。？！।؟])")
_GAP = re.compile(r"[ \t]+")
_NUMBER = r"\d+(?:\.\d*)?(?:[eE][-+]?\d+)?|\d{1,3}(?:,\d{3})+"
_COUNT_LAST = re.compile(rf"(?P<words>.*[^ \t])[ \t]+(?P<count>{_NUMBER})", re.ASCII)
_COUNT_FIRST = re.compile(rf"(?P<count>{_NUMBER})[ \t]+(?P<words>.+)", re.ASCII)
_HEADER = re.compile(r"\D*(count|freq|occur|total|number)\D*", re.IGNORECASE)
_POINTED_THOUSANDS = re.compile(r"[1-9]\d{0,2}(\.\d{3})?")
_LONGEST_ROW = 1000
_SNIFFED_ROWS = 1000


def read_words(path: FilePath, encoding: str | None = None) -> list[str]:
    """A word on each line, as it is written. A line that starts with "# " is a comment."""
    words: list[str] = []
    for number, line in read_tabbed(path, encoding):
        fields = _GAP.split(line.lstrip("\t"))
        if len(fields) > 1 and re.fullmatch(_NUMBER, fields[-1]):
            cause = "this row has a count; give such a file with --counts"
            raise LexchartError(cause, source_name(path), f"line {number}")
        words += _checked(fields, path, number)
    return words


def read_sentences(
    path: FilePath, encoding: str | None = None, lone_marks: bool = False
) -> Iterator[list[str]]:
    """Sentences in lower case. The end of a line ends a sentence too.

    Punctuation is dropped, except that with ``lone_marks`` it is a word where it stands between
    spaces, as it does in segmented Chinese.
    """
    pattern = _WORD_OR_LONE_MARK if lone_marks else _WORD
    for number, line in read_lines(path, encoding):
        for sentence in _SENTENCE_BREAK.split(line.lower().replace("’", "'")):
            yield _checked(pattern.findall(sentence), path, number)


def read_counts(path: FilePath, encoding: str | None = None) -> dict[tuple[str, ...], float]:
    """Rows of a word or an n-gram with its count after it, or before it as `uniq -c` has it."""
    rows = list(read_tabbed(path, encoding))
    if rows and _HEADER.fullmatch(rows[0][1][:_LONGEST_ROW]):
        del rows[0]
    layout = _count_layout([line[:_LONGEST_ROW] for _, line in rows[:_SNIFFED_ROWS]])
    counts: dict[tuple[str, ...], float] = defaultdict(float)
    figures = set()
    for number, line in rows:
        match = layout.fullmatch(line) if len(line) <= _LONGEST_ROW else None
        if not match or not math.isfinite(times := float(match["count"].replace(",", ""))):
            cause = f"expected words and their count, such as 'of the 1250', not {line[:60]!r}"
            raise LexchartError(cause, source_name(path), f"line {number}")
        counts[tuple(_checked(_GAP.split(match["words"].strip(" ")), path, number))] += times
        figures.add(match["count"])
    pointed = {figure for figure in figures if "." in figure}
    if pointed and pointed != figures and all(map(_POINTED_THOUSANDS.fullmatch, figures)):
        cause = f"the point in {max(pointed)} may mark thousands; write counts without separators"
        raise LexchartError(cause, source_name(path))
    return counts


def _count_layout(rows: list[str]) -> re.Pattern[str]:
    """In a wider table, the words are the first columns of text, and the count comes next."""
    table = [row.split("\t") for row in rows]
    if len(set(map(len, table))) == 1:
        kinds = "".join(
            "n"
            if 2 * sum(bool(re.fullmatch(_NUMBER, cell)) for cell in column) > len(rows)
            else "w"
            for column in zip(*table, strict=True)
        )
        if len(kinds) > 2 and (found := re.match("(n*)(w+)n", kinds)):
            before, words = map(len, found.groups())
            return re.compile(
                rf"(?:[^\t]*\t){{{before}}}(?P<words>[^\t]+(?:\t[^\t]+){{{words - 1}}})"
                rf"\t(?P<count>{_NUMBER})(?:\t.*)?",
                re.ASCII,
            )
    return max(_COUNT_LAST, _COUNT_FIRST, key=lambda p: sum(map(bool, map(p.fullmatch, rows))))


def _checked(words: list[str], path: FilePath, number: int) -> list[str]:
    if max(map(len, words), default=0) > MAX_LABEL_CHARACTERS:
        cause = f"a word has over {MAX_LABEL_CHARACTERS} characters; put spaces between words"
        raise LexchartError(cause, source_name(path), f"line {number}")
    return words
