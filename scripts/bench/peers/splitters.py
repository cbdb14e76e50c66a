"""Other word splitters, each as a function from a line to the line with its spaces in."""

from collections.abc import Callable, Iterator
from pathlib import Path

Splitter = Callable[[str], str]


def instant_segment() -> Splitter:
    """With wordsegment's counts, which is how its authors run it. It takes a to z and digits."""
    import instant_segment
    import wordsegment

    def counts(name: str) -> Iterator[tuple[str, float]]:
        for row in Path(wordsegment.__file__).with_name(name).read_text().splitlines():
            words, count = row.split("\t")
            yield words, float(count)

    bigrams = ((tuple(words.split(" ")), count) for words, count in counts("bigrams.txt"))
    segmenter = instant_segment.Segmenter(counts("unigrams.txt"), bigrams)
    search = instant_segment.Search()

    def split(line: str) -> str:
        segmenter.segment(line, search)
        return " ".join(search)

    return split


def wordsegment() -> Splitter:
    """It drops all but a to z and digits."""
    import wordsegment

    wordsegment.load()
    return lambda line: " ".join(wordsegment.segment(line))


def wordninja() -> Splitter:
    import wordninja_enhanced

    return lambda line: str(wordninja_enhanced.rejoin(line))
