"""Two-level rules: known cases, the lecture's state table, and HFST as an oracle."""

import itertools
import random
import shutil
import subprocess

import pytest

from lattice.errors import LexchartError
from lexicon.morphology.lexc.lexc import read_lexc
from lexicon.rules.parallel import apply_twolc
from lexicon.rules.relation import ANYTHING
from lexicon.rules.script import compile_script
from lexicon.rules.transducer import flatten


def compiled(text, resolve=False, warn=pytest.fail):
    return flatten(apply_twolc(ANYTHING, text, "test.twolc", warn, resolve))


def texts(results):
    return sorted({"".join(result) for result in results})


@pytest.mark.parametrize(
    ("rules", "upper", "lowers"),
    [
        ('"r" a:b <=> c _ ;', "caa", ["cba"]),
        ('"r" a:b => c _ ;', "caa", ["caa", "cba"]),
        ('"r" a:b <= c _ ;', "caa", ["cba", "cbb"]),
        ('"r" a:b /<= c _ ;', "caa", ["caa", "cab"]),
        ('"r" a:b <=> .#. _ ; _ .#. ;', "aaa", ["bab"]),
        ('"r" a:b <=> c _ ; except _ c ;', "cacaz", ["cacbz"]),
        ('"r" a:b <=> :b _ ;', "baa", ["bbb"]),
        ('"r" a:b <=> [c c]/b _ ;', "cbcba", ["cbcbb"]),
        ('"r" X:Y <=> _ c ; where X in (a b) Y in (b 0) matched ;', "acbcb", ["bccb"]),
        ('"one" a:b => c _ ; "other" a:b => _ c ;', "ac", ["ac", "bc"]),
        ('"r" 0:b <=> a _ c ;', "ac", ["abc"]),
    ],
)
def test_operators(rules, upper, lowers):
    assert texts(compiled(f"Alphabet a b c ; Rules {rules}").down(upper)) == lowers


def test_the_more_specific_rule_wins_only_on_request():
    text = 'Alphabet a b c ; Rules "general" a:b <=> c _ ; "specific" a:0 <=> c _ c ;'
    assert compiled(text).down("cac") == []
    assert texts(compiled(text, resolve=True).down("cacab")) == ["ccbb"]


def test_a_name_that_matches_no_pair_is_reported():
    warnings = []
    compiled('Alphabet a b ;\nRules\n"r" a:b <=> Vowl: _ ;', warn=warnings.append)
    assert [str(warning) for warning in warnings] == [
        "test.twolc: line 3: no pair of the Alphabet matches Vowl:, which this rule uses"
    ]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("a:b <=> _ ;", "line 2: expected the name of a rule"),
        ('"r" a:b -> _ ;', "line 2: expected one of <=>"),
        ('"r" a b <=> _ ;', 'line 2: the center of "r" must be a pair'),
        ('"r" a:b <=> a\n b ;', "line 3: expected the '_'"),
        ('"r" X:Y <=> _ ;\nwhere X in (a) Y in (a b) matched ;', "line 3: matched variables"),
        ('"r" a:b <=> ' + "[" * 999, "nested deeper than the limit"),
        ('"r" a:b <=> a' + "*" * 999, "nested deeper than the limit"),
        ('"r" a:b <=> _ ; where ' + "".join(f"V{n} in (a b) " for n in range(40)), "the limit"),
    ],
)
def test_mistakes_are_refused_by_line(rules, message):
    with pytest.raises(LexchartError, match=f"test.twolc: .*{message}"):
        compiled(f"Alphabet a b ; Rules\n{rules}")


def test_a_long_chain_of_definitions_is_refused():
    chain = "".join(f"D{n + 1} = D{n} a* ;\n" for n in range(2000))
    with pytest.raises(LexchartError, match="nested deeper than the limit"):
        compiled(f'Alphabet a b ; Definitions D0 = a ; {chain} Rules "r" a:b <=> D2000 _ ;')


# Jurafsky and Martin's transducer for E-insertion, whose final states are 0, 1 and 2.
PAIRS = [("s", "s"), ("x", "x"), ("z", "z"), ("^", ""), ("", "e"), ("#", "#"), ("o", "o")]
TABLE = [
    [1, 1, 1, 0, None, 0, 0],
    [1, 1, 1, 2, None, 0, 0],
    [5, 1, 1, 0, 3, 0, 0],
    [4, None, None, None, None, None, None],
    [None, None, None, None, None, 0, None],
    [1, 1, 1, 2, None, None, 0],
]


