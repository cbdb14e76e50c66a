"""lexc: sub-lexicons of entries, each naming the sub-lexicon that continues it.

The entries of a sub-lexicon share a tree of symbol pairs, whose leaves lead to the roots of others.
"""

import difflib
import math
import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lattice.errors import LexchartError
from lexicon.morphology.lexc.marks import is_tag, make_mark
from lexicon.rules.automaton import build
from lexicon.rules.expression import NAME, Definitions, ExpressionReader
from lexicon.rules.flags import FLAG
from lexicon.rules.relation import EPSILON, Pair, Relation, known_to
from lexicon.rules.scanner import Scanner, Warn, blaming, unescape

ROOT, END = "Root", "#"
MAX_ENTRY_CHARACTERS = 10_000

_BLANK = re.compile(r"(?:\s+|!.*)*+", re.ASCII)
_WORD = re.compile(r"(?:%.|[^\s!%])+", re.ASCII)
_STRING = r'(?:%.|[^\s!%";:])++'
_PIECE = re.compile(rf"{_STRING}|:", re.ASCII)
# Among entries, a word that could be a heading is an entry if its line has a semicolon.
_LATER_HEADING = re.compile(
    r"(?:LEXICON|(?:Lexicon|END|(?i:multichar_symbols))(?![^!\n]*;))(?![^\s!])"
)
_HEADING = re.compile(
    r"(?:(?i:multichar_symbols|noflags)|Alphabets|Definitions|DEFINITIONS|LEXICON|Lexicon|END)(?![^\s!])"
)
_GLOSS = re.compile(r'"([^"\n]*)"')
_SEMICOLON = re.compile(";")
_ZERO = "\0"  # A 0 without its %, which is empty unless it is part of a longer symbol.
_NIL = re.compile("@0@|@_EPSILON_SYMBOL_@")
_MORPH_BOUNDARIES = "^<>#+«»=|"


class _Entry(NamedTuple):
    body: list[Pair] | Relation
    mark: str | None
    continuation: str


def read_lexc(files: Iterable[tuple[str, str]], warn: Warn) -> Relation:
    """The lexicon in these (text, source) files, which are read as if joined end to end."""
    reader = _Reader()
    for text, source in files:
        reader.read(Scanner(text, source, _BLANK))
    if not reader.sublexicons:
        raise LexchartError("there is no LEXICON in it; is this a lexc file?", source)
    for name, (source, line) in reader.first_uses.items():
        if name != END and name not in reader.sublexicons:
            close = difflib.get_close_matches(name, reader.sublexicons, 1)
            cause = f"there is no LEXICON {name}, so the entries that lead to it make no words"
            cause += f"; is it {close[0]}?" if close else ""
            warn(LexchartError(cause, source, f"line {line}"))
    return _join(reader.sublexicons)


class _Reader:
    def __init__(self) -> None:
        self.sublexicons: dict[str, list[_Entry]] = {}
        self.first_uses: dict[str, tuple[str, int]] = {}
        self._defined = Definitions()
        self._multichar: set[str] = set()
        self._longest: dict[str, int] = {}

    def read(self, scanner: Scanner) -> None:
        while not scanner.at_end:
            line = scanner.line
            heading = scanner.expect(_HEADING, "Multichar_Symbols, Definitions or LEXICON")[0]
            match heading.upper():
                case "END":
                    return
                case "LEXICON":
                    name = unescape(scanner.expect(_PIECE, "the name of the LEXICON")[0])
                    entries = self.sublexicons.setdefault(name, [])
                    while not scanner.at_end and not scanner.peek(_LATER_HEADING):
                        entries.append(self._entry(scanner))
                case "DEFINITIONS":
                    while _in_section(scanner):
                        name = scanner.expect(NAME, "a name to define")[0]
                        self._definition(name.removesuffix("="), name.endswith("="), scanner)
                case "NOFLAGS":
                    raise scanner.error(f"{heading} is not supported", line)
                case _:
                    while _in_section(scanner):
                        self._multichar_symbol(scanner)

    def _multichar_symbol(self, scanner: Scanner) -> None:
        line, symbol = scanner.line, unescape(scanner.expect(_WORD, "a symbol")[0])
        if re.fullmatch(r"@E\..+\..+@", symbol):
            raise scanner.error(f"the equality flag {symbol} is not supported", line)
        self._declare(symbol)

    def _declare(self, symbol: str) -> None:
        self._multichar.add(symbol)
        self._longest[symbol[0]] = max(len(symbol), self._longest.get(symbol[0], 0))

    def _definition(self, name: str, has_sign: bool, scanner: Scanner) -> None:
        if not has_sign:
            scanner.expect("=", "'='")
        with blaming(scanner.source, scanner.line):
            self._defined.relations[name] = ExpressionReader(scanner, self._defined).read(";")

    def _entry(self, scanner: Scanner) -> _Entry:
        line = scanner.line
        expression = None
        if scanner.text.startswith("<", scanner.position):
            scanner.take("<")
            with blaming(scanner.source, line):
                expression = ExpressionReader(scanner, self._defined).read(">")
        pieces: list[str] = []
        while len(pieces) <= 4 and (piece := scanner.take(_PIECE)):
            pieces.append(piece[0])
        weight = _weight(scanner)
        sides = _sides(pieces[:-1])
        if not pieces or pieces[-1] == ":" or sides is None or (expression and pieces[1:]):
            found = " ".join(pieces).replace(" : ", ":")[:60]
            cause = f"expected `upper:lower Continuation ;` but found {found!r}"
            raise scanner.error(
                f"{cause}; is a ';' missing, or a % before a special character?", line
            )
        if not scanner.take(_SEMICOLON):
            raise scanner.error("this entry does not end with ';'", line)
        if sum(map(len, pieces)) > MAX_ENTRY_CHARACTERS:
            cause = f"this entry is over the limit of {MAX_ENTRY_CHARACTERS:,} characters"
            raise scanner.error(cause, line)
        continuation = unescape(pieces[-1])
        self.first_uses.setdefault(continuation, (scanner.source, line))
        if expression:
            return _Entry(expression, make_mark("", weight), continuation)
        upper = self._symbols(sides[0])
        lower = upper if sides[0] == sides[1] else self._symbols(sides[1])
        return _Entry(_align(upper, lower), _mark(upper, lower, weight), continuation)

    def _symbols(self, written: str) -> list[str]:
        """Cut a string into symbols, taking the longest first."""
        if "0" in written:
            written = re.sub(r"%.|0", lambda match: _ZERO if match[0] == "0" else match[0], written)
        zeroed = unescape(written)
        text = zeroed.replace(_ZERO, "0")
        symbols, start = [], 0
        while start < len(text):
            end = min(start + self._longest.get(text[start], 1), len(text))
            while end > start + 1 and text[start:end] not in self._multichar:
                end -= 1
            if text[start] == "@" and (
                special := FLAG.match(text, start) or _NIL.match(text, start)
            ):
                end = special.end()
            is_empty = zeroed[start:end] == _ZERO or _NIL.fullmatch(text, start, end)
            symbols.append(EPSILON if is_empty else text[start:end])
            start = end
        return symbols


