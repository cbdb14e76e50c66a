"""Read the JSpeech Grammar Format (JSGF 1.0): all of it but imports."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from lattice.errors import LexchartError
from lexicon.readers.sentence_rules import (
    NOTHING,
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rules,
    Series,
    Tagged,
    Token,
    optional,
)

MAX_BRACKETS = 50
"""How deep brackets and operators may nest within one rule."""

_LEXEME = re.compile(
    r"""(?P<gap>\s+|//[^\n]*|/\*.*?\*/)
    | <(?P<rule>[^\s<>]+)>
    | "(?P<quoted>(?:[^"\\\n]|\\.)*)"
    | \{(?P<tag>(?:[^}\\]|\\.)*)\}
    | /(?!\*)(?P<weight>[^/\n]+)/
    | (?P<mark>[;=|*+()\[\]])
    | (?P<word>[^\s;=|*+()\[\]<>{}"/]+)""",
    re.VERBOSE | re.DOTALL,
)
_OPENING = re.compile(
    r"\s*(?:#JSGF\b|grammar\s+\S+\s*;|(?:public\s*)?<[^\s<>]+>\s*=)", re.IGNORECASE
)
_ESCAPE = re.compile(r'\\([\\"}{])')
_LEFT_OPEN = {
    "<": "a rule's name has no spaces, and ends with '>'",
    '"': "a quote is left open",
    "{": "a tag is left open",
    "/": "a comment or a weight is left open; put a word that holds '/' in quotes",
}
_SPECIAL: dict[str, Expansion] = {"NULL": NOTHING, "VOID": Choice(())}
_CLOSING = {"(": ")", "[": "]"}


class _Lexeme(NamedTuple):
    kind: str  # a group of `_LEXEME`; for a mark, the mark itself; or "end"
    text: str
    line: int


def is_jsgf(text: str) -> bool:
    """Whether a line starts as only JSGF does. Its header is often left out."""
    return any(_OPENING.match(line) for line in text.split("\n"))


def parse_jsgf(text: str) -> Rules:
    return _Parser(text).rules()


def _lexemes(text: str) -> Iterator[_Lexeme]:
    position, line, last_line = 0, 1, 1
    while position < len(text):
        if not (found := _LEXEME.match(text, position)):
            cause = _LEFT_OPEN.get(text[position], f"{text[position]!r} closes nothing")
            raise LexchartError(cause, place=f"line {line}")
        kind = str(found.lastgroup)
        if kind != "gap":
            last_line = line
            yield _Lexeme(found[0] if kind == "mark" else kind, found[kind], line)
        position, line = found.end(), line + found[0].count("\n")
    yield _Lexeme("end", "", last_line)


def _fault(lexeme: _Lexeme, cause: str) -> LexchartError:
    return LexchartError(cause, place=f"line {lexeme.line}")


class _Parser:
    def __init__(self, text: str) -> None:
        self._lexemes = _lexemes(text)
        self._next = next(self._lexemes)
        self._grammar = ""
        self._references: list[Reference] = []

    def rules(self) -> Rules:
        self._declarations()
        expansions: dict[str, Expansion] = {}
        public = []
        while self._next.kind != "end":
            if self._next[:2] == ("word", "import"):
                raise _fault(self._next, "imports are not supported; copy the rules into this file")
            is_public = self._skip_word("public")
            name = self._expect("rule", "a rule, such as <name> = words;")
            if name.text in expansions or name.text in _SPECIAL:
                raise _fault(name, f"<{name.text[:40]}> is defined already")
            self._expect("=", "'='")
            expansions[name.text] = self._choice(0)
            self._expect(";", f"the ';' that ends <{name.text[:40]}> of line {name.line}")
            public += [Reference(name.text, name.line)] * is_public
        for reference in self._references:
            if reference.name not in expansions:
                cause = f"<{reference.name[:40]}> is not defined"
                raise LexchartError(cause, place=f"line {reference.line}")
        if not public:
            raise _fault(self._next, "no rule is public; put 'public' before each whole sentence")
        return Rules(expansions, tuple(public))

    def _declarations(self) -> None:
        if self._next.text.upper() == "#JSGF":
            header = self._take()
            while self._next.kind == "word" and self._next.line == header.line:
                self._take()  # the version, the encoding and the locale
            if self._take().kind != ";":
                raise _fault(header, "the header must end with ';'")
        if self._skip_word("grammar"):
            self._grammar = self._expect("word", "the grammar's name").text
            self._expect(";", "the ';' after the grammar's name")

    def _choice(self, depth: int) -> Expansion:
        first, options, weights = self._next, [], []
        while True:
            if self._next.kind == "weight":
                weights.append(self._weight())
            options.append(self._series(depth))
            if self._next.kind != "|":
                break
            self._take()
        if weights and (len(weights) < len(options) or not any(weights)):
            raise _fault(first, "give every alternative a weight or none, and not 0 to all")
        if len(options) == 1:
            return options[0]
        weights = weights or [1.0] * len(options)
        most = math.log(max(weights))
        weighted = zip(options, weights, strict=True)
        return Choice(tuple((option, most - math.log(w)) for option, w in weighted if w))

    def _weight(self) -> float:
        lexeme = self._take()
        try:
            weight = float(lexeme.text.strip().rstrip("fF"))  # Java writes 0.5f
        except ValueError:
            weight = math.nan
        if not 0 <= weight < math.inf:
            raise _fault(lexeme, f"a weight is a number from 0, not {lexeme.text[:40]!r}")
        return weight

    def _series(self, depth: int) -> Expansion:
        items = [self._item(depth)]
        while self._next.kind in ("word", "quoted", "rule", *_CLOSING):
            items.append(self._item(depth))
        return Series(tuple(items)) if len(items) > 1 else items[0]

    def _item(self, depth: int) -> Expansion:
        item = self._atom(depth)
        while self._next.kind in ("*", "+", "tag"):
            depth, operator = self._deeper(depth), self._take()
            if operator.kind == "tag":
                item = Tagged(item, _ESCAPE.sub(r"\1", operator.text).strip())
            else:
                item = Repeat(item) if operator.kind == "+" else optional(Repeat(item))
        return item

    def _atom(self, depth: int) -> Expansion:
        if self._next.kind in _CLOSING:
            depth, opening = self._deeper(depth), self._take()
            inside, closing = self._choice(depth), _CLOSING[opening.kind]
            self._expect(
                closing, f"the {closing!r} for the {opening.text!r} of line {opening.line}"
            )
            return optional(inside) if closing == "]" else inside
        if self._next.kind == "rule":
            return self._reference(self._take())
        if self._next.kind == "quoted":
            quoted = self._take()
            words = _ESCAPE.sub(r"\1", quoted.text).split()
            return Series(tuple(Token(word, quoted.line) for word in words))
        word = self._expect("word", "a word, a rule or a bracket")
        return Token(word.text, word.line)

    def _reference(self, lexeme: _Lexeme) -> Expansion:
        if lexeme.text in _SPECIAL:
            return _SPECIAL[lexeme.text]
        owner, _, name = lexeme.text.rpartition(".")
        is_own = owner in (self._grammar, self._grammar.rpartition(".")[2])
        self._references.append(Reference(name if is_own else lexeme.text, lexeme.line))
        return self._references[-1]

    def _deeper(self, depth: int) -> int:
        if depth == MAX_BRACKETS:
            raise _fault(self._next, f"brackets and operators nest over {MAX_BRACKETS} deep")
        return depth + 1

    def _take(self) -> _Lexeme:
        taken, self._next = self._next, next(self._lexemes, self._next)
        return taken

    def _skip_word(self, word: str) -> bool:
        return self._next[:2] == ("word", word) and bool(self._take())

    def _expect(self, kind: str, meaning: str) -> _Lexeme:
        if self._next.kind != kind:
            found = repr(self._next.text[:40]) if self._next.kind != "end" else "the end"
            raise _fault(self._next, f"expected {meaning}, and found {found}")
        return self._take()
