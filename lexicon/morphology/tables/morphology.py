"""The morphology that a language's tables describe."""

from collections.abc import Sequence

from lattice.errors import LexchartError
from lexicon.model.parts import Part
from lexicon.morphology.interface import (
    Alphabet,
    Inflected,
    Morphology,
    Parse,
    Reading,
    compound_of,
)
from lexicon.morphology.morph import Symbols
from lexicon.morphology.tables.built_word import (
    category,
    fold,
    place,
    readings,
    sound,
    spell,
    unfold,
)
from lexicon.morphology.tables.inventory import Inventory
from lexicon.morphology.tables.lemmas import Lemmas
from lexicon.morphology.tables.parsing import Parser
from lexicon.morphology.tables.requests import Requests, resolve
from lexicon.morphology.tables.sublexicons import Item, compose
from lexicon.networks.trees import Entry


class TableMorphology(Inventory, Morphology):
    """The reader of a model's `morphology` part."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._parser = Parser(self)
        self._lemmas = Lemmas(self)
        self._requests = Requests(self, self._lemmas)

    def sublexicons(self, alphabet: Alphabet, lone_stems: bool = False) -> dict[str, list[Entry]]:
        """A stem alone is left to the stored words, unless `lone_stems` says that they lack it."""
        spoken = alphabet == "phones"
        joiner = self.sounds if spoken else self.spelling
        if joiner is None:
            raise LexchartError("this morphology has no sound rules; it can read letters only")
        items = [
            Item(morph, f"{morph.form}/{number}", morph.sounds if spoken else [morph.lexical])
            for number, morph in enumerate(self)
        ]
        return compose(items, self.joins, joiner, lone_stems)

    def realize(self, labels: Sequence[str]) -> Parse:
        if labels and "/" not in labels[0]:  # a compound of listed words
            return next(iter(self.parse("".join(labels), 1)), None) or compound_of(labels)
        morphs = [self.morph(int(label.rpartition("/")[2])) for label in labels if label]
        return Parse(*spell(self, morphs), category(morphs), readings(self, morphs)[0])

    def parse(self, word: str, limit: int = 20) -> list[Parse]:
        """Up to `limit` rows of morphs, each once for every set of features that it may have."""
        words = [
            Parse(*place(morphs, surfaces), category(morphs), features)
            for morphs, surfaces in self._parser.parse(word, limit)
            for features in readings(self, morphs)
        ]
        return list(dict.fromkeys(words))

    def pronounce(self, word: str) -> list[Symbols]:
        listed = [morph for morph in self.find(word) if morph.is_stem and morph.sounds]
        if listed:
            return list(listed[0].sounds)
        best = next(self._parser.parse(word, limit=1, spoken=True), None)
        return sound(self, best.morphs) if best else []

    def pronounce_morphs(self, forms: Sequence[str]) -> list[Symbols]:
        return sound(self, resolve(self, forms))

    def inflect(
        self, stem: str, word_class: str, pronunciations: Sequence[Sequence[str]] = ()
    ) -> list[Inflected]:
        word_class = self.word_class(word_class)
        # Pronunciations are of the whole stem, so it is not taken for a compound.
        listed = [base for base in self._lemmas.bases(fold(stem), word_class) if len(base) == 1]
        head = listed[0][0] if listed else next(self._lemmas.guesses(fold(stem), word_class))
        if pronunciations:
            head = head._replace(sounds=tuple(tuple(phones) for phones in pronunciations))
        forms: dict[str, Inflected] = {}
        for cell in self._lemmas.cells([head], word_class):
            text, spans = unfold(*place(cell.morphs, cell.surfaces), stem)
            if cell.is_usual and text not in forms:
                spoken = sound(self, cell.morphs)
                forms[text] = Inflected(text, spoken, spans, cell.features, cell.cost)
        return list(forms.values())

    def generate(self, analysis: str) -> list[str]:
        """The spellings of `city+N+Pl`, or of `un+happy+A+Comp`; none if it names no form."""
        return self._requests.generate(analysis)

    def word_class(self, name: str) -> str:
        """The class that a user means by `V`, `v` or `verb`."""
        return self._requests.word_class(name)

    def look_up(self, word: str) -> list[Reading]:
        return self._lemmas.readings(word)

    def lemma(self, parse: Parse, endings: int) -> str:
        return self._requests.lemma_for(parse, endings)

    def analysis(self, parse: Parse) -> str:
        return self._requests.request_for(parse.text, parse.lemma, parse.category, parse.features)
