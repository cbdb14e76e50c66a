"""The notation of two-level rules, read as hfst-twolc reads it.

Expressions stay trees here, because what `a:` matches depends on the pairs of the whole file.
A rule with a `where` clause comes out as one rule for each choice of values.
"""

import itertools
import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from lattice.errors import LexchartError
from lexicon.rules.relation import EDGE, EPSILON, Pair
from lexicon.rules.scanner import Scanner, unescape

MAX_RULES = 20_000
MAX_DEPTH = 200

BOUNDARY = "\0#"  # A bare `#`: the edge of the word, or the symbol #.

_BLANK = re.compile(r"(?:\s+|!.*)*+")
_CHARACTER = r"""(?:%.|(?!<=|<\[)[^\s!"$%&()*+\-/:;=?\[\\\]^_{|}~])"""
_SECTIONS = "Alphabet|Diacritics|Rule-variables|Sets|Definitions|Rules"
_KEYWORDS = f"{_SECTIONS}|where|except|matched|mixed|freely"
_SYMBOL = re.compile(rf"(?!(?:{_KEYWORDS})(?!{_CHARACTER})){_CHARACTER}+")
_SIDE = rf"{_SYMBOL.pattern}|\?"
_PAIR = re.compile(rf"({_SIDE})?:({_SIDE})?|({_SIDE})")
_OPENER = re.compile(r"[\[({\\~$]")
_SPECIAL = {"0": EPSILON, "#": BOUNDARY, ".#.": EDGE}

Side = str | frozenset[str] | None  # A symbol, a set, or any symbol.


class Atom(NamedTuple):
    """The feasible pairs that have these sides."""

    upper: Side
    lower: Side

    def __str__(self) -> str:
        names = {symbol: written for written, symbol in _SPECIAL.items()}
        return ":".join(
            names.get(side, side) if isinstance(side, str) else "" if side is None else "(a set)"
            for side in self
        )


class Operation(NamedTuple):
    operator: str
    operands: tuple["Atom | Operation", ...] = ()
    bounds: tuple[int, int | None] = (0, None)  # Of a repetition.
    depth: int = 0  # Counting that of the definitions in it.


Tree = Atom | Operation


class Rule(NamedTuple):
    name: str
    line: int
    center: Tree
    arrow: str  # Those of rules with an expression for a center have two bars: <==>.
    contexts: tuple[Tree, ...]  # Each is Operation("_", (left, right)).
    exceptions: tuple[Tree, ...]


@dataclass
class RuleFile:
    pairs: list[Pair] = field(default_factory=list)
    diacritics: list[str] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)


def is_twolc(text: str) -> bool:
    return bool(Scanner(text, "", _BLANK).peek(rf"(?:{_SECTIONS})\b"))


def read_twolc(text: str, source: str) -> RuleFile:
    return _Reader(Scanner(text, source, _BLANK)).read()


def _keyword(words: str) -> str:
    return rf"(?:{words})(?!{_CHARACTER})"


def _symbol(written: str) -> str:
    return _SPECIAL.get(written, unescape(written))


def _literal(symbol: str) -> str:
    return "#" if symbol == BOUNDARY else symbol


