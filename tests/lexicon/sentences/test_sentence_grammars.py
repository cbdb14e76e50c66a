import itertools
import math
import pickle
import random
import re

import pytest

from recognizer import LexchartError, SentenceGrammar

HEADER = "#JSGF V1.0 UTF-8 en;\ngrammar org.example.test;\n"


def jsgf(rules, **options):
    return SentenceGrammar(HEADER + rules, **options)


def cost(grammar, words):
    """What the search's states charge for a sentence."""
    states, state, total = grammar._compiled.states, 0, 0.0
    for word in words:
        if word not in states[state].arcs:
            return math.inf
        state, extra = states[state].arcs[word]
        total += extra
    return total + states[state].ending


def random_rule(rng, depth, earlier):
    """The same language as JSGF and as a regular expression over one-letter words."""
    kind = rng.choice(["word"] * 2 + ["series", "choice", "option", "*", "+", "tag", "rule"])
    if depth == 0 or kind == "word" or (kind == "rule" and not earlier):
        return rng.choice([*zip("abc", "abc", strict=True)] * 3 + [("<NULL>", "(?:)")])
    if kind == "rule":
        number = rng.randrange(len(earlier))
        return f"<r{number}>", earlier[number]
    (one, first), (other, second) = (random_rule(rng, depth - 1, earlier) for _ in range(2))
    weights = rng.choice([("", ""), ("/3/ ", "/0.5/ ")])
    return {
        "series": (f"({one} {other})", f"(?:{first}{second})"),
        "choice": (f"({weights[0]}{one} | {weights[1]}{other})", f"(?:{first}|{second})"),
        "option": (f"[{one}]", f"(?:{first}?)"),
        "tag": (f"({one} {{t}})", first),
    }.get(kind, (f"({one}){kind}", f"(?:{first}{kind})"))


@pytest.mark.parametrize("seed", range(60))
def test_a_grammar_allows_what_the_same_regular_expression_does(seed):
    rng, rules, patterns = random.Random(seed), "", []
    for number in range(3):
        text, pattern = random_rule(rng, 2, patterns)
        if rng.random() < 0.3:
            text, pattern = f"{text} | b <r{number}>", f"(?:b*{pattern})"
        rules += f"<r{number}> = {text};\n"
        patterns.append(pattern)
    grammar = jsgf(rules + "public <all> = <r2> a | c <r1>;")
    oracle = re.compile(f"{patterns[2]}a|c{patterns[1]}")
    for length in range(1, 5):
        for words in itertools.product("abc", repeat=length):
            allowed = bool(oracle.fullmatch("".join(words)))
            assert grammar.match(" ".join(words)).rejected != allowed
            assert (cost(grammar, words) < math.inf) == allowed


def test_tags_come_in_order_with_their_words_and_the_public_rule():
    grammar = jsgf(
        "<room> = kitchen | living room; /* a\ncomment */ // another\n"
        'public <lights> = ((on {1} | off {0}) in [the] <test.room> {room}) { all \\} } "and so";\n'
        "public <stop> = <NULL> {first} stop+ {again};"
    )
    found = grammar.match("off in the living room and so")
    assert (found.rule, found.tags) == ("lights", ("0", "room", "all }"))
    assert found.values == ("off", "living room", "off in the living room")
    found = grammar.match("stop stop")
    assert (found.rule, found.tags, found.values) == ("stop", ("first", "again"), ("", "stop stop"))


def test_weights_are_the_odds_of_alternatives_that_begin_alike():
    grammar = jsgf("public <a> = /6/ go up {x} | /2.0f/ go down | /0/ go back | /1/ go up {y};")
    assert cost(grammar, ["go", "down"]) - cost(grammar, ["go", "up"]) == pytest.approx(
        math.log(3), abs=0.01
    )
    assert grammar.match("go back").rejected
    assert grammar.match("go up").tags == ("x",)


def test_rules_may_end_with_each_other_and_void_never_matches():
    grammar = jsgf("public <a> = x [<b>] | <VOID> z; <b> = y <a>;")
    assert [grammar.match(text).rejected for text in ("x y x y x", "x y", "z")] == [0, 1, 1]


