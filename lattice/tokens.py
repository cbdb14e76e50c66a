"""Token lists, and how one fits the columns of a CTC matrix.

A list rarely says which column is the blank, and may be a little longer or shorter than the matrix
is wide. The width settles it, so a list becomes `Tokens` only when it meets a matrix.
"""

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral

from lattice.bytefile import FilePath, naming
from lattice.edges import Alphabet
from lattice.errors import LexchartError
from lattice.labels import make_alphabet
from lattice.limits import MAX_TOKENS
from lattice.textfile import read_text

_SURE_BLANKS = ("<blk>", "<blank>", "<ctc_blank>", "[blank]")
_BLANKS = (*_SURE_BLANKS, "<pad>", "[pad]", "<eps>", "<epsilon>", "", "-", "_")  # likeliest first
_SENTENCE_MARK = re.compile(r"</?s>|<(sos|bos|eos|sos/eos)>|\[(bos|eos|cls|sep)\]|#\d+", re.I)
_NUMBERED = re.compile(r"(.*?)[ \t]*(?<![^ \t])([0-9]{1,18})")
_SCORED = re.compile(r"([^\t]+)\t-?[0-9.e+-]+")
_FILE_NAME = re.compile(r"\.(txt|json|vocab)$")
_UNUSED = "<unused>"


@dataclass(frozen=True)
class TokenList:
    """A token file's possible readings, likeliest first: an empty line may be the space or not."""

    readings: tuple[tuple[str, ...], ...]

    @property
    def symbols(self) -> tuple[str, ...]:
        return self.readings[0]


@dataclass(frozen=True)
class Tokens:
    """``alphabet.symbols[i]`` names column ``i``, and ``blank`` is the blank's column."""

    alphabet: Alphabet
    blank: int


AnyTokens = Sequence[str] | Mapping[str, int] | TokenList | Tokens


def read_tokens(path: FilePath, encoding: str | None = None) -> TokenList:
    """Read a token a line, ``symbol id`` rows, one string of characters, or JSON."""
    text = read_text(path, encoding)
    with naming(path):
        readings = _json_readings(text) or _line_readings(text.split("\n"))
        if not readings[0]:
            raise LexchartError("lists no tokens")
        return TokenList(tuple(dict.fromkeys(readings)))


def fit_tokens(
    tokens: AnyTokens, columns: int, blank: int | str | None = None, *, frames: int | None = None
) -> Tokens:
    """Name each column. ``frames``, the matrix's height, lets an error spot a transposed one."""
    if isinstance(tokens, Tokens):
        if len(tokens.alphabet.symbols) == columns and blank in (None, tokens.blank):
            return tokens
        blank = tokens.blank if blank is None else blank
        tokens = tokens.alphabet.symbols
    readings = tokens.readings if isinstance(tokens, TokenList) else (_in_order(tokens),)
    if fitted := _fit(readings, columns, blank):
        return fitted
    cause = f"the matrix has {columns} columns, but there are {len(readings[0])} tokens"
    if frames is not None and _choose(readings, frames, blank):
        raise LexchartError(f"{cause}: it looks transposed; give it one row for each frame")
    raise LexchartError(f"{cause}; give the token list of the model that made it (--tokens)")


@lru_cache(maxsize=64)
def _fit(
    readings: tuple[tuple[str, ...], ...], columns: int, blank: int | str | None
) -> Tokens | None:
    names = _choose(readings, columns, blank)
    if names is None:
        return None
    column = _blank_column(names, blank)
    alphabet = make_alphabet([*names[:column], "<blank>", *names[column + 1 :]])
    return Tokens(alphabet, column)


def _choose(
    readings: Iterable[tuple[str, ...]], columns: int, blank: int | str | None
) -> tuple[str, ...] | None:
    """One name for each column, from the first reading that has them and a blank."""
    fitting = [names for listed in readings if (names := _columns(listed, columns, blank))]
    with_blank = (names for names in fitting if any(name.lower() in _BLANKS for name in names))
    return next(with_blank, fitting[0] if fitting else None)


def _columns(
    listed: tuple[str, ...], columns: int, blank: int | str | None
) -> tuple[str, ...] | None:
    extra = columns - len(listed)
    lowered = {name.lower() for name in listed}
    if extra == 0:
        return listed
    if extra == 1 and lowered.isdisjoint(_SURE_BLANKS):
        return (
            ("<blank>", *listed)
            if blank == 0 and listed[0].lower() not in _BLANKS
            else (*listed, "<blank>")
        )
    if extra == 2 and lowered & {"<pad>", "[pad]"} and "<s>" not in lowered:
        return (*listed, "<s>", "</s>")  # Hugging Face keeps these in added_tokens.json
    if extra < 0:
        if all(_SENTENCE_MARK.fullmatch(name) for name in listed[columns:]):
            return listed[:columns]
        rest = tuple(name for name in listed if not _SENTENCE_MARK.fullmatch(name))
        if len(rest) < len(listed):
            return _columns(rest, columns, blank)
    return None


