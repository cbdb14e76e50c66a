"""HTK's Standard Lattice Format, and PocketSphinx's dialect of it.

In HTK a word sits on a link or on the node where it ends. PocketSphinx puts it on the node where it
starts, scores it on the links that leave there, and gives each link a posterior.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from lattice.errors import LexchartError
from lattice.graph import Graph
from lattice.labels import LABEL_KINDS
from lattice.limits import MAX_SECONDS, check_edge_count, check_vertex
from lattice.readers.base import (
    Draft,
    Found,
    Reading,
    at_line,
    in_utterance,
    real_number,
    whole_number,
)
from lattice.textfile import Line, decode_text

# PocketSphinx states no scale. For words, this is the inverse of about the weight that it gives its
# language model. Its posteriors include that model, and decode far worse.
SPHINX_SCALES = dict.fromkeys(LABEL_KINDS, 0.07) | {"words": 0.125}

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
    "START": "S", "END": "E", "acoustic": "a", "language": "l", "ngram": "n",
    "lmpen": "wdpenalty",
}  # fmt: skip
# Each score, and the header's field that scales it. Those after "r" are SRILM's.
_SCALES = {"a": "acscale", "l": "lmscale", "n": "ngscale", "r": "prscale", "ds": "duscale"}
_SCALES |= {f"x{n}": f"x{n}scale" for n in range(1, 10)}
_NUMBERS = ("base", "wdpenalty", "tscale", *_SCALES.values())

_Scores = tuple[tuple[str, float], ...]


class _Link(NamedTuple):
    line: int
    source: int
    target: int
    word: str | None
    scores: _Scores
    posterior: float | None


_Scorer = Callable[[_Link, str], tuple[float, float]]


def read_slf(lines: Iterable[Line], reading: Reading) -> Iterator[Found]:
    """The lattices of a file. One that is alone takes the file's name, not the utterance's."""
    lattice, several, sphinx = _Slf(), False, False
    for number, line in lines:
        if line.startswith("#"):
            sphinx |= "PocketSphinx" in line
            continue
        try:
            fields = _fields(line, escaped=not sphinx)
            if ("V" in fields or "U" in fields or "N" in fields) and lattice.nodes_or_links():
                several = True
                yield lattice.finish(reading, lattice.utterance)
                lattice = _Slf()
            lattice.sphinx = sphinx
            lattice.take(number, fields)
        except LexchartError as error:
            lattice.fault = lattice.fault or at_line(error, number)
    yield lattice.finish(reading, lattice.utterance if several else "")


class _Slf:
    def __init__(self) -> None:
        self.sphinx = False
        self.utterance = ""
        self.fault: LexchartError | None = None
        self._numbers: dict[str, float] = {}
        self._counts: dict[str, int] = {}
        self._words: dict[int, str] = {}
        self._times: dict[int, float] = {}
        self._node_scores: dict[int, _Scores] = {}
        self._links: list[_Link] = []
        self._has_links = False

    def nodes_or_links(self) -> bool:
        return bool(self._words or self._has_links) or self._counts.get("L") == 0

    def take(self, line: int, fields: dict[str, str]) -> None:
        if "SUBLAT" in fields or ("J" not in fields and ("L" if "I" in fields else "S") in fields):
            raise LexchartError("sub-lattices are not supported; expand them first")
        if fields.get("dir", "f")[:1] == "b":
            raise LexchartError("dir=b, a lattice that runs backwards, is not supported")
        if "J" in fields:
            self._has_links = True  # even if none can be read
            if "S" not in fields or "E" not in fields:
                raise LexchartError("a link needs S= and E=")
            check_edge_count(len(self._links) + 1)
            ends = whole_number(fields["S"]), whole_number(fields["E"])
            posterior = real_number(fields["p"]) if "p" in fields else None
            self._links.append(_Link(line, *ends, fields.get("W"), _scores(fields), posterior))
        elif "I" in fields:
            node = whole_number(fields["I"])
            check_vertex(node)
            self._words[node] = fields.get("W", "")
            if scores := _scores(fields):
                self._node_scores[node] = scores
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

    def finish(self, reading: Reading, key: str) -> Found:
        try:
            if self.fault is None:
                return Draft(self._graph(Graph(key or reading.name), reading), key)
        except LexchartError as error:
            self.fault = error
        return in_utterance(self.fault, key)

    def _graph(self, graph: Graph, reading: Reading) -> Graph:
        if len(self._links) < self._counts.get("L", not self._links):
            promised = f" of {self._counts['L']}" if "L" in self._counts else ""
            raise LexchartError(f"is cut short: it has {len(self._links)}{promised} links")
        start, end = self._counts.get("start"), self._counts.get("end")
        sphinx = self.sphinx or self._looks_like_sphinx(start, end)
        graph.times = self._times
        if not sphinx and start is None and self._words:
            start = self._lone_source()
        score = self._scorer(graph, reading, sphinx)
        for link in self._links:
            word = link.word or self._words.get(link.source if sphinx else link.target, "")
            try:
                if self._words and not (link.source in self._words and link.target in self._words):
                    raise LexchartError("the link names a node that is not defined")
                graph.add(link.source, link.target, _VARIANT.sub("", word), *score(link, word))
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
        graph.start, graph.end = start, end
        return graph

    def _lone_source(self) -> int | None:
        sources = {link.source for link in self._links} - {link.target for link in self._links}
        return sources.pop() if len(sources) == 1 else None

    def _looks_like_sphinx(self, start: int | None, end: int | None) -> bool:
        backwards = start is not None and end is not None and start > end
        return backwards and all(
            link.word is None and "l" not in dict(link.scores) and link.posterior is not None
            for link in self._links
        )

    def _scorer(self, graph: Graph, reading: Reading, sphinx: bool) -> _Scorer:
        """For a link and its word: the total, and the language model's part, whose weight is 1."""
        scored = [*(link.scores for link in self._links), *self._node_scores.values()]
        given = {name for scores in scored for name, value in scores if value}
        if given <= {"r"} and all(link.posterior is not None for link in self._links):
            return self._conditionals()
        base = self._numbers.get("base", math.e)
        if base < 0 or base == 1:
            raise LexchartError(f"base={base} is no base for logarithms")

        def log(value: float) -> float:
            return value * math.log(base) if base else math.log(max(value, 1e-300))

        scales = {name: self._numbers.get(scale, 1.0) for name, scale in _SCALES.items()}
        if "l" not in given:
            scales["n"] = self._numbers.get("ngscale", scales["l"])
        unit = scales["l" if "l" in given else "n"]
        unit = unit if unit > 0 else 1.0
        scales = {name: scale / unit for name, scale in scales.items()}
        graph.divided = "a" in given
        if reading.acoustic_scale is not None:
            scales["a"] = reading.acoustic_scale
        elif sphinx and "lmscale" not in self._numbers and given == {"a"}:
            graph.scales = SPHINX_SCALES
        penalty = log(self._numbers["wdpenalty"]) / unit if self._numbers.get("wdpenalty") else 0.0

        def score(link: _Link, word: str) -> tuple[float, float]:
            total, language = 0.0 if word in ("", "!NULL") else penalty, 0.0
            for name, value in link.scores + self._node_scores.get(link.target, ()):
                total += (part := scales[name] * log(value))
                language += part if name in ("l", "n") else 0.0
            return total, language

        return score

    def _conditionals(self) -> _Scorer:
        """From posteriors, the log probability of each link given the node that it leaves."""

        def posterior(link: _Link) -> float:
            return min(max(link.posterior or 0.0, 1e-30), 1.0)

        leaving: defaultdict[int, float] = defaultdict(float)
        for link in self._links:
            leaving[link.source] += posterior(link)
        return lambda link, _: (math.log(posterior(link) / leaving[link.source]), 0.0)


def _scores(fields: dict[str, str]) -> _Scores:
    return tuple((name, real_number(value)) for name, value in fields.items() if name in _SCALES)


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
