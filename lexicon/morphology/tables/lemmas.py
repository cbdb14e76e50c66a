"""Between words and lemmas: what a word is a form of, and which forms a lemma has.

A lemma is the infinitive where a class has one, and else the bare stem. The readings of a word are
weighed by how often running text has each, and then by the frequencies of their stems.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from lexicon.morphology.interface import Reading
from lexicon.morphology.morph import NAME, AttestedWord, ListedMorph
from lexicon.morphology.tables.inventory import INFINITIVE, Inventory
from lexicon.morphology.tables.paradigms import Cell, Paradigms, Tags

CITED = (INFINITIVE,)
_SHORTEST_MEMBER = 3  # of a compound whose head decides how it inflects
_MOST_GUESSES = 12
# Shares of a stem's frequency: for an inflected form, and for one that `generate` would not give.
_INFLECTED, _VARIANT = 1 / 3, 1 / 200
_CONVERTED = 1 / 20  # and for a stem that is a form of another: a *breaking*
_LONGEST_FRONT = 24
_LONGEST_WHOLE = 5  # a rare stem this short is taken to be simple
_MOST_OF_A_NAME = 0.5  # the share that the common classes may have of a name's frequency
PARTICLE, NOUN, ADJECTIVE = "P", "N", "A"
_HEADS = (NOUN, ADJECTIVE)


class Lemmas:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory, self.paradigms = inventory, Paradigms(inventory)
        self._paradigm = lru_cache(1 << 12)(self._find_paradigm)

    def lemma_of(self, stem: ListedMorph) -> str:
        cells = self._paradigm(stem) if stem.category in self._inventory.infinitives else ()
        return next((c.text for c in cells if c.is_usual and c.features == CITED), stem.form)

    def lemmas_of(self, form: str, word_class: str) -> list[str]:
        """What a stem's lemma may be, the likeliest first; none where it is the stem itself."""
        if word_class not in self._inventory.infinitives:
            return []
        found = [m for m in self._inventory.find(form) if m.kind == "stem"]
        listed = [self.lemma_of(stem) for stem in found if stem.category == word_class]
        return listed or self._inventory.guesser.lemmas(form, word_class)

    def readings(self, word: str) -> list[Reading]:
        """`word` is in lower case, or has the capital of a name. The likeliest comes first."""
        if word != word.lower():
            return self._names(word)
        found = self._own_readings(word) or self._attested_names(word.capitalize())
        if self._inventory.links:
            compounds = self._compound_readings(word, particles_only=bool(found))
            others = {reading[:3]: reading for reading in compounds}
            for place, reading in enumerate(found):
                if (same := others.pop(reading[:3], None)) and not reading.pieces:
                    found[place] = reading._replace(pieces=same.pieces)
            found += others.values()
        return sorted(found, key=lambda reading: -reading.weight)

    def _own_readings(self, word: str) -> list[Reading]:
        stems, attested = self._stems_of(word), self._inventory.attested(word)
        if not (attested or any(map(self._is_everyday, stems))):
            return []
        cells = [
            (stem, cell) for stem in stems for cell in self._paradigm(stem) if cell.text == word
        ]
        if not (attested or any(cell.is_usual and self._is_everyday(s) for s, cell in cells)):
            return []
        weights = [stem.frequency * self._share(stem, cell) for stem, cell in cells]
        found: dict[tuple[str, str, Tags], Reading] = {}
        for weight, (stem, cell) in sorted(zip(weights, cells, strict=True), key=lambda w: -w[0]):
            # All that the stems' frequencies say counts for as much as one sighting.
            reading = self._reading(stem, cell, weight / sum(weights))
            found.setdefault((reading.lemma, reading.category, reading.features), reading)
        for row in attested:
            key = row.lemma, row.category, row.features
            known = found.get(key) or _unlisted(row)
            found[key] = known._replace(weight=known.weight + row.sightings)
        return list(found.values())

    def _attested_names(self, word: str) -> list[Reading]:
        rows = [row for row in self._inventory.attested(word) if row.category == NAME]
        return [_unlisted(row)._replace(weight=row.sightings) for row in rows]

    def _names(self, word: str) -> list[Reading]:
        """A noun counts too if text never has it in lower case, and it leaves most of its share."""
        if attested := self._attested_names(word):
            return attested
        lower, found = word.lower(), {}
        for reading in () if self._inventory.attested(lower) else self._own_readings(lower):
            stems = [
                morph for morph in self._inventory.find(reading.lemma.lower()) if morph.is_stem
            ]
            common = sum(stem.share for stem in stems if stem.category != NAME)
            if common > _MOST_OF_A_NAME or not lower.startswith(reading.lemma.lower()):
                return []
            if reading.category in (NAME, NOUN) and NAME in self._inventory.word_classes:
                features = tuple(tag for tag in reading.features if tag != "Sg")
                found[features] = Reading(reading.lemma, NAME, features, 100.0, False, (), ())
        return list(found.values())

    def _share(self, stem: ListedMorph, cell: Cell) -> float:
        if not cell.is_usual:
            return _VARIANT
        if cell.text != stem.form:
            return _INFLECTED
        last = self._inventory.find(stem.parts[-1]) if stem.parts else ()
        is_inflected = any(morph.kind == "inflection" for morph in last)
        is_participle = stem.category == ADJECTIVE and any(
            morph.stem and morph.category != ADJECTIVE for morph in self._inventory.find(stem.form)
        )
        return _CONVERTED if is_inflected or is_participle else 1.0

    def _compound_readings(self, word: str, particles_only: bool) -> list[Reading]:
        """Those of the longest head that follows a particle, or else a known word."""
        for cut in range(2, min(len(word) - _SHORTEST_MEMBER, _LONGEST_FRONT) + 1):
            front, head = word[:cut], word[cut:]
            is_particle = self._is_particle(front)
            if not (is_particle or (not particles_only and self._is_modifier(front))):
                continue
            heads = self._own_readings(head)
            verbs = [each for each in heads if each.category in self._inventory.infinitives]
            others = [each for each in heads if each.category in _HEADS]
            # Only a particle makes verbs freely, and only from a verb is its compound no rarity.
            heads = verbs if particles_only else verbs + others if is_particle else others or verbs
            total = sum(reading.weight for reading in heads) * (4 if particles_only else 1)
            if heads and (is_particle or len(head) > _SHORTEST_MEMBER):
                return [_joined(front, each, each.weight / total, is_particle) for each in heads]
        return []

    def _is_particle(self, form: str) -> bool:
        return any(morph.category == PARTICLE for morph in self._inventory.find(form))

    def _is_modifier(self, front: str) -> bool:
        forms = {front.removesuffix(link) for link in ("", *self._inventory.links)}
        long = (form for form in forms if len(form) > _SHORTEST_MEMBER)
        return any(morph.is_stem for form in long for morph in self._inventory.find(form))

    def bases(self, lemma: str, word_class: str) -> list[list[ListedMorph]]:
        """The morphs that a lemma inflects as: itself, or its listed head; none if unlisted."""
        if listed := self._listed_stems(lemma, word_class):
            return [[stem] for stem in listed]
        for cut in range(2, len(lemma) - _SHORTEST_MEMBER + 1):
            heads = self._listed_stems(lemma[cut:], word_class)
            if heads and (front := self._front(lemma[:cut], word_class)):
                return [[front, head] for head in heads]
        return []

    def guesses(self, lemma: str, word_class: str) -> Iterator[ListedMorph]:
        """The stems that an unlisted lemma may have, the likeliest first; at least one."""
        guessed = islice(self._inventory.guesser.stems(lemma, word_class), _MOST_GUESSES)
        yield next(guessed, None) or ListedMorph(lemma, "stem", word_class, word_class, lemma)
        yield from guessed

    def cells(self, base: Sequence[ListedMorph], word_class: str) -> list[Cell]:
        if len(base) == 1 and base[0].category == word_class:
            return self._paradigm(base[0])
        return self.paradigms.of(base, word_class)

    def _find_paradigm(self, stem: ListedMorph) -> list[Cell]:
        return self.paradigms.of([stem], stem.category)

    def _listed_stems(self, lemma: str, word_class: str) -> list[ListedMorph]:
        """Those with this lemma, or else with this form."""
        if word_class in self._inventory.infinitives:
            stems = [stem for stem in self._stems_of(lemma) if stem.category == word_class]
            if cited := [stem for stem in stems if self._is_cited(stem, lemma)]:
                return cited
        found = self._inventory.find(lemma)
        return [morph for morph in found if morph.kind == "stem" and morph.category == word_class]

    def _is_cited(self, stem: ListedMorph, lemma: str) -> bool:
        cells = self._paradigm(stem)
        return any(
            cell.text == lemma and cell.is_usual and cell.features == CITED for cell in cells
        )

    def _front(self, form: str, word_class: str) -> ListedMorph | None:
        """A prefix or a stem that may stand before a head. A short stem must be a particle."""
        for morph in self._inventory.find(form):
            if morph.kind == "prefix" and morph.takes == word_class and not morph.features:
                return morph
            is_particle = word_class in self._inventory.infinitives and morph.category == PARTICLE
            if morph.is_stem and (len(form) >= _SHORTEST_MEMBER or is_particle):
                return morph
        return None

    def _stems_of(self, word: str) -> list[ListedMorph]:
        """Those that may have `word` in their paradigm."""
        stems: dict[ListedMorph, None] = {}
        for morph in self._inventory.heads_of(word):
            found = self._inventory.find(morph.stem) if morph.stem else [morph]
            stems |= {m: None for m in found if m.kind == "stem" and m.category == morph.category}
        return list(stems)

    def _reading(self, stem: ListedMorph, cell: Cell, weight: float) -> Reading:
        lemma = stem.form.capitalize() if stem.category == NAME else self.lemma_of(stem)
        pieces = [
            (surface, self._parts(stem, morph) if morph.is_stem else (morph.form,))
            for morph, surface in zip(cell.morphs, cell.surfaces, strict=True)
        ]
        is_heard = all(morph.sounds for morph in cell.morphs)
        spoken = tuple(morph.form for morph in cell.morphs) if is_heard else ()
        if not self._is_everyday(stem) and len(stem.form) > _LONGEST_WHOLE:
            pieces = []  # The sources lack many of the rarer stems' parts.
        return Reading(lemma, stem.category, cell.features, weight, cell.is_usual, pieces, spoken)

    def _is_everyday(self, stem: ListedMorph) -> bool:
        return stem.frequency >= stem.share * self._inventory.everyday

    def _parts(self, stem: ListedMorph, head: ListedMorph) -> tuple[str, ...]:
        """An irregular form is as divided as its stem, if it begins like it: over + came."""
        front = "".join(stem.parts[:-1])
        if stem.parts and (head.kind == "stem" or head.form.startswith(front)):
            return stem.parts
        return (stem.form,)


def _joined(front: str, head: Reading, weight: float, is_whole: bool) -> Reading:
    """The morphs are left to the learned division, unless the front is known to be one."""
    pieces = [(front, (front,)), *head.pieces] if is_whole and head.pieces else []
    return head._replace(
        lemma=front + head.lemma, weight=weight, is_usual=False, pieces=pieces, spoken=()
    )


def _unlisted(row: AttestedWord) -> Reading:
    written = [part.partition(":") for part in row.parts]
    pieces = [(surface or form, (form,)) for form, _, surface in written]
    if not pieces and (len(row.form) <= _LONGEST_WHOLE or row.lemma[:3] not in row.form):
        pieces = [(row.form, (row.lemma,))]  # It is too short to divide, or suppletive: worse.
    spoken = tuple(surface for surface, _ in pieces)
    return Reading(row.lemma, row.category, row.features, 0.0, False, pieces, spoken)
