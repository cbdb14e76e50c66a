"""From lexicons and rule files to the parts of a model: a transducer, and search networks."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from lattice.errors import LexchartError
from lattice.phones import arpabet_base, is_phone
from lexicon.model.parts import Part
from lexicon.morphology.lexc.accents import composed
from lexicon.morphology.lexc.att import Side, is_att, read_att
from lexicon.morphology.lexc.lexc import read_lexc
from lexicon.morphology.lexc.sources import SourceFiles
from lexicon.morphology.lexc.sublexicons import MAX_ENTRIES, Pieces
from lexicon.networks.spelled import Spelling
from lexicon.networks.trees import build_network
from lexicon.rules import algebra, relation
from lexicon.rules.automaton import Moves, build
from lexicon.rules.flags import flags_among
from lexicon.rules.parallel import apply_twolc
from lexicon.rules.relation import ANY, EDGE, EPSILON, LOWER, MARK, SAME, Pair, Relation
from lexicon.rules.scanner import Warn
from lexicon.rules.script import Script
from lexicon.rules.transducer import flatten
from lexicon.rules.twolc import is_twolc

MAX_INCLUSIONS = 200
MAX_INCLUSION_DEPTH = 8

_Owing = tuple[int, tuple[Pair, ...]]  # A state, and the arcs still to be taken before it.

_SPELLING_EXAMPLES = 20_000


def compile_grammar(
    lexicons: Sequence[Path],
    rules: Sequence[Path],
    warn: Warn,
    *,
    resolve_conflicts: bool = False,
    encoding: str | None = None,
    surface: Side | None = None,
) -> dict[str, Part]:
    """The lexicons are read as one, and the rule files apply one after another.

    A lexicon is lexc or AT&T text. `surface` is the side of AT&T text that has the words.
    """
    files = SourceFiles([*lexicons, *rules], encoding)

    def compiled() -> Relation:
        grammar = _lexicon([(files.read(path), str(path)) for path in lexicons], surface, warn)
        for path in rules:
            text = files.read(path)
            if is_twolc(text):
                grammar = apply_twolc(grammar, text, str(path), warn, resolve_conflicts)
            else:
                grammar = _GrammarScript(grammar, lexicons, path, files.read, warn).apply(text)
            if not grammar.automaton.finals:
                raise LexchartError("these rules allow no word of the lexicon", path)
        return grammar

    try:
        grammar = compiled()
        return _parts(_with_flags_apart(compiled() if files.must_read_again else grammar), warn)
    except LexchartError as error:
        raise error.within(lexicons[0]) from None


def _lexicon(files: Sequence[tuple[str, str]], surface: Side | None, warn: Warn) -> Relation:
    lexc = [(text, source) for text, source in files if not is_att(text)]
    parts = [read_att(text, source, surface) for text, source in files if is_att(text)]
    if surface and not parts:
        raise LexchartError("--surface is for AT&T text; the words of lexc are on its lower side")
    lexicon = relation.lift(algebra.union, *parts, *([read_lexc(lexc, warn)] if lexc else []))
    if not lexicon.automaton.finals:
        way = "chain of entries leads from Root to #" if lexc else "path leads to a final state"
        raise LexchartError(f"it has no words: no {way}")
    return lexicon


class _GrammarScript(Script):
    """A foma script either reads the lexicon and ends with the whole grammar, or is only rules."""

    def __init__(
        self,
        lexicon: Relation,
        lexicon_paths: Sequence[Path],
        path: Path,
        read: Callable[[Path], str],
        warn: Warn,
    ) -> None:
        super().__init__()
        self._lexicon, self._path, self._read, self._warn = lexicon, path, read, warn
        self._lexicon_names = {each.name for each in lexicon_paths}
        self._has_read_lexicon = False
        self._inclusions = self._depth = 0

    def apply(self, text: str) -> Relation:
        # A script that names just one lexc file means the given one, whatever that is called now.
        named = set(re.findall(r"^[ \t]*read[ \t]+lexc[ \t<]+([^\s;]+)", text, re.MULTILINE))
        if len(named) == 1:
            self._lexicon_names.add(Path(named.pop()).name)
        result = self.run(text, str(self._path))
        is_whole = self._has_read_lexicon and (result.marks or (SAME, SAME) not in result.pairs)
        return result if is_whole else self.compose(self._lexicon, result)

    def read_file(self, command: str, name: str) -> Relation | None:
        if command == "read lexc" and Path(name).name in self._lexicon_names:
            self._has_read_lexicon = True
            return self._lexicon
        path = self._path.parent / name
        if not path.is_file():
            raise LexchartError(f"`{command} {name}`: there is no file {path}")
        if command == "read lexc":
            return read_lexc([(self._read(path), str(path))], self._warn)
        if command == "read att":
            return read_att(self._read(path), str(path), "output")
        if command == "read text":
            words = self._read(path).split("\n")
            return relation.lift(algebra.union, *(relation.symbols(w) for w in words if w))
        self._inclusions += 1
        if self._depth == MAX_INCLUSION_DEPTH or self._inclusions > MAX_INCLUSIONS:
            limits = f"{MAX_INCLUSION_DEPTH} levels or {MAX_INCLUSIONS} files"
            raise LexchartError(f"`source {name}` passes the limit of {limits}; is it circular?")
        self._depth += 1
        self.include(self._read(path), str(path))
        self._depth -= 1
        return None


def _with_flags_apart(grammar: Relation) -> Relation:
    """Give every flag an arc of its own, with the flag on both sides."""
    if any(EDGE in pair for pair in grammar.pairs):
        raise LexchartError(".#. stands outside the context of a rule")
    flags, automaton = flags_among(grammar.known), grammar.automaton
    chains: dict[Pair, tuple[Pair, ...]] = {}
    for upper, lower in grammar.pairs:
        if upper != lower and (upper in flags or lower in flags):
            rest = (EPSILON if upper in flags else upper, EPSILON if lower in flags else lower)
            apart = [(side, side) for side in (upper, lower) if side in flags]
            chains[upper, lower] = (*apart, rest) if any(rest) else tuple(apart)

    def moves(state: _Owing) -> Moves[Pair, _Owing]:
        at, owed = state
        if owed:
            return [(owed[0], (at, owed[1:]))]
        steps = [(chains.get(pair, (pair,)), to) for pair, to in automaton.arcs[at].items()]
        return [(chain[0], (to, chain[1:])) for chain, to in steps]

    if not chains:
        return grammar
    start: _Owing = (0, ())
    separated = build(start, moves, lambda state: state[0] in automaton.finals and not state[1])
    return Relation(separated, grammar.known)


def _parts(grammar: Relation, warn: Warn) -> dict[str, Part]:
    lowers = {pair[LOWER] for pair in grammar.pairs if not pair[LOWER].startswith(MARK)}
    lowers -= {EPSILON, SAME, ANY, " ", *flags_among(lowers)}
    is_arpabet = all(map(arpabet_base, lowers)) and any(len(symbol) > 1 for symbol in lowers)
    kinds = ["phones"] if is_arpabet else ["letters"]
    # IPA cannot be told from a spelling in the Latin alphabet, so those are searched both ways.
    sounds = [is_phone(symbol) for symbol in lowers if symbol.islower()]
    if not is_arpabet and 2 * sum(sounds) > len(sounds):
        kinds.append("phones")

    part = flatten(grammar).to_part()
    parts = {"grammar": Part(part.meta | {"arpabet": is_arpabet}, part.arrays)}
    pieces = Pieces(composed(grammar.automaton))
    for kind in kinds:
        sublexicons = pieces.sublexicons(kind == "phones", obey_flags=True)
        if sublexicons is None:
            cause = f"obeying the flags takes over {MAX_ENTRIES:,} entries, so decode and segment"
            warn(LexchartError(f"{cause} will not test them; analyze and generate will"))
            sublexicons = pieces.sublexicons(kind == "phones", obey_flags=False) or {}
        spelled = [
            entry.symbols for group in sublexicons.values() for entry in group if entry.symbols
        ]
        examples = spelled[:: 1 + len(spelled) // _SPELLING_EXAMPLES]
        # Dear enough that a word of the grammar wins wherever there is one.
        spelling = Spelling(examples, start_cost=10.0, end_cost=2.0, symbol_cost=1.0)
        parts[kind] = build_network(sublexicons, spelling)
    return parts
