"""What a rule transducer does to morphs, one morph at a time.

The rules see `stem^suffix^suffix`. A rule with a right context guesses, so a morph has several
variants (`mak`, `make`), and each leaves a *rule state* that says what may follow it. Before a
stem the rules start afresh: the left part sees only `#` and the stem's first symbol. That is what
lets every prefix and every compound share one tree of stems.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from lexicon.morphology.morph import Symbols
from lexicon.rules.transducer import START, Transducer

SUFFIX_BOUNDARY = "^"
STEM_BOUNDARY = "#"
RARE = "*"
RARE_COST = 2.0
# Variants multiply along a long word; only this many of the commonest are kept.
MAX_WAYS = 64
# Stands for every first symbol that no listed stem has, as in a user's own word.
_OTHER = "\ufffd"

_Paths = frozenset[tuple[Symbols, int]]
"""States of the transducer, each with the output in which its path differs from the others."""


class RuleState(NamedTuple):
    """What the rules allow after one variant of a morph."""

    before_suffix: _Paths
    """The transducer's paths once it has read the suffix boundary."""
    ends: bool
    initials: frozenset[str]
    """The symbols that a following stem may begin with."""

    def union(self, other: "RuleState") -> "RuleState":
        return RuleState(
            self.before_suffix | other.before_suffix,
            self.ends or other.ends,
            self.initials | other.initials,
        )


class Variant(NamedTuple):
    surface: Symbols
    cost: float
    state: RuleState


_AFRESH: _Paths = frozenset([((), START)])
_NOTHING = RuleState(frozenset(), False, frozenset())


class Joiner:
    """Applies one transducer. `initials` holds the first symbols of all stems and prefixes."""

    def __init__(self, rules: Transducer, initials: Iterable[str]) -> None:
        self._rules = rules
        self.initials = frozenset([*initials, _OTHER])
        self._exits = cache(self._find_exits)
        self._advance = lru_cache(maxsize=1 << 16)(self._find_advance)
        self._close = lru_cache(maxsize=1 << 14)(self._find_close)
        self._walk_suffix = lru_cache(maxsize=1 << 14)(self._walk)

    def admits(self, state: RuleState, initial: str) -> bool:
        """Whether a stem or prefix that begins with `initial` may follow."""
        return (initial if initial in self.initials else _OTHER) in state.initials

    def extend(
        self, state: RuleState | None, symbols: Sequence[str], afresh: bool
    ) -> list[Variant]:
        """The variants of a morph after `state`, which is None at the start of a word."""
        if state is None or (afresh and self.admits(state, symbols[0])):
            return self._walk(_AFRESH, symbols)
        return [] if afresh else self._walk_suffix(state.before_suffix, symbols)

    def join(
        self, morphs: Iterable[tuple[Iterable[Sequence[str]], bool]]
    ) -> list[tuple[Symbols, ...]]:
        """Each way to say a word, as a surface form for every morph, the commonest first.

        A morph is given as its alternative lexical forms, and whether it starts afresh.
        """
        return [surfaces for _, surfaces, state in self.ways(morphs) if state.ends]

    def ways(
        self, morphs: Iterable[tuple[Iterable[Sequence[str]], bool]], after: RuleState | None = None
    ) -> list[tuple[float, tuple[Symbols, ...], RuleState]]:
        """The same for a part of a word, each with its cost and with the state that it leaves."""
        ways: list[tuple[float, tuple[Symbols, ...], RuleState | None]] = [(0.0, (), after)]
        for alternatives, afresh in morphs:
            ways = [
                (cost + variant.cost, (*surfaces, variant.surface), variant.state)
                for symbols in alternatives
                for cost, surfaces, state in ways
                for variant in self.extend(state, symbols, afresh)
            ]
            ways.sort(key=lambda way: way[0])
            del ways[MAX_WAYS:]
        return [(cost, surfaces, state) for cost, surfaces, state in ways if state]

    def _walk(self, paths: _Paths, symbols: Sequence[str]) -> list[Variant]:
        written: list[str] = []
        for symbol in symbols:
            output, paths = self._advance(paths, symbol)
            written += output
        agreed = tuple(written)
        return [_variant(agreed + output, state) for output, state in self._close(paths)]

    def _find_advance(self, paths: _Paths, symbol: str) -> tuple[Symbols, _Paths]:
        """One step of determinization: the output that all paths agree on, and what is left."""
        step = self._rules.step
        moved = [(done + more, to) for done, at in paths for more, to in step(at, symbol)]
        outputs = [output for output, _ in moved] or [()]
        least, most = min(outputs), max(outputs)
        agreed = next((n for n, own in enumerate(least) if own != most[n]), len(least))
        return least[:agreed], frozenset((output[agreed:], to) for output, to in moved)

    def _find_close(self, paths: _Paths) -> list[tuple[Symbols, RuleState]]:
        """The distinct outputs of a morph's last paths, each with all that may follow it."""
        found: dict[Symbols, RuleState] = {}
        for output, source in paths:
            for tail, state in self._exits(source):
                found[output + tail] = found.get(output + tail, _NOTHING).union(state)
        # Longest first: where a rule is optional, the form that it leaves whole is the plain one.
        return sorted(found.items(), key=lambda pair: (-len(pair[0]), pair[0]))

    def _find_exits(self, source: int) -> tuple[tuple[Symbols, RuleState], ...]:
        """The ways out of a morph that ends in `source`, each with what it still writes."""
        exits = [(tail, _NOTHING._replace(ends=True)) for tail in self._rules.finish(source)]
        for tail, target in self._rules.step(source, SUFFIX_BOUNDARY):
            exits.append((tail, _NOTHING._replace(before_suffix=frozenset([((), target)]))))
        for tail, target in self._rules.step(source, STEM_BOUNDARY):
            for initial in self.initials:
                outputs = [output for output, _ in self._rules.step(target, initial)]
                # What the rules make of the first symbol itself is the next stem's business.
                inserted = [output[:-1] for output in outputs if output[-1:] == (initial,)]
                for extra in inserted or [()] * bool(outputs):
                    exits.append((tail + extra, _NOTHING._replace(initials=frozenset([initial]))))
        merged: dict[Symbols, RuleState] = {}
        for tail, state in exits:
            merged[tail] = merged.get(tail, _NOTHING).union(state)
        return tuple(merged.items())


def _variant(output: Symbols, state: RuleState) -> Variant:
    if RARE not in output:
        return Variant(output, 0.0, state)
    surface = tuple(symbol for symbol in output if symbol != RARE)
    return Variant(surface, RARE_COST * (len(output) - len(surface)), state)
