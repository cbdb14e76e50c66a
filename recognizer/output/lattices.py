"""The word lattice as OpenFst text and as HTK SLF. Its vertices are numbered forward."""

import re
from collections.abc import Sequence

from recognizer.output.base import Writer, one_field
from recognizer.words import WordEdge

_NEEDS_ESCAPE = re.compile(r"""\\|^['"]|[\x00-\x20]""")


class FstWriter(Writer):
    """``from to word word cost``, each arc as soon as it is known, and the final state last."""

    needs_lattice = True

    def begin(self, name: str) -> None:
        self._final = 0

    def lattice(self, edges: Sequence[WordEdge]) -> None:
        for edge in sorted(edges, key=lambda edge: edge.source):  # the first row names the start
            label = one_field(edge.word.text) if edge.word.text else "<eps>"
            cost = 0.0 - edge.match - edge.language
            self._out.write(f"{edge.source}\t{edge.target}\t{label}\t{label}\t{cost:.4f}\n")
            self._final = max(self._final, edge.target)

    def end(self) -> None:
        self._out.write(f"{self._final}\n")


class SlfWriter(Writer):
    """SLF counts its links before it lists them, so a live utterance is written in parts.

    Each part is a whole lattice, and begins at the vertex where the last one ended.
    """

    needs_lattice = True

    def begin(self, name: str) -> None:
        self._name, self._written = name, False
        self._edges: list[WordEdge] = []

    def lattice(self, edges: Sequence[WordEdge]) -> None:
        self._edges += edges
        if self._live and _has_one_end(self._edges):
            self._write()

    def end(self) -> None:
        if self._edges or not self._written:
            self._write()

    def _write(self) -> None:
        edges = sorted(self._edges, key=lambda edge: (edge.source, edge.target))
        times = {edges[0].source: edges[0].word.start} if edges else {0: 0.0}
        for edge in edges:
            reached = max(times.setdefault(edge.source, edge.word.start), edge.word.end)
            times[edge.target] = max(times.get(edge.target, 0.0), reached)
        nodes = {vertex: node for node, vertex in enumerate(sorted(times))}
        lines = [
            "VERSION=1.0",
            f"UTTERANCE={_escaped(self._name or '_')}",
            f"start=0 end={len(nodes) - 1}",
            f"N={len(nodes)} L={len(edges)}",
            *(f"I={node} t={times[vertex]:.3f}" for vertex, node in nodes.items()),
            *(
                f"J={link} S={nodes[edge.source]} E={nodes[edge.target]} "
                f"W={_escaped(edge.word.text or '!NULL')} a={edge.match:.4f} l={edge.language:.4f}"
                for link, edge in enumerate(edges)
            ),
        ]
        self._out.write("\n".join(lines) + "\n")
        self._edges, self._written = [], True


def _has_one_end(edges: Sequence[WordEdge]) -> bool:
    return len({edge.target for edge in edges} - {edge.source for edge in edges}) == 1


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda m: f"\\{m[0]}" if m[0] > " " else f"\\{ord(m[0]):03o}", text)
