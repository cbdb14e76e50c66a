"""HTK's Standard Lattice Format, and PocketSphinx's dialect of it.

In HTK a word sits on a link or on the node where it ends. PocketSphinx puts it on the node where it
starts, scores it on the links that leave there, and gives each link a posterior.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.limits import MAX_SECONDS, check_edge_count, check_vertex
from lattice.readers.base import Reading, at_line, real_number, whole_number
from lattice.textfile import Line, decode_text

# PocketSphinx states no scale. This one gives the search's language model about the weight that
# PocketSphinx gives its own. Its posteriors include that model, and decode far worse.
SPHINX_ACOUSTIC_SCALE = 0.07

_FIELD = re.compile(
    r"""(?<![^ \t]) ([^ \t=]+) =
    ( " (?:\\.|[^"\\])* " (?![^ \t])  # a quote counts only around the whole value
    | ' (?:\\.|[^'\\=])* ' (?![^ \t])
    | (?:\\.|[^ \t])* )""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r"((?:\\[0-3][0-7]{2})+)|\\(.)")
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_SHORT_NAMES = {
    "VERSION": "V", "UTTERANCE": "U", "NODES": "N", "LINKS": "L", "time": "t", "WORD": "W",
    "START": "S", "END": "E", "acoustic": "a", "language": "l",
}  # fmt: skip
_NUMBERS = ("base", "acscale", "lmscale", "prscale", "wdpenalty", "tscale")


class _Link(NamedTuple):
    line: int
    source: int
    target: int
    word: str | None
    acoustic: float | None
    language: float | None
    pronunciation: float | None
    posterior: float | None


def read_slf(lines: Iterable[Line], reading: Reading) -> Iterator[Lattice]:
    """The lattices of a file. One that is alone takes the file's name, not the utterance's."""
    lattice, several = _Slf(), False
    for number, line in lines:
        if line.startswith("#"):
            lattice.sphinx |= "PocketSphinx" in line
            continue
        try:
            fields = _fields(line, escaped=not lattice.sphinx)
            if ("V" in fields or "U" in fields or "N" in fields) and lattice.nodes_or_links():
                several = True
                yield lattice.finish(reading, lattice.utterance or reading.name)
                lattice = _Slf()
            lattice.take(number, fields)
        except LexchartError as error:
            raise at_line(error, number) from None
    yield lattice.finish(reading, (several and lattice.utterance) or reading.name)


