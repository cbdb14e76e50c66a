"""Combining marks, capitals, weights in expressions and AT&T text, beside foma and HFST."""

import shutil
import subprocess
from unicodedata import normalize

import pytest

from lattice.errors import LexchartError
from lexicon.morphology.lexc.compiler import compile_grammar
from lexicon.morphology.lexc.lookup import Grammar
from lexicon.networks.trees import ROOT

ACUTE, DOT = "\u0301", "\u0323"
needs_oracles = pytest.mark.skipif(
    not (shutil.which("foma") and shutil.which("hfst-lexc")), reason="needs foma and HFST"
)


@pytest.fixture
def grammar(tmp_path):
    def compiled(lexicon, *rules, **options):
        paths = [tmp_path / name for name in ("lexicon", "rules")]
        for path, text in zip(paths, (lexicon, *rules), strict=False):
            path.write_text(text, "utf-8")
        parts = compile_grammar(paths[:1], paths[1 : 1 + len(rules)], pytest.fail, **options)
        return Grammar(parts["grammar"])

    return compiled


def shell(command, folder):
    done = subprocess.run(command, shell=True, cwd=folder, capture_output=True, check=True)
    return done.stdout.decode()


def searched_words(grammar):
    sublexicons = grammar.sublexicons("letters")

    def words(name):
        if name is None:
            return [""]
        return [
            "".join(e.symbols) + end for e in sublexicons[name] for end in words(e.continuation)
        ]

    return sorted(words(ROOT))


@needs_oracles
@pytest.mark.parametrize(
    "rule", [f"{ACUTE} -> 0", f"[..] -> {ACUTE} || o _", f"e -> i, {ACUTE} -> {DOT}"]
)
def test_rules_see_combining_marks_as_foma_does(grammar, tmp_path, rule):
    compiled = grammar(f"LEXICON Root\nx:pe{ACUTE}lo # ;\ny:pélo # ;\n", f"regex {rule} ;")
    script = "-e 'source rules' -e 'read lexc lexicon' -e compose -e 'down x' -e 'down y' -s"
    theirs = shell(f"foma -q {script}", tmp_path).split()[-2:]
    assert compiled.generate_all(["x", "y"]) == [(word,) for word in theirs]
    for analysis, word in zip("xy", theirs, strict=True):
        assert analysis in [parse.analysis for parse in compiled.parse(normalize("NFC", word))]


def test_a_mark_in_an_included_file_counts_too(grammar, tmp_path):
    (tmp_path / "inner").write_text(f"regex {ACUTE} -> 0 ;", "utf-8")
    assert grammar(f"LEXICON Root\nx:e{ACUTE} # ;", "source inner").generate("x") == ["e"]


def test_marks_in_another_morph_are_composed_for_look_up_and_for_the_search(grammar):
    lexc = f"LEXICON Root\nde{DOT} Tone ;\nLEXICON Tone\n# ;\nH:{ACUTE}n # ;\nC:\u0302 # ;"
    compiled = grammar(lexc)
    assert searched_words(compiled) == ["dẹ", f"dẹ{ACUTE}n", "dệ"]
    (parse,) = compiled.parse(f"dẹ{ACUTE}n")
    assert [(morph.start, morph.end) for morph in parse.morphs] == [(0, 3), (3, 4)]
    assert compiled.analyze_all(["dệ"]) == [(f"de{DOT}C",)]
    assert compiled.generate_rows(["dẹ"]) == (f"dẹ\tde{DOT}\n", [])


def test_a_decomposed_file_that_names_no_mark_is_read_as_composed(grammar):
    assert grammar(f"LEXICON Root\nx:e{ACUTE}e # ;", "regex é -> a ;").generate("x") == ["ae"]


