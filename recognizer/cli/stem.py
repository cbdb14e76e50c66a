"""`lexchart stem`: Porter's stemmer, as he published it in 1980."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated

import regex
import typer

from lattice.textfile import read_lines
from recognizer.cli.options import EncodingOption

_WORD = regex.compile(r"[\p{L}\p{M}]+(?:['’][\p{L}\p{M}]+)*")
# Before -ed and -ing the paper undoubles any consonant but l, s and z; Snowball only bdfgmnprt.
_DOUBLED = regex.compile(r"(?<=[aeiou].*|[^aeiou]y.*)([^aeiouylszbdfgmnprt])\1(?:ed|ing)s?$")
_LONGEST = 200  # no English word comes near this length


def command(
    files: Annotated[
        list[Path] | None, typer.Argument(help="Text or word lists; standard input if none.")
    ] = None,
    encoding: EncodingOption = None,
) -> None:
    """Stem English words with Porter's original algorithm.

    Prints the input line for line, each word replaced by its stem in lower case. A stem need not
    be a word: for real morphs use `lexchart analyze`.
    """
    from snowballstemmer import stemmer

    porter = stemmer("porter")

    @lru_cache(maxsize=1 << 16)
    def stem(word: str) -> str:
        if len(word) > _LONGEST:
            return word.lower()
        return str(porter.stemWord(_DOUBLED.sub(r"\1", word.lower())))

    for path in files or [Path("-")]:
        for _, line in read_lines(path, encoding, keep_blank=True):
            print(_WORD.sub(lambda match: stem(match[0]), line))