def test_a_phrase_list_has_comments_and_tags_and_shares_its_beginnings():
    lines = ["# music", "", *(f"play song{n}\tplay\t{n}" for n in range(500))]
    grammar = SentenceGrammar(lines)
    assert grammar.match("play song7").tags == ("play", "7")
    assert list(grammar._compiled.states[0].arcs) == ["play"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("import <other.*>;", "line 3: imports are not supported"),
        ("public <a> = x;\n<b> = <other.c>;", "line 4: <other.c> is not defined"),
        ("public <a> = x;\n<a> = y;", "line 4: <a> is defined already"),
        ("<a> = x;", "line 3: no rule is public"),
        ("public <a> = x\npublic <b> = y;", "line 4: expected the ';' that ends <a> of line 3"),
        ("public <a> = (x | y;", r"line 3: expected the '\)'"),
        ("public <a> = x | | y;", "line 3: expected a word"),
        ("public <a> = x {tag;", "line 3: a tag is left open"),
        ("public <a> = x; /* y", "line 3: a comment or a weight is left open"),
        ("public <a> = /2/ x | y;", "line 3: give every alternative a weight"),
        ("public <a> = /nan/ x | /1/ y;", "line 3: a weight is a number"),
        ("public <a> = x |\n<a> y;", "line 4: <a> may refer to itself only as the very last"),
        ("public <a> = x <b> y | z;\n<b> = <a>;", "line 4: <a> may refer to itself"),
        ("public <a> = <VOID> | <NULL>;", "line 3: the grammar allows no sentence"),
        ("public <a> = x <a>;", "line 3: the grammar allows no sentence"),
        ("public <a> = " + "(" * 5000, "line 3: brackets and operators nest over 50"),
        ("public <a> = x" + "+" * 5000, "line 3: brackets and operators nest over 50"),
        (
            "".join(f"<r{n}> = x <r{n + 1}>;" for n in range(300))
            + "<r300> = x; public <a> = <r0>;",
            "line 3: rules nest over 200",
        ),
        (
            "".join(f"<r{n}> = <r{n + 1}> <r{n + 1}>;" for n in range(40))
            + "<r40> = x; public <a> = <r0>;",
            "line 3: .* over 2,000 words and links",
        ),
        ("public <a> = (x | y)* x" + " (x | y)" * 30 + ";", "line 3: .* too ambiguous"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_faulty_unsupported_or_too_large_is_refused_by_line(rules, message):
    with pytest.raises(LexchartError, match=f"^mine: {message}"):
        jsgf(rules, source="mine", most_arcs=2000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lights on\nlights [in here] off", "line 2: a phrase is plain words"),
        ("\n# nothing\n", "holds no phrases"),
        ('<?xml version="1.0"?>\n<grammar/>', "SRGS is not supported"),
        ("home.jsgf", "is a file's name"),
    ],
)
def test_what_is_no_phrase_list_is_not_taken_for_one(text, message):
    with pytest.raises(LexchartError, match=message):
        SentenceGrammar(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_with_no_header_is_read_and_pickles(tmp_path, encoding):
    (tmp_path / "g").write_bytes("// mine\r\npublic <a> =\r\n café {é};\r\n".encode(encoding))
    grammar = pickle.loads(pickle.dumps(SentenceGrammar.read(tmp_path / "g", 0.3)))
    assert (grammar.match("café").tags, grammar.threshold) == (("é",), 0.3)


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.csv", "lights on;on\nstop;halt\n"), ("a.txt", '"lights on"\t"on"\n"stop"\t"halt"\n')],
)
def test_a_phrase_list_may_come_from_a_spreadsheet(saved, name, content):
    assert SentenceGrammar.read(saved(content.encode(), name)).match("lights on").tags == ("on",)


def test_a_damaged_grammar_is_read_or_refused(survives_mutation, saved):
    text = HEADER + 'public <a> = /2/ (x | "y z")+ {t} [<b>] | /1/ w*; /* c */ <b> = v [<a>];'
    assert 0 < survives_mutation(text.encode(), lambda data: SentenceGrammar.read(saved(data))) < 80
