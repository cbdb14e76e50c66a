"""The segmented words that the experiments run on, with their counts in running text."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from wordfreq import get_frequency_dict

from lexicon.morphology.learned.changes import align
from lexicon.morphology.learned.rows import read_segmented
from recognizer.analysis.race import CORPUS_SIZE
from scripts.learn.dutch.writing import segmented_words


class Word(NamedTuple):
    text: str
    morphs: tuple[str, ...]
    """Underlying forms."""
    starts: tuple[int, ...]
    tokens: float

    @property
    def pieces(self) -> list[str]:
        """The morphs as they are written."""
        ends = (*self.starts[1:], len(self.text))
        return [self.text[start:end] for start, end in zip(self.starts, ends, strict=True)]


def english_words(data: Path) -> list[Word]:
    return _in_use(read_segmented(data / "morphology" / "en" / "words.train.tsv"), "en")


def dutch_words(data: Path) -> list[Word]:
    return _in_use(((word, morphs) for word, morphs, _ in segmented_words(data)), "nl")


def _in_use(rows: Iterable[tuple[str, tuple[str, ...]]], language: str) -> list[Word]:
    """The words that occur in running text: the nearest that we have to CELEX's."""
    frequencies = get_frequency_dict(language)
    words = []
    for text, morphs in sorted(rows):
        if text in frequencies and text.isalpha() and (alignment := align(text, morphs)):
            starts = (0, *(end for end, _ in alignment[:-1]))
            words.append(Word(text, morphs, starts, max(1.0, frequencies[text] * CORPUS_SIZE)))
    return words
