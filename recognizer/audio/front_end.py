"""The interface between an acoustic model and the search."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from lattice.edges import Alphabet, Lattice
from lattice.matrix import ScoreKind
from recognizer.audio.pcm import Samples


class FrontEnd(ABC):
    """An acoustic model. Set `tokens` and write `hear`; change the rest where it differs.

    It sees one stretch of audio at a time and keeps nothing between calls. Reading, mixing,
    resampling, and cutting long or live audio into stretches are done for it.
    """

    tokens: Sequence[str] | Mapping[str, int] | Alphabet
    """A CTC model's token list, or the `Alphabet` of a model that returns lattices."""

    sample_rate: int = 16_000
    frame_seconds: float = 0.02
    kind: ScoreKind = "log"
    """What a CTC matrix holds: "log" probabilities, "prob" or "logit"."""

    blank: int | str | None = None
    """The blank's column or name, where `tokens` does not tell."""

    longest: float = 30.0
    """The most seconds of audio that `hear` is given at once."""

    skips_silence: bool = True
    """Whether live audio in which no voice is detected is kept from `hear`."""

    profile: str | None = None
    """The profile that suits this model, used unless the user names another."""

    @abstractmethod
    def hear(self, samples: Samples) -> ArrayLike | Lattice:
        """A frames x tokens matrix, or a lattice, for mono float32 samples within -1 to 1.

        The service calls this from several threads at once.
        """
