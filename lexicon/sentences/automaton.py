"""The rules of a sentence grammar written out as one automaton, which keeps their tags.

A rule is written out once for each state that it leads on to. A rule that ends with itself leads
on to the same state again, so right recursion becomes a loop, and any other kind is found out.
"""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from lattice.errors import LexchartError
from lexicon.readers.sentence_rules import (
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rules,
    Series,
    Tagged,
    Token,
)

START, FINAL = 0, 1
MAX_RULE_DEPTH = 200


class Mark(NamedTuple):
    """What an arc with no word stands for."""

    kind: str  # "rule" for a public one; "open" and "tag" round what is tagged
    text: str = ""


class Trail(NamedTuple):
    """The marks that a path has passed, last first."""

    mark: Mark
    position: int  # the number of words before it
    earlier: "Trail | None"


Reached = dict[int, tuple[float, Trail | None]]
"""By state: the cost of the best path to it, and that path's marks."""


class Parse(NamedTuple):
    rule: str
    tags: tuple[str, ...]
    values: tuple[str, ...]
    """For each tag, the words that it stands on."""
    cost: float


class _Use(NamedTuple):
    reference: Reference
    target: int
    within: tuple[str, ...]  # the rules that led to it, and its own


class SentenceAutomaton:
    """`most_arcs` bounds its size, and so the time that is spent before a grammar is refused."""

    def __init__(self, rules: Rules, most_arcs: int) -> None:
        self.most_arcs, self.size = most_arcs, 0
        self.word_arcs: dict[int, dict[str, list[tuple[int, float]]]] = defaultdict(dict)
        self.lines: dict[str, int] = {}  # where each word first stands
        self._empty_arcs: dict[int, list[tuple[int, float, Mark | None]]] = defaultdict(list)
        self._states = count(FINAL + 1)
        self._entries: dict[tuple[str, int], int] = {}
        self._uses: list[_Use] = []
        for rule in rules.public:
            self._use = _Use(rule, FINAL, ())
            self._link(START, self._entry(rule, FINAL, ()), 0.0, Mark("rule", rule.name))
        for use in self._uses:  # It grows meanwhile.
            self._use, name, target = use, use.reference.name, use.target
            self._write(rules.expansions[name], self._entries[name, target], target, 0.0)

    def closure(self, reached: Reached, position: int = 0) -> Reached:
        """With all the states that can be reached from these by no word."""
        order, closed = count(), Reached()
        agenda = [(cost, next(order), state, trail) for state, (cost, trail) in reached.items()]
        heapq.heapify(agenda)
        while agenda:
            cost, _, state, trail = heapq.heappop(agenda)
            if state not in closed:
                closed[state] = cost, trail
                for target, extra, mark in self._empty_arcs.get(state, ()):
                    onward = Trail(mark, position, trail) if mark else trail
                    heapq.heappush(agenda, (cost + extra, next(order), target, onward))
        return closed

    def parse(self, words: Sequence[str]) -> Parse | None:
        """The likeliest way in which the words are a sentence, if they are one."""
        reached = self.closure({START: (0.0, None)})
        for position, word in enumerate(words, 1):
            moved: Reached = {}
            for state, (cost, trail) in reached.items():
                for target, extra in self.word_arcs.get(state, _NO_ARCS).get(word, ()):
                    if target not in moved or cost + extra < moved[target][0]:
                        moved[target] = cost + extra, trail
            reached = self.closure(moved, position)
        return _read_trail(words, *reached[FINAL]) if FINAL in reached else None

    def _write(self, expansion: Expansion, source: int, target: int, cost: float) -> None:
        match expansion:
            case Token(text, line):
                self._count_arc()
                self.word_arcs[source].setdefault(text, []).append((target, cost))
                self.lines.setdefault(text, line)
            case Series(()):
                self._link(source, target, cost)
            case Series(items):
                states = [source, *(next(self._states) for _ in items[1:]), target]
                for item, (before, after) in zip(items, pairwise(states), strict=True):
                    self._write(item, before, after, cost)
                    cost = 0.0
            case Choice(options):
                for option, extra in options:
                    self._write(option, source, target, cost + extra)
            case Repeat(item) | Tagged(item):
                first, last = next(self._states), next(self._states)
                tag = Mark("tag", expansion.tag) if isinstance(expansion, Tagged) else None
                self._link(source, first, cost, tag and Mark("open"))
                self._write(item, first, last, 0.0)
                self._link(last, target, 0.0, tag)
                if not tag:
                    self._link(last, first, 0.0)
            case Reference():
                self._link(source, self._entry(expansion, target, self._use.within), cost)

    def _entry(self, reference: Reference, target: int, within: tuple[str, ...]) -> int:
        """The state from which a rule leads to `target`."""
        if (reference.name, target) not in self._entries:
            if reference.name in within:
                cause = f"<{reference.name[:40]}> may refer to itself only as the very last thing"
                raise _fault(reference, f"{cause}; use + or * to repeat")
            if len(within) > MAX_RULE_DEPTH:
                raise _fault(reference, f"rules nest over {MAX_RULE_DEPTH} deep")
            self._entries[reference.name, target] = next(self._states)
            self._uses.append(_Use(reference, target, (*within, reference.name)))
        return self._entries[reference.name, target]

    def _link(self, source: int, target: int, cost: float, mark: Mark | None = None) -> None:
        self._count_arc()
        self._empty_arcs[source].append((target, cost, mark))

    def _count_arc(self) -> None:
        self.size += 1
        if self.size > self.most_arcs:
            cause = f"the grammar has over {self.most_arcs:,} words and links, which is the limit"
            raise _fault(self._use.reference, f"with every rule written out, {cause}")


_NO_ARCS: Mapping[str, list[tuple[int, float]]] = {}


def _fault(reference: Reference, cause: str) -> LexchartError:
    return LexchartError(cause, place=f"line {reference.line}")


def _read_trail(words: Sequence[str], cost: float, trail: Trail | None) -> Parse:
    rule, ends, tags, values = "", list[tuple[int, int]](), list[str](), list[str]()
    while trail:  # backwards, so a tag comes before its opening
        mark, position, trail = trail
        if mark.kind == "tag":
            ends.append((len(tags), position))
            tags.append(mark.text)
            values.append("")
        elif mark.kind == "open":
            number, end = ends.pop()
            values[number] = " ".join(words[position:end])
        else:
            rule = mark.text
    return Parse(rule, tuple(reversed(tags)), tuple(reversed(values)), cost)
