"""Regular expressions in the notation of xfst and foma, evaluated as they are read.

From the loosest binding to the tightest: `.o. .x. .O.`; `<> < >`; rules; `| & - .P. .p.`;
concatenation; `/`; the prefixes `~ $ $. $?`; the suffixes `* + ^n .u .l .i .r ::`; `:`; `\\`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from lexicon.rules import algebra, containment, relation
from lexicon.rules.flags import flags_among
from lexicon.rules.relation import (
    ANY_SYMBOL,
    ANYTHING,
    EPSILON,
    LOWER,
    NOTHING,
    UPPER,
    Relation,
    lift,
)
from lexicon.rules.replace import OPTIONAL, Context, Rule, compile_rules, restrict
from lexicon.rules.scanner import Scanner, unescape

MAX_CALLS = 10_000

BLANK = re.compile(r"(?:\s+|[#!].*)*+")
NAME = re.compile(
    r"""(?:%.|(?!@-?>|=>|@(?:txt|stxt|re|bin)?")[^\s!"#$%&()*+,\-./:;<>?\[\\\]^_`{|}~→∘×¬∪∩])+"""
)
_ARROW = re.compile(r"-?>@(?![A-Z]\.)|(?:->|→|<-(?!>))(?!@)|\((?:->|→|<-)\)|@->|@>")
_SIDES = {"||": (UPPER, UPPER), "//": (LOWER, UPPER), "\\\\": (UPPER, LOWER), "\\/": (LOWER, LOWER)}
_OPENER = re.compile(r"""["{?~¬$`]|\[(?!\.(?!#))|\((?!->|→|<-|@-?>)|\\(?![\\/])|\.#\.""")
_UNSUPPORTED = re.compile(
    r"""\(?(?:<->|<-@|@<-|@-?>\)|-?>@\))\)?|<>|[<>]|\./\.|\\\\\\|///|/\\/|\.f|\.-[ul]\.|\.m>\.|\.<m\."""
    r"""|@\w*"|_[a-z]+\(|[∀∃]"""
)


class Function(NamedTuple):
    parameters: list[str]
    body: int  # Where it begins in the text of `scanner`.
    scanner: Scanner


@dataclass
class Definitions:
    relations: dict[str, Relation] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    flags_are_unseen: bool = False
    eliminated: set[str] = field(default_factory=set)  # features; "" stands for all
    calls: int = 0

    def compose(self, first: Relation, second: Relation) -> Relation:
        """An eliminated flag stays, to be tested at look-up, but no rule sees it any more."""
        unseen = flags_among(first.known | second.known)
        if not self.flags_are_unseen and "" not in self.eliminated:
            unseen = frozenset(f for f in unseen if f.strip("@").split(".")[1] in self.eliminated)
        return relation.compose(first, second, unseen)


class ExpressionReader:
    def __init__(
        self, scanner: Scanner, defined: Definitions, arguments: dict[str, Relation] | None = None
    ) -> None:
        self._scanner, self._defined = scanner, defined
        self._arguments = arguments or {}
        self._has_angles = True

    def read(self, closer: str) -> Relation:
        """An expression, and the character that closes it."""
        self._has_angles &= closer != ">"  # In lexc, they enclose the expression.
        value = self._expression()
        if not self._scanner.take(re.escape(closer)):
            self._refuse_unsupported()
            raise self._scanner.unexpected(f"'{closer}'")
        return value

    def _refuse_unsupported(self) -> None:
        if operator := self._scanner.peek(_UNSUPPORTED):
            raise self._scanner.error(f"the operator {operator[0]} is not supported")

    def _expression(self) -> Relation:
        with self._scanner.nested():
            value = self._ordered()
            while operator := self._scanner.take(r"\.[oxO]\.|[∘×]"):
                other = self._ordered()
                if operator[0] in (".x.", "×"):
                    value = relation.cross(value, other)
                else:
                    composed = self._defined.compose(value, other)
                    value = relation.prefer(composed, value) if operator[0] == ".O." else composed
            return value

    def _ordered(self) -> Relation:
        value = self._rules()
        while self._has_angles and (operator := self._scanner.take("<>|<(?!-)|>(?!@)")):
            value = _ORDERS[operator[0]](value, self._rules())
        return value

    def _rules(self) -> Relation:
        scanner = self._scanner
        target, dotted = self._target()
        if scanner.take("=>"):
            return restrict(target.language("the left of =>"), self._contexts("||"))
        if not dotted and not scanner.peek(_ARROW):
            return target
        rules: list[Rule] = []
        upward: set[bool] = set()
        while True:
            group = self._mapping(target, dotted, upward)
            while scanner.take(",(?!,)"):
                group += self._mapping(*self._target(), upward)
            sides = scanner.take(r"\|\||//|\\\\|\\/")
            contexts = self._contexts(sides[0]) if sides else [Context()]
            rules += [replace(rule, context=context) for rule in group for context in contexts]
            if not scanner.take(",,"):
                break
            target, dotted = self._target()
        if len(upward) > 1:
            raise scanner.error("parallel rules that mix -> and <- are not supported")
        return compile_rules(rules).inverted() if True in upward else compile_rules(rules)

    def _target(self) -> tuple[Relation, bool]:
        """One side of an arrow, and whether it stands in dotted brackets."""
        if not self._scanner.take(r"\[\.(?!#)"):
            return self._boolean(), False
        target = self._boolean_or_nothing()
        self._scanner.expect(r"\.\]", "'.]'")
        return target, True

    def _mapping(self, target: Relation, dotted: bool, upward: set[bool]) -> list[Rule]:
        if not self._scanner.peek(_ARROW):
            self._refuse_unsupported()
        written = self._scanner.expect(_ARROW, "an arrow such as ->")[0]
        upward.add("<" in written)
        if "<" in written:
            result, (target, dotted) = target, self._target()
        else:
            result = NOTHING if self._scanner.peek(r"\.\.\.") else self._boolean()
        closing = self._boolean_or_nothing() if self._scanner.take(r"\.\.\.") else None

        def change(matched: Relation) -> Relation:
            if closing is None:
                return relation.cross(matched, result)
            before, after = (relation.cross(NOTHING, each) for each in (result, closing))
            return lift(algebra.concatenate, before, matched, after)

        arrow = OPTIONAL if "(" in written else written.replace("→", "->").replace("<-", "->")
        target = target.language("what a rule replaces")
        if not (dotted and 0 in target.automaton.finals):
            return [Rule(change(target), arrow, Context())]
        rest = relation.subtract(target, NOTHING)
        insertion = Rule(change(NOTHING), arrow, Context(), inserts=True)
        return [insertion, Rule(change(rest), arrow, Context())] if rest.pairs else [insertion]

    def _contexts(self, sides: str) -> list[Context]:
        contexts: list[Context] = []
        while not contexts or self._scanner.take(",(?!,)"):
            left = self._boolean_or_nothing().language("a context")
            self._scanner.expect("_", "the '_' of a context")
            right = self._boolean_or_nothing().language("a context")
            contexts.append(Context(left, right, *_SIDES[sides]))
        return contexts

    def _at_operand(self) -> bool:
        return bool(self._scanner.peek(NAME) or self._scanner.peek(_OPENER))

    def _boolean_or_nothing(self) -> Relation:
        return self._boolean() if self._at_operand() else NOTHING

    def _boolean(self) -> Relation:
        united = [self._concatenation()]
        while operator := self._scanner.take(r"\|(?!\|)|[&∪∩]|-(?!>)|\.[Pp]\."):
            if operator[0] in "|∪":
                united.append(self._concatenation())
            else:
                united = [
                    _BOOLEAN[operator[0]](lift(algebra.union, *united), self._concatenation())
                ]
        return lift(algebra.union, *united)

    def _concatenation(self) -> Relation:
        parts: list[Relation] = []
        while not parts or self._at_operand():
            parts.append(self._prefixed())
            while self._scanner.take(r"/(?!/|\\/)"):
                parts[-1] = lift(algebra.ignore, parts[-1], self._prefixed())
        return lift(algebra.concatenate, *parts)

    def _prefixed(self) -> Relation:
        operator = self._scanner.take(r"[~¬]|\$(?:\?|\.(?!#))?")
        if not operator:
            return self._suffixed()
        with self._scanner.nested():
            operand = self._prefixed()
        if operator[0] in _CONTAINMENT:
            return _CONTAINMENT[operator[0]](operand)
        return relation.subtract(ANYTHING, operand.language("what follows ~"))

    def _suffixed(self) -> Relation:
        value = self._term()
        if self._scanner.take(":(?!:)"):
            value = relation.cross(value, self._term())
        while True:
            if operator := self._scanner.take(r"[*+]|\.[ulir12]"):
                value = _SUFFIXES[operator[0]](value)
            elif count := self._scanner.take(r"\^(?:([<>]?)(\d{1,9})|\{(\d{1,9}),(\d{1,9})\})"):
                least, most = _bounds(count)
                value = lift(partial(algebra.repeat, least=least, most=most), value)
            elif self._scanner.take("::"):
                weight = self._scanner.expect(r"-?\d{1,30}(?:\.\d+)?", "a weight, as in ::1.5")
                value = relation.weighted(value, float(weight[0]))
            else:
                return value

    def _term(self) -> Relation:
        scanner = self._scanner
        if name := scanner.take(NAME):
            return self._named(name[0])
        # Where no operator can stand, these are symbols, as they always are to hfst-lexc.
        if sign := scanner.take("[×∘∪∩→]"):
            return relation.symbols([sign[0]])
        if scanner.take(r"\[\s*\]"):
            return NOTHING
        if scanner.take(r"\["):
            return self.read("]")
        if scanner.take(r"\("):
            return lift(algebra.optional, self.read(")"))
        if scanner.take(r"\?"):
            return ANY_SYMBOL
        if scanner.take(r"\.#\."):
            return relation.symbols([relation.EDGE])
        if quoted := scanner.take(r'"((?:[^"\\\n]|\\.)*|\\)"'):
            return relation.symbols([_unquote(quoted[1])])
        if braced := scanner.take(r"\{([^}\n]*)\}"):
            return relation.symbols(braced[1])
        if scanner.take(r"\\(?![\\/])"):
            with scanner.nested():
                return relation.subtract(ANY_SYMBOL, self._term())
        if scanner.peek("`"):
            return self._substituted()
        self._refuse_unsupported()
        raise scanner.unexpected("a symbol or a bracket (write % before a special character)")

    def _substituted(self) -> Relation:
        """`` `[body, old, new] `` puts one symbol in the place of another, on both sides."""
        scanner = self._scanner
        scanner.expect(r"`\s*\[", "'['")
        with scanner.nested():
            body = self._boolean()
        scanner.expect(",", "',' (put brackets round a rule)")
        old = self._one_symbol(",")
        new = self._one_symbol("]")
        renamed = body.knowing(frozenset([old, new]) - {EPSILON})
        return renamed.relabelled(
            lambda p: (new if p[0] == old else p[0], new if p[1] == old else p[1])
        )

    def _one_symbol(self, closer: str) -> str:
        with self._scanner.nested():
            value = self._term()
        if len(value.known) > 1 or len(value.pairs) != len(value.known):
            raise self._scanner.error("the operator ` takes an expression and two symbols")
        self._scanner.expect(re.escape(closer), f"'{closer}'")
        return next(iter(value.known), EPSILON)

    def _named(self, name: str) -> Relation:
        if (
            name in self._defined.functions
            and not self._scanner.spaced
            and self._scanner.take(r"\(")
        ):
            return self._call(name)
        for scope in (self._arguments, self._defined.relations):
            if name in scope:
                return scope[name]
        return NOTHING if name in ("0", "ε") else relation.symbols([unescape(name)])

    def _call(self, name: str) -> Relation:
        parameters, body, home = self._defined.functions[name]
        values = [self._expression()]
        while self._scanner.take(","):
            values.append(self._expression())
        self._scanner.expect(r"\)", "')'")
        if len(values) != len(parameters):
            raise self._scanner.error(
                f"{name} takes {len(parameters)} arguments, not {len(values)}"
            )
        self._defined.calls += 1
        if self._defined.calls > MAX_CALLS:
            raise self._scanner.error(
                f"functions are called more than the limit of {MAX_CALLS:,} times"
            )
        resume = home.last_end
        home.move_to(body)
        arguments = dict(zip(parameters, values, strict=True))
        value = ExpressionReader(home, self._defined, arguments).read(";")
        home.move_to(resume)
        return value


_BOOLEAN: dict[str, Callable[[Relation, Relation], Relation]] = {
    "&": relation.intersect,
    "∩": relation.intersect,
    "-": relation.subtract,
    ".P.": relation.prefer,
    ".p.": partial(relation.prefer, side=LOWER),
}
_SUFFIXES: dict[str, Callable[[Relation], Relation]] = {
    "*": partial(lift, algebra.repeat),
    "+": partial(lift, partial(algebra.repeat, least=1)),
    ".u": partial(Relation.side, side=UPPER),
    ".1": partial(Relation.side, side=UPPER),
    ".l": partial(Relation.side, side=LOWER),
    ".2": partial(Relation.side, side=LOWER),
    ".i": Relation.inverted,
    ".r": Relation.reversed,
}
_ORDERS: dict[str, Callable[[Relation, Relation], Relation]] = {
    "<>": partial(lift, algebra.shuffle),
    "<": containment.precedes,
    ">": lambda later, earlier: containment.precedes(earlier, later),
}
_CONTAINMENT = {
    "$": containment.contains,
    "$.": containment.contains_once,
    "$?": containment.contains_at_most_once,
}


def _bounds(count: re.Match[str]) -> tuple[int, int | None]:
    if count[3]:
        return int(count[3]), int(count[4])
    times = int(count[2])
    return {"<": (0, times - 1), ">": (times + 1, None), "": (times, times)}[count[1]]


def _unquote(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        return chr(int(escape[1], 16)) if escape[1] else escape[2]

    return re.sub(r'\\(?:u(?!0000|[dD][89a-fA-F])([0-9a-fA-F]{4})|(["\\]))', character, text)
