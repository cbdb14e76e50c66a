"""Make docs/samples/ from a LibriVox clip in Debian's pocketsphinx-testdata.

The clip is a public-domain reading of Jane Austen's Sense and Sensibility, chapter 1.
"""

import argparse
from pathlib import Path

import numpy as np
import soundfile

from recognizer.audio.hama import Hama
from recognizer.corpus.transcripts import read_transcripts
from scripts.common import PROJECT

CLIP = "sense_and_sensibility_01_austen_64kb-0930"
FLOOR = -16  # as in the posteriors from which the hama profile was learned


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clips", type=Path, default="/usr/share/pocketsphinx/test/data/librivox")
    clips, samples = parser.parse_args().clips, PROJECT / "docs" / "samples"
    audio, rate = soundfile.read(clips / f"{CLIP}.wav", dtype="int16")
    soundfile.write(samples / "speech.flac", audio, rate, compression_level=1)
    hama = Hama()
    assert isinstance(hama.tokens, list)
    posteriors = hama.hear(audio.astype(np.float32) / (1 << 15))
    np.save(samples / "speech.npy", np.maximum(posteriors, FLOOR).astype(np.float16))
    (samples / "tokens.txt").write_text("".join(f"{t}\n" for t in hama.tokens), encoding="utf-8")
    words = read_transcripts(clips / "transcription")[CLIP]
    (samples / "transcripts.tsv").write_text(f"speech\t{' '.join(words)}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
