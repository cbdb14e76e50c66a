"""Put a letter network together: words, marks, numbers, and the built and spelled routes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lexicon.model.parts import Part
from lexicon.networks.letters.listed import DROPPED_ACCENTS, with_variants
from lexicon.networks.letters.marks import mark_entries
from lexicon.networks.letters.numbers import NumberStyle, number_sublexicons
from lexicon.networks.letters.tuning import Tuning
from lexicon.networks.letters.typography import Typography
from lexicon.networks.spelled import Spelling
from lexicon.networks.trees import ROOT, Entry, build_network
from lexicon.ngram.table import Ngrams

_SPELLING_EXAMPLES = 60_000
_FORMAT = 2
"""Format 1 has no typography, no `other_form`, and no built route but that of tables. Its headers
are read with the defaults of those, which is all the migration that they need."""


class Writing(NamedTuple):
    """What a language's text is like, apart from its words. Costs are in nats."""

    numbers: NumberStyle = NumberStyle()
    endings: Sequence[str] = ()
    tuning: Tuning = Tuning()
    typography: Typography = Typography()
    dropped_accents: float = DROPPED_ACCENTS


def assemble(
    words: Iterable[Entry],
    ngrams: Ngrams,
    built: Mapping[str, Sequence[Entry]],
    writing: Writing,
    spelling: Spelling | None,
) -> Part:
    """With no `spelling` the network is closed, and makes no numbers either."""
    numbers = number_sublexicons(writing.numbers) if spelling else {ROOT: []}
    root = list(with_variants(words, writing.dropped_accents))
    root += [*mark_entries(ngrams, writing.endings), *numbers[ROOT], *built.get(ROOT, ())]
    part = build_network({**built, **numbers, ROOT: root}, spelling)
    header = {"tuning": list(writing.tuning), "typography": writing.typography._asdict()}
    return Part(part.meta | header | {"format": _FORMAT}, part.arrays)


def spelling_examples(words: Sequence[Entry]) -> list[Sequence[str]]:
    """Each listed word counts once, so unknown words are taken to look like the rare ones."""
    plain = [entry.symbols for entry in words if "'" not in entry.symbols]
    return plain[:: 1 + len(plain) // _SPELLING_EXAMPLES]
