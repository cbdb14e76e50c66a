"""The morphs of complex English stems.

Wiktionary divides a word by its history (*moon* + *th*), and by any sense that it has (*be* + *er*,
one who is). For an everyday word a step is kept only while it is still felt: it joins a listed
affix, or two stems, and the base is still a word that can be seen and heard in it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from wordfreq import zipf_frequency

from lexicon.morphology.morph import ListedMorph, Symbols
from lexicon.morphology.tables.guessing import shared_letters
from lexicon.morphology.tables.joiner import Joiner
from scripts.learn.english.sources import WORD, Sources

# In Zipf units, by which a word may be commoner than its base; a long base is seldom an accident.
_OUTGROWN = {2: 0.0, 3: 0.3, 4: 0.8, 5: 1.3}
_MOST_OUTGROWN = 2.2
_UNLISTED_SUFFIXES = ("th", "tion", "ition", "ty", "ure", "ual", "ency", "ancy", "ern", "ar", "ior")
_SHORT_BASES = ("do", "go", "be", "up", "in", "on", "no", "my", "to")
_BORROWED_PREFIXES = (
    "re", "de", "dis", "in", "im", "en", "be", "con", "com", "per", "pro", "pre", "sub", "trans",
    "inter", "para",
)  # fmt: skip
_VOWELS = "AEIOU"


class _Step(NamedTuple):
    first: str
    second: str
    kind: str  # prefix, suffix or compound


class Parts:
    def __init__(
        self,
        sources: Sources,
        stems: Sequence[ListedMorph],
        affixes: Sequence[ListedMorph],
        sounds: Mapping[str, Collection[Symbols]],
        spelling: Joiner,
    ) -> None:
        self._sources, self._sounds, self._spelling = sources, sounds, spelling
        self._stems: dict[str, list[ListedMorph]] = defaultdict(list)
        for stem in stems:
            self._stems[stem.form].append(stem)
        self._affixes: dict[tuple[str, str], list[ListedMorph]] = defaultdict(list)
        for affix in affixes:
            if affix.kind != "inflection" or affix.form in ("ed", "ing"):
                self._affixes[affix.form, affix.kind.replace("inflection", "suffix")].append(affix)
        self._named: dict[str, set[str]] = defaultdict(set)
        for step in sources.derivations:
            self._named[step.word] |= {step.base, step.affix}
        self._common_words = {paradigm.lemma for paradigm in sources.paradigms}
        tokens = [token for token in sources.tokens if token.is_standard]
        counts = Counter(token.form for token in tokens if token.word_class != "Name")
        self._text_words = {form for form, count in counts.items() if count > 2}
        self._common_words |= self._text_words
        self.felt = cache(self._felt)

    def _felt(self, word: str) -> tuple[str, ...]:
        """The morphs of an everyday word; the word alone if it is simple."""
        named = {*self._named[word], *self._sources.segmented.get(word, ())}
        ranked = []
        for step in self._steps(word):
            is_named = {step.first, step.second} <= named or (
                step.kind != "compound" and self._affix(step) in named and len(named) > 2
            )
            if self._is_felt(word, step, is_named):
                ranked.append((is_named, step.kind == "suffix", self._support(step), step))
        if not ranked:
            return (word,)
        first, second, kind = max(ranked)[-1]
        left = (first,) if kind == "prefix" else self.felt(first)
        return left + ((second,) if kind == "suffix" else self.felt(second))

    def _steps(self, word: str) -> Iterator[_Step]:
        for cut in range(2, len(word)):
            left, right = word[:cut], word[cut:]
            if (left, "prefix") in self._affixes and right in self._stems:
                yield _Step(left, right, "prefix")
            if (right, "suffix") in self._affixes or right in _UNLISTED_SUFFIXES:
                guesses = {left, left + "e", left[:-1], left[:-1] + "y", left + "y", left + "le"}
                guesses |= {left[:-2], left[:-2] + "le", left[:-2] + "y", *self._named[word]}
                bases = (base for base in sorted(guesses) if base in self._stems)
                yield from (_Step(base, right, "suffix") for base in bases if len(base) < len(word))
            elif left in self._stems and right in self._stems:
                yield _Step(left, right, "compound")

    def _is_felt(self, word: str, step: _Step, is_named: bool) -> bool:
        if not (is_named or word in self._common_words or step.second in ("ed", "ing", "ly")):
            return False
        if step.kind == "compound":
            members = (self._is_member(base, word, is_named) for base in _bases(step))
            return all(members)
        (base,) = _bases(step)
        affixes = self._affixes.get((self._affix(step), step.kind), [])
        fitting = [affix for affix in affixes if is_named or self._joins(base, affix, word)]
        if step.kind == "prefix":
            # After Hay (2001): a word that is commoner than its base is no longer parsed.
            most = 0.0 if step.first in _BORROWED_PREFIXES else _most_outgrown(base, is_named)
            return bool(fitting) and _outgrown(base, word) < most and self._is_heard(base, word)
        if _outgrown(base, word) > _most_outgrown(base, is_named):
            return False
        is_spelled = any(self._spells(base, affix, word) for affix in fitting)
        if any(affix.level > 1 for affix in fitting):
            return is_spelled and self._is_heard(base, word)
        if is_named:
            return is_spelled or (
                len(base) > 3 and shared_letters(base, word) >= max(len(base) - 3, 3)
            )
        return is_spelled and len(base) > 5

    def _is_member(self, base: str, word: str, is_named: bool) -> bool:
        is_free = base in self._text_words or (len(base) > 3 and (is_named or _zipf(base) > 4))
        is_word = is_free and base not in _BORROWED_PREFIXES
        is_near = _outgrown(base, word) <= _most_outgrown(base, is_named)
        return is_word and is_near and self._is_heard(base, word)

    def _joins(self, base: str, affix: ListedMorph, word: str) -> bool:
        """Whether the affix takes a main class of the base, and gives one of the word."""
        takes = any(s.category == affix.takes and s.share > 0.15 for s in self._stems[base])
        gives = any(stem.category == affix.gives for stem in self._stems[word])
        return takes and (gives or affix.kind == "inflection")

    def _spells(self, base: str, suffix: ListedMorph, word: str) -> bool:
        lexical = self._stems[base][0].lexical
        ways = self._spelling.join([([lexical], True), ([suffix.lexical], False)])
        return word in ("".join(stem + ending) for stem, ending in ways)

    def _is_heard(self, base: str, word: str) -> bool:
        """Whether the word keeps its base's sounds. In a long base a vowel may be reduced."""
        inner = [_outline(phones, len(base) > 4) for phones in self._sounds.get(base, ())]
        outer = [_outline((*phones, "."), len(base) > 4) for phones in self._sounds.get(word, ())]
        return not (inner and outer) or any(part in whole for part in inner for whole in outer)

    def _support(self, step: _Step) -> float:
        return min(_zipf(base) + len(base) / 2 for base in _bases(step))

    @staticmethod
    def _affix(step: _Step) -> str:
        return step.first if step.kind == "prefix" else step.second


