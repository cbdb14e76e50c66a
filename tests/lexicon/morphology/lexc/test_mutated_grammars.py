"""However a grammar file is mangled, it compiles, or is refused with its name and a line."""

import random

import pytest

from lattice.errors import LexchartError
from lexicon.morphology.lexc.lexc import read_lexc
from lexicon.rules.parallel import apply_twolc
from lexicon.rules.relation import symbols
from lexicon.rules.script import compile_script

NOISE = [*'%"!#;:<>[](){}|&-/\\~$*+^?_,.=0@\n ', "[..]", ".#.", "->", "<=>", "^3", ".o.", "where"]
READERS = {
    "turkish.lexc": lambda text: read_lexc([(text, "mutant")], lambda _: None),
    "turkish.twolc": lambda text: apply_twolc(symbols("oda"), text, "mutant", lambda _: None),
    "spoken.foma": lambda text: compile_script(text, "mutant"),
}


def mutate(text, rng):
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(text)), rng.randrange(len(text))
        new = rng.choice(["", rng.choice(NOISE), rng.choice(NOISE), text[other : other + 12]])
        text = text[:start] + new + text[start + rng.choice([0, 1, 1, 8]) :]
    return text


@pytest.mark.parametrize("name", READERS)
def test_mutants_compile_or_are_refused_by_line(samples, name):
    rng, original = random.Random(name), (samples / name).read_text("utf-8")
    refusals = []
    for _ in range(80):
        try:
            READERS[name](mutate(original, rng))
        except LexchartError as error:
            refusals.append(str(error))
    assert 10 < len(refusals) < 80
    assert all(refusal.startswith("mutant: line ") for refusal in refusals)
