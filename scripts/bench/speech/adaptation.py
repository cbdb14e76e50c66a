"""What `adapt` gains, with transcripts and without, and how well its words are timed."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pocketsphinx
import soundfile

from lattice.compiled import Array
from lattice.tokens import read_tokens
from recognizer import Recognizer, Word, learn_profile
from recognizer.corpus.transcripts import read_transcripts
from recognizer.profile import load_profile
from scripts.bench.speech.bench import FRAME_SECONDS, SETS, Bench, error_rate
from scripts.common import print_table

_LETTER_SETS = {
    "train-easyocr-hard": ("easyocr-hard", "easyocr-mid", "easyocr-clean"),
    "train-ppocr-mid": ("ppocr-mid", "ppocr-hard", "ppocr-clean"),
    "speech-letters-other": ("speech-letters-clean",),
    "speech-pieces-other": ("speech-pieces-clean",),
}


def adaptation(bench: Bench) -> None:
    """Word error rate in %, with profiles learned from speech/train without its transcripts."""
    archives = sorted((bench.folder / "train").glob("*.npz"))
    matrices = [matrix for archive in archives for matrix in np.load(archive).values()]
    ends = FRAME_SECONDS * np.cumsum([len(matrix) for matrix in matrices])
    samples = {
        "no profile": [],
        "the first speakers": matrices[: ends.searchsorted(600)],
        "every ninth utterance": matrices[::9],
        "all": matrices,
    }
    rows = []
    for name, sample in samples.items():
        started = time.process_time()
        recognizer = Recognizer(profile=learn_profile(sample, bench.tokens) if sample else None)
        seconds = time.process_time() - started
        texts = [recognizer.decode(r.matrix, bench.tokens).text for r in bench.recordings]
        minutes = FRAME_SECONDS * sum(map(len, sample)) / 60
        rows.append([name, f"{minutes:.0f}", *bench.error_rates(texts), f"{seconds:.0f}"])
    print_table(["learned from", "minutes", *SETS, "learning, s"], rows)


def letter_adaptation(bench: Bench) -> None:
    """Word error rate in % on the exact text. Speech has no train set, so `other` stands in."""
    folder, rows = bench.data / "letters", []
    for train, tests in _LETTER_SETS.items():
        tokens = read_tokens(folder / train / "tokens.json")
        frame_seconds = 0.04 if train.startswith("speech") else FRAME_SECONDS
        matrices, texts = zip(*_lines(folder / train), strict=True)
        recognizers = [Recognizer()] + [
            Recognizer(profile=learn_profile(matrices, tokens, said, frame_seconds=frame_seconds))
            for said in (None, texts)
        ]
        for test in tests:
            rates = [
                error_rate(
                    (text, recognizer.decode(matrix, tokens, frame_seconds=frame_seconds).text)
                    for matrix, text in _lines(folder / test)
                )
                for recognizer in recognizers
            ]
            rows.append([train, test, *(f"{rate:.2f}" for rate in rates)])
    print_table(["learned from", "set", "no profile", "no transcripts", "transcripts"], rows)


def _lines(folder: Path) -> Iterator[tuple[Array, str]]:
    said = read_transcripts(folder / "transcripts.tsv")
    for name, matrix in np.load(folder / "matrices.npz").items():
        yield matrix, " ".join(said[name])


def word_times(bench: Bench) -> None:
    """Milliseconds by which right words are late against PocketSphinx's forced alignment."""
    profile = load_profile(bench.profile)
    uncorrected = replace(profile, weights=profile.weights._replace(start_lag=0.0))
    aligned = [
        (r.matrix, _aligned(bench.folder / r.set / f"{r.name}.flac", r.text))
        for r in bench.recordings
        if r.set == "clean"
    ]
    rows = []
    for name, used in (("uncorrected", uncorrected), ("with the profile's lag", profile)):
        recognizer = Recognizer(profile=used)
        late = 1000 * np.array(
            [
                (word.start - start, word.end - end)
                for matrix, right in aligned
                for word in recognizer.decode(matrix).words
                for text, start, end in right
                if _is_same(word, text, start, end)
            ]
        )
        medians = [*np.median(late, axis=0), np.median(abs(late[:, 0]))]
        rows.append([name, len(late), *(f"{median:.0f}" for median in medians)])
    print_table(["starts", "words", "median, start", "median, end", "median error, start"], rows)


def _is_same(word: Word, text: str, start: float, end: float) -> bool:
    return word.text == text and word.start < end + 0.1 and start < word.end + 0.1


def _aligned(audio: Path, text: str) -> list[tuple[str, float, float]]:
    """Nothing, if PocketSphinx's dictionary lacks one of the words."""
    decoder = pocketsphinx.Decoder(lm=None, loglevel="FATAL")
    if not all(map(decoder.lookup_word, text.split())):
        return []
    decoder.set_align_text(text)
    decoder.start_utt()
    decoder.process_raw(soundfile.read(audio, dtype="int16")[0].tobytes(), full_utt=True)
    decoder.end_utt()
    return [
        (found.word.split("(")[0], found.start_frame / 100, (found.end_frame + 1) / 100)
        for found in decoder.seg() or ()
    ]
