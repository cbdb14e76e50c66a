"""Token lists, and how one fits the columns of a CTC matrix.

A list rarely says which column is the blank, and may be a little longer or shorter than the matrix
is wide. The width settles it, so a list becomes `Tokens` only when it meets a matrix.
"""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from lattice.bytefile import FilePath, naming
from lattice.compiled import Array
from lattice.edges import Alphabet, sampled_hash
from lattice.errors import LexchartError
from lattice.labels import make_alphabet
from lattice.textfile import read_text
from lattice.token_files import in_order, readings_of

_SURE_BLANKS = ("<blk>", "<blank>", "<ctc_blank>", "[blank]")
_BLANKS = (*_SURE_BLANKS, "<pad>", "[pad]", "<eps>", "<epsilon>", "", "-", "_")  # likeliest first
_SENTENCE_MARK = re.compile(r"</?s>|<(sos|bos|eos|sos/eos)>|\[(bos|eos|cls|sep)\]|#\d+", re.I)
_TELLING_FRAMES, _LONGER_THAN_A_TOKEN = 2000, 8


@dataclass(frozen=True)
class TokenList:
    """A token file's possible readings, likeliest first: an empty line may be the space or not."""

    readings: tuple[tuple[str, ...], ...]
    labels: str | None = None
    """What kind of alphabet it is; None leaves that to be guessed."""

    @property
    def symbols(self) -> tuple[str, ...]:
        return self.readings[0]

    def __hash__(self) -> int:
        return sampled_hash(self.readings[0])


@dataclass(frozen=True)
class Tokens:
    """``alphabet.symbols[i]`` names column ``i``, and ``blank`` is the blank's column."""

    alphabet: Alphabet
    blank: int


AnyTokens = Sequence[str] | Mapping[str, int] | Alphabet | TokenList | Tokens


def read_tokens(
    path: FilePath, encoding: str | None = None, *, labels: str | None = None
) -> TokenList:
    """Read a token a line, ``symbol id`` rows, one string of characters, or JSON.

    Args:
        path: The file. Of a vocabulary with several languages, ``vocab.json:fra`` picks one.
        encoding: The file's encoding, where it cannot be told.
        labels: ``"phones"``, ``"letters"``, ``"pieces"`` or ``"words"``, in place of a guess.
    """
    file, _, language = os.fspath(path).rpartition(":")
    if Path(path).exists() or not Path(file).is_file():
        file, language = os.fspath(path), ""
    text = read_text(file, encoding)
    with naming(file):
        readings = readings_of(text, language)
        if not readings[0]:
            raise LexchartError("lists no tokens")
        return TokenList(tuple(dict.fromkeys(readings)), labels)


def fit_matrix(tokens: AnyTokens, matrix: Array, blank: int | str | None = None) -> Tokens:
    """Name the columns of a whole matrix, whose scores show where an unlisted blank is."""
    frames, columns = matrix.shape
    if blank is None and not isinstance(tokens, Tokens):
        tokens = as_token_list(tokens)
        if _may_lack_first_blank(tokens, columns) and _first_column_is_blank(matrix):
            blank = 0
    return fit_tokens(tokens, columns, blank, frames=frames)


def as_token_list(tokens: AnyTokens) -> TokenList:
    if isinstance(tokens, TokenList):
        return tokens
    named = tokens.alphabet if isinstance(tokens, Tokens) else tokens
    if isinstance(named, Alphabet):
        return TokenList((named.symbols,), named.kind)
    return TokenList((in_order(named),))


@lru_cache(maxsize=8)  # the longest list takes 10 MB
def _may_lack_first_blank(listed: TokenList, columns: int) -> bool:
    names = _choose(listed.readings, columns, 0)
    return bool(
        names and names[0] == "<blank>" and names != _choose(listed.readings, columns, None)
    )


def _first_column_is_blank(matrix: Array) -> bool:
    """A blank wins more frames than any token, and either for long or again and again."""
    winners = matrix[:_TELLING_FRAMES].argmax(axis=1)
    wins = np.bincount(winners, minlength=matrix.shape[1])
    returns = np.count_nonzero((winners[1:] == 0) & (winners[:-1] != 0)) + (winners[:1] == 0).sum()
    leads = wins[0] >= wins.max() and wins[0] > 2 * wins[-1] and 3 * wins[0] >= len(winners)
    return bool(leads and (returns > 1 or wins[0] >= _LONGER_THAN_A_TOKEN))


def fit_tokens(
    tokens: AnyTokens, columns: int, blank: int | str | None = None, *, frames: int | None = None
) -> Tokens:
    """Name each column. ``frames``, the matrix's height, lets an error spot a transposed one."""
    if isinstance(tokens, Tokens):
        if len(tokens.alphabet.symbols) == columns and blank in (None, tokens.blank):
            return tokens
        blank = tokens.blank if blank is None else blank
    listed = as_token_list(tokens)
    readings = listed.readings
    if fitted := _fit(listed, columns, blank):
        return fitted
    cause = f"the matrix has {columns} columns, but there are {len(readings[0])} tokens"
    if frames is not None and _choose(readings, frames, blank):
        raise LexchartError(f"{cause}: it looks transposed; give it one row for each frame")
    raise LexchartError(f"{cause}; give the token list of the model that made it (--tokens)")


@lru_cache(maxsize=8)  # the longest list takes 10 MB
def _fit(listed: TokenList, columns: int, blank: int | str | None) -> Tokens | None:
    names = _choose(listed.readings, columns, blank)
    if names is None:
        return None
    column = _blank_column(names, blank)
    alphabet = make_alphabet([*names[:column], "<blank>", *names[column + 1 :]], listed.labels)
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
    # A list may well begin with "-" or "_" as an ordinary token.
    comes_first = blank in (0, "0") and listed[0].lower() not in _BLANKS[:-2]
    if extra == 1 and lowered.isdisjoint(_SURE_BLANKS):
        return ("<blank>", *listed) if comes_first else (*listed, "<blank>")
    if extra == 2 and comes_first and lowered.isdisjoint((*_BLANKS[:-2], " ")):
        return ("<blank>", *listed, " ")  # PaddleOCR adds both to its dictionary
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
        is_one_of_the_digits = blank.isdecimal() and {"0", "1"} <= set(names)
        if blank in names and not is_one_of_the_digits:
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
