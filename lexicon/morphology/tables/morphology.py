"""The morphology that a language's tables describe."""

from collections.abc import Sequence

from lattice.errors import LexchartError
from lexicon.model.parts import Part
from lexicon.morphology import interface
from lexicon.morphology.interface import Alphabet, Inflected, Parse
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
from lexicon.morphology.tables.paradigms import fits, paradigm, resolve, stem_for
from lexicon.morphology.tables.parsing import Parser
from lexicon.morphology.tables.sublexicons import Item, compose
from lexicon.networks.trees import Entry

_CLASS_NAMES = {"noun": "N", "verb": "V", "adjective": "A", "adj": "A", "adverb": "Adv"}


class TableMorphology(Inventory, interface.Morphology):
    """The reader of a model's `morphology` part."""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self._parser = Parser(self)
        self._classes = {word_class.casefold(): word_class for word_class in self.word_classes}

    def sublexicons(self, alphabet: Alphabet) -> dict[str, list[Entry]]:
        spoken = alphabet == "phones"
        joiner = self.sounds if spoken else self.spelling
        if joiner is None:
            raise LexchartError("this morphology has no sound rules; it can read letters only")
        items = [
            Item(morph, f"{morph.form}/{number}", morph.sounds if spoken else [morph.lexical])
            for number, morph in enumerate(self)
        ]
        return compose(items, self.joins, joiner)

    def realize(self, labels: Sequence[str]) -> Parse:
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
        head = stem_for(self, fold(stem), word_class)[0]
        if pronunciations:
            head = head._replace(sounds=tuple(tuple(phones) for phones in pronunciations))
        forms: dict[str, Inflected] = {}
        for morphs, features, cost in paradigm(self, [head], word_class):
            text, spans = unfold(*spell(self, morphs), stem)
            if text not in forms:
                forms[text] = Inflected(text, sound(self, morphs), spans, features, cost)
        return list(forms.values())

    def generate(self, analysis: str) -> list[str]:
        """The spellings of `city+N+Pl`, or of `un+happy+A+Comp`; none if it names no form."""
        fields = [field.strip() for field in analysis.split("+")]
        places = range(1, len(fields))
        # A class in another spelling comes second, since it may be a morph: pro+noun+N+Pl.
        classes = [n for n in places if fields[n] in self.word_classes]
        classes += [n for n in reversed(places) if self._class_named(fields[n])]
        if not classes or not all(fields):
            return []
        forms, (name, *wanted) = fields[: classes[0]], fields[classes[0] :]
        word_class = self.word_class(name)
        *front, head = resolve(self, [fold(form) for form in forms], word_class)
        heads = stem_for(self, head.form, word_class) if head.is_stem else [head]
        cells = [cell for head in heads for cell in paradigm(self, [*front, head], word_class)]
        fitting = [cell for cell in cells if fits(self, cell, word_class, wanted)]
        spelled = (unfold(*spell(self, cell.morphs), *forms) for cell in fitting)
        return list(dict.fromkeys(text for text, _ in spelled))

    def word_class(self, name: str) -> str:
        """The class that a user means by `V`, `v` or `verb`."""
        found = self._class_named(name)
        if found is None:
            raise LexchartError(
                f"{name[:40]!r} is no word class; use noun, verb, adjective, "
                f"or one of {', '.join(self.word_classes)}"
            )
        return found

    def _class_named(self, name: str) -> str | None:
        return self._classes.get(_CLASS_NAMES.get(name.casefold(), name).casefold())


Morphology = TableMorphology
