"""The WAV headers that libsndfile cannot take: on a pipe, which it would read in blocking steps,
and with too small a size, at which it would stop."""

import logging
import os
import re
import struct
from typing import BinaryIO

from lattice.bytefile import FilePath
from lattice.errors import LexchartError
from recognizer.audio.magic import MAGIC_BYTES
from recognizer.audio.pcm import PcmFormat

_MAX_HEADER_CHUNK = 1 << 26
_EXTENSIBLE = 0xFFFE
# Recorders that do not know the length yet write 0 or a size close to 2 or 4 GB.
_UNKNOWN_SIZE = 0x7FFF_0000
_STRAY_BYTES = 1 << 10  # so few after the data are no sound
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
    """Read from the end of the magic up to the samples: their layout, and their size if known."""
    description, size = _find_data(pipe)
    return _layout(description), size if 0 < size < _UNKNOWN_SIZE else None


def has_wrong_size(file: BinaryIO, path: FilePath) -> bool:
    """Whether samples go on past the size in the header, which a recorder never came back to."""
    start, length = file.tell(), os.fstat(file.fileno()).st_size
    try:
        size = _find_data(file)[1]
        if (missing := file.tell() + size - length) > 1 and size < _UNKNOWN_SIZE:
            cause = "%s: the audio is cut short: it lacks %d%% of what its header promises"
            logging.getLogger("lexchart").warning(cause, path, round(100 * missing / size))
        file.seek(size, os.SEEK_CUR)
        after = file.read(9).removeprefix(b"\0" * (size % 2))
        if len(after) < 8 or after.startswith((b"ID3", b"TAG")):
            return False
        name, more = struct.unpack_from("<4sI", after)
        is_chunk = re.fullmatch(rb"[\w ]{4}", name) and file.tell() + more <= length + 2
        return not is_chunk and (size == 0 or length - file.tell() > _STRAY_BYTES)
    except LexchartError:  # libsndfile may still make something of it
        return False
    finally:
        file.seek(start)


def _find_data(file: BinaryIO) -> tuple[bytes, int]:
    """The format chunk, and the size of the data chunk, at whose start the file is left."""
    _take(file, 12 - MAGIC_BYTES)
    description = None
    while True:
        name, size = struct.unpack("<4sI", _take(file, 8))
        if name == b"data" and description:
            return description, size
        content = _take(file, size + size % 2)
        if name == b"fmt " and size >= 16:
            description = content


def _take(pipe: BinaryIO, size: int) -> bytes:
    if size > _MAX_HEADER_CHUNK or len(content := pipe.read(size)) < size:
        raise LexchartError("the WAV header is cut short or damaged")
    return content


def _layout(content: bytes) -> PcmFormat:
    tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", content)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(content[24:26], "little")
    if (tag, bits) not in _BY_TAG_AND_BITS:
        raise LexchartError(
            "compressed WAV cannot be read from a pipe; give it as a file whose header is complete"
        )
    return PcmFormat(rate, channels, _BY_TAG_AND_BITS[tag, bits])
