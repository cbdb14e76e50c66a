"""What each word piece of a vocabulary spells, whichever way it marks the spaces."""

import re
from collections.abc import Callable, Sequence

from lattice.edges import BOUNDARY
from lattice.turns import in_turns

SPACE = " "
BYTE = re.compile(r"<0x([0-9A-F]{2})>")
"""SentencePiece's name for a byte. Ours too, for a byte that is only part of a character."""

_SPECIAL = re.compile(r"|<[^<>]*[^\W\d_][^<>]*>|\[[^\[\]]*[^\W\d_]{3}[^\[\]]*\]")
_LINE_BREAKS_AND_TABS = re.compile("[\t-\r\x1c-\x1f\x85\u2028\u2029]")

# GPT-2 writes a visible Latin-1 byte as itself, and the others, in order, from U+0100 on.
_VISIBLE = [*range(0x21, 0x7F), *range(0xA1, 0xAD), *range(0xAE, 0x100)]
_HIDDEN = sorted(set(range(256)) - set(_VISIBLE))
_BYTE_OF = {chr(b): b for b in _VISIBLE} | {chr(256 + n): b for n, b in enumerate(_HIDDEN)}


def _from_bytes(piece: str) -> str:
    if not _BYTE_OF.keys() >= set(piece):
        return piece.replace("Ġ", SPACE)
    return bytes(map(_BYTE_OF.__getitem__, piece)).decode("utf-8", "surrogateescape")


def _continuing(piece: str) -> str:
    return piece[2:] if piece.startswith("##") and piece != "##" else SPACE + piece


def _continued(piece: str) -> str:
    return piece[:-2] if piece.endswith("@@") and piece != "@@" else piece + SPACE


_CONVENTIONS: dict[re.Pattern[str], Callable[[str], str]] = {
    re.compile("▁[^▁]|[^▁]▁$"): lambda piece: piece.replace("▁", SPACE),  # SentencePiece
    re.compile("^Ġ[^Ġ]"): _from_bytes,  # byte-level BPE
    re.compile("^##[^#]"): _continuing,  # WordPiece
    re.compile("[^@]@@$"): _continued,  # subword-nmt
    re.compile(".</w>$"): lambda piece: re.sub("</w>$", SPACE, piece),
    re.compile(r"^ \S"): str,  # decoded already
}


def is_special(token: str) -> bool:
    """Whether a letter or piece model's token spells nothing, as ``<unk>`` and ``[PAD]`` do."""
    return bool(_SPECIAL.fullmatch(token)) and token != BOUNDARY and not BYTE.fullmatch(token)


def marks_spaces(tokens: Sequence[str]) -> Callable[[str], str] | None:
    """How to read the mark that most tokens bear. The other marks are then ordinary characters."""
    counts = {mark: sum(map(bool, map(mark.search, in_turns(tokens)))) for mark in _CONVENTIONS}
    commonest = max(counts, key=counts.__getitem__)
    if counts[commonest]:
        return _CONVENTIONS[commonest]
    return _from_bytes if "Ġ" in tokens and "ĉ" in tokens and "Ċ" in tokens else None


def spellings(tokens: Sequence[str]) -> list[list[str]]:
    """Each token's letters, with `SPACE` for a word boundary. A special token stays whole."""
    read = marks_spaces(tokens) or str

    def spell(token: str) -> list[str]:
        if token == BOUNDARY or (token == "</w>" and read(token) == SPACE):
            return [SPACE]
        if is_special(token):
            return [token]
        byte = BYTE.fullmatch(token)
        text = bytes.fromhex(byte[1]).decode("utf-8", "surrogateescape") if byte else read(token)
        return list(map(_named, _LINE_BREAKS_AND_TABS.sub(SPACE, text)))

    return list(map(spell, in_turns(tokens)))


def _named(letter: str) -> str:
    return f"<0x{ord(letter) - 0xDC00:02X}>" if "\udc80" <= letter <= "\udcff" else letter


def written_as(letter: str) -> str:
    """A letter's text. Stray bytes come as surrogates, which `joined_bytes` puts together."""
    byte = BYTE.fullmatch(letter)
    return bytes.fromhex(byte[1]).decode("utf-8", "surrogateescape") if byte else letter


def joined_bytes(text: str) -> str:
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
