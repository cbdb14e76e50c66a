"""PocketSphinx as a phone recogniser: every phone is a word, and its lattice is the output."""

import tempfile
from pathlib import Path

import numpy as np
import pocketsphinx

from lattice.edges import EDGE, Alphabet, Lattice
from lattice.inputs import read_inputs
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.pcm import Samples

_PHONES = (
    "AA", "AE", "AH", "AO", "AW", "AY", "B", "CH", "D", "DH", "EH", "ER", "EY", "F", "G", "HH",
    "IH", "IY", "JH", "K", "L", "M", "N", "NG", "OW", "OY", "P", "R", "S", "SH", "T", "TH", "UH",
    "UW", "V", "W", "Y", "Z", "ZH",
)  # fmt: skip
# The defaults suit words; over phones they give 8,000 links a second.
_SEARCH = {"lw": 2.0, "fwdflat": False, "beam": 1e-20, "pbeam": 1e-20, "wbeam": 1e-12}


class PocketSphinx(FrontEnd):
    def __init__(self) -> None:
        model = Path(pocketsphinx.get_model_path("en-us"))
        self._phone_model = str(model / "en-us-phone.lm.bin")
        self._alphabet = self.tokens = Alphabet(_PHONES, "phones")

    def hear(self, samples: Samples) -> Lattice:
        pcm = (np.clip(samples, -1, 1) * 32767).round().astype("<i2").tobytes()
        with tempfile.TemporaryDirectory() as folder:
            words, slf = Path(folder, "phones.dict"), Path(folder, "phones.slf")
            words.write_text("".join(f"{phone} {phone}\n" for phone in _PHONES))
            # A decoder adapts to what it hears, and a new one takes only 20 ms.
            decoder = pocketsphinx.Decoder(
                lm=self._phone_model, dict=str(words), loglevel="FATAL", **_SEARCH
            )
            decoder.start_utt()
            decoder.process_raw(pcm, full_utt=True)
            decoder.end_utt()
            if decoder.hyp() is None:
                return Lattice(self._alphabet, np.zeros(0, EDGE), 0)
            decoder.get_prob()  # This fills in the links' posteriors.
            decoder.get_lattice().write_htk(str(slf))
            (lattice,) = read_inputs(slf, labels="phones")
        assert isinstance(lattice, Lattice)
        return lattice