def _in_section(scanner: Scanner) -> bool:
    return not scanner.at_end and not scanner.peek(_HEADING)


def _sides(pieces: list[str]) -> tuple[str, str] | None:
    if ":" not in pieces:
        return ("".join(pieces), "".join(pieces)) if len(pieces) <= 1 else None
    upper, lower = pieces[: pieces.index(":")], pieces[pieces.index(":") + 1 :]
    return None if upper[1:] or lower[1:] or ":" in lower else ("".join(upper), "".join(lower))


def _weight(scanner: Scanner) -> float:
    """The weight that an entry's gloss gives, if it has one."""
    gloss = scanner.peek(_GLOSS)
    weight = 0.0
    if gloss and (written := re.search(r"\bweight:\s*(\S*)", gloss[1])):
        try:
            weight = float(written[1])
        except ValueError:
            weight = math.nan
        if not abs(weight) < 1e30:
            raise scanner.error(f'the weight {written[1]!r} is not a number, as in "weight: 1.5"')
    scanner.take(_GLOSS)
    return weight


def _align(upper: Sequence[str], lower: Sequence[str]) -> list[Pair]:
    """Pair symbols from the left, but a flag with itself, so that it acts once and in its turn."""
    pairs: list[Pair] = []
    above = below = 0
    for place, symbol in enumerate(upper):
        if len(symbol) > 4 and FLAG.fullmatch(symbol) and symbol in lower[below:]:
            partner = lower.index(symbol, below)
            pairs += zip_longest(upper[above:place], lower[below:partner], fillvalue=EPSILON)
            pairs.append((symbol, symbol))
            above, below = place + 1, partner + 1
    pairs += zip_longest(upper[above:], lower[below:], fillvalue=EPSILON)
    return [pair for pair in pairs if any(pair)]


def _mark(upper: list[str], lower: list[str], weight: float) -> str | None:
    """A morph's form is its lemma; one that has only tags above takes the form below."""
    lemma = "".join(symbol for symbol in upper if not is_tag(symbol)).strip(_MORPH_BOUNDARIES)
    spelled = "".join(symbol for symbol in lower if len(symbol) < 5 or not FLAG.fullmatch(symbol))
    form = lemma or spelled.strip(_MORPH_BOUNDARIES)
    return make_mark(form, weight) if form or weight else None


def _join(sublexicons: dict[str, list[_Entry]]) -> Relation:
    entries = [entry for group in sublexicons.values() for entry in group]
    known = known_to(entry.body for entry in entries if isinstance(entry.body, Relation))
    pairs = {pair for entry in entries if isinstance(entry.body, list) for pair in entry.body}
    known = known.union(*pairs) - {EPSILON}
    roots = {name: state for state, name in enumerate({**sublexicons, END: []})}
    arcs: list[list[tuple[Pair | None, int]]] = [[] for _ in roots]
    children: dict[tuple[int, Pair], int] = {}

    def grow(state: int, body: list[Pair]) -> list[int]:
        for pair in body:
            child = children.setdefault((state, pair), len(arcs))
            if child == len(arcs):
                arcs[state].append((pair, child))
                arcs.append([])
            state = child
        return [state]

    def graft(state: int, body: Relation) -> list[int]:
        automaton, first = body.knowing(known).automaton, len(arcs)
        arcs[state].append((None, first))
        arcs.extend([(pair, first + to) for pair, to in row.items()] for row in automaton.arcs)
        return [first + final for final in sorted(automaton.finals)]

    for name, group in sublexicons.items():
        for body, mark, continuation in group:
            if continuation in roots:
                root = roots[name]
                for leaf in grow(root, body) if isinstance(body, list) else graft(root, body):
                    arcs[leaf].append(((mark, mark) if mark else None, roots[continuation]))
    children.clear()
    return Relation(build(roots.get(ROOT, 0), arcs.__getitem__, roots[END].__eq__), known)