class _Reader:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._file = RuleFile()
        self._sets: dict[str, list[str]] = {}
        self._definitions: dict[str, Tree] = {}

    def read(self) -> RuleFile:
        scanner = self._scanner
        while (
            section := scanner.expect(_keyword(_SECTIONS), "a section, such as Rules")[0]
        ) != "Rules":
            if section == "Alphabet":
                self._alphabet()
            elif section == "Diacritics":
                self._file.diacritics += self._symbols()
                self._end()
            elif section == "Rule-variables":
                self._symbols()
                self._end()
            else:
                self._named_things(section)
        while not scanner.at_end:
            self._rule()
        return self._file

    def _end(self) -> None:
        self._scanner.expect(";", "';' (write % before a special character)")
        while self._scanner.take(";"):
            pass

    def _alphabet(self) -> None:
        while self._scanner.peek(_PAIR):
            line, pair = self._scanner.line, self._pair()
            if None in pair:
                raise self._scanner.error(
                    "a pair in the Alphabet needs a symbol on both sides", line
                )
            self._bind(pair, {}, line)
        self._end()

    def _symbols(self) -> list[str]:
        symbols: list[str] = []
        while written := self._scanner.take(_SYMBOL):
            symbol = _symbol(written[0])
            symbols += self._sets.get(symbol, [symbol])
        return symbols

    def _named_things(self, section: str) -> None:
        while name := self._scanner.take(_SYMBOL):
            line = self._scanner.line
            self._scanner.expect("=", "'='")
            if section == "Sets":
                self._sets[_symbol(name[0])] = list(dict.fromkeys(self._symbols()))
            else:
                self._definitions[_symbol(name[0])] = self._bind(self._expression(), {}, line)
            self._end()

    def _rule(self) -> None:
        scanner = self._scanner
        line = scanner.line
        name = scanner.expect(r'"((?:%.|[^"%\n])*+|[^"\n]*)"', "the name of a rule, in quotes")[1]
        if scanner.take(r"<\["):
            center = self._expression()
            scanner.expect(r"\]>", "']>'")
            arrow = scanner.expect("<==>|==>|<==|/<==", "one of <==> ==> <== /<==")[0]
        else:
            center = self._expression()
            arrow = scanner.expect("(?:<=>|=>|<=|/<=)(?!=)", "one of <=> => <= /<=")[0]
        contexts = self._contexts()
        exceptions = self._contexts() if scanner.take(_keyword("except")) else []
        for values in self._where() if scanner.take(_keyword("where")) else [{}]:
            bound = [
                tuple(self._bind(t, values, line) for t in ts) for ts in (contexts, exceptions)
            ]
            self._file.rules.append(
                Rule(name, line, self._bind(center, values, line), arrow, *bound)
            )
        if len(self._file.rules) > MAX_RULES:
            raise self._too_many_rules()

    def _too_many_rules(self) -> LexchartError:
        return self._scanner.error(f"the rules and their variables pass the limit of {MAX_RULES:,}")

    def _contexts(self) -> list[Tree]:
        contexts: list[Tree] = []
        while not contexts or not self._scanner.peek(rf'"|\Z|{_keyword("except|where")}'):
            left = self._expression()
            self._scanner.expect("_", "the '_' of a context")
            contexts.append(Operation("_", (left, self._expression())))
            self._end()
        return contexts

    def _where(self) -> list[dict[str, str]]:
        choices = self._variable_block()
        while self._scanner.take(_keyword("and")):
            block = self._variable_block()
            if len(choices) * len(block) > MAX_RULES:
                raise self._too_many_rules()
            choices = [choice | more for choice in choices for more in block]
        self._end()
        return choices

    def _variable_block(self) -> list[dict[str, str]]:
        scanner = self._scanner
        values: dict[str, list[str]] = {}
        while not scanner.peek(_keyword("and")) and (name := scanner.take(_SYMBOL)):
            scanner.expect(_keyword("in"), "'in'")
            if scanner.take(r"\("):
                values[_symbol(name[0])] = self._symbols()
                scanner.expect(r"\)", "')'")
            else:
                symbol = _symbol(scanner.expect(_SYMBOL, "a set, or symbols in parentheses")[0])
                values[_symbol(name[0])] = self._sets.get(symbol, [symbol])
        lists = list(values.values())
        sizes = [len(each) for each in lists]
        if scanner.peek(_keyword("matched")) and len(set(sizes)) > 1:
            raise scanner.error(f"matched variables need equally many values, and have {sizes}")
        matcher = scanner.take(_keyword("matched|mixed|freely"))
        if matcher and matcher[0] == "matched":
            return [dict(zip(values, row, strict=True)) for row in zip(*lists, strict=True)]
        if math.prod(sizes) > MAX_RULES:
            raise self._too_many_rules()
        return [
            {variable: values[variable][at] for variable, at in zip(values, places, strict=True)}
            for places in itertools.product(*map(range, sizes))
            if not (matcher and matcher[0] == "mixed") or len(set(places)) == len(places)
        ]

    def _expression(self) -> Tree:
        with self._scanner.nested():
            operands, operators = [self._concatenation()], ""
            while operator := self._scanner.take(r"[|&-]"):
                operands.append(self._concatenation())
                operators += operator[0]
        # The three bind alike, from the left, and a flat chain keeps the tree shallow.
        return Operation(operators, tuple(operands)) if operators else operands[0]

    def _concatenation(self) -> Tree:
        parts: list[Tree] = []
        while self._scanner.peek(_PAIR) or self._scanner.peek(_OPENER):
            chain = [self._suffixed(self._prefixed(), "[*+^]")]
            while self._scanner.take("/(?!<=)"):
                chain.append(self._suffixed(self._prefixed(), "[*+^]"))
            parts.append(Operation("/" * len(chain[1:]), tuple(chain)) if chain[1:] else chain[0])
        return parts[0] if len(parts) == 1 else Operation(" ", tuple(parts))

    def _prefixed(self) -> Tree:
        scanner = self._scanner
        if operator := scanner.take(r"[\\~]|\$\.?"):
            with scanner.nested():
                return Operation(operator[0], (self._suffixed(self._prefixed(), r"\^"),))
        if bracket := scanner.take(r"[\[({]"):
            inside, closer = self._expression(), {"[": "]", "(": ")", "{": "}"}[bracket[0]]
            scanner.expect(re.escape(closer), f"'{closer}'")
            return Operation("*", (inside,), (0, 1)) if closer == ")" else inside
        return self._pair()

    def _suffixed(self, tree: Tree, operators: str) -> Tree:
        operator = self._scanner.take(operators)
        if not operator:
            return tree
        bounds: tuple[int, int | None] = (int(operator[0] == "+"), None)
        if operator[0] == "^":
            count = self._scanner.expect(r"(\d{1,9})(?:,(\d{1,9}))?", "a count of repeats")
            bounds = (int(count[1]), int(count[2] or count[1]))
        with self._scanner.nested():
            return self._suffixed(Operation("*", (tree,), bounds), operators)

    def _pair(self) -> Atom:
        pair = self._scanner.expect(_PAIR, "a pair of symbols")
        sides = (pair[3] or pair[1], pair[3] or pair[2])
        return Atom(*(None if side in (None, "?") else _symbol(side) for side in sides))

    def _bind(self, tree: Tree, values: dict[str, str], line: int) -> Tree:
        """Put in what the names stand for. Any pair that is written out becomes feasible."""
        if isinstance(tree, Operation):
            operands = tuple(self._bind(operand, values, line) for operand in tree.operands)
            depth = 1 + max((o.depth for o in operands if isinstance(o, Operation)), default=0)
            if depth > MAX_DEPTH:
                raise self._scanner.error(
                    f"definitions are nested deeper than the limit of {MAX_DEPTH}", line
                )
            return Operation(tree.operator, operands, tree.bounds, depth)
        upper, lower = (values.get(side, side) if isinstance(side, str) else None for side in tree)
        for name in (upper, lower):
            if name is not None and name in self._definitions:
                if upper != lower:
                    raise self._scanner.error(
                        f"the definition {name} cannot be a side of a pair", line
                    )
                return self._definitions[name]
        if upper == lower == EPSILON:
            return Operation(" ")
        atom = Atom(self._side(upper), self._side(lower))
        if isinstance(atom.upper, str) and isinstance(atom.lower, str) and EDGE not in atom:
            self._file.pairs.append((_literal(atom.upper), _literal(atom.lower)))
        return atom

    def _side(self, name: str | None) -> Side:
        return frozenset(map(_literal, self._sets[name])) if name in self._sets else name
