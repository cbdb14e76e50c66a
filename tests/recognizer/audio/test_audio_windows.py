import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice.edges import Alphabet
from lattice.errors import LexchartError
from lattice.rows import make_lattice
from recognizer.audio import FrontEnd
from recognizer.audio.stretches import Stretches
from recognizer.audio.windows import Windows

HOP = 20


class Echo(FrontEnd):
    """Each frame holds its first sample. Like hama, it silently stops at its limit."""

    tokens = ("<blank>", "a")
    sample_rate = 1_000

    def __init__(self, longest=30.0):
        self.longest, self.heard = longest, []

    def hear(self, samples):
        self.heard.append(len(samples))
        firsts = samples[: int(self.longest * self.sample_rate) : HOP]
        return np.stack([np.full_like(firsts, 0.5), firsts], axis=1)


class Jittery(Echo):
    """Every other call places its spikes a frame later."""

    def hear(self, samples):
        return np.roll(super().hear(samples), len(self.heard) % 2, axis=0)


def run(hearing, samples, cuts=()):
    chunks = [chunk for block in np.split(samples, sorted(cuts)) for chunk in hearing.feed(block)]
    return np.concatenate([chunk[0] for chunk in (*chunks, *hearing.drain())])


@settings(max_examples=60)
@given(
    length=st.integers(1, 90_000),
    cuts=st.lists(st.integers(0, 90_000), max_size=8),
    live=st.booleans(),
    longest=st.sampled_from([3.0, 10.0, 30.0]),
)
def test_every_frame_comes_once_however_the_audio_arrives(length, cuts, live, longest):
    samples = np.arange(length, dtype=np.float32)
    whole, pieces = Echo(longest), Echo(longest)
    frames = run(Windows(pieces, live), samples, cuts)
    np.testing.assert_array_equal(frames[: len(samples[::HOP]), 1], samples[::HOP])
    np.testing.assert_array_equal(frames, run(Windows(whole, live), samples))
    assert pieces.heard == whole.heard
    assert max(pieces.heard) <= longest * 1_000


def test_a_short_recording_is_heard_whole():
    front_end = Echo()
    run(Windows(front_end, live=False), np.zeros(29_000, np.float32), range(0, 29_000, 500))
    assert front_end.heard == [29_000]


def test_no_spike_is_lost_or_doubled_at_a_join():
    frames = np.zeros(3_000, np.float32)
    frames[99:-100:100] = 1
    heard = run(Windows(Jittery(), live=True), np.repeat(frames, HOP))
    assert heard[:, 1].sum() == frames.sum()


def test_time_runs_on_after_a_drain():
    samples, windows = np.arange(20_000, dtype=np.float32), Windows(Echo(), live=True)
    frames = np.concatenate([run(windows, part) for part in np.split(samples, [1_234, 9_999])])
    np.testing.assert_array_equal(frames[:, 1], samples[::HOP])


def test_a_model_that_stops_early_is_caught():
    front_end = Echo()
    front_end.hear = Echo(longest=10).hear
    with pytest.raises(LexchartError, match="500 frames where 1000 were expected"):
        run(Windows(front_end, live=False), np.zeros(20_000, np.float32))


class OneEdge(FrontEnd):
    tokens = Alphabet(("B", "AA"), "phones")
    sample_rate, longest = 1_000, 10.0

    def hear(self, samples):
        return make_lattice([(0, 1, "AA", 0.0, 0.0, len(samples) / 1_000)], labels="phones")


def test_lattices_are_cut_at_pauses_and_chained():
    samples = np.ones(20_000, np.float32)
    samples[6_900:7_100] = samples[14_900:15_100] = 0
    edges = run(Stretches(OneEdge(), OneEdge.tokens, live=False), samples, [3, 12_345])
    assert edges[["start", "end", "symbol"]].tolist() == [(0, 1, 1), (1, 2, 1), (2, 3, 1)]
    np.testing.assert_allclose(edges["start_time"], [0, 7, 15], atol=0.01)
    np.testing.assert_allclose(edges["end_time"], [7, 15, 20], atol=0.01)
