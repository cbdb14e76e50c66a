"""The header of a WAV stream that cannot seek, which libsndfile would read in blocking steps."""

import struct
from typing import BinaryIO

from lattice.errors import LexchartError
from recognizer.audio.pcm import PcmFormat

_MAX_HEADER_CHUNK = 1 << 26
_EXTENSIBLE = 0xFFFE
# Recorders that do not know the length yet write 0 or a size close to 2 or 4 GB.
_UNKNOWN_SIZE = 0x7FFF_0000
_BY_TAG_AND_BITS = {
    (1, 8): "u8",
    (1, 16): "s16le",
    (1, 24): "s24le",
    (1, 32): "s32le",
    (3, 32): "f32le",
    (3, 64): "f64le",
    (6, 8): "alaw",
    (7, 8): "mulaw",
}


def read_wav_header(pipe: BinaryIO) -> tuple[PcmFormat, int | None]:
    """Read from just after "RIFF" up to the samples: their layout, and their size if known."""
    _take(pipe, 8)
    layout = None
    while True:
        name, size = struct.unpack("<4sI", _take(pipe, 8))
        if name == b"data" and layout:
            return layout, size if 0 < size < _UNKNOWN_SIZE else None
        content = _take(pipe, size + size % 2)
        if name == b"fmt " and size >= 16:
            layout = _layout(content)


def _take(pipe: BinaryIO, size: int) -> bytes:
    if size > _MAX_HEADER_CHUNK or len(content := pipe.read(size)) < size:
        raise LexchartError("the WAV header is cut short or damaged")
    return content


def _layout(content: bytes) -> PcmFormat:
    tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", content)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(content[24:26], "little")
    if (tag, bits) not in _BY_TAG_AND_BITS:
        raise LexchartError("compressed WAV cannot be read from a pipe; give it as a file")
    return PcmFormat(rate, channels, _BY_TAG_AND_BITS[tag, bits])