def _blank_column(names: tuple[str, ...], blank: int | str | None) -> int:
    if isinstance(blank, str):
        if blank in names:
            return names.index(blank)
        if not re.fullmatch(r"-?[0-9]{1,9}", blank):
            raise LexchartError(f"the blank {blank!r} is not among the tokens")
        blank = int(blank)
    if blank is not None:
        if not -len(names) <= blank < len(names):
            raise LexchartError(f"the blank's column, {blank}, is not among the {len(names)}")
        return blank % len(names)
    lowered = [name.lower() for name in names]
    for name in _BLANKS:
        if name in lowered:
            return lowered.index(name)
    raise LexchartError("no token looks like the blank; name it, or its column, with --blank")


def _in_order(tokens: object) -> tuple[str, ...]:
    if isinstance(tokens, Mapping):
        return _by_id(tokens.items())
    if isinstance(tokens, set | frozenset):
        raise LexchartError("a set has no order; list the tokens in the order of the columns")
    if isinstance(tokens, os.PathLike) or (isinstance(tokens, str) and _FILE_NAME.search(tokens)):
        raise LexchartError("the tokens are a file's name; read it with lattice.read_tokens")
    names = tuple(tokens) if isinstance(tokens, Iterable) else (None,)
    if not names or (set(map(type, names)) - {str} and not all(isinstance(n, str) for n in names)):
        raise LexchartError("tokens are a list of strings, or a map from each token to its column")
    _check_count(len(names))
    return names


def _by_id(pairs: Iterable[tuple[object, object]]) -> tuple[str, ...]:
    names: dict[int, str] = {}
    for name, number in pairs:
        if isinstance(number, str) and str(name).isdecimal() and len(str(name)) < 19:
            name, number = number, int(str(name))  # a map from column to token
        if not isinstance(name, str) or not isinstance(number, Integral) or int(number) < 0:
            raise LexchartError(f"the token {str(name)[:40]!r} needs a whole number as its id")
        if names.setdefault(int(number), name) != name:
            raise LexchartError(f"{names[int(number)]!r} and {name!r} both have the id {number}")
    count = max(names, default=-1) + 1
    _check_count(count)
    return tuple(names.get(number, _UNUSED) for number in range(count))


def _check_count(count: int) -> None:
    if count > MAX_TOKENS:
        raise LexchartError(f"{count:,} tokens are more than the limit of {MAX_TOKENS:,}")


def _json_readings(text: str) -> list[tuple[str, ...]]:
    if not re.match(r'\s*(\[\s*["\]]|\{\s*"[^\n]*":)', text):
        return []
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        if re.match(r'\s*[\[{]\s*"[^\n]*[,:]', text):
            raise LexchartError(f"is not valid JSON: {error}") from None
        return []
    # Multilingual vocabularies and configuration files wrap the list in a map.
    while isinstance(content, dict):
        inner = [value for value in content.values() if isinstance(value, dict | list)]
        named = [content[key] for key in ("model", "vocab", "labels") if content.get(key) in inner]
        if not named and len(inner) != 1:
            break
        content = (named or inner)[0]
    return [_in_order(content) if content else ()]


def _line_readings(lines: list[str]) -> list[tuple[str, ...]]:
    filled = [line for line in lines if line.strip(" \t")]
    rows = [line.strip(" \t") for line in filled]
    if len(rows) == 1:
        _check_count(len(rows[0]))
        return [tuple(filled[0]), tuple(filled[0].rstrip(" \t")), tuple(rows[0] + " ")]
    if rows and all(map(_SCORED.fullmatch, rows)) and any("\t-" in row for row in rows):
        return [_in_order([row.partition("\t")[0] for row in rows])]  # SentencePiece
    numbered = [match for row in rows if len(row) < 1000 and (match := _NUMBERED.fullmatch(row))]
    if len(numbered) == len(rows) and any(match[1] for match in numbered):
        return [_by_id((match[1] or " ", int(match[2])) for match in numbered)]
    _check_count(len(rows))
    stripped = [line.strip(" \t") for line in lines]

    def with_space(line: int) -> tuple[str, ...]:
        return (*filter(None, stripped[:line]), " ", *filter(None, stripped[line:]))

    spaces = [i for i, line in enumerate(lines) if line and not stripped[i]]
    empty = [i for i, line in enumerate(lines[:-1]) if not line]
    if spaces and rows:
        return [with_space(min(spaces, key=lambda i: lines[i] != " ")), tuple(rows)]
    # Editors that trim lines turn the space token into an empty line.
    return [tuple(rows), *map(with_space, empty[:1])]