class _Slf:
    def __init__(self) -> None:
        self.sphinx = False
        self.utterance = ""
        self._numbers: dict[str, float] = {}
        self._counts: dict[str, int] = {}
        self._words: dict[int, str] = {}
        self._times: dict[int, float] = {}
        self._links: list[_Link] = []

    def nodes_or_links(self) -> bool:
        return bool(self._words or self._links) or self._counts.get("L") == 0

    def take(self, line: int, fields: dict[str, str]) -> None:
        if "SUBLAT" in fields or ("I" in fields and "L" in fields):
            raise LexchartError("sub-lattices are not supported; expand them first")
        if "J" in fields:
            if "S" not in fields or "E" not in fields:
                raise LexchartError("a link needs S= and E=")
            scores = (real_number(fields[name]) if name in fields else None for name in "alrp")
            ends = whole_number(fields["S"]), whole_number(fields["E"])
            self._links.append(_Link(line, *ends, fields.get("W"), *scores))
            check_edge_count(len(self._links))
        elif "I" in fields:
            node = whole_number(fields["I"])
            check_vertex(node)
            self._words[node] = fields.get("W", "")
            if "t" in fields:
                self._times[node] = real_number(fields["t"]) * self._numbers.get("tscale", 1.0)
                if not abs(self._times[node]) <= MAX_SECONDS:
                    raise LexchartError(f"t={fields['t'][:20]} is no time in seconds")
        else:
            self.utterance = fields.get("U", self.utterance)
            self._numbers |= {key: real_number(fields[key]) for key in _NUMBERS if key in fields}
            for key in fields.keys() & {"N", "L", "start", "end"}:
                self._counts[key] = whole_number(fields[key])
            check_edge_count(max(self._counts.get("N", 0), self._counts.get("L", 0)))

    def finish(self, reading: Reading, name: str) -> Lattice:
        if len(self._links) < self._counts.get("L", not self._links):
            promised = f" of {self._counts['L']}" if "L" in self._counts else ""
            raise LexchartError(f"is cut short: it has {len(self._links)}{promised} links")
        start, end = self._counts.get("start"), self._counts.get("end")
        sphinx = self.sphinx or self._looks_like_sphinx(start, end)
        graph = Graph()
        graph.times = self._times
        if not sphinx and start is None and self._words:
            start = self._lone_source()
        for link, score in zip(self._links, self._scores(reading, sphinx), strict=True):
            word = self._words.get(link.source if sphinx else link.target, "")
            try:
                if self._words and not (link.source in self._words and link.target in self._words):
                    raise LexchartError("the link names a node that is not defined")
                graph.add(link.source, link.target, _VARIANT.sub("", link.word or word), score)
            except LexchartError as error:
                raise at_line(error, link.line) from None
        # No link carries the word of HTK's first node, or of PocketSphinx's last.
        spare = max(self._words, default=0) + 1
        if sphinx and end is not None and self._words.get(end):
            graph.add(end, end := spare, _VARIANT.sub("", self._words[self._counts["end"]]), 0.0)
        elif (
            not sphinx
            and start is not None
            and self._words.get(start, "!NULL") not in ("", "!NULL")
        ):
            graph.add(spare, start, self._words[start], 0.0)
            start = spare
        return graph.lattice(name, start, None if end is None else {end: 0.0}, reading.labels)

    def _lone_source(self) -> int | None:
        sources = {link.source for link in self._links} - {link.target for link in self._links}
        return sources.pop() if len(sources) == 1 else None

    def _looks_like_sphinx(self, start: int | None, end: int | None) -> bool:
        backwards = start is not None and end is not None and start > end
        return backwards and all(
            link.word is None and link.language is None and link.posterior is not None
            for link in self._links
        )

    def _scores(self, reading: Reading, sphinx: bool) -> list[float]:
        """Each link's total on the scale of the language model, whose weight is thus 1."""
        unscored = all(link.acoustic is None and link.language is None for link in self._links)
        if unscored and all(link.posterior is not None for link in self._links):
            return self._conditionals()
        base = self._numbers.get("base", math.e)
        if base < 0 or base == 1:
            raise LexchartError(f"base={base} is no base for logarithms")

        def log(value: float | None) -> float:
            if value is None:
                return 0.0
            return value * math.log(base) if base else math.log(max(value, 1e-300))

        lm_scale = self._numbers.get("lmscale", 1.0)
        unit = lm_scale if lm_scale > 0 else 1.0
        acoustic = self._numbers.get("acscale", 1.0) / unit
        if reading.acoustic_scale is not None:
            acoustic = reading.acoustic_scale
        elif sphinx and "lmscale" not in self._numbers:
            acoustic *= SPHINX_ACOUSTIC_SCALE
        weight = self._numbers.get("prscale", 1.0)
        penalty = log(self._numbers.get("wdpenalty") or None)
        return [
            acoustic * log(link.acoustic)
            + (lm_scale * log(link.language) + weight * log(link.pronunciation) + penalty) / unit
            for link in self._links
        ]

    def _conditionals(self) -> list[float]:
        """From posteriors, the log probability of each link given the node that it leaves."""
        posteriors = [min(max(link.posterior or 0.0, 1e-30), 1.0) for link in self._links]
        leaving: defaultdict[int, float] = defaultdict(float)
        for link, posterior in zip(self._links, posteriors, strict=True):
            leaving[link.source] += posterior
        return [
            math.log(posterior / leaving[link.source])
            for link, posterior in zip(self._links, posteriors, strict=True)
        ]


def _fields(line: str, escaped: bool) -> dict[str, str]:
    pairs = _FIELD.findall(line)
    if not pairs:
        raise LexchartError(f"expected name=value fields, not {line[:40]!r}")
    if escaped and ("\\" in line or '"' in line or "='" in line):
        pairs = [(name, _unescape(value)) for name, value in pairs]
    return {_SHORT_NAMES.get(name, name): value for name, value in pairs}


def _unescape(value: str) -> str:
    if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'":
        value = value[1:-1]
    return _ESCAPE.sub(lambda match: match[2] or _octal_text(match[1]), value)


def _octal_text(escapes: str) -> str:
    return decode_text(bytes(int(digits, 8) for digits in escapes.split("\\")[1:]))
