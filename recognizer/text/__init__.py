"""Put the spaces of a text right, with the same chart that decodes speech.

characters    what each character is to a model
costs         what each letter costs as each symbol: exact, or with typos
protect       stretches that a user's pattern leaves whole
window        the characters in play, each with what is known of it
survey        how a line is written, and so what it costs to doubt its spacing
chain         characters become edges, with case and given spaces as evidence
spacing       the search's words become spaces, as punctuation wants them
reading       one text on its way through those steps
results       offsets, scores and morphs, for callers that ask
alternatives  the readings of one line, ranked
batch         many texts in one call
stream        chunks in, words out
setup         what the streams of one segmenter share
segmenter     the face of it all
"""

from recognizer.text.results import TextAlternative, TextWord
from recognizer.text.segmenter import Segmenter
from recognizer.text.stream import TextStream

__all__ = ["Segmenter", "TextAlternative", "TextStream", "TextWord"]