def historical_parts(sources: Sources) -> dict[str, tuple[str, ...]]:
    """As the sources have them: from the segmented list, or else by chaining derivations."""
    steps = {step.word: step for step in sources.derivations if len(step.base) < len(step.word)}

    def parts(word: str) -> tuple[str, ...]:
        if morphs := sources.segmented.get(word):
            is_complex = len(morphs) > 1 and WORD.fullmatch("".join(morphs).lower())
            return tuple(morph.lower() for morph in morphs) if is_complex else ()
        if step := steps.get(word):
            base = parts(step.base) or (step.base,)
            return (step.affix, *base) if step.kind == "prefix" else (*base, step.affix)
        return ()

    return {word: parts(word) for word in (*steps, *sources.segmented)}


def _bases(step: _Step) -> tuple[str, ...]:
    return {"prefix": step[1:2], "suffix": step[:1], "compound": step[:2]}[step.kind]


def _outgrown(base: str, word: str) -> float:
    return _zipf(word) - _zipf(base) if len(base) > 2 or base in _SHORT_BASES else math.inf


def _most_outgrown(base: str, is_named: bool) -> float:
    return _OUTGROWN.get(len(base) + is_named, _MOST_OUTGROWN)


@cache
def _zipf(form: str) -> float:
    return float(zipf_frequency(form, "en"))


def _outline(phones: Symbols, reduced: bool) -> str:
    """ER counts as a vowel and an R, and the vowels of *happy* and *happily* as one."""
    spelled = " ".join(phones).replace("ER", "AH R").replace("AO", "AA").split()
    if len(spelled) > 2 and spelled[-1] == "IY":
        spelled.pop()
    if reduced:
        return " ".join(phone for phone in spelled if phone[0] not in _VOWELS)
    return " ".join(spelled)
