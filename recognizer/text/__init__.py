"""Put the spaces back into text, with the same chart that decodes speech.

characters    what each character is to a model
costs         what each letter costs as each symbol: exact, or with typos
protect       stretches that must come through whole
chain         characters become edges, with case and given spaces as evidence
spacing       the search's words become spaces, as punctuation wants them
reading       one text on its way through those steps
words         offsets, scores and morphs, for callers that ask
alternatives  the readings of one line, ranked
stream        chunks in, words out
segmenter     the face of it all
"""

from recognizer.text.results import TextAlternative, TextWord
from recognizer.text.segmenter import Segmenter
from recognizer.text.stream import TextStream

__all__ = ["Segmenter", "TextAlternative", "TextStream", "TextWord"]
