"""The readings of one line, ranked: a wider search that keeps its word lattice."""

from dataclasses import replace

import numpy as np

from lattice.compiled import Array
from lattice.errors import LexchartError
from recognizer.engine.archive import nbest
from recognizer.engine.vocabulary import UserWords
from recognizer.search.chart import ROW
from recognizer.text.reading import Reading
from recognizer.text.results import LINE_BREAK, Gatherer, TextAlternative
from recognizer.text.setup import Setup
from recognizer.words import WordEdge

LONGEST_LINE = 10_000
MOST_ALTERNATIVES = 1000


def search_line(setup: Setup, user: UserWords, line: str) -> tuple[Reading, Array, list[WordEdge]]:
    """The reading, which has written nothing; the line's edges; and its word lattice."""
    if len(line) > LONGEST_LINE or LINE_BREAK.search(line):
        raise LexchartError(
            f"alternatives are for one line of at most {LONGEST_LINE:,} characters; split the text"
        )
    reading = Reading(setup, user, keep_lattice=True)
    edges = reading.edges(line, final=True)
    reading.decoding.words(edges, None)
    return reading, edges, reading.decoding.archive.take()


def alternatives(setup: Setup, user: UserWords, line: str, count: int) -> list[TextAlternative]:
    if not 1 <= count <= MOST_ALTERNATIVES:
        raise LexchartError(f"ask for 1 to {MOST_ALTERNATIVES:,} alternatives, not {count}")
    reading, _, lattice = search_line(setup, user, line)
    # Paths count as different if their words' texts are, so each word goes by its place here.
    placed = [edge._replace(word=replace(edge.word, text=str(edge.word.start))) for edge in lattice]
    real = {id(stand_in.word): edge.word for stand_in, edge in zip(placed, lattice, strict=True)}
    found: dict[str, TextAlternative] = {}
    # Paths that differ only round a mark may be spaced alike.
    for path in nbest(placed, 2 * count):
        parts = [real[id(word)] for word in path.words]
        rows = np.zeros(len(parts), ROW)
        rows["start"], rows["end"] = [p.start for p in parts], [p.end for p in parts]
        passage, gatherer = reading.rewrite(rows), Gatherer(setup.typos)
        words = (*gatherer.gather(reading, passage, parts), *gatherer.finish())
        found.setdefault(passage.text, TextAlternative(passage.text, path.score, words))
    return list(found.values())[:count] or [TextAlternative(line, 0.0, ())]
