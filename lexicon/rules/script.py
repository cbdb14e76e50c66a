"""foma scripts: definitions, and commands that work on a stack of relations.

The script's result is what it leaves on top of the stack, or else its last definition.
"""

from collections.abc import Callable
from functools import partial, reduce

from lattice.errors import LexchartError
from lexicon.rules import algebra, relation
from lexicon.rules.expression import BLANK, NAME, Definitions, ExpressionReader, Function
from lexicon.rules.relation import LOWER, UPPER, Relation, lift
from lexicon.rules.scanner import Scanner, blaming
from lexicon.rules.transducer import Transducer, flatten

# These print or save something in foma, and leave every relation as it was.
_REPORTS = (
    r"(?:echo|print|save|ss|write|view|test|apropos|help|show|sigma|size|net|words|pairs"
    r"|(?:random|upper|lower)-(?:words|upper|lower|pairs)|(?:apply[ \t]+)?(?:up|down|med))(?!\S).*"
)
# These change how a relation is stored, and none of its pairs.
_TIDYING = r"(?:minimize|determinize|prune|sort|compact)(?:[ \t]+(?:net|sigma|in|out))?(?![^\s;])"
_DISPLAY_SETTINGS = (
    r"set[ \t]+(?:print-\S+|show-flags|quit-on-fail|verbose|minimal|hopcroft-min|med-\S+"
    r"|compose-tristate|sort-arcs|att-epsilon|lexc-align|quote-special|encode-weights)[ \t].*"
)
_UNARY: dict[str, Callable[[Relation], Relation]] = {
    "invert": Relation.inverted,
    "upper-side": partial(Relation.side, side=UPPER),
    "lower-side": partial(Relation.side, side=LOWER),
}


def compile_script(text: str, source: str) -> Transducer:
    """The transducer for a script of rules. `source` names it in messages."""
    return flatten(Script().run(text, source))


class Script:
    """Runs a script that reads no other file. A subclass may give it the means to."""

    def __init__(self) -> None:
        self._defined = Definitions()
        self._stack: list[Relation] = []
        self._last_defined: Relation | None = None

    def run(self, text: str, source: str) -> Relation:
        scanner = self.include(text, source)
        result = self._stack[-1] if self._stack else self._last_defined
        if result is None:
            raise scanner.error("the script makes no rule; end it with `regex RULE .o. RULE ;`")
        return result

    def include(self, text: str, source: str) -> Scanner:
        scanner = Scanner(text, source, BLANK)
        while not scanner.at_end and not scanner.peek(r"(?:quit|exit|bye)\b"):
            with blaming(source, scanner.line):
                self._command(scanner)
        return scanner

    def compose(self, first: Relation, second: Relation) -> Relation:
        """As `.o.` does under the script's settings."""
        return self._defined.compose(first, second)

    def read_file(self, command: str, name: str) -> Relation | None:
        """Carry out `read ...` or `source`. What it returns goes on the stack."""
        raise LexchartError(f"`{command} {name}` is not supported here, where no file is read")

    def _command(self, scanner: Scanner) -> None:
        line = scanner.line
        if scanner.take(r"def(?:ine)?\s"):
            self._define(scanner)
        elif scanner.take(r"(?:read\s+)?regex\b"):
            self._stack.append(ExpressionReader(scanner, self._defined).read(";"))
        elif read := scanner.take(
            r"(read[ \t]+(?:lexc|att|text)|source)[ \t]+(?:<[ \t]*)?([^\s;]+)"
        ):
            if loaded := self.read_file(" ".join(read[1].split()), read[2]):
                self._stack.append(loaded)
        elif pushed := scanner.take(r"push(?:[ \t]+defined)?[ \t]+([^\s;]+)"):
            if pushed[1] not in self._defined.relations:
                raise scanner.error(f"{pushed[1]} is not defined", line)
            self._stack.append(self._defined.relations[pushed[1]])
        elif setting := scanner.take(r"set[ \t]+flag-is-epsilon[ \t]+((?i:on|off)|[01])"):
            self._defined.flags_are_unseen = setting[1].lower() in ("on", "1")
        elif eliminated := scanner.take(r"eliminate[ \t]+(?:flags\b|flag[ \t]+([^\s;]+))"):
            self._defined.eliminated.add(eliminated[1] or "")
        elif not any(map(scanner.take, (";", _REPORTS, _TIDYING, _DISPLAY_SETTINGS))):
            words = scanner.expect(
                r"([\w-]{1,40})(?:[ \t]+(?:net|stack)\b|([ \t]+[a-z-]{1,40}))?", "a command"
            )
            self._stack_command(words[1] + (words[2] or ""))

    def _define(self, scanner: Scanner) -> None:
        name = scanner.expect(NAME, "a name to define")[0]
        if not scanner.spaced and scanner.take(r"\("):
            parameters = [scanner.expect(NAME, "a parameter")[0]]
            while scanner.take(","):
                parameters.append(scanner.expect(NAME, "a parameter")[0])
            scanner.expect(r"\)", "')'")
            self._defined.functions[name] = Function(parameters, scanner.position, scanner)
            scanner.expect(r'(?:%.|"[^"\n]*"|\{[^}\n]*\}|\.#\.|[#!].*|[^;])*+;', "a body and ';'")
            return
        # A name alone on its line takes the top of the stack, unless an expression follows.
        ends_line = "\n" in scanner.text[scanner.last_end : scanner.position]
        command_follows = scanner.peek(
            r"(?:def|define|regex|read|source|push|clear|set|echo|save)\s"
        )
        if scanner.take(";") or scanner.at_end or (ends_line and command_follows):
            value = self._pop()
        else:
            value = ExpressionReader(scanner, self._defined).read(";")
        self._defined.relations[name] = self._last_defined = value

    def _stack_command(self, command: str) -> None:
        binary: dict[str, Callable[[Relation, Relation], Relation]] = {
            "compose": self.compose,
            "intersect": relation.intersect,
            "union": partial(lift, algebra.union),
            "concatenate": partial(lift, algebra.concatenate),
        }
        if command == "clear":
            self._stack.clear()
        elif command == "pop":
            self._pop()
        elif command == "turn":
            self._stack.reverse()
        elif command in _UNARY:
            self._stack.append(_UNARY[command](self._pop()))
        elif command in binary:
            top = self._pop()
            self._stack = [reduce(binary[command], reversed(self._stack), top)]
        else:
            raise LexchartError(f"the command `{command}` is not supported")

    def _pop(self) -> Relation:
        if not self._stack:
            raise LexchartError("the stack is empty; a `regex` or `read lexc` must come first")
        return self._stack.pop()
