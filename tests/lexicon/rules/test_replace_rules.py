"""Replace rules and regular expressions: known cases, and foma as an oracle."""

import itertools
import random
import shutil
import subprocess

import pytest

from lattice.errors import LexchartError
from lexicon.model.parts import Part, read_parts, write_parts
from lexicon.rules.script import compile_script
from lexicon.rules.transducer import START, Transducer


def compiled(expression):
    return compile_script(f"regex {expression} ;", "test.foma")


def texts(results):
    return sorted({"".join(result) for result in results})


@pytest.mark.parametrize(
    ("expression", "upper", "lowers"),
    [
        ("a -> b || c _ d", "cadxa", ["cbdxa"]),
        ("a (->) b", "aa", ["aa", "ab", "ba", "bb"]),
        ("a -> b, b -> a", "abba", ["baab"]),
        ("a -> b .o. b -> c", "ab", ["cc"]),
        ("a -> b || .#. _ ,, a -> c || _ .#.", "aaa", ["bac"]),
        ("a -> b || b _", "baaa", ["bbaa"]),
        ("a -> b // b _", "baaa", ["bbbb"]),
        ("a -> b \\\\ _ b", "aaab", ["bbbb"]),
        ("[..] -> x", "ab", ["xaxbx"]),
        ("a+ @-> x", "aaba", ["xbx"]),
        ("a+ @> x", "aaba", ["xxbx"]),
        ("a+ @-> %[ ... %]", "baab", ["b[aa]b"]),
        ("a <- b", "a", ["a", "b"]),
        ("a => b _ , _ c", "baac", ["baac"]),
        ("a => b _ , _ c", "baa", []),
        ("[a:b | c]^{1,2}", "ac", ["bc"]),
        ("{go}:{went} .P. ?* 0:d", "go", ["went"]),
        ("{go}:{went} .P. ?* 0:d", "die", ["died"]),
        ("~$[a b] & [a | b]^3", "baa", ["baa"]),
        ("[a b]/x .o. ? -> y || _ .#.", "axb", ["axy"]),
        ("a a ->@ x", "aaa", ["ax"]),
        ("`[[{ab}:{ba}], a, c]", "cb", ["bc"]),
        ("[× | ÷] × ∘", "×", ["∘"]),
        ("[[{ab}.r]:c].i", "c", ["ba"]),
    ],
)
def test_operators(expression, upper, lowers):
    assert texts(compiled(expression).down(upper)) == lowers


def test_phones_are_whole_symbols_and_functions_take_arguments():
    rules = compile_script(
        """define Hiss [S | Z | CH] ;  # a comment
        define Insert(what, after) [..] -> what || after "^" _ Z .#. ;
        regex Insert(IH, Hiss) .o. "^" -> 0 ;""",
        "sounds.foma",
    )
    assert rules.down(["W", "AA", "CH", "^", "Z"]) == [("W", "AA", "CH", "IH", "Z")]
    assert ("CH", "^", "Z") in rules.up(["CH", "IH", "Z"])


def test_a_stored_transducer_steps_morph_by_morph(tmp_path):
    write_parts(tmp_path / "m", {"r": compiled('e -> 0 || _ "^" i .o. "^" -> 0').to_part()})
    rules = Transducer(read_parts(tmp_path / "m")["r"])
    words = {
        (stem, ending)
        for stem, state in rules.walk(START, "make")
        for ending, last in rules.walk(state, "^ing")
        if rules.finish(last)
    }
    assert words == {(tuple("mak"), tuple("ing"))}


def test_a_damaged_transducer_is_refused():
    part = compiled("a -> b").to_part()
    arcs = part.arrays["arcs"].copy()
    arcs["target"][0] = 7
    with pytest.raises(LexchartError, match="damaged"):
        Transducer(Part(part.meta, part.arrays | {"arcs": arcs}))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("define A a ;\nregex A <-> b ;", "line 2: the operator <-> is not supported"),
        ("regex a ->@ b, b @-> a ;", "line 1: parallel rules cannot match both"),
        ("regex a -> b::1 ;", "line 1: each side of a pair cannot have a weight"),
        ('\nregex @"x.bin" ;', 'line 2: the operator @" is not supported'),
        ("regex _eq(a, b, c) ;", r"the operator _eq\( is not supported"),
        ("regex a ;\n\nload stack x", "line 3: the command `load` is not supported"),
        ("regex [a | b ;", "expected ']'"),
        ("regex a -> b || c:d _ ;", "line 1: a context must be a language"),
        ("regex " + "[" * 999 + "a" + "]" * 999 + ";", "nested deeper than the limit"),
        ("define F(x) F(x) ; regex F(a) ;", "nested deeper than the limit"),
        ("regex a^99999 ;", "over the limit"),
        ("regex [a^1000]^1000 ;", "passes the limit"),
        ("# nothing", "makes no rule"),
    ],
)
def test_what_cannot_be_compiled_is_refused_by_name_and_line(script, message):
    with pytest.raises(LexchartError, match=f"test.foma: .*{message}"):
        compile_script(script, "test.foma")


