"""Measure the built route: on words that CMUdict lacks, and for harm to ordinary decoding."""

import argparse
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from lattice.edges import Lattice
from lattice.inputs import read_inputs
from lattice.textfile import read_lines
from lattice.transcription import phone_line
from lexicon.installed import pocketsphinx_file
from lexicon.readers.pronunciations import read_pronunciations
from recognizer import Recognizer, Settings, Word
from scripts.bench.speech.bench import SETS, Bench, error_rate
from scripts.bench.speech.timing import Race, timed
from scripts.common import DATA, print_table

NOT_BUILT = ("stored", "spelled")

Dictionary = dict[str, tuple[str, ...]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--errors", action="store_true", help="list the novel words that are wrong")
    arguments = parser.parse_args()
    rows = read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))
    dictionary = {word: phones for word, phones, _ in reversed(rows)}
    bench = Bench(arguments.data, "hama")
    novel_words(arguments.data / "morphology" / "novel-words.tsv", dictionary, arguments.errors)
    speech(bench, dictionary)
    speed(bench)


def novel_words(path: Path, dictionary: Dictionary, show_errors: bool) -> None:
    """What `lexchart decode --phones` makes of each word, with its default settings."""
    words, phones = zip(*(line.split("\t") for _, line in read_lines(path)), strict=True)
    command = [sys.executable, "-m", "recognizer.cli", "decode", "--phones"]
    output = subprocess.check_output(command, input="\n".join(phones) + "\n", encoding="utf-8")
    outcomes: Counter[str] = Counter()
    for word, spoken, heard in zip(words, phones, output.splitlines(), strict=True):
        outcome = _outcome(word, heard, dictionary)
        outcomes[outcome] += 1
        if show_errors and heard != word:
            print(outcome, word, spoken, heard, sep="\t")
    rows = [[name, n, f"{100 * n / len(words):.1f}"] for name, n in outcomes.most_common()]
    print_table([f"{len(words):,} novel words", "words", "%"], rows)


def _outcome(word: str, heard: str, dictionary: Dictionary) -> str:
    if heard == word:
        return "exactly right, but listed" if word in dictionary else "exactly right"
    if " " in heard:
        return "split into several words"
    if heard in dictionary:
        return "taken for a listed word"
    return "left as phones" if heard.startswith("[") else "built, but another word or spelling"


def speech(bench: Bench, dictionary: Dictionary) -> None:
    """Word error rates with the built route and without it, and the unlisted words it finds."""
    hama, plain = bench.recognizer(), Recognizer()
    texts = {recording.name: recording.text for recording in bench.recordings}
    lattices = [
        (texts[lattice.name], lattice)
        for file in sorted((bench.folder / "phone-lattices").iterdir())
        for lattice in read_inputs(file)
        if isinstance(lattice, Lattice)
    ]
    typed = [
        (text, phone_line(" ".join(phone for word in text.split() for phone in dictionary[word])))
        for text in texts.values()
        if all(word in dictionary for word in text.split())
    ]
    rows = [
        _compare(
            name, hama, [(r.text, r.matrix) for r in bench.recordings if r.set == name], dictionary
        )
        for name in SETS
    ]
    rows.append(_compare("phone-lattices", plain, lattices, dictionary))
    rows.append(_compare("the transcripts, typed as phones", plain, typed, dictionary))
    header = [
        "set",
        "WER without",
        "WER with",
        "unlisted words",
        "now right",
        "false",
        "of those, harmful",
    ]
    print_table(header, rows)


def _compare(
    name: str, recognizer: Recognizer, inputs: Sequence[tuple[str, object]], dictionary: Dictionary
) -> list[object]:
    """A false word is harmful if a word that it overlaps was right without the built route."""
    without, with_built = [], []
    unlisted = right = false = harmful = 0
    for text, source in inputs:
        before = recognizer.decode(source, settings=Settings(routes=NOT_BUILT))
        after = recognizer.decode(source)
        without.append((text, before.text))
        with_built.append((text, after.text))
        unlisted += sum(word not in dictionary for word in text.split())
        were_right, are_right = _right(text, before.words), _right(text, after.words)
        for word in after.words:
            if word.route == "built" and word.text not in dictionary:
                if word in are_right:
                    right += 1
                else:
                    false += 1
                    harmful += any(
                        word.start < (w.start + w.end) / 2 < word.end for w in were_right
                    )
    rates = [f"{error_rate(pairs):.2f}" for pairs in (without, with_built)]
    return [name, *rates, unlisted, right, false, harmful]


def _right(reference: str, words: Sequence[Word]) -> list[Word]:
    edits = Levenshtein.editops(reference.split(), [word.text for word in words])
    wrong = {edit.dest_pos for edit in edits if edit.tag != "delete"}
    return [word for place, word in enumerate(words) if place not in wrong]


def speed(bench: Bench) -> None:
    recognizers = {"without": bench.recognizer(routes=NOT_BUILT), "with": bench.recognizer()}
    for recognizer in recognizers.values():
        bench.texts(recognizer)
    race = Race({name: timed(partial(bench.texts, r)) for name, r in recognizers.items()}, 15)
    rows = [
        [name, f"{bench.seconds / race.seconds(name):,.0f}", f"{race.ratio(name, 'without'):.2f}"]
        for name in recognizers
    ]
    print_table(["built route", "times real time", "relative speed"], rows)


if __name__ == "__main__":
    main()
