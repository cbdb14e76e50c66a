"""How soon words are committed, what that costs, and whether a stream wears out."""

import numpy as np

from recognizer import Settings
from scripts.bench.speech.bench import FRAME_SECONDS, SETS, Bench, error_rate
from scripts.bench.speech.probes import probe
from scripts.common import print_table


def delays(bench: Bench) -> None:
    """Seconds from a word's end to its commit. A set is one unbroken stream, fed frame by frame."""
    rows = []
    for max_delay in (None, Settings().max_delay, 1.0, 0.5):
        recognizer = bench.recognizer(max_delay=max_delay)
        waits, rates = [], []
        for name in SETS:
            recordings = [recording for recording in bench.recordings if recording.set == name]
            frames = np.concatenate([recording.matrix for recording in recordings])
            stream, words = recognizer.open_ctc(), []
            for count, frame in enumerate(frames[:, None], 1):
                committed = stream.feed(frame)
                if count == len(frames):
                    committed += stream.finish()
                waits += [count * FRAME_SECONDS - word.end for word in committed]
                words += [word.text for word in committed]
            right = " ".join(recording.text for recording in recordings)
            rates.append(f"{error_rate([(right, ' '.join(words))]):.2f}")
        quantiles = (f"{wait:.2f}" for wait in np.percentile(waits, [50, 90, 100]))
        rows.append(
            [max_delay or "none", *quantiles, *rates, *bench.error_rates(bench.texts(recognizer))]
        )
    rates = [f"{name}, {how}" for how in ("one stream", "by utterance") for name in SETS]
    print_table(["max_delay", "median", "90%", "longest", *rates], rows)


def endurance(bench: Bench) -> None:
    """Ten hours in one stream: the three sets over and over, with no flush between them."""
    found = probe(bench, "endurance")
    rows = [
        [label, f"{found[f'{when} megabytes']:.1f}", f"{found[f'{when} errors']:.2f}"]
        for when, label in (("early", "first hour"), ("late", "tenth hour"))
    ]
    print_table(["", "peak resident MB at its end", "word error rate of one pass"], rows)
