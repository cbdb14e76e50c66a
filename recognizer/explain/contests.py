"""The readings that lost, found in the word lattice.

Each losing edge lies on a best *detour*, which leaves the winning path and joins it again. The
detour and the stretch that it bypasses cover the same input and have the same future, so the
difference of their scores is exactly what decided between them in the search.
"""

from collections.abc import Sequence
from typing import NamedTuple

from recognizer.words import Word, WordEdge


class Contest(NamedTuple):
    """Other words for the winners ``first`` up to ``last``, and how far the winners were ahead."""

    first: int
    last: int
    rivals: tuple[Word, ...]
    match: float
    language: float
    parts: tuple[tuple[str, float], ...] = ()
    """The names of the ranking's scorers, and the winners' lead with each."""

    @property
    def margin(self) -> float:
        return self.match + self.language + sum(lead for _, lead in self.parts)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.rivals)


def winning_path(edges: Sequence[WordEdge]) -> list[WordEdge]:
    return sorted((edge for edge in edges if edge.best), key=lambda edge: edge.source)


def find_contests(edges: Sequence[WordEdge]) -> list[Contest]:
    """Every distinct contest, the closest first."""
    path = winning_path(edges)
    if not path:
        return []
    place = {edge.source: i for i, edge in enumerate(path)} | {path[-1].target: len(path)}
    losers = sorted((edge for edge in edges if not edge.best), key=lambda edge: edge.source)
    reached, total = {path[0].source: 0.0}, 0.0
    for edge in path:
        reached[edge.target] = total = total + _score(edge)

    before, after = dict(reached), {vertex: total - score for vertex, score in reached.items()}
    into: dict[int, WordEdge] = {}
    onward: dict[int, WordEdge] = {}
    for edge in losers:
        if edge.source in before and edge.target not in place:
            score = before[edge.source] + _score(edge)
            if edge.target not in before or score > before[edge.target]:
                before[edge.target], into[edge.target] = score, edge
    for edge in reversed(losers):
        if edge.target in after and edge.source not in place:
            score = after[edge.target] + _score(edge)
            if edge.source not in after or score > after[edge.source]:
                after[edge.source], onward[edge.source] = score, edge

    closest: dict[tuple[int, int, str], Contest] = {}
    for edge in losers:
        if edge.source not in before or edge.target not in after:
            continue
        detour = [edge]
        while detour[0].source not in place:
            detour.insert(0, into[detour[0].source])
        while detour[-1].target not in place:
            detour.append(onward[detour[-1].target])
        first = place[detour[0].source]
        if contest := compare(path[first : place[detour[-1].target]], detour, first):
            key = contest.first, contest.last, contest.text
            if key not in closest or contest.margin < closest[key].margin:
                closest[key] = contest
    return _simple(sorted(closest.values(), key=lambda contest: contest.margin))


def _simple(contests: Sequence[Contest]) -> list[Contest]:
    """Those that do not merely extend a closer one by a second, separate change."""
    kept: list[Contest] = []
    openings: dict[tuple[int, str], int] = {}
    closings: dict[tuple[int, str], int] = {}
    for contest in contests:
        first, last, texts = contest.first, contest.last, [word.text for word in contest.rivals]
        if not any(
            openings.get((first, " ".join(texts[:cut])), last) < last
            or closings.get((last, " ".join(texts[cut:])), first) > first
            for cut in range(1, len(texts))
        ):
            kept.append(contest)
            openings[first, contest.text], closings[last, contest.text] = last, first
    return kept


def compare(winners: Sequence[WordEdge], rivals: Sequence[WordEdge], first: int) -> Contest | None:
    """Two paths over one stretch, less the words that they share at either end.

    Where one has only added words to the other, no word is left of that other.
    """
    ours, theirs = ([edge.word.text for edge in path] for path in (winners, rivals))
    if ours == theirs or not ours or not theirs:
        return None
    spare = min(len(ours), len(theirs))
    head = next((i for i in range(spare) if ours[i] != theirs[i]), spare)
    tail = next((i for i in range(spare - head) if ours[~i] != theirs[~i]), spare - head)
    return Contest(
        first + head,
        first + len(ours) - tail,
        tuple(edge.word for edge in rivals[head : len(rivals) - tail]),
        sum(edge.match for edge in winners) - sum(edge.match for edge in rivals),
        sum(edge.language for edge in winners) - sum(edge.language for edge in rivals),
    )


def _score(edge: WordEdge) -> float:
    return edge.match + edge.language
