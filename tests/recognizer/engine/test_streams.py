import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from lattice.edges import EDGE, Alphabet
from lattice.rows import make_lattice
from lattice.transcription import phone_line
from recognizer import LexchartError, Settings

SAID = "he might even have been made amiable himself"
KEEP = Settings(keep_lattice=True)


def texts(words):
    return " ".join(word.text for word in words)


def test_real_speech_decodes_with_times_and_confidences(hama, speech):
    words = hama.decode(speech).words
    assert texts(words) == SAID
    times = [time for word in words for time in (word.start, word.end)]
    assert times == sorted(times) and times[0] > 0 and times[-1] <= 0.02 * len(speech)
    assert all(0 < word.confidence < 1 and word.route == "stored" for word in words)


@pytest.mark.parametrize("size", [1, 2, 5, 33, None])
def test_every_chunking_gives_the_same_words_and_none_changes(hama, speech, size):
    frames, rng = np.tile(speech, (3, 1)), random.Random(0)
    whole = hama.decode(frames).words
    stream, words, first = hama.open_ctc(), [], 0
    while first < len(frames):
        last = first + (size or rng.randint(0, 20))
        words += stream.feed(frames[first:last])
        stream.partial()
        assert words == whole[: len(words)]
        first = last
    assert len(words) > len(whole) / 2
    assert words + stream.finish() == whole


def test_the_partial_tail_follows_the_committed_words(hama, speech):
    stream = hama.open_ctc()
    committed = stream.feed(speech)
    assert texts(committed + stream.partial()) == SAID


@pytest.mark.parametrize("max_delay", [0.5, 2.0])
def test_silence_commits_the_last_word_within_max_delay(hama, speech, max_delay):
    silence = np.full((150, speech.shape[1]), -16, np.float16)
    silence[:, -1] = 0
    stream, delays = hama.open_ctc(settings=Settings(max_delay=max_delay)), []
    for number, frame in enumerate(np.vstack([speech, silence]), 1):
        delays += [0.02 * number - word.end for word in stream.feed(frame[None])]
    assert len(delays) >= 8 and max(delays) <= max_delay
    assert stream.silence > 2.5
    assert stream.finish() == []


def test_flush_ends_an_utterance_and_the_stream_goes_on(hama, speech):
    stream = hama.open_ctc()
    first, second = (stream.feed(speech) + stream.flush() for _ in range(2))
    assert texts(first) == texts(second) == SAID
    assert second[0].start == pytest.approx(first[0].start + 0.02 * len(speech))
    assert stream.finish() == stream.finish() == []
    with pytest.raises(LexchartError, match="finished"):
        stream.feed(speech)


def test_right_context_overturns_the_better_sound(typed):
    """Thompson's example: /r e b/ leads /r e d/ until the rest of *reduplicate* is heard."""
    rest = ["UW", "P", "L", "AH", "K", "EY", "T"]
    rows = [(0, 1, "R", 1.0), (1, 2, "EH", 1.0), (2, 3, "B", 0.999), (2, 3, "D", 0.001)]
    rows += [(n, n + 1, phone, 1.0) for n, phone in enumerate(rest, 3)]
    lattice = make_lattice(rows, scores="prob")
    stream = typed.open_edges(lattice.alphabet, settings=KEEP)
    stream.add_word("reb", "R EH B")
    stream.add_word("reduplicate", "R EH D UW P L AH K EY T")

    assert stream.feed(lattice.edges[:4], 3) == []
    assert texts(stream.partial()) == "reb"
    assert texts(stream.feed(lattice.edges[4:]) + stream.finish()) == "reduplicate"


def test_a_word_spelled_from_phonemes_is_unknown_and_keeps_them(typed):
    phones = "ZH OY TH UH NG ZH AW DH"
    words = typed.decode(phone_line(f"DH AH | {phones} | IH Z | HH IY R")).words
    assert [word.unknown for word in words] == [False, True, False, False]
    assert words[1].phones == tuple(phones.split())
    assert words[1].as_dict()["phones"] == phones.split()


def test_input_that_stops_inside_a_word_still_gets_an_answer(typed):
    narrow = Settings(beam=2, max_active=1, routes=["stored"])
    assert typed.decode(phone_line("EH N S AY K L"), settings=narrow).words


def test_nbest_starts_with_the_committed_words_and_differs_after(hama, speech):
    wide = Settings(beam=14, max_active=300, keep_lattice=True)
    readings = hama.decode(speech, settings=wide).nbest(5)
    assert readings[0].text == SAID
    assert len({reading.text for reading in readings}) == len(readings) == 5
    assert [r.score for r in readings] == sorted((r.score for r in readings), reverse=True)


