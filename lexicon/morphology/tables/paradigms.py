"""The inflected forms of a stem, and the reading of requests such as `city+N+Pl`.

A paradigm is what the joins allow through inflections of the stem's own class. A set of features
is expressed once: by the irregular forms if there are any, or else by the cheapest inflection.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexicon.morphology.morph import ListedMorph
from lexicon.morphology.tables.built_word import readings, tags
from lexicon.morphology.tables.inventory import Inventory

# Joins may loop; no language here stacks more inflections than this.
MAX_INFLECTIONS = 3


class Cell(NamedTuple):
    """One form of a paradigm."""

    morphs: tuple[ListedMorph, ...]
    features: tuple[str, ...]
    cost: float


def paradigm(inventory: Inventory, base: Sequence[ListedMorph], word_class: str) -> list[Cell]:
    """The bare word, then its inflected forms."""
    head = base[-1]
    regular = sorted(_inflected(inventory, tuple(base), word_class, 0.0), key=lambda c: c.cost)
    irregular = [
        cell
        for form in (inventory.irregular_forms(head) if head.is_stem else ())
        for cell in _inflected(inventory, (*base[:-1], form), word_class, 0.0)
    ]
    taken = {frozenset(cell.features) for cell in irregular}
    cells = []
    for cell in regular:
        if frozenset(cell.features) not in taken:
            taken.add(frozenset(cell.features))
            cells.append(cell)
    return cells + irregular


def _inflected(
    inventory: Inventory,
    morphs: tuple[ListedMorph, ...],
    word_class: str,
    cost: float,
    depth: int = 0,
) -> Iterator[Cell]:
    circumfixes = [inventory.affixes[m.needs] for m in morphs if m.needs in inventory.affixes]
    for features in readings(inventory, morphs):
        yield Cell((*circumfixes, *morphs), features, cost)
    if depth < MAX_INFLECTIONS:
        for name, join_cost in inventory.joins.get(morphs[-1].continuation, {}).items():
            affix = inventory.affixes.get(name)
            if affix and affix.kind == "inflection" and affix.takes == word_class:
                longer = (*morphs, affix)
                yield from _inflected(inventory, longer, word_class, cost + join_cost, depth + 1)


def fits(inventory: Inventory, cell: Cell, word_class: str, wanted: Sequence[str]) -> bool:
    """Whether a cell has the wanted tags. Those of the bare word, such as Sg, may be left out."""
    bare = _plain(tags(inventory.bare_features(word_class)))
    own, asked = _plain(cell.features), _plain(wanted)
    return asked <= own and own - asked <= bare


def _plain(features: Sequence[str]) -> set[str]:
    """PRES-PART, PresPart and prespart are one tag."""
    return {tag.replace("-", "").casefold() for tag in features}


def stem_for(inventory: Inventory, form: str, word_class: str) -> list[ListedMorph]:
    """The listed stems of this form and class, or else a new, regular one."""
    listed = [m for m in inventory.find(form) if m.kind == "stem" and m.category == word_class]
    return listed or [ListedMorph(form, "stem", word_class, continuation=word_class, lexical=form)]


def resolve(inventory: Inventory, forms: Sequence[str], word_class: str = "") -> list[ListedMorph]:
    """A morph for each underlying form, chosen by its place; the last is of `word_class`."""
    morphs: list[ListedMorph] = []
    for place, form in enumerate(forms, 1):
        found = inventory.find(form)
        last = place == len(forms)
        if morphs and morphs[-1].kind != "prefix":
            affixes = [m for m in found if not m.starts_afresh]
        else:
            # `over` is the stem of over+s, and the prefix of over+sleep.
            following = [] if last else inventory.find(forms[place])
            is_ending = place + 1 == len(forms) and any(m.kind == "inflection" for m in following)
            affixes = [] if last or is_ending else [m for m in found if m.kind == "prefix"]
        choices = affixes or [m for m in found if m.is_stem] or found
        if last and word_class:
            fitting = [m for m in choices if m.gives == word_class and m.kind != "irregular"]
            choices = fitting or stem_for(inventory, form, word_class)
        morphs.append(choices[0] if choices else stem_for(inventory, form, "")[0])
    return morphs
