"""Whole grammars: the lexc notation, flags, morphs, search networks, and other people's files."""

import itertools
import random
import shutil
import subprocess

import pytest

from lattice.errors import LexchartError
from lexicon.model.parts import Part
from lexicon.morphology.lexc.compiler import compile_grammar
from lexicon.morphology.lexc.lexc import read_lexc
from lexicon.morphology.lexc.lookup import Grammar
from lexicon.morphology.lexc.sublexicons import Pieces
from lexicon.networks.trees import ROOT
from lexicon.rules.parallel import apply_twolc
from scripts.bench.grammars import agreement, cases, read_pairs


@pytest.fixture
def grammar(tmp_path):
    def compiled(lexc, *rules, warn=pytest.fail):
        paths = [tmp_path / name for name in ("test.lexc", "first.rules", "second.rules")]
        for path, text in zip(paths, (lexc, *rules), strict=False):
            path.write_text(text, "utf-8")
        return Grammar(compile_grammar(paths[:1], paths[1 : 1 + len(rules)], warn)["grammar"])

    return compiled


@pytest.fixture(scope="module")
def turkish(samples):
    parts = compile_grammar([samples / "turkish.lexc"], [samples / "turkish.twolc"], pytest.fail)
    return Grammar(parts["grammar"])


@pytest.mark.parametrize(
    ("entry", "analysis", "word"),
    [
        ("go+N10:went # ;", "go+N10", "went"),
        ("a0b:0c #; ! a comment; with a semicolon", "ab", "c"),
        ("%0%!%;%:% %%%<:x # ;", "0!;: %<", "x"),
        ("a: # ;", "a", ""),
        (":b # ;", "", "b"),
        ("# ;", "", ""),
        ('a : b\n#\n"a gloss; with ! in it" ;', "a", "b"),
        ("END # ;\nDefinitions # ;\nEND\nnot read", "Definitions", "Definitions"),
        ('<[1 | 2 | %0]+ "+N10":{th}> # ;', "120+N10", "120th"),
        ("<Vowel^2 ?*> # ;", "aeЖa", "aeЖa"),
        ("re Root ;\ndo # ;", "re" * 400 + "do", "re" * 400 + "do"),
        ("a More ;\nLEXICON More\nb # ;\nLEXICON More\nc # ;", "ac", "ac"),
    ],
)
def test_notation(grammar, entry, analysis, word):
    header = "Multichar_Symbols +N +N10\nDefinitions\nVowel = a | e ;\nLEXICON Root\n"
    compiled = grammar(header + entry)
    assert compiled.generate_all([analysis, "zz"]) == [(word,), ()]
    assert compiled.analyze_all(["zz", word]) == [(), (analysis,)]
    assert [parse.analysis for parse in compiled.parse(word)] == [analysis]


@pytest.mark.parametrize(
    ("lexc", "message"),
    [
        ("LEXICON Root\ncat #\ndog # ;", "line 2: expected `upper:lower Continuation ;`"),
        ("LEXICON Root\na:b:c # ;", "line 2: expected `upper:lower"),
        ("LEXICON Root\n\ncat #", "line 3: this entry does not end with ';'"),
        ('LEXICON Root\ncat # "weight: heavy" ;', "line 2: the weight 'heavy' is not a number"),
        ("LEXICON Root\n<a::b> # ;", "line 2: expected a weight"),
        ("Multichar_Symbols\n@E.A.B@\nLEXICON Root", "line 2: the equality flag @E.A.B@ is not"),
        ("cat # ;", "line 1: expected Multichar_Symbols, Definitions or LEXICON"),
        pytest.param("LEXICON Root\n" + "a" * 20_000 + " # ;", "line 2: .* limit", id="long"),
        ("! nothing", "there is no LEXICON"),
        ("LEXICON Root\na Root ;", "it has no words"),
    ],
)
def test_mistakes_are_refused_by_line(grammar, lexc, message):
    with pytest.raises(LexchartError, match=f"test.lexc: {message}"):
        grammar(lexc)


