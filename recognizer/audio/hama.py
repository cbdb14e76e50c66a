"""hama, a small phoneme CTC model that ships inside its package."""

import numpy as np
from numpy.typing import NDArray

from lattice.errors import LexchartError
from recognizer.audio.extra import audio_package
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.pcm import Samples


class Hama(FrontEnd):
    profile = "hama"
    longest = 29.9  # At 30 s it stops, and says nothing.

    def __init__(self) -> None:
        try:
            model = audio_package("hama").ASRModel()
        except RuntimeError as error:
            raise LexchartError(
                f"hama does not run on this platform ({error}); try --front-end pocketsphinx"
            ) from error
        self._session = model.session
        # The space goes by the name that token files, and so the profile, give it.
        self.tokens = ["<space>" if token == " " else token for token in model.decoder_tokens]

    def hear(self, samples: Samples) -> NDArray[np.float32]:
        # The public calls give only the best path, hence the session and the pinned version.
        scores, lengths = self._session.run(
            ["log_probs", "out_lengths"],
            {"waveform": samples[None], "waveform_lengths": np.array([len(samples)])},
        )
        return np.asarray(scores[0, : lengths[0]], np.float32)
