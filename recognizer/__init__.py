"""Scored phonemes or letters stream in; words stream out. `__all__` is this package's API.

Names are imported when first used, so that a command loads only what it needs.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lattice.errors import LexchartError
    from lexicon.pronunciation import Pronouncer
    from recognizer.adapt.learn import learn_profile
    from recognizer.analysis import Analysis, Analyzer
    from recognizer.analysis.course import time_course
    from recognizer.analysis.race import ActivationParameters
    from recognizer.ctcdecoder import build_ctcdecoder
    from recognizer.engine.transcript import Transcript
    from recognizer.grammar import Sentence, SentenceGrammar
    from recognizer.preparation import prepare
    from recognizer.ranking import Scorer
    from recognizer.recognizer import Recognizer
    from recognizer.settings import Settings
    from recognizer.stream import CtcStream, EdgeStream, Stream
    from recognizer.text import Segmenter, TextAlternative, TextStream, TextWord
    from recognizer.words import Alternative, Word, WordEdge

__all__ = [
    "ActivationParameters",
    "Alternative",
    "Analysis",
    "Analyzer",
    "CtcStream",
    "EdgeStream",
    "LexchartError",
    "Pronouncer",
    "Recognizer",
    "Scorer",
    "Segmenter",
    "Sentence",
    "SentenceGrammar",
    "Settings",
    "Stream",
    "TextAlternative",
    "TextStream",
    "TextWord",
    "Transcript",
    "Word",
    "WordEdge",
    "build_ctcdecoder",
    "learn_profile",
    "prepare",
    "time_course",
]

_HOMES = (
    "lattice.errors",
    "recognizer.settings",
    "recognizer.words",
    "recognizer.ranking",
    "recognizer.grammar",
    "recognizer.engine.transcript",
    "recognizer.stream",
    "recognizer.recognizer",
    "lexicon.pronunciation",
    "recognizer.text",
    "recognizer.analysis",
    "recognizer.analysis.course",
    "recognizer.ctcdecoder",
    "recognizer.adapt.learn",
    "recognizer.preparation",
)


def _find(name: str) -> object:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := importlib.import_module(home), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:
    __getattr__ = _find
