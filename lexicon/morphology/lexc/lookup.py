"""A compiled grammar: look-up in both directions, and a word's morphs and tags.

The part is one transducer, from analyses above to words below, with a mark after every morph.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from unicodedata import combining, is_normalized

from lexicon.model.parts import Part
from lexicon.morphology.interface import PIECE, Alphabet, Morphology, Parse, Span
from lexicon.morphology.lexc.accents import Spelling, composed, respelled, spellings
from lexicon.morphology.lexc.marks import ends_morph, is_tag, read_mark
from lexicon.morphology.lexc.steps import spelling
from lexicon.morphology.lexc.walk import Walker
from lexicon.networks.trees import Entry
from lexicon.rules.flags import flags_among
from lexicon.rules.relation import MARK, SAME
from lexicon.rules.transducer import Transducer

_TAG_PUNCTUATION = "+<>[]"


class Grammar(Morphology):
    """The reader of a `grammar` part. A word's category is the first tag after its stem."""

    def __init__(self, part: Part) -> None:
        self._transducer = Transducer(part)
        self._is_spoken = bool(part.meta["arpabet"])
        self._flags = flags_among(self._transducer.symbols)
        self._marks = {s: read_mark(s) for s in self._transducer.symbols if s.startswith(MARK)}
        self._characters = frozenset(
            "".join(s for s in self._transducer.symbols if s not in self._marks)
        )
        self._has_accents = any(map(combining, self._characters))
        self._drops_spaces = self._is_spoken and " " not in self._transducer.symbols

    @cached_property
    def _up(self) -> Walker:
        return Walker(self._transducer, read="lower", write="upper")

    @cached_property
    def _down(self) -> Walker:
        return Walker(self._transducer, read="upper", write="lower")

    def analyze_all(self, words: Sequence[str]) -> list[tuple[str, ...]]:
        """The analyses of each word, unranked."""
        if self._drops_spaces:
            words = [word.replace(" ", "") for word in words]
        return self._look_up(self._up, words)

    def generate_all(self, analyses: Sequence[str]) -> list[tuple[str, ...]]:
        """The words for each analysis, unranked."""
        return self._look_up(self._down, analyses)

    def generate_rows(self, analyses: Sequence[str]) -> tuple[str, list[int]]:
        return super().generate_rows(analyses) if self._has_accents else self._down.rows(analyses)

    def generate(self, analysis: str) -> list[str]:
        return list(self.generate_all([analysis])[0])

    def sublexicons(self, alphabet: Alphabet) -> dict[str, list[Entry]]:
        """Flags are obeyed unless that takes too many entries."""
        from lexicon.morphology.lexc.sublexicons import Pieces

        pieces, spoken = Pieces(composed(self._transducer.automaton())), alphabet == "phones"
        return pieces.sublexicons(spoken, True) or pieces.sublexicons(spoken, False) or {}

    def parse(self, word: str) -> list[Parse]:
        """One parse for each analysis of a word, the lightest first.

        As for `hfst-proc`, a capital may stand for a small letter, but not the other way round.
        """
        places = [n for n, letter in enumerate(word) if letter != " " or not self._drops_spaces]
        read = "".join(word[place] for place in places)
        # A space that is dropped stays with the phone before it.
        offsets = [0, *places[1:], len(word)]
        parses = [
            self._parse(word, [(name, offsets[given[at]]) for name, at in steps])
            for cased in ([read] if self._is_spoken else _cases(read))
            for text, given in self._spellings(cased)
            for steps in self._paths(text)
        ]
        best: dict[str, Parse] = {}
        for parse in sorted(parses, key=lambda each: (each.weight, len(each.morphs))):
            best.setdefault(parse.analysis, parse)
        return list(best.values())

    def _paths(self, text: str) -> Iterator[list[tuple[str, int]]]:
        uppers, symbols = self._transducer.arcs["upper"], self._transducer.symbols
        for path in self._up.paths(text):
            named = [(symbols[uppers[arc]], position) for arc, position in path]
            yield [(text[at] if name == SAME else name, at) for name, at in named]

    def _spellings(self, text: str) -> Iterable[Spelling]:
        if self._has_accents or not is_normalized("NFC", text):
            return spellings(text, self._characters)
        return [(text, list(range(len(text) + 1)))]

    def _look_up(self, walker: Walker, texts: Sequence[str]) -> list[tuple[str, ...]]:
        found = walker.look_up(texts)
        if self._has_accents and (odd := respelled(texts, self._characters)):
            results = iter(walker.look_up([*chain(*odd.values())]))
            for place, ways in odd.items():
                found[place] = tuple(dict.fromkeys(chain(*islice(results, len(ways)))))
        return found

    def realize(self, labels: Sequence[str]) -> Parse:
        """The word for the labels of a path through the search network.

        Where the lower side is ARPAbet, the text is the analysis, and every morph spans all of it.
        """
        text, steps = "", []
        for label in labels:
            lower, *uppers = label.split(PIECE)
            text += lower
            steps += [(upper, len(text)) for upper in uppers]
        parse = self._parse(text, steps)
        if not self._is_spoken:
            return parse
        morphs = tuple(Span(morph.form, 0, len(parse.analysis)) for morph in parse.morphs)
        return parse._replace(text=parse.analysis, morphs=morphs)

    def _parse(self, text: str, steps: Iterable[tuple[str, int]]) -> Parse:
        """`steps` are a path's upper symbols, each with how much of the text lies before it."""
        morphs: list[Span] = []
        uppers: list[str] = []
        weight = 0.0
        for symbol, position in steps:
            if symbol in self._marks:
                form, more = self._marks[symbol]
                weight += more
                start = morphs[-1].end if morphs else 0
                if position > start and ends_morph(symbol):
                    morphs.append(Span(form or text[start:position], start, position))
            elif symbol and symbol not in self._flags:
                uppers.append(spelling(symbol))
        lemma = "".join(symbol for symbol in uppers if not is_tag(symbol)).strip("+")
        # What a rule adds at the very end belongs to the last morph. AT&T text marks no morphs.
        morphs[-1:] = [
            morphs[-1]._replace(end=len(text)) if morphs else Span(lemma or text, 0, len(text))
        ]

        stem = next((place for place, symbol in enumerate(uppers) if not is_tag(symbol)), 0)
        before, after = (
            [symbol.strip(_TAG_PUNCTUATION) for symbol in part if is_tag(symbol)]
            for part in (uppers[:stem], uppers[stem:])
        )
        category, features = "".join(after[:1]), (*before, *after[1:])
        return Parse(text, tuple(morphs), category, features, "".join(uppers), weight, lemma)


def _cases(word: str) -> list[str]:
    """The word as it is written, and then with fewer capitals, letter for letter."""
    lower = "".join(letter.lower()[0] for letter in word)
    shouted = [word[:1] + lower[1:], lower] if word.isupper() else []
    # Turkish and its kin have a dotless small letter for I.
    first = [lower[:1] + word[1:], *(["ı" + word[1:]] if word[:1] == "I" else [])]
    dotless = ["".join("ı" if a == "I" else b for a, b in zip(word, lower, strict=True))]
    return list(dict.fromkeys([word, *first, *shouted, *(dotless if shouted else [])]))
