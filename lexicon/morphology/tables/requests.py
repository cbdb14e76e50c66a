"""Requests such as `city+N+Pl`: which words one asks for, and which one asks for a word.

The tag `Var` asks for the variants, which `analyze` accepts and `generate` otherwise leaves out:
*travelled*, *catched*.
"""

from collections.abc import Sequence
from functools import lru_cache

from lattice.errors import LexchartError
from lexicon.morphology.interface import Parse, Span, join_fields, split_fields
from lexicon.morphology.morph import MAX_LETTERS, ListedMorph
from lexicon.morphology.tables.built_word import fold, place, tags, unfold
from lexicon.morphology.tables.inventory import Inventory
from lexicon.morphology.tables.lemmas import CITED, Lemmas
from lexicon.morphology.tables.paradigms import Cell, Tags

VARIANT = "Var"
_CLASS_NAMES = {"noun": "N", "verb": "V", "adjective": "A", "adj": "A", "adverb": "Adv"}


class Requests:
    def __init__(self, inventory: Inventory, lemmas: Lemmas) -> None:
        self._inventory, self._lemmas = inventory, lemmas
        self._classes = {word_class.casefold(): word_class for word_class in inventory.word_classes}
        self._cells = lru_cache(1 << 10)(self._find_cells)

    def generate(self, analysis: str) -> list[str]:
        fields = [field.strip() for field in split_fields(analysis)]
        places = range(1, len(fields))
        # A class in another spelling comes second, since it may be a morph: pro+noun+N+Pl.
        classes = [n for n in places if fields[n] in self._inventory.word_classes]
        classes += [n for n in reversed(places) if self._class_named(fields[n])]
        if not classes or not all(fields):
            return []
        forms, (name, *wanted) = tuple(fields[: classes[0]]), fields[classes[0] :]
        word_class, asked = self.word_class(name), _plain(tuple(wanted))
        if asked >= (variant := _plain((VARIANT,))):
            return self._variants(forms, word_class, asked - variant)
        return self._usual(forms, word_class, asked)

    def request_for(self, word: str, lemma: str, word_class: str, features: Tags) -> str:
        """The request that gives `word` back, if any does, capitals apart."""
        request = join_fields([lemma, word_class, *features])
        is_lemma = word == lemma and (self._is_bare(word_class, features) or features == CITED)
        if is_lemma or len(word) > MAX_LETTERS or self._gives(word, lemma, word_class, features):
            return request
        return f"{request}+{VARIANT}"

    def lemma_for(self, parse: Parse, endings: int) -> str:
        """The lemma of a word whose last `endings` morphs are inflections."""
        word, word_class, features = parse.text, parse.category, parse.features
        if (
            not endings
            and self._is_bare(word_class, features)
            and word_class not in self._inventory.infinitives
        ):
            return word
        *before, (form, start, end) = parse.morphs[: len(parse.morphs) - endings]
        circumfixes = self._inventory.circumfixes if "PastPart" in features else ()
        front = "".join(word[a:b] for each, a, b in before if each not in circumfixes)
        heads = [*self._lemmas.lemmas_of(form, word_class), form]
        if not self._inventory.infinitives:
            return front + heads[0]
        heads.append(word[start:end])
        fitting = (head for head in heads if self._gives(word, front + head, word_class, features))
        return front + next(fitting, heads[0])

    def word_class(self, name: str) -> str:
        """The class that a user means by `V`, `v` or `verb`."""
        found = self._class_named(name)
        if found is None:
            raise LexchartError(
                f"{name[:40]!r} is no word class; use noun, verb, adjective, "
                f"or one of {', '.join(self._inventory.word_classes)}"
            )
        return found

    def _class_named(self, name: str) -> str | None:
        return self._classes.get(_CLASS_NAMES.get(name.casefold(), name).casefold())

    def _is_bare(self, word_class: str, features: Tags) -> bool:
        return _plain(features) <= _plain(tags(self._inventory.bare_features(word_class)))

    def _gives(self, word: str, lemma: str, word_class: str, features: Tags) -> bool:
        return fold(word) in map(fold, self._usual((lemma,), word_class, _plain(features)))

    def _usual(self, forms: tuple[str, ...], word_class: str, asked: frozenset[str]) -> list[str]:
        cells, attested = self._cells(forms, word_class), self._attested(forms, word_class, asked)
        usual = [cell for cell in cells if cell.is_usual]
        if attested:  # Text may prefer another ending: acties. Another spelling stays a variant.
            known = {cell.morphs for cell in usual}
            usual[:0] = [c for c in cells if c.text in attested and c.morphs not in known]
        return self._spelled(usual, forms, word_class, asked) or attested

    def _variants(
        self, forms: tuple[str, ...], word_class: str, asked: frozenset[str]
    ) -> list[str]:
        usual = self._usual(forms, word_class, asked)
        words = self._attested(forms, word_class, asked)
        words += self._spelled(self._cells(forms, word_class), forms, word_class, asked)
        if len(forms) == 1 and set(words) <= set(usual) and not self._is_listed(usual):
            guesses = self._lemmas.guesses(fold(forms[0]), word_class)
            cells = [cell for stem in guesses for cell in self._lemmas.cells([stem], word_class)]
            words += self._spelled(cells, forms, word_class, asked)
        return [word for word in dict.fromkeys(words) if word not in usual]

    def _is_listed(self, words: Sequence[str]) -> bool:
        return any(self._lemmas.readings(fold(word)) for word in words)

    def _find_cells(self, forms: tuple[str, ...], word_class: str) -> list[Cell]:
        lemmas = self._lemmas
        *front, head = resolve(self._inventory, [fold(form) for form in forms], word_class)
        if bases := lemmas.bases(head.form, word_class) if head.is_stem else [[head]]:
            return [cell for base in bases for cell in lemmas.cells([*front, *base], word_class)]
        guesses = lemmas.guesses(head.form, word_class)
        cells = list(lemmas.cells([*front, next(guesses)], word_class))
        # A later guess gives what the first has no form for, as the past of a strong verb.
        for stem in guesses if self._inventory.infinitives else ():
            known = {cell.features for cell in cells}
            if lemmas.paradigms.features(word_class, stem.continuation) - known:
                more = lemmas.cells([*front, stem], word_class)
                cells += [cell for cell in more if cell.features not in known]
        return cells

    def _spelled(
        self, cells: Sequence[Cell], forms: Sequence[str], word_class: str, asked: frozenset[str]
    ) -> list[str]:
        fitting = [cell for cell in cells if self._fits(cell.features, word_class, asked)]
        if all(form.isalpha() and form.islower() for form in forms):
            return list({cell.text: None for cell in fitting})
        if len(forms) > 1:
            return list({unfold(*place(c.morphs, c.surfaces), *forms)[0]: None for c in fitting})
        whole = (unfold(c.text, [Span(fold(forms[0]), 0, len(c.text))], *forms) for c in fitting)
        return list({text: None for text, _ in whole})

    def _attested(self, forms: Sequence[str], word_class: str, asked: frozenset[str]) -> list[str]:
        rows = self._inventory.attested_forms(forms[0]) if len(forms) == 1 else []
        own = [row for row in rows if row.category == word_class]
        return [row.form for row in own if self._fits(row.features, word_class, asked)]

    def _fits(self, features: Tags, word_class: str, asked: frozenset[str]) -> bool:
        """Whether these are the wanted tags. Those of the bare word, as Sg, may be left out."""
        own = _plain(features)
        bare = self._inventory.bare_features(word_class)
        return asked == own or (asked < own and own - asked <= _plain(tags(bare)))


