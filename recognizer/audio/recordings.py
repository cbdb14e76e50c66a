"""A front end's whole output for an audio file, for `adapt` to learn from."""

from collections.abc import Iterator

import numpy as np

from lattice.edges import EDGE, Alphabet, Lattice
from lattice.inputs import Frames, input_name
from recognizer.audio.files import read_audio
from recognizer.audio.front_end import FrontEnd
from recognizer.audio.stream import Chunk, Hearing, recorded_hearing


def hear_file(path: str, front_end: FrontEnd) -> Iterator[Frames | Lattice]:
    """One input, or none if the file has no samples."""
    chunks = list(_chunks(recorded_hearing(front_end), path, front_end.sample_rate))
    if not chunks:
        return
    arrays = [chunk[0] for chunk in chunks]
    if isinstance(front_end.tokens, Alphabet):
        edges, last_vertex = np.concatenate(arrays, dtype=EDGE), chunks[-1][1]
        yield Lattice(front_end.tokens, edges, last_vertex, name=input_name(path))
    else:
        yield Frames(input_name(path), np.concatenate(arrays))


def _chunks(hearing: Hearing, path: str, sample_rate: int) -> Iterator[Chunk]:
    for samples in read_audio(path, sample_rate):
        yield from hearing.feed(samples)
    yield from hearing.drain()
