"""Turn scored phonemes or letters into words as they stream in. `__all__` is the whole API."""

from lattice.errors import LexchartError
from recognizer.recognizer import Recognizer
from recognizer.settings import Settings
from recognizer.stream import CtcStream, EdgeStream, Stream
from recognizer.transcript import Transcript
from recognizer.words import Alternative, Word, WordEdge

__all__ = [
    "Alternative",
    "CtcStream",
    "EdgeStream",
    "LexchartError",
    "Recognizer",
    "Settings",
    "Stream",
    "Transcript",
    "Word",
    "WordEdge",
]
