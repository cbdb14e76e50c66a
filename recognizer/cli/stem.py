"""`lexchart stem`: Porter's stemmer, as he published it in 1980."""

import sys
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

import regex
import typer

from lattice.textfile import read_lines
from recognizer.cli.options import EncodingOption

_WORD = regex.compile(r"[\p{L}\p{M}]+(?:['’][\p{L}\p{M}]+)*")
# NLTK recurses along a word, and no English word comes near this length.
_LONGEST = 200


def _stemmer() -> Any:
    # NLTK takes seconds to import these where it finds them, and the stemmer uses none of them.
    hidden = [
        name for name in ("scipy.sparse", "scipy.stats", "sklearn") if name not in sys.modules
    ]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        from nltk.stem.porter import PorterStemmer
    finally:
        for name in hidden:
            del sys.modules[name]
    return PorterStemmer(PorterStemmer.ORIGINAL_ALGORITHM)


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
    stemmer = _stemmer()

    @lru_cache(maxsize=1 << 16)
    def stem(word: str) -> str:
        return str(stemmer.stem(word)) if len(word) <= _LONGEST else word.lower()

    for path in files or [Path("-")]:
        for _, line in read_lines(path, encoding, keep_blank=True):
            print(_WORD.sub(lambda match: stem(match[0]), line))