def test_a_blow_up_is_refused(monkeypatch):
    monkeypatch.setattr("lexicon.rules.automaton.MAX_ADDED_STATES", 1000)
    with pytest.raises(LexchartError, match=r"line 1: the automaton passes the limit"):
        compiled("[a|b]* a [a|b]^30")


def random_language(rng, depth=2):
    if depth == 0 or rng.random() < 0.45:
        return rng.choice(["a", "b", "c", "a", "b", "c", "?", "\\a"])
    first, second = random_language(rng, depth - 1), random_language(rng, depth - 1)
    shapes = ["[{} {}]", "[{} | {}]", "[{} {}*]", "[{} ({})]", "[{}+ - {}]", "[{}/{}]"]
    return rng.choice(shapes).format(first, second)


def random_context(rng):
    left = rng.choice(["", ".#.", random_language(rng), random_language(rng)])
    right = rng.choice(["", ".#.", random_language(rng), random_language(rng)])
    return f"{left} _ {right}"


def random_rule(rng):
    def mapping(target, arrow):
        return f"{target} {arrow} {rng.choice(['a', 'b', 'c', 'x', 'a b', '[a | x]', '0'])}"

    def contexts():
        return " , ".join(random_context(rng) for _ in range(rng.choice([1, 1, 2])))

    arrow = rng.choice(["->", "->", "(->)"])
    return rng.choice(
        [
            f"{mapping(random_language(rng, 1), arrow)} || {contexts()}",
            f"{mapping(rng.choice('abc'), arrow)} {rng.choice(['//', chr(92) * 2])} {contexts()}",
            f"[..] {arrow} {rng.choice('abx')} || {contexts()}",
            f"{mapping('a', arrow)} , {mapping('b', arrow)} || {contexts()}",
            f"{mapping('a', arrow)} || {contexts()} ,, {mapping('b c', arrow)} || {contexts()}",
            f"{mapping(random_language(rng), rng.choice(['@->', '@>']))} || {contexts()}",
        ]
    )


WORDS = ["".join(word) for size in range(1, 5) for word in itertools.product("abcd", repeat=size)]


def foma_pairs(expression, folder):
    script = ["-e", f"regex {expression} ;", "-e", "save stack rules.bin", "-s"]
    subprocess.run(["foma", *script], cwd=folder, capture_output=True, check=True)
    lookup = ["flookup", "-i", "rules.bin"]
    done = subprocess.run(
        lookup, cwd=folder, input="\n".join(WORDS), capture_output=True, text=True
    )
    rows = [line.split("\t") for line in done.stdout.splitlines() if line]
    return {(upper, lower) for upper, lower in rows if lower != "+?"}


@pytest.mark.skipif(not shutil.which("foma"), reason="foma is not installed")
@pytest.mark.parametrize("seed", range(40))
def test_random_cascades_agree_with_foma(seed, tmp_path):
    rng = random.Random(seed)
    expression = " .o. ".join(f"[{random_rule(rng)}]" for _ in range(rng.randint(1, 3)))
    rules = compiled(expression)
    ours = {(word, lower) for word in WORDS for lower in texts(rules.down(word))}
    assert ours == foma_pairs(expression, tmp_path), expression


@pytest.mark.skipif(not shutil.which("foma"), reason="foma is not installed")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "shape", ["$.{}", "$?{} {}", "{} < {}", "{} {} > {}", "{} < {} | {}", "{} | {} <> {}"]
)
def test_containment_order_and_shuffle_agree_with_foma(shape, seed, tmp_path):
    rng = random.Random(seed)
    expression = shape.format(*(random_language(rng, 1) for _ in range(3)))
    rules = compiled(expression)
    ours = {(word, lower) for word in WORDS for lower in texts(rules.down(word))}
    assert ours == foma_pairs(expression, tmp_path), expression


@pytest.mark.skipif(not shutil.which("hfst-xfst"), reason="HFST is not installed")
@pytest.mark.parametrize("seed", range(10))
def test_rules_that_match_from_the_right_agree_with_hfst(seed):
    """foma reads these arrows, but matches from the left."""
    rng = random.Random(seed)
    target = rng.choice(["a a", "a+", "[a b | b a]", "a (b) (c)", "[a | a a b]"])
    expression = f"{target} {rng.choice(['->@', '>@'])} x || {rng.choice(['_', 'b _', '_ c'])}"
    script = f"regex {expression} ;\n" + "".join(f"down {word}\n" for word in WORDS)
    done = subprocess.run(["hfst-xfst", "-s", "-p"], input=script, capture_output=True, text=True)
    theirs = [line for line in done.stdout.splitlines() if line and " " not in line]
    rules = compiled(expression)
    assert [lower for word in WORDS for lower in texts(rules.down(word))] == theirs, expression