def test_a_missing_sublexicon_is_named(grammar):
    warnings = []
    grammar("LEXICON Root\na Nuon ;\nb Noun ;\nLEXICON Noun\n# ;", warn=warnings.append)
    assert len(warnings) == 1
    assert "line 2: there is no LEXICON Nuon" in str(warnings[0])
    assert str(warnings[0]).endswith("is it Noun?")


def test_weights_add_up_and_rank_the_parses(grammar):
    compiled = grammar(
        'LEXICON Root\nab # "weight: 3" ;\nx:a B "weight: 1" ;\nLEXICON B\ny:b # "weight:0.5" ;'
    )
    assert [(p.analysis, p.weight) for p in compiled.parse("ab")] == [("xy", 1.5), ("ab", 3.0)]


def test_a_parse_has_morphs_and_tags(turkish):
    (parse,) = turkish.parse("kitabımızdan")
    assert parse.morphs == (("kitap", 0, 5), ("{i}m{I}z", 5, 9), ("{D}{A}n", 9, 12))
    assert (parse.category, parse.features) == ("N", ("Sg", "Our", "Abl"))


def test_a_loop_that_reads_nothing_is_not_gone_round(grammar):
    compiled = grammar("LEXICON Root\nx:0 Root ;\n@P.F.A@ Root ;\n@R.F.A@a # ;")
    assert "a" in compiled.analyze_all(["a"])[0]


def test_runaway_ambiguity_is_refused(grammar):
    compiled = grammar("LEXICON Root\nx:a Root ;\ny:a Root ;\n# ;")
    assert len(compiled.analyze_all(["a" * 10])[0]) == 1024
    with pytest.raises(LexchartError, match="too many paths for 'aaa"):
        compiled.analyze_all(["a" * 40])


def test_a_damaged_part_is_refused(samples):
    part = compile_grammar([samples / "spoken.lexc"], [], pytest.fail)["grammar"]
    with pytest.raises(LexchartError, match="damaged"):
        Grammar(Part(part.meta | {"symbols": part.meta["symbols"][:5]}, part.arrays))


FLAGGED = "Multichar_Symbols @P.F.A@\nLEXICON Root\nc@P.F.A@a # ;"


@pytest.mark.parametrize(
    ("rules", "word"),
    [
        (['Alphabet a c ; Rules "r" a:b <=> c _ ;'], "cb"),
        (["regex a -> b || c _ ;"], "ca"),
        (["set flag-is-epsilon ON\nregex a -> b || c _ ;"], "cb"),
        (["read lexc x.lexc\neliminate flag F\ndefine L\nregex L .o. a -> b || c _ ;"], "cb"),
        (["read lexc renamed.lexc\ndefine L ;\nregex {ca}:x | L - L ;\nsave stack x.bin"], "x"),
        (["regex b -> d ;\nregex a -> b ;\ncompose net"], "cd"),
        (["define R a -> b ;", 'Alphabet b c ; Rules "r" c:k <=> _ b ;'], "kb"),
    ],
)
def test_ways_to_apply_rules(grammar, rules, word):
    assert grammar(FLAGGED, *rules).generate_all(["ca"]) == [(word,)]


def test_scripts_read_files_beside_them_but_not_in_circles(grammar, tmp_path):
    (tmp_path / "more.foma").write_text("read text vowels.txt\ndefine V ;")
    (tmp_path / "vowels.txt").write_text("a\ne\n")
    assert grammar(FLAGGED, "source more.foma\nregex V -> x ;").generate_all(["ca"]) == [("cx",)]
    with pytest.raises(LexchartError, match=r"first\.rules: line 1: .*circular"):
        grammar(FLAGGED, "source first.rules")


FLAGS = [f"@{op}.{feature}.{value}@" for op in "PNRDU" for feature in "FG" for value in "AB"]
FLAGS += [f"@{op}.{feature}@" for op in "RDC" for feature in "FG"]


