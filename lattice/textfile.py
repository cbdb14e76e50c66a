"""The one reader of users' text files.

A file reads the same gzipped or not, with or without a byte-order mark, in UTF-8, UTF-16 or
Windows-1252, with any line ending, and with accents composed or decomposed. "-" is standard input.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from unicodedata import normalize

from lattice.bytefile import FilePath, byte_chunks, join_chunks, naming
from lattice.encoding import TextDecoder
from lattice.errors import LexchartError
from lattice.limits import MAX_LINE_CHARACTERS

Line = tuple[int, str]

# Other Unicode white space can be part of a word. Files joined end to end leave marks inside.
_PADDING = " \t\ufeff\x1a"


def read_text(path: FilePath, encoding: str | None = None) -> str:
    """The whole text, composed (NFC), with "\\n" for every line ending."""
    with naming(path):
        return decode_text(join_chunks(byte_chunks(path, whole=True)), encoding)


def read_lines(
    path: FilePath, encoding: str | None = None, *, keep_blank: bool = False
) -> Iterator[Line]:
    """Numbered lines, composed and stripped, each as soon as it has arrived."""
    with naming(path):
        yield from split_lines(decode_chunks(byte_chunks(path), encoding), keep_blank)


def stream_text(path: FilePath, encoding: str | None = None) -> Iterator[str]:
    """The text in pieces as it arrives, only decoded: unchanged, and of any length."""
    with naming(path):
        yield from decode_chunks(byte_chunks(path), encoding)


def decode_text(data: bytes, encoding: str | None = None) -> str:
    return _tidy(TextDecoder(encoding).decode(data, final=True))


def decode_chunks(chunks: Iterable[bytes], encoding: str | None = None) -> Iterator[str]:
    decoder = TextDecoder(encoding)
    for chunk in chunks:
        if text := decoder.decode(chunk):
            yield text
    if text := decoder.decode(b"", final=True):
        yield text


def split_lines(pieces: Iterable[str], keep_blank: bool = False) -> Iterator[Line]:
    return chain.from_iterable(line_batches(pieces, keep_blank))


def line_batches(pieces: Iterable[str], keep_blank: bool = False) -> Iterator[list[Line]]:
    """The lines, grouped as they arrived."""
    first = 1
    for block in _whole_lines(pieces):
        lines = _tidy(block).split("\n")
        if (
            len(block) > MAX_LINE_CHARACTERS
            and len(longest := max(lines, key=len)) > MAX_LINE_CHARACTERS
        ):
            raise _too_long(f"line {first + lines.index(longest)}")
        stripped = enumerate((line.strip(_PADDING) for line in lines), first)
        yield [line for line in stripped if line[1] or keep_blank]
        first += len(lines)


def _whole_lines(pieces: Iterable[str]) -> Iterator[str]:
    """Runs of complete lines, less the last line ending. An endless line is cut past the limit."""
    held: list[str] = []
    size, after_return = 0, False
    for piece in pieces:
        if after_return:
            piece = piece.removeprefix("\n")
        after_return = piece.endswith("\r")
        cut = max(piece.rfind("\n"), piece.rfind("\r"))
        if cut >= 0:
            stop = cut - 1 if piece.endswith("\r\n", 0, cut + 1) else cut
            yield "".join([*held, piece[:stop]])
            held, size = [], 0
        held.append(piece[cut + 1 :])
        size += len(held[-1])
        if size > 2 * MAX_LINE_CHARACTERS:
            yield "".join(held)
            raise _too_long()
    if size:
        yield "".join(held)


def _too_long(place: str | None = None) -> LexchartError:
    cause = f"a line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
    return LexchartError(cause, place=place)


def _tidy(text: str) -> str:
    if "\0" in text:
        raise LexchartError("is not a text file: it holds zero bytes (for UTF-16, use --encoding)")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else normalize("NFC", text)
