"""Boosts (hotwords): what they find, what they harm, and what a change of words costs."""

import random
import time
from collections import Counter
from collections.abc import Iterable, Sequence

import jiwer
import wordfreq

from recognizer import Recognizer, Segmenter
from recognizer.engine.vocabulary import DEFAULT_BOOST
from scripts.bench.speech.bench import Bench, Recording
from scripts.common import DATA, print_table

_OTHERS = 1000
_MANY = 10_000


def is_rare(word: str) -> bool:
    return len(word) >= 4 and word.isalpha() and wordfreq.zipf_frequency(word, "en") < 3


def other_rare_words(count: int, lowest_zipf: float, besides: Iterable[str]) -> list[str]:
    """A seeded sample of wordfreq's. The lower ones are mostly names, which CMUdict lacks."""
    words = {
        word
        for word, frequency in wordfreq.get_frequency_dict("en").items()
        if lowest_zipf <= wordfreq.freq_to_zipf(frequency) < 3
        if len(word) >= 4 and word.isascii() and word.isalpha()
    }
    return random.Random(0).sample(sorted(words - set(besides)), count)


def heard(
    recordings: Sequence[Recording], boosted: Iterable[str], amount: float = DEFAULT_BOOST
) -> list[str]:
    recognizer = Recognizer(profile="hama")
    for phrase in boosted:
        recognizer.boost(phrase, amount)
    return [recognizer.decode(recording.matrix).text for recording in recordings]


def rare_words(recordings: Sequence[Recording]) -> None:
    said = [recording.text for recording in recordings]
    wanted = [Counter(filter(is_rare, text.split())) for text in said]
    rare, total = sorted(set().union(*wanted)), sum(counts.total() for counts in wanted)
    lists = {"nothing": [], f"the {len(rare)} rare words": rare}
    for lowest in (2, 1):
        others = other_rare_words(_OTHERS, lowest, " ".join(said).split())
        lists[f"those, and {_OTHERS:,} others of Zipf {lowest} to 3"] = rare + others
        lists[f"only the others of Zipf {lowest} to 3"] = others
    rows = []
    for name, boosted in lists.items():
        texts = heard(recordings, boosted)
        pairs = zip(wanted, texts, strict=True)
        found = sum((counts & Counter(text.split())).total() for counts, text in pairs)
        rows.append([name, f"{found} ({found / total:.0%})", f"{100 * jiwer.wer(said, texts):.2f}"])
    print_table(["boosted by spelling", f"found, of {total}", "WER"], rows)


def absent_phrases(recordings: Sequence[Recording]) -> None:
    lines = (DATA / "text" / "en-web.txt").read_text(encoding="utf-8").replace(" ", "")
    plain_speech, plain_text = heard(recordings, []), Segmenter().segment(lines).splitlines()
    rows = []
    for phrase in ("the matrix", "brainflow"):
        for amount in (5, 15, 50):
            segmenter = Segmenter()
            segmenter.boost(phrase, amount)
            speech = map(str.__ne__, heard(recordings, [phrase], amount), plain_speech)
            text = map(str.__ne__, segmenter.segment(lines).splitlines(), plain_text)
            rows.append([phrase, amount, sum(speech), sum(text)])
    changed = f"utterances changed, of {len(plain_speech)}", f"lines, of {len(plain_text):,}"
    print_table(["a phrase that is absent", "boost", *changed], rows)


def one_more_word(recording: Recording) -> None:
    recognizer, words = Recognizer(profile="hama"), other_rare_words(_MANY + 20, 2, ())
    started = time.process_time()
    for word in words[:_MANY]:
        recognizer.boost(word)
    recognizer.decode(recording.matrix)
    filled = time.process_time()
    for word in words[_MANY:]:
        recognizer.boost(word)
        recognizer.decode(recording.matrix)
    each = (time.process_time() - filled) / len(words[_MANY:])
    header = [f"{_MANY:,} boosts by spelling", "one more, and the next utterance"]
    print_table(header, [[f"{filled - started:.1f} s", f"{1000 * each:.0f} ms"]])


def main() -> None:
    recordings = Bench(DATA, "hama").recordings
    rare_words(recordings)
    absent_phrases(recordings)
    one_more_word(recordings[0])


if __name__ == "__main__":
    main()