def by_the_table(word, state=0):
    results = [""] if not word and state <= 2 else []
    for (upper, lower), target in zip(PAIRS, TABLE[state], strict=True):
        if target is not None and word.startswith(upper):
            results += [lower + rest for rest in by_the_table(word[len(upper) :], target)]
    return results


def test_the_e_insertion_table_agrees_with_the_rule_in_both_notations():
    parallel = compiled('Alphabet s x z %^:0 %# ; Rules "E" 0:e <=> [x | s | z] %^: _ s %# ;')
    serial = compile_script("regex [..] -> e || [x | s | z] %^ _ s %# .o. %^ -> 0 ;", "e.foma")
    assert by_the_table("ox^s#") == ["oxes#"]
    for size in range(5):
        for letters in itertools.product("sxz^#o", repeat=size):
            word = "".join(letters) + "#"
            assert texts(parallel.down(word)) == texts(serial.down(word)) == by_the_table(word)


ATOMS = ["a", "b", "c", "a:", ":b", "b:", ":0", "V", "V:", ":V", "?", "\\a", "D", "d:0", ".#.", "#"]


def random_expression(rng, depth=2):
    if depth == 0 or rng.random() < 0.4:
        return rng.choice(ATOMS)
    shapes = ["{} {}", "[ {} | {} ]", "{} [ {} ]*", "{} ( {} )", "[ {} - {} ]", "[ {} ]+/[ {} ]"]
    return rng.choice(shapes).format(*(random_expression(rng, depth - 1) for _ in range(2)))


def random_rules(rng):
    def contexts():
        sides = [rng.choice(["", random_expression(rng), random_expression(rng)]) for _ in range(4)]
        return rng.choice(["{} _ {} ;", "{} _ {} ;", "{} _ {} ; {} _ {} ;"]).format(*sides)

    def rule(name):
        center = rng.choice(["a:b", "a:c", "b:0", "c:e", "X:Y", "V:b", "a:b | c:b", "d:0"])
        text = f'"{name}" {center} {rng.choice(["<=>", "<=>", "=>", "<=", "/<="])} {contexts()}'
        text += f" except {contexts()}" if rng.random() < 0.25 else ""
        matcher = rng.choice(["matched", "matched", "mixed", ""])
        return text + (f" where X in V Y in ( b 0 ) {matcher} ;" if "X" in center else "")

    rules = [rule(name) for name in range(rng.randint(1, 3))]
    if rng.random() < 0.3:
        left, right = (rng.choice(["a", "b:", "V", ".#. c"]) for _ in range(2))
        rules.append(f'"insert" 0:e {rng.choice(["<=>", "=>"])} {left} _ {right} ;')
    header = "Alphabet a b c d d:0 a:b %# ;\nSets V = a c ;\nDefinitions D = b | c c ;\nRules\n"
    return header + "\n".join(rules) + "\n"


WORDS = ["".join(word) for size in range(1, 5) for word in itertools.product("abcdz", repeat=size)]
WORDS += ["e", "a#a", "ae"]
LEXICON = "LEXICON Root\n" + "".join(f"{word} # ;\n" for word in WORDS)


def hfst_pairs(text, folder, resolve):
    (folder / "x.lexc").write_text(LEXICON)
    (folder / "x.twolc").write_text(text)
    for command in (
        "hfst-lexc -q x.lexc -o lexicon.hfst",
        "hfst-twolc -q x.twolc -o rules.hfst" + " --resolve" * resolve,
        "hfst-compose-intersect -q -1 lexicon.hfst -2 rules.hfst -o x.hfst",
        "hfst-fst2strings x.hfst",
    ):
        done = subprocess.run(
            command.split(), cwd=folder, capture_output=True, text=True, check=True
        )
    return {(line.split(":")[0], line.split(":")[-1]) for line in done.stdout.splitlines()}


def our_pairs(text, resolve):
    lexicon = read_lexc([(LEXICON, "x.lexc")], pytest.fail).unmarked()
    rules = flatten(apply_twolc(lexicon, text, "x.twolc", pytest.fail, resolve))
    return {(word, lower) for word in WORDS for lower in texts(rules.down(word))}


@pytest.mark.skipif(not shutil.which("hfst-twolc"), reason="HFST is not installed")
@pytest.mark.parametrize("seed", range(24))
def test_random_rule_sets_agree_with_hfst(seed, tmp_path):
    text, resolve = random_rules(random.Random(seed)), seed % 4 == 0
    assert our_pairs(text, resolve) == hfst_pairs(text, tmp_path, resolve), text
