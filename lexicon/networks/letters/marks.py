"""The punctuation sub-lexicon. A mark is a word to the search, whatever spaces go round it.

The n-gram model takes a full stop or the end of a line for the end of a sentence, and looks
through any other mark.
"""

from collections.abc import Iterable, Iterator

from lexicon.networks.network import SILENT_WORD
from lexicon.networks.trees import Entry
from lexicon.ngram.table import Ngrams

LINE_END = "\n"
ANY_MARK = "\ufffd"
"""The symbol of whatever is no part of a word and is not listed: a rare mark, an emoji."""

_SENTENCE_ENDS = {LINE_END: 1.5, ".": 3.0, "?": 5.0, "!": 5.0}
_SILENT = {",": 3.0, "-": 4.0, '"': 4.0, "'": 7.0, ":": 5.0, ";": 5.0, "/": 5.0, ANY_MARK: 4.0}
_ENDING_COST = 7.0


def mark_entries(ngrams: Ngrams, endings: Iterable[str]) -> Iterator[Entry]:
    """`endings` start with a mark and lean on any word, as 's and .com do."""
    for mark, cost in _SENTENCE_ENDS.items():
        yield Entry(mark, mark, cost, word=ngrams.automaton.last_word)
    for mark, cost in _SILENT.items():
        yield Entry(mark, mark, cost, word=SILENT_WORD)
    for ending in endings:
        yield Entry(ending, ending, _ENDING_COST, word=SILENT_WORD)
