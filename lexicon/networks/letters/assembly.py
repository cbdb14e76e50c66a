"""Put a letter network together: words, marks, numbers, and the built and spelled routes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lexicon.model.parts import Part
from lexicon.networks.letters.listed import ngram_entries, with_variants
from lexicon.networks.letters.marks import mark_entries
from lexicon.networks.letters.numbers import NumberStyle, number_sublexicons
from lexicon.networks.letters.tuning import Tuning
from lexicon.networks.spelled import Spelling
from lexicon.networks.trees import ROOT, Entry, build_network
from lexicon.ngram.table import Ngrams

_SPELLING_EXAMPLES = 60_000


class Writing(NamedTuple):
    """What a language's text is like, apart from its words. Costs are in nats."""

    numbers: NumberStyle = NumberStyle()
    endings: Sequence[str] = ()
    spelled_start: float = 3.0
    spelled_letter: float = 0.0
    spelled_order: int = 3
    tuning: Tuning = Tuning()


def letter_network(ngrams: Ngrams, closed: bool = False) -> Part:
    """The network of an n-gram model's words, in any script. A closed one spells no others."""
    words = list(ngram_entries(ngrams))
    # A bare list makes every word dear, and where a character is nearly a word, the letters'
    # n-gram is nearly as good as the words'. Either way, spelling must not undercut them.
    is_bare_list = len({entry.cost for entry in words}) == 1
    has_short_words = sum(len(entry.symbols) for entry in words) < 3 * len(words)
    writing = Writing(
        spelled_start=1.0 if has_short_words else 3.0,
        spelled_letter=float(is_bare_list + has_short_words),
    )
    return assemble(words, ngrams, {}, writing, closed)


def assemble(
    words: Iterable[Entry],
    ngrams: Ngrams,
    built: Mapping[str, Sequence[Entry]],
    writing: Writing,
    closed: bool = False,
) -> Part:
    stored = list(words)
    numbers = {ROOT: []} if closed else number_sublexicons(writing.numbers)
    root = [*with_variants(stored), *mark_entries(ngrams, writing.endings), *numbers[ROOT]]
    root += built.get(ROOT, ())
    spelling = None if closed else _spelling(stored, writing)
    part = build_network({**built, **numbers, ROOT: root}, spelling)
    return Part(part.meta | {"tuning": list(writing.tuning)}, part.arrays)


def _spelling(stored: Sequence[Entry], writing: Writing) -> Spelling:
    """Each listed word counts once, so unknown words are taken to look like the rare ones."""
    words = [entry.symbols for entry in stored if "'" not in entry.symbols]
    examples = words[:: 1 + len(words) // _SPELLING_EXAMPLES]
    return Spelling(
        examples, writing.spelled_order, writing.spelled_start, 0.0, writing.spelled_letter
    )
