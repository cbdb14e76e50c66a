import subprocess
import sys

import jiwer
import numpy as np
import pytest
from praatio import textgrid

from lattice.errors import LexchartError
from recognizer import Recognizer
from recognizer.audio import AudioStream, load_front_end, read_audio

soundfile = pytest.importorskip("soundfile", reason="needs the audio extra")
soxr = pytest.importorskip("soxr", reason="needs the audio extra")
pytest.importorskip("hama", reason="needs the audio extra")


@pytest.fixture(scope="module")
def speech(samples):
    return np.concatenate(list(read_audio(samples / "speech.flac")))


@pytest.fixture(scope="module")
def expected(samples):
    return Recognizer(profile="hama").decode(np.load(samples / "speech.npy")).text


def test_hama_gives_the_posteriors_of_the_sample(samples, speech):
    heard = np.maximum(load_front_end("hama").hear(speech), -16)
    np.testing.assert_allclose(heard, np.load(samples / "speech.npy"), atol=0.02)


def test_files_in_order_with_a_bad_one_among_them(lexchart, samples, speech, expected, tmp_path):
    stereo = np.tile(soxr.resample(speech, 16_000, 44_100)[:, None], 2)
    soundfile.write(tmp_path / "stereo.wav", stereo, 44_100)
    soundfile.write(tmp_path / "empty.wav", [], 8_000)
    (tmp_path / "bad.wav").write_text("no sound")
    done = lexchart("transcribe", "--format", "tsv", samples / "speech.flac", tmp_path)
    rows = dict(line.split("\t") for line in done.stdout.splitlines())
    assert list(rows) == ["speech", "empty", "stereo"]
    assert (rows["speech"], rows["empty"]) == (expected, "")
    assert jiwer.wer(expected, rows["stereo"]) < 0.3
    assert done.returncode == 1
    assert "bad.wav: not readable" in done.stderr


def test_words_come_while_the_pipe_is_open(speech, expected):
    command = [sys.executable, "-m", "recognizer.cli", "transcribe"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write((np.pad(speech, (0, 32_000)) * 32767).astype("<i2").tobytes())
        process.stdin.flush()
        first = process.stdout.read(1)
        process.stdin.close()
        assert jiwer.wer(expected, (first + process.stdout.read()).decode()) < 0.4


def test_pocketsphinx_lattices_give_timed_words(speech):
    recognizer, front_end = Recognizer(), load_front_end("pocketsphinx")
    audio = AudioStream(recognizer, front_end)
    whole = [word.text for word in audio.feed(speech) + audio.finish()]
    assert whole == recognizer.decode(front_end.hear(speech)).text.split() != []
    audio = AudioStream(recognizer, front_end, live=True)
    words = audio.feed(np.tile((speech * 32767).astype(np.int16), 2)) + audio.finish()
    assert [word.start for word in words] == sorted(word.start for word in words)
    assert 1.5 < words[-1].end / (len(speech) / 16_000) <= 2


@pytest.mark.parametrize("name", ["hama", "pocketsphinx"])
@pytest.mark.parametrize("length", [0, 1, 700])
def test_next_to_no_audio_gives_no_words(name, length):
    audio = AudioStream(Recognizer(), load_front_end(name))
    assert audio.feed(np.zeros(length)) + audio.finish() == []


def test_a_front_end_in_a_users_file(lexchart, samples, tmp_path):
    (tmp_path / "mine.py").write_text(
        """
import numpy as np
from recognizer.audio import FrontEnd

class Speller(FrontEnd):
    tokens = list("abcdefghijklmnopqrstuvwxyz|")  # The blank is last and unlisted.
    sample_rate, frame_seconds, kind = 8_000, 0.04, "logit"

    def hear(self, samples):
        logits = np.zeros((len(samples) // 320, 28))
        logits[:, -1] = 10
        for place, letter in enumerate("good|morning"):
            logits[2 * place, self.tokens.index(letter)] = 20
        return logits
"""
    )
    arguments = "transcribe", "--front-end", "mine.py:Speller", samples / "speech.flac"
    assert lexchart(*arguments, cwd=tmp_path).stdout == "good morning\n"


@pytest.mark.parametrize(
    ("name", "message"),
    [("whisper", "unknown front end"), ("no_such:X", "imported"), ("json:loads", "no subclass")],
)
def test_a_wrong_front_end_is_named(name, message):
    with pytest.raises(LexchartError, match=message):
        load_front_end(name)


def test_a_manifest_names_parts_and_a_textgrid_lasts_as_long(lexchart, speech, expected, tmp_path):
    soundfile.write(tmp_path / "twice.wav", np.tile(speech, 2), 16_000)
    seconds = len(speech) / 16_000
    rows = [f'"duration": {seconds}', f'"offset": {seconds}', '"offset": 99']
    (tmp_path / "list").write_text("".join(f'{{"path": "twice.wav", {row}}}\n' for row in rows))
    options = "--manifest", "list", "--format", "textgrid", "--output-dir", "out"
    assert "before the offset of 99 s" in lexchart("transcribe", *options, cwd=tmp_path).stderr
    for name in ("twice", f"twice-{seconds:.3f}"):
        grid = textgrid.openTextgrid(tmp_path / "out" / f"{name}.TextGrid", False)
        assert " ".join(word.label for word in grid.getTier("words").entries) == expected
        assert grid.maxTimestamp == pytest.approx(seconds, abs=1e-6)