def test_the_streamed_lattice_holds_the_committed_path(hama, speech):
    stream, words, edges = hama.open_ctc(settings=KEEP), [], []
    for _ in range(2):
        for chunk in np.array_split(np.tile(speech, (8, 1)), 50):
            words += stream.feed(chunk)
            edges += stream.take_lattice()
            stream.nbest(2)
        assert len(edges) > 8
        words += stream.flush()
        edges += stream.take_lattice()
    best = [edge for edge in edges if edge.best]
    assert [edge.word for edge in best] == words
    assert [edge.source for edge in best] == [0] + [edge.target for edge in best[:-1]]
    assert all(edge.source < edge.target for edge in edges)
    assert stream.nbest(1)[0].text == texts(words[len(words) // 2 :])


def test_nbest_says_what_it_needs(hama, speech):
    with pytest.raises(LexchartError, match="keep_lattice"):
        hama.decode(speech).nbest(2)


def test_threads_share_one_recognizer(hama, speech):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: hama.decode(speech).text, range(60))) == {SAID}


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("end", 2, "cycle"),
        ("start", 1, "behind the mark"),
        ("symbol", 10**6, "not in the alphabet"),
        ("symbol", -2, "not in the alphabet"),
        ("score", np.nan, "NaN"),
        ("score", np.inf, "out of range"),
        ("end_time", np.nan, "NaN"),
    ],
)
def test_a_refused_chunk_of_edges_leaves_the_stream_intact(typed, field, value, message):
    lattice = phone_line("DH AH K AE T S AE T D AW N")
    stream = typed.open_edges(lattice.alphabet)
    words = stream.feed(lattice.edges[:4], 4)
    bad = lattice.edges[4:].copy()
    bad[field][3] = value
    with pytest.raises(LexchartError, match=message):
        stream.feed(bad)
    words += stream.feed(lattice.edges[4:]) + stream.finish()
    assert words == typed.decode(lattice).words
    assert texts(words) == "the cat sat down"


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize(
    ("value", "message"),
    [(np.nan, "frame 53: a score is NaN"), (-np.nan, "NaN"), (-np.inf, "impossible"), (7, "logit")],
)
def test_a_refused_chunk_of_frames_leaves_the_stream_intact(hama, speech, dtype, value, message):
    stream = hama.open_ctc()
    words = stream.feed(speech[:50])
    bad = speech[50:].astype(dtype)
    bad[3] = value
    with pytest.raises(LexchartError, match=message):
        stream.feed(bad)
    with pytest.raises(LexchartError, match="40 columns for 191 tokens"):
        stream.feed(speech[50:, :40])
    assert texts(words + stream.feed(speech[50:]) + stream.finish()) == SAID


def test_edges_that_do_not_connect_are_an_error(typed):
    edges = np.array([(0, 2, 0, 1, 0, 0, 0), (1, 3, 0, 1, 0, 0, 0)], EDGE)
    stream = typed.open_edges(Alphabet(("AH",), "phones"))
    stream.feed(edges)
    with pytest.raises(LexchartError, match="no path"):
        stream.finish()


def test_empty_input_has_no_words(hama, speech):
    assert hama.decode(speech[:0]).text == ""
    assert hama.open_ctc().finish() == []


@pytest.mark.parametrize(
    "wrong",
    [{"beam": 0}, {"beam": np.nan}, {"max_active": 0}, {"max_delay": -1}, {"routes": ["x"]}],
)
def test_settings_out_of_range_are_refused(wrong):
    with pytest.raises(LexchartError, match=next(iter(wrong))):
        Settings(**wrong)


def test_a_likely_word_piece_is_not_dropped_for_a_shorter_sentence(typed):
    pieces = ["▁the", "▁cat", "s", "▁sat", "▁on", "▁mat", "<blank>"]
    columns = [column for piece in (0, 1, 3, 4, 0, 5) for column in (piece, 6)]
    frames = np.where(np.eye(len(pieces))[columns] == 1, 0.97, 0.005)
    assert typed.decode(frames, pieces).text == "the cat sat on the mat"


@pytest.mark.parametrize("said", ["we привет друзья", "you & me", "a well-known U.S. café"])
def test_a_word_lattice_keeps_words_that_the_model_cannot_spell(typed, said):
    lattice = make_lattice([(n, n + 1, word, 0.0) for n, word in enumerate(said.split())])
    assert typed.decode(lattice).text == said
