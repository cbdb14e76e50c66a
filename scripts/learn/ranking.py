"""Fit the weights with which the built-in English model ranks words that it does not list.

    python -m scripts.learn.ranking

For typed phones it decodes sentences, in which a built word is seldom right, and single words,
listed or not. Words that the dictionary lacks are pronounced from their morphs. For a front end's
phones it decodes the training speech, and for text, the training text. Run it after the analyzer
and the profile are learned.
"""

import argparse
import json
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from lattice.ctc import CtcSlots
from lattice.transcription import phone_line
from lexicon.installed import pocketsphinx_file
from lexicon.languages.en.ranking import WEIGHTS
from lexicon.model import load_model
from lexicon.morphology import morphology_of
from lexicon.morphology.learned.rows import read_segmented
from lexicon.readers.pronunciations import read_pronunciations
from recognizer import Settings
from recognizer.adapt.ranking import speech_contests, text_contests
from recognizer.corpus.transcripts import read_transcripts
from recognizer.engine.channel import Channel
from recognizer.profile import load_profile
from recognizer.ranking.fitting import Contest, fit
from scripts.common import DATA

UNLISTED_WORDS, LISTED_WORDS = 3000, 2000

Dictionary = Mapping[str, tuple[str, ...]]
Typed = tuple[Sequence[str], Sequence[str]]  # phones, and the words that are right


def heard(folder: Path) -> list[Contest]:
    profile, transcripts = load_profile("hama"), read_transcripts(folder / "transcripts.tsv")
    assert profile.tokens is not None
    said = (
        (CtcSlots(profile.tokens, 0.02).feed(matrix, "log", last=True), transcripts[name])
        for path in sorted(folder.glob("*.npz"))
        for name, matrix in np.load(path).items()
    )
    return speech_contests(Channel(load_model(), profile, profile.alphabet, Settings()), said)


def typed(lines: Iterable[Typed]) -> list[Contest]:
    channel = Channel(load_model(), None, phone_line("AH").alphabet, Settings())
    said = ((phone_line(" ".join(phones)).edges, words) for phones, words in lines)
    return speech_contests(channel, said)


def sentences(texts: Iterable[Sequence[str]], dictionary: Dictionary) -> Iterator[Typed]:
    """A word that the dictionary lacks is pronounced from its morphs, if it has any."""
    morphology = morphology_of(load_model())
    for words in texts:
        ways = [[dictionary[w]] if w in dictionary else morphology.pronounce(w) for w in words]
        if words and all(ways):
            yield [phone for found in ways for phone in found[0]], words


def unlisted_words(path: Path, dictionary: Dictionary) -> Iterator[Typed]:
    morphology = morphology_of(load_model())
    rows = [
        row
        for row in read_segmented(path)
        if row.word.isalpha() and row.word.islower() and row.word not in dictionary
        if len(row.morphs) > 1
    ]
    random.Random(0).shuffle(rows)
    spoken = ((row.word, morphology.pronounce_morphs(row.morphs)) for row in rows)
    return islice(((ways[0], [word]) for word, ways in spoken if ways), UNLISTED_WORDS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    data = parser.parse_args().data
    rows = read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))
    dictionary = {word: phones for word, phones, _ in reversed(rows)}
    read = read_transcripts(data / "speech/train/transcripts.tsv").values()
    web = [
        line.split() for line in (data / "text/en-web.train.txt").read_text("utf-8").splitlines()
    ]
    novel = unlisted_words(data / "morphology/en/words.train.tsv", dictionary)
    listed = sorted(dictionary.keys() & set(chain.from_iterable(web)))
    alone = [[word] for word in random.Random(0).sample(listed, LISTED_WORDS)]
    contests = {
        "typed": typed(chain(novel, sentences(chain(read, web[::3], alone), dictionary))),
        "phones": heard(data / "speech/train"),
        "text": text_contests(load_model(), web),
    }
    tables = {}
    for kind, found in contests.items():
        random.Random(0).shuffle(found)
        if fitted := fit(found):
            tables[kind] = fitted.as_table()
        print(f"{kind}: {len(found):,} contests, {'fitted' if fitted else 'no clear gain'}")
    lines = (f"{json.dumps(kind)}: {json.dumps(table)}" for kind, table in tables.items())
    WEIGHTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    main()
