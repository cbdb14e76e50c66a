"""Put a row of morphs together: its spelling, its pronunciations, its class and its features."""

from collections.abc import Sequence
from itertools import accumulate, chain, product

from lexicon.morphology.interface import Span
from lexicon.morphology.morph import ListedMorph, Symbols
from lexicon.morphology.tables.inventory import Inventory


def spell(inventory: Inventory, morphs: Sequence[ListedMorph]) -> tuple[str, tuple[Span, ...]]:
    """The commonest spelling, and where each morph stands in it."""
    ways = inventory.spelling.join(([morph.lexical], morph.starts_afresh) for morph in morphs)
    # The sound rules may let through a word that the spelling rules have no form for.
    return place(morphs, ["".join(s) for s in ways[0]] if ways else [m.form for m in morphs])


def place(morphs: Sequence[ListedMorph], surfaces: Sequence[str]) -> tuple[str, tuple[Span, ...]]:
    ends = accumulate(map(len, surfaces))
    spans = (
        Span(morph.stem or morph.form, end - len(surface), end)
        for morph, surface, end in zip(morphs, surfaces, ends, strict=True)
    )
    return "".join(surfaces), tuple(spans)


def fold(form: str) -> str:
    """A user's stem as the rules may see it: in lower case, and with no sign that they act on."""
    if form.isalpha() and form.islower():
        return form
    return "".join(
        letter.lower()[0] if letter.isalpha() or letter in "'-" else "_" for letter in form
    )


def unfold(text: str, spans: Sequence[Span], *originals: str) -> tuple[str, tuple[Span, ...]]:
    """Undo `fold` wherever the rules have left the letters of a morph as they were.

    A stem in capitals that keeps its letters is taken for an acronym: DVDs, but CITIES.
    """
    letters, restored, shouted = list(text), [], False
    by_folded = {fold(original): original for original in originals}
    for form, start, end in spans:
        original = by_folded.get(form, form)
        for place, folded, letter in zip(range(start, end), form, original, strict=False):
            if letters[place] == folded:
                letters[place] = letter
        if start < end and original[:1].isupper() and not text.startswith(form, start):
            letters[start] = letters[start].upper()[0]
            shouted |= original.isupper() and len(original) > 1
        restored.append(Span(original, start, end))
    if shouted:
        letters = [letter.upper()[0] for letter in letters]
    return "".join(letters), tuple(restored)


def sound(inventory: Inventory, morphs: Sequence[ListedMorph]) -> list[Symbols]:
    """The pronunciations, commonest first; none if a morph has none."""
    if inventory.sounds is None or not all(morph.sounds for morph in morphs):
        return []
    ways = inventory.sounds.join((morph.sounds, morph.starts_afresh) for morph in morphs)
    return list(dict.fromkeys(tuple(chain.from_iterable(way)) for way in ways))


def category(morphs: Sequence[ListedMorph]) -> str:
    """The last morph is the head, but a prefix may change a bare stem's class: be+friend."""
    head = morphs[-1]
    if head.is_stem and len(morphs) > 1 and (prefix := morphs[-2]).kind == "prefix":
        return prefix.gives if prefix.takes == head.category else head.category
    return head.gives


def readings(inventory: Inventory, morphs: Sequence[ListedMorph]) -> list[tuple[str, ...]]:
    """The alternative sets of features, from the inflections that end the word."""
    start = max((n for n, morph in enumerate(morphs) if morph.kind != "inflection"), default=0)
    alternatives = [morph.features for morph in morphs[start:] if morph.features]
    if not alternatives and (bare := inventory.bare_features(category(morphs))):
        alternatives = [bare]
    return [tags(choice) for choice in product(*alternatives)]


def tags(features: Sequence[str]) -> tuple[str, ...]:
    return tuple(tag for joined in features for tag in joined.split("+"))