@lru_cache(1 << 10)
def _plain(features: Tags) -> frozenset[str]:
    """PRES-PART, PresPart and prespart are one tag."""
    return frozenset(tag.replace("-", "").casefold() for tag in features)


def resolve(inventory: Inventory, forms: Sequence[str], word_class: str = "") -> list[ListedMorph]:
    """A morph for each underlying form, chosen by its place; the last is of `word_class`."""
    morphs: list[ListedMorph] = []
    for number, form in enumerate(forms, 1):
        found = inventory.find(form)
        last = number == len(forms)
        if morphs and morphs[-1].kind != "prefix":
            affixes = [m for m in found if not m.starts_afresh]
        else:
            # `over` is the stem of over+s, and the prefix of over+sleep.
            following = [] if last else inventory.find(forms[number])
            is_ending = number + 1 == len(forms) and any(m.kind == "inflection" for m in following)
            affixes = [] if last or is_ending else [m for m in found if m.kind == "prefix"]
        choices = affixes or [m for m in found if m.is_stem] or found
        if last and word_class:
            choices = [m for m in choices if m.gives == word_class and m.kind != "irregular"]
        own_class = word_class if last else ""
        morphs.append(
            choices[0] if choices else ListedMorph(form, "stem", own_class, own_class, form)
        )
    return morphs
