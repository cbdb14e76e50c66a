import io
import os
import sys
import threading

import numpy as np
import pytest

from lattice.errors import LexchartError
from recognizer.audio import PcmFormat, read_audio
from recognizer.audio.pcm import SAMPLE_FORMATS, PcmDecoder

soundfile = pytest.importorskip("soundfile", reason="needs the audio extra")


def tone(rate, seconds=2):
    return 0.5 * np.sin(2 * np.pi * 220 * np.arange(int(rate * seconds)) / rate)


def encoded(samples, rate, format, subtype="PCM_16"):
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, rate, subtype, format=format)
    return buffer.getvalue()


def read(*arguments, **options):
    return np.concatenate(list(read_audio(*arguments, **options)))


def assert_is_the_tone(samples):
    assert samples.dtype == np.float32
    np.testing.assert_allclose(samples[200:-200], tone(16_000)[200:-200], atol=0.03)


@pytest.fixture
def pipe_in(monkeypatch):
    def feed(data):
        reading, writing = os.pipe()

        def write():
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(data)

        threading.Thread(target=write, daemon=True).start()
        monkeypatch.setattr(sys, "stdin", os.fdopen(reading))

    return feed


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize(
    ("format", "subtype", "rate", "channels"),
    [
        ("WAV", "PCM_16", 16_000, 1),
        ("WAV", "PCM_U8", 11_025, 1),
        ("WAV", "ULAW", 8_000, 2),
        ("WAV", "FLOAT", 44_100, 2),
        ("WAVEX", "PCM_24", 96_000, 6),
        ("FLAC", "PCM_24", 48_000, 3),
    ],
)
def test_any_layout_gives_the_same_sound(tmp_path, pipe_in, piped, format, subtype, rate, channels):
    data = encoded(np.tile(tone(rate)[:, None], channels), rate, format, subtype)
    if piped:
        pipe_in(data)
    (tmp_path / "named.raw").write_bytes(data)
    assert_is_the_tone(read("-" if piped else tmp_path / "named.raw"))


@pytest.mark.parametrize("size", [0, 0xFFFF_FFFF])
def test_a_recorder_that_does_not_know_its_length(pipe_in, size):
    data = encoded(tone(16_000), 16_000, "WAV")
    pipe_in(data[:40] + size.to_bytes(4, "little") + data[44:])
    assert_is_the_tone(read("-"))


@pytest.mark.parametrize("name", SAMPLE_FORMATS)
def test_raw_pcm_may_be_cut_inside_a_sample(name):
    data = encoded(np.tile(tone(22_050)[:, None], 2), 22_050, "RAW", SAMPLE_FORMATS[name][0])

    def decode(size):
        decoder = PcmDecoder(PcmFormat(22_050, 2, name), 16_000)
        blocks = [decoder.feed(data[at : at + size]) for at in range(0, len(data), size)]
        return np.concatenate([*blocks, decoder.drain()])

    assert_is_the_tone(decode(len(data)))
    np.testing.assert_array_equal(decode(1_001), decode(len(data)))


def test_a_pipe_without_a_header_is_16_khz_pcm(pipe_in):
    pipe_in(encoded(tone(16_000), 16_000, "RAW"))
    assert_is_the_tone(read("-"))


def test_a_file_without_a_header_needs_its_rate(tmp_path):
    (tmp_path / "sound").write_bytes(encoded(tone(8_000), 8_000, "RAW"))
    with pytest.raises(LexchartError, match=r"sound: not readable .* --rate"):
        read(tmp_path / "sound")
    assert_is_the_tone(read(tmp_path / "sound", raw=PcmFormat(8_000)))


def test_a_cut_flac_names_the_place(tmp_path):
    data = encoded(tone(16_000, 8), 16_000, "FLAC")
    (tmp_path / "cut.flac").write_bytes(data[: len(data) // 2])
    with pytest.raises(LexchartError, match=r"cut.flac: after [23]\.\d s: .* cut short"):
        read(tmp_path / "cut.flac")


def test_nan_is_refused(tmp_path):
    (tmp_path / "nan.wav").write_bytes(encoded(np.full(10, np.nan), 16_000, "WAV", "FLOAT"))
    with pytest.raises(LexchartError, match="NaN"):
        read(tmp_path / "nan.wav")


def test_integers_saved_as_floats_are_refused(tmp_path):
    (tmp_path / "loud.wav").write_bytes(encoded(np.full(10, 9000.0), 16_000, "WAV", "FLOAT"))
    with pytest.raises(LexchartError, match="between -1 and 1"):
        read(tmp_path / "loud.wav")


@pytest.mark.parametrize("format", ["WAV", "FLAC"])
def test_damaged_headers_give_sound_or_our_error(tmp_path, pipe_in, format):
    random, outcomes = np.random.default_rng(1), set()
    sound = np.frombuffer(encoded(tone(16_000, 0.2), 16_000, format), np.uint8)
    for trial in range(120):
        data = sound.copy()
        data[random.integers(4, 44, 2)] = random.integers(0, 256, 2)
        (tmp_path / "sound").write_bytes(data.tobytes())
        pipe_in(data.tobytes())
        try:
            outcomes.add(bool(np.isfinite(read("-" if trial % 2 else tmp_path / "sound")).all()))
        except LexchartError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("size", [0, 4_000, 0xFFFF_FFFF])
def test_a_file_whose_recorder_never_wrote_its_length(tmp_path, size):
    data = encoded(tone(16_000), 16_000, "WAV")
    (tmp_path / "sound").write_bytes(data[:40] + size.to_bytes(4, "little") + data[44:])
    assert_is_the_tone(read(tmp_path / "sound"))


def test_a_chunk_after_the_samples_is_no_sound_and_a_cut_file_is_reported(tmp_path, caplog):
    data = encoded(tone(16_000), 16_000, "WAV")
    (tmp_path / "sound").write_bytes(data + b"LIST" + (4_000).to_bytes(4, "little") + bytes(4_000))
    assert len(read(tmp_path / "sound")) == 32_000 and not caplog.text
    (tmp_path / "sound").write_bytes(data[:32_044])
    assert len(read(tmp_path / "sound")) == 16_000 and "lacks 50%" in caplog.text


@pytest.mark.parametrize("rate", [8_000, 22_050, 44_100])
def test_an_mp3_without_a_tag_on_a_pipe(pipe_in, rate):
    data = encoded(tone(rate), rate, "MP3", "MPEG_LAYER_III")
    assert data[0] == 0xFF
    pipe_in(data)
    np.testing.assert_allclose(read("-")[200:-200], tone(16_000)[200:-200], atol=0.06)


def test_pcm_that_begins_as_an_mp3_does_is_still_pcm(pipe_in):
    pipe_in(b"\xff\xfb\x90\x00" + encoded(tone(16_000), 16_000, "RAW")[4:])
    assert_is_the_tone(read("-"))


@pytest.mark.parametrize("head", [b"\0\0\0\x20ftypM4A ", b"\x1aE\xdf\xa3"])
def test_other_containers_on_a_pipe_are_not_heard_as_noise(pipe_in, head):
    pipe_in(head + bytes(5_000))
    with pytest.raises(LexchartError, match="not readable"):
        read("-")
