"""Live audio as a server hears it: PCM in chunks of 0.1 s, with an endpoint of 0.5 s.

Utterances follow each other in one stream, with two seconds between them. Times are in seconds of
signal, from the first word's start and the last word's end in the utterance's own stored matrix.
"""

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import jiwer
import numpy as np

from recognizer import Word
from recognizer.audio import load_front_end
from recognizer.audio.pcm import Samples
from recognizer.service.server.catalog import Catalog
from recognizer.service.server.census import Census
from recognizer.service.server.limits import Limits
from recognizer.service.server.log import ClientLog
from recognizer.service.server.session import Session
from scripts.common import print_table

RATE = 16_000
CHUNK = RATE // 10
_GAP, _SILENCE_SECONDS = 2 * RATE, 30
ROOMS = {"mute": -np.inf, "quiet": -60.0, "noisy": -42.0}
"""The level of pink noise over the whole stream, in dB below full scale. Speech is at about -25."""


class Said(NamedTuple):
    samples: Samples
    text: str
    words: list[Word]


class Replies(NamedTuple):
    partials: list[tuple[float, float]]  # when a partial came, and where its last word ends
    finals: list[tuple[float, float]]  # the same of each final word
    text: str
    cpu_seconds: float


def in_room(samples: Samples, level: float) -> Samples:
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(len(samples)))
    hertz = np.fft.rfftfreq(len(samples), 1 / RATE)
    noise = np.fft.irfft(spectrum / np.sqrt(hertz + 50), len(samples))
    return np.asarray(samples + noise / noise.std() * 10 ** (level / 20), np.float32)


def serve(catalog: Catalog, samples: Samples, partials: bool) -> Replies:
    session = Session(catalog, Limits(), Census(1), ClientLog("bench", 1))
    list(session.insist({"type": "open", "input": "pcm", "endpoint": 0.5, "partials": partials}))
    pcm = (samples.clip(-1, 1) * 32767).round().astype("<i2")
    shown, finals, texts, started = [], [], [], time.process_time()
    for end in range(CHUNK, len(pcm) + 2 * CHUNK, CHUNK):
        data = pcm[end - CHUNK : end].tobytes()
        request = {"type": "pcm", "data": data} if data else {"type": "finish"}
        for reply in filter(None, session.insist(request)):
            words = reply.get("words", [])
            shown += [(end / RATE, word["end"]) for word in words[-1:]]
            if reply["type"] == "words":
                finals += [(end / RATE, word["end"]) for word in words]
                texts += [word["text"] for word in words]
    return Replies(shown, finals, " ".join(texts), time.process_time() - started)


def delays(said: Sequence[Said], replies: Replies) -> Iterator[tuple[float, float]]:
    """Of each utterance's first partial, and of its last final word."""
    offset = _GAP / RATE
    for samples, _, words in said:
        start, end = offset + words[0].start, offset + words[-1].end
        offset += (len(samples) + _GAP) / RATE
        first = [now for now, until in replies.partials if start < until < end + 0.5]
        last = [now for now, until in replies.finals if start < until < end + 0.5]
        yield min(first, default=np.inf) - start, max(last, default=np.inf) - end


def _spread(seconds: Sequence[float]) -> str:
    within = 100 * np.mean(np.array(seconds) <= 1)
    return f"{np.median(seconds):.2f}, {max(seconds):.2f}, {within:.0f}%"


def compare(said: Sequence[Said]) -> None:
    catalog, hama, rows = Catalog(["en"]), load_front_end("hama"), []
    gap = np.zeros(_GAP, np.float32)
    joined = np.concatenate([gap, *(part for each in said for part in (each.samples, gap))])
    speech_seconds = sum(len(each.samples) for each in said) / RATE
    serve(catalog, said[0].samples, True)
    for room, level in ROOMS.items():
        for detects in (False, True):
            hama.skips_silence = detects
            heard = serve(catalog, in_room(joined, level), partials=detects)
            empty = in_room(np.zeros(_SILENCE_SECONDS * RATE, np.float32), level)
            silence = serve(catalog, empty, detects).cpu_seconds / _SILENCE_SECONDS
            speech = (heard.cpu_seconds - silence * (len(said) + 1) * _GAP / RATE) / speech_seconds
            first, last = map(_spread, zip(*delays(said, heard), strict=True))
            errors = 100 * jiwer.wer(" ".join(each.text for each in said), heard.text)
            costs = f"{speech:.3f}", f"{silence / speech:.3f}"
            rows.append([room, "yes" if detects else "no", first, last, f"{errors:.1f}", *costs])
    times = (f"{what}: median, longest, within 1 s" for what in ("first partial", "final words"))
    costs = "CPU seconds a second of speech", "silence against speech"
    print_table(["room", "detector and partials", *times, "WER", *costs], rows)
