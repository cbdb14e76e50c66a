"""Weigh the built route for text, where a built word competes with its own parts set apart."""

from collections.abc import Mapping, Sequence

from lexicon.morphology.morph import ListedMorph
from lexicon.networks.trees import Entry


def favour_affixes(
    sublexicons: Mapping[str, Sequence[Entry]], morphs: Sequence[ListedMorph], gain: float
) -> dict[str, list[Entry]]:
    """For a language that writes most compounds apart: derived words gain, and compounds do not."""

    def weighed(entry: Entry) -> Entry:
        is_affix = entry.label and not morphs[int(entry.label.rpartition("/")[2])].is_stem
        return entry._replace(cost=max(entry.cost - gain, 0.0)) if is_affix else entry

    return {name: list(map(weighed, entries)) for name, entries in sublexicons.items()}