def random_lexicon(rng):
    lines = ["Multichar_Symbols +T +Tt ab " + " ".join(FLAGS)]
    names = ["Root", "A", "B", "C", "#"]
    for level, name in enumerate(names[:-1]):
        lines += [f"LEXICON {name}", f"{names[level + 1]} ;"]
        for _ in range(4):
            upper = "".join(rng.choices(["a", "b", "+T", "+Tt", "0"], k=rng.randint(1, 2)))
            lower = "".join(rng.choices(["a", "b", "c", "%0", "0"], k=rng.randint(1, 2)))
            flag = rng.choice(["", rng.choice(FLAGS), rng.choice(FLAGS)])
            lines.append(f"{flag}{upper}:{flag}{lower} {rng.choice(names[level + 1 :])} ;")
    return "\n".join(lines) + "\n"


def network_words(sublexicons, name=ROOT):
    """The symbols and labels of every word."""
    if name is None:
        return [("", ())]
    return [
        ("".join(entry.symbols) + symbols, (entry.label, *labels))
        for entry in sublexicons[name]
        for symbols, labels in network_words(sublexicons, entry.continuation)
    ]


def network_pairs(compiled, relation):
    sublexicons = Pieces(relation.automaton).sublexicons(spoken=False, obey_flags=True)
    parses = [(text, compiled.realize(labels)) for text, labels in network_words(sublexicons)]
    assert all(text == parse.text for text, parse in parses)
    return {(parse.analysis, parse.text) for _, parse in parses}


@pytest.mark.skipif(not shutil.which("hfst-lexc"), reason="HFST is not installed")
@pytest.mark.parametrize("seed", range(15))
def test_look_up_and_the_network_agree_with_hfst_on_random_lexicons(grammar, seed):
    lexc = random_lexicon(random.Random(seed))
    binary = subprocess.run(["hfst-lexc", "-q"], input=lexc.encode(), capture_output=True).stdout
    command = ["hfst-fst2strings", "-X", "obey-flags"]
    listed = subprocess.run(command, input=binary, capture_output=True, check=True).stdout.decode()
    pairs = {(line.split(":")[0], line.split(":")[-1]) for line in listed.splitlines()}
    compiled = grammar(lexc)
    assert agreement(compiled, pairs) == (len(pairs), len(pairs), 0)
    assert network_pairs(compiled, read_lexc([(lexc, "")], pytest.fail)) == pairs


def test_what_is_generated_parses_back_and_is_in_the_network(turkish, samples):
    stems = ["ev", "göz", "kitap", "okul", "oda", "köprü"]
    tags = [["+N+Sg", "+N+Pl"], ["", "+Our"], ["+Nom", "+Acc", "+Loc", "+Abl"]]
    analyses = ["".join(parts) for parts in itertools.product(stems, *tags)]
    words = [word for (word,) in turkish.generate_all(analyses)]
    assert turkish.analyze_all(words) == [(analysis,) for analysis in analyses]

    lexc, twolc = ((samples / f"turkish.{kind}").read_text("utf-8") for kind in ("lexc", "twolc"))
    relation = apply_twolc(read_lexc([(lexc, "")], pytest.fail), twolc, "", pytest.fail)
    assert network_pairs(turkish, relation) == set(zip(analyses, words, strict=True))


def test_flags_that_would_swamp_the_network_are_left_to_look_up(grammar, monkeypatch):
    monkeypatch.setattr("lexicon.morphology.lexc.sublexicons.MAX_ENTRIES", 1)
    warnings = []
    compiled = grammar("LEXICON Root\n@R.F@a # ;\nb # ;", warn=warnings.append)
    assert "will not test them" in str(warnings[0])
    assert compiled.analyze_all(["a", "b"]) == [(), ("b",)]


@pytest.mark.parametrize(
    "name", ["english", "flags", "arabic", "en_adjectives", "fin_cons_grad", "tagalog", "gagauz"]
)
def test_published_pairs_in_both_directions(shared, name):
    case = cases(shared)[name]
    parts = compile_grammar([case.lexc], [case.rules] if case.rules else [], pytest.fail)
    pairs = read_pairs(case.pairs)
    assert agreement(Grammar(parts["grammar"]), pairs) == (len(pairs), len(pairs), 0)
