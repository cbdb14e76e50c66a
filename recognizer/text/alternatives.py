"""The readings of one line, ranked: a wider search that keeps its word lattice."""

from operator import attrgetter

import numpy as np

from lattice.compiled import Array
from lattice.errors import LexchartError
from lattice.turns import in_turns
from recognizer.engine.vocabulary import UserWords
from recognizer.search.chart import ROW
from recognizer.text.reading import Reading
from recognizer.text.results import LINE_BREAK, Gatherer, TextAlternative
from recognizer.text.setup import Setup
from recognizer.words import WordEdge

LONGEST_LINE = 10_000
MOST_ALTERNATIVES = 1000
_EDGES_AT_ONCE = 500  # For a lattice, the chart keeps all the records of one call.


def search_line(setup: Setup, user: UserWords, line: str) -> tuple[Reading, Array, list[WordEdge]]:
    """The reading, which has written nothing; the line's edges; and its word lattice."""
    reading, edges = _searched(setup, user, line)
    return reading, edges, reading.decoding.archive.take()


def _searched(setup: Setup, user: UserWords, line: str) -> tuple[Reading, Array]:
    if len(line) > LONGEST_LINE or LINE_BREAK.search(line):
        raise LexchartError(
            f"alternatives are for one line of at most {LONGEST_LINE:,} characters; split the text"
        )
    reading = Reading(setup, user, keep_lattice=True)
    edges = reading.edges(line, final=True)
    for start in range(0, len(edges), _EDGES_AT_ONCE):
        reading.decoding.words(edges[start : start + _EDGES_AT_ONCE], 0)
    reading.decoding.words(edges[:0], None)
    return reading, edges


def alternatives(setup: Setup, user: UserWords, line: str, count: int) -> list[TextAlternative]:
    if not 1 <= count <= MOST_ALTERNATIVES:
        raise LexchartError(f"ask for 1 to {MOST_ALTERNATIVES:,} alternatives, not {count}")
    reading, _ = _searched(setup, user, line)
    found: dict[str, TextAlternative] = {}
    # Words go by their places. Paths that differ only round a mark may still be spaced alike.
    for path in in_turns(reading.decoding.archive.nbest(2 * count, attrgetter("start"))):
        if len(found) == count:
            break
        parts = list(path.words)
        rows = np.zeros(len(parts), ROW)
        rows["start"], rows["end"] = [p.start for p in parts], [p.end for p in parts]
        passage, gatherer = reading.rewrite(rows), Gatherer(setup.typos)
        words = (*gatherer.gather(reading, passage, parts), *gatherer.finish())
        found.setdefault(passage.text, TextAlternative(passage.text, path.score, words))
    return list(found.values()) or [TextAlternative(line, 0.0, ())]
