"""Each scorer's part in a contest: the ranking's scorers are asked about both of its sides."""

from collections.abc import Sequence
from dataclasses import replace

from recognizer.explain.contests import Contest
from recognizer.ranking.plan import Plan
from recognizer.words import Word

_MOST_BEFORE = 32


class Scorers:
    """`words` are the winners, and `plan` is that of the search that found them."""

    def __init__(self, plan: Plan | None, words: Sequence[Word]) -> None:
        self._plan, self._words = plan, words
        self._judge = plan.judge.begin() if plan and plan.judge else None
        self._known: dict[tuple[int, int, str], tuple[tuple[str, float], ...]] = {}

    def heard_in(self, contest: Contest) -> Contest:
        """The contest with its parts. It has none if the search's lead left the ranking no say."""
        key = contest.first, contest.last, contest.text
        if key not in self._known:
            self._known[key] = self._parts(self._plan, contest) if self._plan else ()
        return contest._replace(parts=self._known[key])

    def _parts(self, plan: Plan, contest: Contest) -> tuple[tuple[str, float], ...]:
        words, first, last = self._words, contest.first, contest.last
        sides = [words[first:last], contest.rivals]
        if last - first == len(words):
            sides = [[replace(w, _is_alone=len(side) == 1) for w in side] for side in sides]
        if abs(contest.margin) >= plan.margin:
            return ()
        parts = []
        for each in plan.scorers:
            ours, theirs = (sum(map(each.of_word, side)) for side in sides)
            if each is plan.judge and self._judge:
                before = [word.text for word in words[:first][-_MOST_BEFORE:]]
                after = words[last : last + plan.context]
                readings = [(*side, *after) for side in sides]
                one, other = self._judge.of_readings(
                    before, readings, last + len(after) == len(words)
                )
                ours, theirs = ours + one, theirs + other
            if ours != theirs:
                parts.append((each.scorer.name, ours - theirs))
        return tuple(parts)
