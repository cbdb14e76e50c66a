"""Tell audio with a header, or in compressed frames, from raw PCM, by its first bytes."""

import re
from typing import BinaryIO

MAGIC_BYTES = 8

# Some of these libsndfile cannot read. To be refused is better than to be heard as noise.
_CONTAINER = re.compile(
    rb"RIFF|RIFX|RF64|BW64|riff|fLaC|OggS|FORM|\.snd|dns\.|NIST|caff|wvpk|ID3[\2-\4]|#!AMR"
    rb"|....ftyp|\x1aE\xdf\xa3|0&\xb2u|\x1f\x8b\x08[\0\x08]",
    re.DOTALL,
)
_FRAMES = 3
"""PCM may begin as an MPEG frame does, but not as three, each where the one before says."""
_RATES = (44_100, 48_000, 32_000)
_MPEG_1, _MPEG_2, _MPEG_2_5 = 3, 2, 0
_LAYER_2, _LAYER_3 = 2, 1
_LOW_KILOBITS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_KILOBITS = {
    _LAYER_2: (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    _LAYER_3: (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
}


def read_magic(file: BinaryIO) -> tuple[bytes, bool]:
    """The bytes that it took to tell, and whether they are more than PCM."""
    head, start = file.read(MAGIC_BYTES), 0
    if _CONTAINER.match(head):
        return head, True
    for _ in range(_FRAMES - 1):
        if not (length := _frame_length(head[start:])):
            return head, False
        start += length
        head += file.read(length)
    return head, _frame_length(head[start:]) > 0


def _frame_length(header: bytes) -> int:
    """The length of the MP2, MP3 or AAC frame that begins so, or 0."""
    if len(header) < MAGIC_BYTES or header[0] != 0xFF or header[1] < 0xE0:
        return 0
    version, layer = header[1] >> 3 & 3, header[1] >> 1 & 3
    if layer == 0 and version in (_MPEG_1, _MPEG_2):  # AAC's ADTS frames state their length
        length = int.from_bytes(header[3:6]) >> 5 & 0x1FFF
        return length if length >= MAGIC_BYTES and header[2] >> 2 & 15 < 13 else 0
    bitrate, rate, padding = header[2] >> 4, header[2] >> 2 & 3, header[2] >> 1 & 1
    slower = {_MPEG_1: 1, _MPEG_2: 2, _MPEG_2_5: 4}.get(version)
    if not slower or layer not in _KILOBITS or not 0 < bitrate < 15 or rate == 3:
        return 0
    kilobits = (_KILOBITS[layer] if version == _MPEG_1 else _LOW_KILOBITS)[bitrate - 1]
    samples = 576 if layer == _LAYER_3 and version != _MPEG_1 else 1152
    return samples * kilobits * 125 * slower // _RATES[rate] + padding
