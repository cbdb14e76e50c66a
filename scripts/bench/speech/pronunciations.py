"""Pronunciations from spelling, on words that the model was not given."""

import time
import zlib
from collections import defaultdict

from rapidfuzz.distance import Levenshtein

from lexicon.installed import pocketsphinx_file
from lexicon.pronunciation.dictionary import Dictionary
from lexicon.pronunciation.pronouncer import guess_missing
from lexicon.readers.pronunciations import read_pronunciations
from scripts.bench.speech.bench import Bench
from scripts.common import print_table


def pronunciations(_: Bench) -> None:
    """A tenth of CMUdict's words, in % of them, guessed from the other nine tenths."""
    rows = read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))
    right, guessed = defaultdict(list), defaultdict(list)
    for word, phones, _probability in rows:
        if zlib.crc32(word.encode()) % 10 == 0:  # the settings were chosen on remainder 1
            right[word].append(phones)
    rest = Dictionary.of_list("nine-tenths", [row for row in rows if row.word not in right])
    guess_missing(["zorb"], rest)
    started = time.process_time()
    for word, phones, _probability in guess_missing(right, rest):
        guessed[word].append(phones)
    seconds = time.process_time() - started
    firsts = {word: (guessed[word] or [()])[0] for word in right}
    edits = sum(min(Levenshtein.distance(firsts[w], way) for way in right[w]) for w in right)
    found = sum(any(way in right[word] for way in guessed[word]) for word in right)
    figures = {
        "words": f"{len(right):,}",
        "first guess right": f"{100 * sum(firsts[w] in right[w] for w in right) / len(right):.1f}",
        "any guess right": f"{100 * found / len(right):.1f}",
        "guesses a word": f"{sum(map(len, guessed.values())) / len(right):.1f}",
        "phone errors": f"{100 * edits / sum(len(ways[0]) for ways in right.values()):.1f}",
        "words a second": f"{len(right) / seconds:,.0f}",
    }
    print_table(list(figures), [list(figures.values())])
