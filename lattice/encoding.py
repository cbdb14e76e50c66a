"""From bytes to text, chunk by chunk, in whichever encoding the user's editor chose.

A byte-order mark decides. Without one, alternating zero bytes mean UTF-16, and anything else is
UTF-8 until a byte proves otherwise. It is then Windows-1252, provided that it reads as a Western
language that way: any bytes decode in some code page, so doubt is an error and not a guess.
"""

import codecs
import re
from collections import Counter

from lattice.errors import LexchartError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíñóúü",  # Spanish
    "áàâãçéêíóôõú",  # Portuguese
    "àèéìíïòóùúçü",  # Italian, Catalan
    "áäéèêëíïóöúü",  # Dutch
    "åäæéöø",  # Nordic
    "áæðéíóöúýþ",  # Icelandic
    "äõöšüž",  # Estonian
)
# What other code pages look like when they are read as Windows-1252.
_GARBLED = re.compile(
    "[\ufffd]|[¡-ÿ]{4}|¨[¡-¿]|[a-z][À-ÖØ-ÞŠŒŽŸ](?![A-Za-z]{2})|[ÂÃ][¡-¿]|â€"
    "|[A-Za-zÀ-ÿ][‚ƒ„†‡ˆ‰‹‘˜¡¢£¤¥¦§¨©ª¬¯±²³µ¶¸¹¼½¾¿][a-zà-ÿ]|[a-z][‚ƒˆ‰˜]"
)
_ACCENTED = re.compile("[ß-öø-ÿšœž]")


class TextDecoder:
    """An incremental decoder that finds the encoding itself, unless it is told."""

    def __init__(self, encoding: str | None = None) -> None:
        self._declared = _known(encoding) if encoding else None
        self._encoding = ""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._head = b""
        self._unproven = False  # UTF-8 is assumed, and all has been ASCII so far
        self._line = 1

    def decode(self, data: bytes, final: bool = False) -> str:
        if self._decoder is None:
            data = self._head = self._head + data
            if not final and _too_short(data):
                return ""
            marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
            chosen = marked or self._declared or _unmarked_utf16(data)
            self._unproven = chosen is None
            self._encoding = chosen or "utf-8"
            self._decoder = codecs.getincrementaldecoder(self._encoding)()
        if self._encoding == "western":
            text = self._western(data)
        else:
            try:
                text = self._decoder.decode(data, final)
            except UnicodeDecodeError as error:
                text = self._fall_back(error)
            except UnicodeError as error:
                raise LexchartError(f"{error}; name the encoding with --encoding") from None
        self._unproven = self._unproven and text.isascii()
        self._line += text.count("\n")
        return text

    def _fall_back(self, error: UnicodeDecodeError) -> str:
        before = error.object[: error.start]
        if self._unproven and before.isascii():
            self._encoding = "western"
            return self._western(error.object)
        line = self._line + before.count(b"\n")
        raise LexchartError(
            f"byte 0x{error.object[error.start]:02X} is not valid {self._encoding.upper()}: the "
            "file is cut short or mixes encodings; save it as UTF-8, or name its --encoding",
            place=f"line {line}",
        )

    def _western(self, data: bytes) -> str:
        text = data.decode("cp1252", errors="replace")
        offset = _doubtful_offset(text)
        if offset is None:
            return text
        line = self._line + text.count("\n", 0, offset)
        raise LexchartError(
            f"the text is not UTF-8, and {text[max(0, offset - 8) : offset + 12]!r} does not look "
            f"like Windows-1252; name the encoding, as in --encoding {_suggestion(data)}",
            place=f"line {line}",
        )


def _known(encoding: str) -> str:
    try:
        b"    ".decode(encoding, errors="ignore")  # also refuses codecs that are not for text
    except (LookupError, ValueError):
        raise LexchartError(
            f"unknown encoding {encoding!r}; --encoding takes names such as utf-8 or cp1250"
        ) from None
    return codecs.lookup(encoding).name


def _too_short(head: bytes) -> bool:
    """Whether more bytes could still reveal a byte-order mark or UTF-16."""
    if len(head) >= 4:
        return False
    return len(head) < 2 or 0 in head or any(mark.startswith(head) for mark, _ in _MARKS)


def _unmarked_utf16(head: bytes) -> str | None:
    head = head[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(2, len(head) // 6) or 8 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _doubtful_offset(text: str) -> int | None:
    """Where ``text`` stops looking like a Western language, if it does."""
    if text.isascii():
        return None
    if garbled := _GARBLED.search(text):
        return garbled.start()
    # Turkish ı, ş and ğ show as letters that, in Icelandic, never come without its accents.
    if (turkish := re.search("[ýþðÝÞÐ]", text)) and not re.search("[áíóúæ]", text):
        return turkish.start()
    letters = Counter(_ACCENTED.findall(text))
    total = letters.total()
    if total < max(8, len(text) // 30):  # a few loan words may come from anywhere
        return None
    nearest = max(_WESTERN_ALPHABETS, key=lambda alphabet: sum(letters[c] for c in alphabet))
    strangers = [letter for letter in letters if letter not in nearest]
    if sum(letters[letter] for letter in strangers) <= 0.15 * total:
        return None
    return min(text.index(letter) for letter in strangers)


def _suggestion(data: bytes) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(data[:16384], cp_exclusion=["utf_16_be", "utf_16_le"]).best()
    return best.encoding if best else "cp1250"
