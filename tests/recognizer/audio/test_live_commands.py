import numpy as np

from recognizer import Recognizer, SentenceGrammar
from recognizer.audio import AudioStream, FrontEnd
from recognizer.audio.commands import commands

PHONES = ["<blank>", "G", "OW", "S", "T", "AA", "P", "M", "IY"]
HOP = 320


class Echo(FrontEnd):
    """Hears, in each frame, the phone whose number the samples hold."""

    tokens, skips_silence = PHONES, False

    def hear(self, samples):
        return np.log(np.eye(len(PHONES))[np.rint(samples[::HOP] * 10).astype(int)] + 1e-6)


def test_each_pause_in_live_audio_ends_a_command():
    frames = []
    for said in ("G OW", "M IY M IY M IY", "S T AA P"):
        frames += [n for phone in said.split() for n in (PHONES.index(phone), 0, 0)] + [0] * 65
    samples = np.repeat(np.float32(frames) / 10, HOP)
    audio = AudioStream(Recognizer(grammar=SentenceGrammar(["go", "stop"])), Echo(), live=True)
    heard = [[word.text for word in words] for words in commands(audio, np.array_split(samples, 7))]
    assert heard == [["go"], [], ["stop"]]
