"""Word error rates from audio, beside those from the stored matrices of the same utterances.

Files are heard whole, and live in windows. A long file made of many utterances shows whether
words go missing where its windows join. The part `live` times partial and final words.
"""

import argparse
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import jiwer
import numpy as np
import soundfile

from recognizer import Recognizer, Word
from recognizer.audio import AudioStream, load_front_end, read_audio
from recognizer.audio.pcm import Samples
from recognizer.audio.windows import RECORDED
from scripts.bench import _live
from scripts.bench._live import CHUNK, RATE
from scripts.common import DATA, print_table

SETS = ("arctic", "clean", "other")
PARTS = ("sets", "long", "live")
NEAR_JOIN_SECONDS = 0.5


class Recording(NamedTuple):
    audio: Path
    text: str


class Heard(NamedTuple):
    words: list[Word]
    delays: list[float]  # seconds of audio between a word's end and its arrival


def recordings(folder: Path) -> list[Recording]:
    rows = (line.split("\t") for line in (folder / "transcripts.tsv").read_text().splitlines())
    return [Recording(folder / f"{name}.flac", text) for name, text in rows]


def samples_of(audio: Path) -> Samples:
    return np.concatenate(list(read_audio(audio)))


def from_matrix(recognizer: Recognizer, audio: Path) -> list[Word]:
    return recognizer.decode(np.load(audio.with_suffix(".npy"))).words


def from_audio(recognizer: Recognizer, audio: Path, live: bool) -> Heard:
    stream, heard = AudioStream(recognizer, load_front_end("hama"), live=live), Heard([], [])
    samples = samples_of(audio)
    for start in range(0, len(samples), CHUNK):
        words = stream.feed(samples[start : start + CHUNK])
        heard.words.extend(words)
        heard.delays.extend((start + CHUNK) / RATE - word.end for word in words)
    heard.words.extend(stream.finish())
    return heard


def text_of(words: list[Word]) -> str:
    return " ".join(word.text for word in words)


def error_rate(references: list[str], heard: list[list[Word]]) -> str:
    return f"{100 * jiwer.wer(references, list(map(text_of, heard))):.1f}"


def compare_sets(
    recognizer: Recognizer, pool: ThreadPoolExecutor, speech: Path, every: int
) -> None:
    rows = []
    for name in SETS:
        paths, texts = map(list, zip(*recordings(speech / name)[::every], strict=True))
        matrices = [from_matrix(recognizer, path) for path in paths]
        files, live = (
            list(pool.map(partial(from_audio, recognizer, live=live), paths))
            for live in (False, True)
        )
        rates = [error_rate(texts, [each.words for each in heard]) for heard in (files, live)]
        delays = [delay for each in live for delay in each.delays] or [np.nan]
        delay = f"{np.median(delays):.1f}", f"{max(delays):.1f}"
        rows.append((name, len(paths), error_rate(texts, matrices), *rates, *delay))
    header = "set", "utterances", "matrices", "files", "live", "live delay, median (s)", "most"
    print_table(header, rows)


def long_file(recognizer: Recognizer, speech: Path, minutes: float) -> list[tuple[object, ...]]:
    """A word is lost if it is right in its utterance's matrix, and missing from the long file."""
    sounds, texts, apart, seconds = [], [], [], 0.0
    for recording in (each for name in SETS[::-1] for each in recordings(speech / name)):
        if seconds >= 60 * minutes:
            break
        sounds.append(samples_of(recording.audio))
        texts.append(recording.text)
        for word in from_matrix(recognizer, recording.audio):
            apart.append(replace(word, start=word.start + seconds, end=word.end + seconds))
        seconds += len(sounds[-1]) / RATE
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(path := Path(folder, "long.flac"), np.concatenate(sounds), RATE)
        joined = from_audio(recognizer, path, live=False).words
    reference, step = " ".join(texts), RECORDED[1]
    fates = {place: kind for kind, place, _ in aligned(reference, joined)}
    near: dict[bool, list[str]] = {True: [], False: []}
    for kind, place, index in aligned(reference, apart):
        if kind == "equal":
            middle = (apart[index].start + apart[index].end) / 2
            near[abs(middle - step * round(middle / step)) < NEAR_JOIN_SECONDS].append(fates[place])
    rates = error_rate([reference], [apart]), error_rate([reference], [joined])
    return [
        (
            f"{seconds / 60:.1f}",
            *rates,
            where,
            len(kinds),
            *map(kinds.count, ("delete", "substitute")),
        )
        for where, kinds in (("at joins", near[True]), ("elsewhere", near[False]))
    ]


def aligned(reference: str, words: list[Word]) -> list[tuple[str, int, int]]:
    """For each word of the reference: its fate, its place, and its partner's place in `words`."""
    (chunks,) = jiwer.process_words(reference, text_of(words)).alignments
    return [
        (chunk.type, place, chunk.hyp_start_idx + place - chunk.ref_start_idx)
        for chunk in chunks
        for place in range(chunk.ref_start_idx, chunk.ref_end_idx)
    ]


def live(recognizer: Recognizer, speech: Path, every: int) -> None:
    chosen = [each for name in SETS for each in recordings(speech / name)][::every]
    _live.compare(
        [
            _live.Said(samples_of(audio), text, from_matrix(recognizer, audio))
            for audio, text in chosen
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all if none")
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--every", type=int, default=2, help="take every nth utterance of a set")
    parser.add_argument("--minutes", type=float, default=10, help="the length of the long file")
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    parts = options.parts or PARTS
    recognizer, speech = Recognizer(profile="hama"), options.data / "speech"
    if "sets" in parts:
        with ThreadPoolExecutor(options.threads) as pool:
            compare_sets(recognizer, pool, speech, options.every)
    if "long" in parts:
        header = "minutes", "matrices", "one file", "where", "right words", "lost", "changed"
        print_table(header, long_file(recognizer, speech, options.minutes))
    if "live" in parts:
        live(recognizer, speech, 3 * options.every)  # Each utterance is heard six times.


if __name__ == "__main__":
    main()
