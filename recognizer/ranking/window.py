"""The words that the ranking holds: a small lattice, from the last word given out to the search."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter

from lattice.compiled import Array
from recognizer.words import Word


@dataclass(slots=True, eq=False)
class Edge:
    """A word between two vertices, or with no rows, the end of the utterance."""

    source: int
    target: int
    cost: float  # the search's, less what the scorers of single words give it
    end: float
    rows: Array
    word: Word | None = None  # made only if a scorer is to see it


Path = tuple[float, tuple[Edge, ...]]
"""A cost and the edges that add up to it."""


class Window:
    def __init__(self, head: int) -> None:
        self.head = self.tip = head  # the tip is the search's last committed word
        self.required = head  # until the tip gets here, no path from the head may lead to it
        self.edges: dict[int, Edge] = {}  # by record

    def best(self, tip: int) -> tuple[Edge, ...] | None:
        """The cheapest path from the head, if any. Of equal ones, that whose edges came last."""
        reached: dict[int, Path] = {self.head: (0.0, ())}
        for edge in self._in_order():
            if (before := reached.get(edge.source)) is not None:
                cost, held = before[0] + edge.cost, reached.get(edge.target)
                if held is None or cost <= held[0]:
                    reached[edge.target] = cost, (*before[1], edge)
        return reached[tip][1] if tip in reached else None

    def readings(self, tip: int, count: int, margin: float) -> list[Path]:
        """The cheapest paths that differ in their words, up to `margin` behind the first."""
        into = defaultdict(list)
        for edge in self._in_order():
            into[edge.target].append(edge)
        reached: dict[int, list[tuple[float, tuple[Edge, ...], tuple[str, ...]]]] = {
            self.head: [(0.0, (), ())]
        }
        for vertex, edges in into.items():
            found = [
                (cost + edge.cost, (*path, edge), (*texts, edge.word.text) if edge.word else texts)
                for edge in reversed(edges)
                for cost, path, texts in reached.get(edge.source, ())
            ]
            if found and vertex != self.head:
                found.sort(key=itemgetter(0))
                distinct = {each[2]: each for each in reversed(found)}
                close = [each for each in found if each[0] <= found[0][0] + margin]
                reached[vertex] = [each for each in close if distinct[each[2]] is each][:count]
        return [(cost, path) for cost, path, _ in reached[tip]]

    def advance(self, path: Sequence[Edge], count: int, deadline: float) -> None:
        """Give up the first words of a path, and every other word that would now come late."""
        self.head = path[count - 1].target if count else self.head
        self.edges = {
            record: edge
            for record, edge in self.edges.items()
            if edge in path[count:] or (edge.source >= self.head and edge.end > deadline)
        }

    def _in_order(self) -> list[Edge]:
        return sorted(self.edges.values(), key=attrgetter("target"))
