"""Divide the Dutch vocabulary into morphs, from the shortest word to the longest.

Each word is tried as a prefix, a suffix or a modifier joined to words that were met before it,
and the spelling rules must give the word back. A word that is none of these is a simple stem.
Only few compounds are known to be such, so a short member must be a proven one: that keeps
*kantoor* from becoming *kant* + *oor*.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from wordfreq import get_frequency_dict

from lexicon.morphology.morph import ListedMorph
from scripts.learn.dutch.paradigms import PARADIGMS, Grammar, Word
from scripts.learn.dutch.sources import Sources

_OPEN = ("N", "V", "A")
_MODIFIERS = (*_OPEN, "P", "Num")
_NATIVE_PREFIXES = ("on", "wan", "her", "oer")
_BORROWED_SUFFIXES = ("eer", "iseer", "isch", "isme", "ist")
_AFFIX_COST = 3.0
_UNLISTED_COST = 2.0
_RAREST = 1e-8
# A member of so many letters must be in so many other compounds.
_PROOF = {2: 2, 3: 4, 4: 1}
# A word this much commoner than its base does not come from it: begin is no be + gin.
_OUTGROWN = 20


class Division(NamedTuple):
    morphs: Word
    word_class: str
    cost: float
    last: ListedMorph
    """What further suffixes attach to: the last morph, or the whole word if it is listed."""

    @property
    def inflected(self) -> bool:
        return self.last.kind in ("inflection", "irregular")


class Divider:
    def __init__(self, grammar: Grammar, sources: Sources) -> None:
        self._grammar = grammar
        self._sources = sources
        self._frequencies = get_frequency_dict("nl")
        self.known: dict[str, list[Division]] = {}
        self._modifiers, self._heads = _families(sources)
        # By kind, and by the letter that they put at the edge of a word.
        self._affixes: dict[tuple[str, str], list[ListedMorph]] = {}
        for affix in grammar.affixes.values():
            if affix.form and "PastPart" not in affix.features:
                edges = (
                    {affix.form[0]} if affix.kind == "prefix" else {e[-1] for e in _endings(affix)}
                )
                for letter in edges:
                    self._affixes.setdefault((affix.kind, letter), []).append(affix)

    def frequency(self, form: str) -> float:
        return self._frequencies.get(form, 0.0)

    def simple(self, stem: ListedMorph, frequency: float) -> Division:
        cost = -0.7 * math.log(frequency + _RAREST)
        return Division((stem._replace(frequency=frequency),), stem.category, cost, stem)

    def remember(self, text: str, division: Division) -> None:
        self.known.setdefault(text, []).append(division)

    def divide(self, word: str, word_class: str | None = None) -> Division | None:
        """The cheapest division of a lemma of `word_class`, or else of any form of any class."""
        ways = [*self._compounds(word)]
        if word not in self._sources.compounds:
            ways += self._derived(word)
        if word_class:
            ways = [way for way in ways if way.word_class == word_class and not way.inflected]
            ways = [way for way in ways if not self._outgrown(word, way)]
        return min(ways, key=lambda way: way.cost, default=None)

    def _outgrown(self, word: str, way: Division) -> bool:
        stems = [morph for morph in way.morphs if morph.is_stem]
        lone_noun = [stem.category for stem in stems] == ["N"]
        doubtful = [stem.frequency for stem in stems if lone_noun or len(stem.form) <= 4]
        return bool(doubtful) and self.frequency(word) > _OUTGROWN * min(doubtful)

    def _derived(self, word: str) -> Iterator[Division]:
        for prefix in self._affixes.get(("prefix", word[0]), ()):
            rest = word[len(prefix.form) :]
            # A borrowed prefix before a short noun is mostly chance: mini + ster.
            doubtful = word in self._sources.undivided and prefix.form not in _NATIVE_PREFIXES
            shortest = 3 if prefix.gives == "V" else 4 + 2 * doubtful
            if word.startswith(prefix.form) and len(rest) >= shortest:
                for base in self.known.get(rest, ()):
                    if base.word_class == prefix.takes:
                        cost = base.cost + _AFFIX_COST + (prefix.takes != prefix.gives)
                        if prefix.takes == prefix.gives or not base.inflected:
                            yield Division((prefix, *base.morphs), prefix.gives, cost, base.last)
        yield from self._suffixed(word, "suffix")
        yield from self._suffixed(word, "inflection")

    def _suffixed(self, word: str, kind: str) -> Iterator[Division]:
        for suffix in self._affixes.get((kind, word[-1]), ()):
            for text in _bases(word, suffix):
                for base in self.known.get(text, ()):
                    if text != word and self._attaches(suffix, base, word):
                        # Only the last morph's spelling can change.
                        before = text.removesuffix(self._grammar.spell([_alone(base.last)]))
                        if before + self._grammar.spell([_alone(base.last), suffix]) == word:
                            cost = base.cost + _AFFIX_COST - (kind == "inflection")
                            yield Division((*base.morphs, suffix), suffix.gives, cost, suffix)

    def _attaches(self, suffix: ListedMorph, base: Division, word: str) -> bool:
        if base.word_class != suffix.takes or base.inflected:
            return False
        if suffix.kind == "suffix" and base.morphs[-1].name == "-e.AN":
            return False
        if suffix.name == "-e.AN":
            return word not in self._sources.undivided
        if suffix.form in _BORROWED_SUFFIXES:
            return len(base.last.form) >= 4
        if suffix.name == "-aar.VN":
            return base.last.lexical.endswith(("·", "n", "r"))
        if suffix.name == "-d.VA":
            return base.last.continuation == "V.bare"
        if suffix.kind == "inflection" and base.word_class == "V":
            return [suffix.name] in PARADIGMS[base.last.continuation].values()
        return True

    def _compounds(self, word: str) -> Iterator[Division]:
        given = self._sources.compounds.get(word)
        for at in [given] if given else range(2, len(word) - 1):
            left, right = word[:at], word[at:]
            modifiers = [way for way in self.known.get(left, ()) if self._modifies(way)]
            if given or right in self.known:
                # The links -e- and -er- are fossils, found only in modifiers known to have them.
                living = self._modifiers[left] or not left.endswith(("e", "er"))
                modifiers += self._suffixed(left, "link") if living else ()
            if not modifiers or not (given or self._plausible(word, left, right)):
                continue
            heads = self.known.get(right) or [
                way._replace(cost=way.cost + _UNLISTED_COST) for way in self._derived(right)
            ]
            for modifier in modifiers:
                for head in heads:
                    cost = modifier.cost + head.cost + _pairing(modifier, head)
                    if cost < math.inf:
                        morphs = modifier.morphs + head.morphs
                        yield Division(morphs, head.word_class, cost, head.last)

    def _modifies(self, way: Division) -> bool:
        plural = way.last.kind == "irregular" and way.word_class == "N"
        return way.word_class in _MODIFIERS and (plural or not way.inflected)

    def _plausible(self, word: str, left: str, right: str) -> bool:
        """Whether both members are common enough in compounds for their length."""
        particle = left in self._sources.particles
        verb = particle and any(way.word_class == "V" for way in self.known.get(right, ()))
        modifier = math.inf if particle else self._modifiers[left]
        head = math.inf if verb else self._heads[right]
        suffix = any(affix.form == right for affix in self._affixes.get(("suffix", word[-1]), ()))
        if word in self._sources.undivided and (suffix or self._prefixed(word, left)):
            return False
        doubt = 3 if len(word) <= 7 or word in self._sources.undivided else 1
        needed = [doubt * _PROOF.get(len(member), 0) for member in (left, right)]
        return modifier >= needed[0] and head >= needed[1]

    def _prefixed(self, word: str, left: str) -> bool:
        """Whether the word starts with a prefix instead: be + stuur, not best + uur."""
        return any(
            left.startswith(prefix.form) and word[len(prefix.form) :] in self.known
            for prefix in self._affixes.get(("prefix", word[0]), ())
        )


def _families(sources: Sources) -> tuple[Counter[str], Counter[str]]:
    """In how many compounds each string is the modifier, and the head.

    Besides the known compounds, a word counts whose other member is a noun too long for chance.
    """
    modifiers = Counter(word[:at] for word, at in sources.compounds.items())
    heads = Counter(word[at:] for word, at in sources.compounds.items())
    nouns = {form for form, kind in sources.paradigms if kind == "N" and len(form) >= 6}
    for word in sources.words:
        for size in 3, 4:
            modifiers[word[:size]] += word[size:] in nouns
            heads[word[-size:]] += word[:-size] in nouns
    return modifiers, heads


def _alone(morph: ListedMorph) -> ListedMorph:
    return morph._replace(kind="stem")


def _pairing(modifier: Division, head: Division) -> float:
    """The cost of compounding two word classes."""
    if head.word_class == "Num":
        return 0.0 if modifier.word_class == "Num" else math.inf
    if head.word_class == "V" and modifier.word_class != "P":
        return math.inf if modifier.last.kind == "link" else 6.0
    if head.word_class not in _OPEN or modifier.last.name == "-en-.Num":
        return math.inf
    return {"N": 0.0, "P": 0.0}.get(modifier.word_class, 1.5) + (head.word_class == "A")


@cache
def _endings(suffix: ListedMorph) -> tuple[str, ...]:
    """The ways in which a suffix is spelled."""
    starts = {"D": ["t"], "J": ["tj", "pj", "etj"], "s": ["'s"], "e": ["ë"]}
    others = (start + suffix.form[1:] for start in starts.get(suffix.lexical[0], ()))
    return suffix.form, *others


def _bases(word: str, suffix: ListedMorph) -> list[str]:
    """Guesses at the word that `suffix` was put on, too many rather than too few."""
    guesses = set()
    for ending in _endings(suffix):
        if word.endswith(ending) and len(rest := word[: -len(ending)]) >= 2:
            guesses |= {*closed(rest), rest + "e", rest + "eer", rest[:-1] + "id"}
    return sorted(guess for guess in guesses if len(guess) >= 3 or suffix.kind != "suffix")


def closed(stem: str) -> list[str]:
    """How a stem might be written alone, given how it is written before a vowel."""
    alone = stem[:-1] + {"v": "f", "z": "s"}.get(stem[-1], stem[-1])
    long = [alone[:-1] + alone[-2:]] if alone[-2] in "aeou" else []
    return [*long, alone, stem[:-1], stem]