@pytest.mark.parametrize(
    ("word", "analyses"),
    [
        ("Гүл", ["Гүл<np>", "гүл<n>"]),
        ("ГҮЛ", ["Гүл<np>", "гүл<n>"]),
        ("гүл", ["гүл<n>"]),
        ("гҮл", []),
        ("Işık", ["ışık<n>"]),
        ("İz", ["iz<n>"]),
    ],
)
def test_a_capital_may_stand_for_a_small_letter(grammar, word, analyses):
    entries = "гүл N ; ışık N ; iz N ; Гүл%<np%>:Гүл # ;\nLEXICON N\n%<n%>: # ;"
    compiled = grammar(f"Multichar_Symbols %<n%> %<np%>\nLEXICON Root\n{entries}")
    assert [parse.analysis for parse in compiled.parse(word)] == analyses


def test_weights_in_an_expression_rank_and_cut_no_morph(grammar):
    parses = grammar("LEXICON Root\n< x:a::2 b::0.5 | [y:a b]::1 > # ;").parse("ab")
    assert [(p.analysis, p.weight, len(p.morphs)) for p in parses] == [("yb", 1, 1), ("xb", 2.5, 1)]


LEXC = """Multichar_Symbols +N +Pl @P.A.B@ @R.A.B@
LEXICON Root
ice% age N "weight: 2" ;
@P.A.B@ε:@P.A.B@eps N ;
<?:x q> N ;
LEXICON N
+N:0 # ;
@R.A.B@+N+Pl:@R.A.B@s # "weight: 0.5" ;
"""


@needs_oracles
@pytest.mark.parametrize(
    "export",
    [
        "hfst-lexc -q lexicon | hfst-fst2txt",
        "hfst-lexc -q lexicon | hfst-invert | hfst-minimize | hfst-fst2txt",
        "foma -q -e 'read lexc lexicon' -e 'write att out' -s > log; cat out",
    ],
)
def test_exported_text_answers_as_its_source(grammar, tmp_path, export):
    source = grammar(LEXC)
    exported = grammar(shell(export, tmp_path))
    analyses = ["ice age+N", "ice age+N+Pl", "ε+N+Pl", "ε+N", "Жq+N"]
    assert exported.generate_all(analyses) == source.generate_all(analyses)
    for word in "ice age", "epss", "ice ages":
        ours, theirs = exported.parse(word), source.parse(word)
        assert [(p.lemma, p.features) for p in ours] == [(p.lemma, p.features) for p in theirs]
        assert "foma" in export or [p.weight for p in ours] == [p.weight for p in theirs]


def test_the_sections_of_an_analyzer_are_united_and_take_rules(grammar):
    att = "0\t1\ta\ta\t0.0\t\n1\t2\t \tε\t0.0\t\n2\t3\tε\t<n>\t1.0\t\n3\t0.0\n--\n5 6 b c\n6\n"
    compiled = grammar(att, "regex b -> d ;")
    assert compiled.generate_all(["a<n>", "c"]) == [("a ",), ("d",)]
    assert searched_words(compiled) == ["a ", "d"]
    assert grammar(att, surface="output").generate("b") == ["c"]


def test_spaces_round_a_symbol_are_no_part_of_it(grammar):
    compiled = grammar("0\t1\ta\ta \n1\t2\t \t  \n2\t3\t<pl>\ts \n3 \n")
    assert compiled.generate("a <pl>") == ["a s"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\t1\ta\tb\nx\n", "line 2: the state 'x' is not a number"),
        ("0\t1\ta\tb\tnan\n1", "line 1: the weight 'nan'"),
        ("0\t1\ta\tb\t1\t2\n1", "line 1: expected `source target"),
        ("0\t1\t@_IDENTITY_SYMBOL_@\tb\n1", "line 1: .* both sides"),
        ("0\t1\t12\t7\n1", "its labels are numbers"),
        ("0\t1\ta\tb\n", "it has no words: no path"),
    ],
)
def test_mistakes_in_att_text_are_refused(grammar, text, message):
    with pytest.raises(LexchartError, match=f"lexicon: {message}"):
        grammar(text)
