"""The labels of a word lattice: words, noises that are paid for and not written, and nothing."""

import re

from lattice.labels import is_marker

_UNKNOWN_WORD = re.compile(r"[<\[!](unk|unknown|oov)[>\]]?", re.I)
_NOTHING = re.compile(
    r"\s*|sil|sp|#\d+|@0@|!(null|enter|exit|sent_start|sent_end|sil|silence)"
    r"|[<\[](/?s|eps|epsilon|sil|silence|sp|blk|blank|pad|wb|space|bos|eos|sos|sos/eos)[>\]]",
    re.I,
)


def is_word(label: str) -> bool:
    """Whether the label is written out. `<unk>` is: something was said there."""
    if _NOTHING.fullmatch(label):
        return False
    return not is_marker(label) or _UNKNOWN_WORD.fullmatch(label) is not None


def is_noise(label: str) -> bool:
    """Whether it is one such as ``[cough]`` or ``<hes>``."""
    return not is_word(label) and not _NOTHING.fullmatch(label)
