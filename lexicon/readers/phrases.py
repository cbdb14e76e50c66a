"""Read a list of phrases as a sentence grammar: a phrase a line, and after tabs, its tags."""

import re

from lattice.errors import LexchartError
from lexicon.readers.sentence_rules import (
    Choice,
    Expansion,
    Reference,
    Rules,
    Series,
    Tagged,
    Token,
)

RULE = "phrase"
_SYNTAX = re.compile(r"[|\[\]{}<>]")


def parse_phrases(text: str) -> Rules:
    """Blank lines are left out, and so are comments, which start "# "."""
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    options = tuple((_phrase(line, n), 0.0) for n, line in lines if line[:2] not in ("", "#", "# "))
    if not options:
        raise LexchartError("holds no phrases; give one a line, or a JSGF grammar")
    return Rules({RULE: Choice(options)}, (Reference(RULE, 1),))


def _phrase(text: str, line: int) -> Expansion:
    words, *tags = text.split("\t")
    if mark := _SYNTAX.search(words):
        raise LexchartError(
            f"a phrase is plain words, and this has {mark[0]!r}; for alternatives and options, "
            'write JSGF, which starts "#JSGF V1.0;"',
            place=f"line {line}",
        )
    phrase: Expansion = Series(tuple(Token(word, line) for word in words.split()))
    for tag in filter(None, map(str.strip, tags)):
        phrase = Tagged(phrase, tag)
    return phrase
