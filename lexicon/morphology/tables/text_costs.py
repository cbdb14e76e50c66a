"""Weigh the built route for text, where a built word competes with its own parts set apart.

Where compounds are written as one word, two stems side by side may be one word or two. A word list
tells which: a stem that starts or ends many listed words is likely to do so in an unlisted one.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from lexicon.morphology.morph import ListedMorph
from lexicon.networks.trees import ROOT, Entry

_SHORTEST_MEMBER, _RAREST_MEMBER = 3, 1e-6
_USUAL_FAMILY = 20
# Short stems and affixes fit by accident, and few heads are anything but nouns.
_SHORT_STEM, _SHORT_HEAD, _HEAD, _OTHER_HEAD, _AFFIX = 1.0, 3.0, 0.5, 2.5, 1.0


def favour_affixes(
    sublexicons: Mapping[str, Sequence[Entry]], morphs: Sequence[ListedMorph], gain: float
) -> dict[str, list[Entry]]:
    """For a language that writes most compounds apart: derived words gain, and compounds do not."""

    def weighed(entry: Entry) -> Entry:
        is_affix = entry.label and not _morph(entry, morphs).is_stem
        return entry._replace(cost=max(entry.cost - gain, 0.0)) if is_affix else entry

    return {name: list(map(weighed, entries)) for name, entries in sublexicons.items()}


def weigh_compounds(
    sublexicons: Mapping[str, Sequence[Entry]],
    morphs: Sequence[ListedMorph],
    frequencies: Mapping[str, float],
    links: Sequence[str],
) -> dict[str, list[Entry]]:
    """`links` are the letters that may follow a stem in a compound, or at its end."""
    modifiers, heads = _families(frequencies)

    def weighed(entry: Entry, is_first: bool) -> Entry:
        if not entry.label:
            return entry
        morph = _morph(entry, morphs)
        if not morph.is_stem:
            return entry._replace(cost=entry.cost + _AFFIX)
        family = sum((modifiers if is_first else heads)[morph.form + link] for link in ("", *links))
        cost = math.log(_USUAL_FAMILY / (family + 0.5))
        if len(morph.form) <= _SHORTEST_MEMBER:
            cost += _SHORT_STEM if is_first else _SHORT_HEAD
        if not is_first:
            cost += _HEAD if morph.category == "N" else _OTHER_HEAD
        return entry._replace(cost=max(entry.cost + cost, 0.0))

    return {
        name: [weighed(entry, name == ROOT) for entry in entries]
        for name, entries in sublexicons.items()
    }


def _morph(entry: Entry, morphs: Sequence[ListedMorph]) -> ListedMorph:
    return morphs[int(entry.label.rpartition("/")[2])]


def _families(frequencies: Mapping[str, float]) -> tuple[Counter[str], Counter[str]]:
    """How many listed words each string starts as a modifier, and ends as a head."""
    members = {word for word, frequency in frequencies.items() if frequency > _RAREST_MEMBER}
    modifiers, heads = Counter[str](), Counter[str]()
    for word in frequencies:
        for place in range(_SHORTEST_MEMBER, len(word) - _SHORTEST_MEMBER + 1):
            if (head := word[place:]) in members:
                modifier = word[:place]
                if modifier in members or modifier.removesuffix("s") in members:
                    modifiers[modifier] += 1
                    heads[head] += 1
    return modifiers, heads
