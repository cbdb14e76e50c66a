"""A compiled grammar: look-up in both directions, and a word's morphs and tags.

The part is one transducer, from analyses above to words below, with a mark after every morph.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from lexicon.model.parts import Part
from lexicon.morphology.interface import PIECE, Alphabet, Morphology, Parse, Span
from lexicon.morphology.lexc.marks import is_tag, read_mark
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
        return self._up.look_up(words)

    def generate_all(self, analyses: Sequence[str]) -> list[tuple[str, ...]]:
        """The words for each analysis, unranked."""
        return self._down.look_up(analyses)

    def generate_rows(self, analyses: Sequence[str]) -> tuple[str, list[int]]:
        return self._down.rows(analyses)

    def generate(self, analysis: str) -> list[str]:
        return list(self.generate_all([analysis])[0])

    def sublexicons(self, alphabet: Alphabet) -> dict[str, list[Entry]]:
        """Flags are obeyed unless that takes too many entries."""
        from lexicon.morphology.lexc.sublexicons import Pieces

        pieces, spoken = Pieces(self._transducer.automaton()), alphabet == "phones"
        return pieces.sublexicons(spoken, True) or pieces.sublexicons(spoken, False) or {}

    def parse(self, word: str) -> list[Parse]:
        """One parse for each analysis of a word, the lightest first."""
        places = [n for n, letter in enumerate(word) if letter != " " or not self._drops_spaces]
        read = "".join(word[place] for place in places)
        # A space that is dropped stays with the phone before it.
        offsets = [0, *places[1:], len(word)]
        uppers, symbols = self._transducer.arcs["upper"], self._transducer.symbols
        parses = []
        for path in self._up.paths(read):
            named = [(symbols[uppers[arc]], position) for arc, position in path]
            steps = [(read[at] if name == SAME else name, offsets[at]) for name, at in named]
            parses.append(self._parse(word, steps))
        best: dict[str, Parse] = {}
        for parse in sorted(parses, key=lambda each: (each.weight, len(each.morphs))):
            best.setdefault(parse.analysis, parse)
        return list(best.values())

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
                if position > start:
                    morphs.append(Span(form or text[start:position], start, position))
            elif symbol and symbol not in self._flags:
                uppers.append(spelling(symbol))
        # What a rule adds at the very end belongs to the last morph.
        morphs[-1:] = [morphs[-1]._replace(end=len(text)) if morphs else Span(text, 0, len(text))]

        stem = next((place for place, symbol in enumerate(uppers) if not is_tag(symbol)), 0)
        before, after = (
            [symbol.strip(_TAG_PUNCTUATION) for symbol in part if is_tag(symbol)]
            for part in (uppers[:stem], uppers[stem:])
        )
        category, features = "".join(after[:1]), (*before, *after[1:])
        # A compound has tags between its members. Its lemma ends with the last of them.
        lemma = "".join(symbol for symbol in uppers if not is_tag(symbol)).strip("+")
        return Parse(text, tuple(morphs), category, features, "".join(uppers), weight, lemma)
