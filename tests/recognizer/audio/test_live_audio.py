"""Live audio, on real speech. A front end's answers are cached, as most tests share windows."""

import numpy as np
import pytest

from recognizer import Recognizer, SentenceGrammar
from recognizer.audio import AudioStream, FrontEnd, load_front_end
from recognizer.audio.detector import Detector, Run

pytest.importorskip("hama", reason="needs the audio extra")
soundfile = pytest.importorskip("soundfile")

RATE, CHUNK = 16_000, 1_600
SAID = "he might even have been made amiable himself"


class Counted(FrontEnd):
    """hama, which counts the seconds that it is given."""

    profile, answers = "hama", {}

    def __init__(self):
        self.tokens, self.seconds = load_front_end("hama").tokens, 0.0

    def hear(self, samples):
        self.seconds += len(samples) / RATE
        if (key := samples.tobytes()) not in self.answers:
            self.answers[key] = load_front_end("hama").hear(samples)
        return self.answers[key]


@pytest.fixture(scope="module")
def voice(samples):
    return soundfile.read(samples / "speech.flac", dtype="float32")[0]


def noise(seconds, level=1e-3):
    return np.random.default_rng(0).normal(0, level, int(seconds * RATE)).astype(np.float32)


def texts(words):
    return " ".join(word.text for word in words)


def listen(audio, samples):
    """For each chunk: the time, the words that became final, and the partial ones."""
    for end in range(CHUNK, len(samples) + 1, CHUNK):
        words = audio.feed(samples[end - CHUNK : end])
        words += audio.stream.flush() if audio.has_paused(0.5) else []
        yield end / RATE, words, audio.partial()


@pytest.mark.parametrize("grammar", [None, SentenceGrammar([SAID, "stop"])])
def test_words_show_within_a_second_and_are_final_within_a_second(hama, voice, grammar):
    audio = AudioStream(hama, Counted(), live=True)
    audio.use_grammar(grammar)
    steps = list(listen(audio, np.concatenate([noise(3), voice, noise(2)])))
    words = [word for _, final, _ in steps for word in final]
    assert texts(words) == SAID
    assert words[0].start == pytest.approx(3.2, abs=0.15)
    assert min(now for now, _, partial in steps if partial) <= words[0].start + 1
    assert max(now for now, final, _ in steps if final) <= words[-1].end + 1


def test_partials_go_on_from_the_final_words_and_follow_the_speech(hama, voice):
    finals, shown = [], []
    for now, final, partial in listen(AudioStream(hama, Counted(), live=True), np.tile(voice, 2)):
        finals += final
        shown.append(texts(finals + partial))
        assert not finals or all(word.end > finals[-1].end for word in partial)
        is_speaking = 1 < now % (len(voice) / RATE) < 2.9
        assert not is_speaking or (finals + partial)[-1].end > now - 1.3
    assert any(text.startswith("he might even") for text in shown[:20])
    assert shown[-1].startswith(f"{SAID} he might even")


def test_partials_have_the_streams_own_words(hama, voice):
    audio = AudioStream(hama, Counted(), live=True)
    audio.block("even")
    audio.feed(voice[: 2 * RATE])
    assert "might" in texts(audio.partial()) and "even" not in texts(audio.partial()).split()


@pytest.mark.parametrize("name", ["hama", "pocketsphinx"])
def test_neither_chunks_nor_partials_change_the_words(voice, name):
    front_end = Counted() if name == "hama" else load_front_end(name)
    recognizer, rng = Recognizer(profile=front_end.profile), np.random.default_rng(0)
    samples = np.concatenate([noise(1.01), voice[:30_000], noise(1.3), voice[30_000:], noise(0.7)])
    whole = AudioStream(recognizer, front_end, live=True)
    expected = whole.feed(samples) + whole.finish()
    audio, words, shown = AudioStream(recognizer, front_end, live=True), [], []
    for chunk in np.split(samples, np.sort(rng.integers(0, len(samples), 150))):
        words += audio.feed(chunk)
        shown.append(audio.partial())
    assert words + audio.finish() == expected
    assert next(filter(None, shown))[0].start > 0.9 and expected[-1].end > 5


@pytest.mark.parametrize("level", [0, 1e-3, 0.05])
def test_silence_and_steady_noise_do_not_reach_the_front_end(hama, level):
    audio = AudioStream(hama, front_end := Counted(), live=True)
    assert not any(
        final or partial for _, final, partial in list(listen(audio, noise(60, level)))[20:]
    )
    assert front_end.seconds < 6


def test_a_front_end_may_ask_for_everything(hama):
    front_end = Counted()
    front_end.skips_silence = False
    AudioStream(hama, front_end, live=True).feed(np.zeros(3 * RATE))
    assert front_end.seconds == 3


def test_a_breath_after_speech_does_not_hold_the_words_back(hama, voice):
    breath = noise(2, 0.008) * np.abs(np.sin(np.arange(2 * RATE, dtype=np.float32) / 1_000))
    samples = np.concatenate([voice[: 3 * RATE], breath])
    assert Run.TO_PAUSE not in [kind for _, kind in Detector(RATE).feed(samples)]
    steps = list(listen(AudioStream(hama, Counted(), live=True), samples))
    assert texts(word for now, final, _ in steps if now <= 4.1 for word in final).endswith("self")


def test_quiet_speech_is_not_taken_for_silence(hama, voice):
    audio = AudioStream(hama, Counted(), live=True)
    words = audio.feed(np.concatenate([noise(1, 2e-5), voice / 50])) + audio.finish()
    assert texts(words).startswith("he might even")


@pytest.mark.parametrize("kind", ["log", "prob", "logit"])
def test_silence_keeps_time_for_any_scores_and_an_unlisted_blank(voice, kind):
    class Says(FrontEnd):
        tokens, frame_seconds = list("hi|"), 0.04

        def hear(self, samples):
            loud = np.flatnonzero(np.abs(samples[: len(samples) // 640 * 640]) > 0.9) // 640
            best = np.full(len(samples) // 640, 3)
            best[loud] = [0, 1][: len(loud)]
            scores = np.eye(4)[best] * 0.99996 + 1e-5
            return scores if kind == "prob" else np.log(scores) + 7 * (kind == "logit")

    Says.kind, marked = kind, voice[:RATE].copy()
    marked[[6_400, 7_680]] = 1
    audio = AudioStream(Recognizer(), Says(), live=True)
    (word,) = audio.feed(np.concatenate([np.zeros(20 * RATE), marked])) + audio.finish()
    assert (word.text, word.start) == ("hi", pytest.approx(20.4))
