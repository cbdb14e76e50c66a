"""The built-in analyzers, on the papers' words and on anything at all."""

import json
import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattice.errors import LexchartError
from recognizer.analysis import Analyzer
from recognizer.analysis.json_lines import json_line
from recognizer.analysis.results import Analysis, Morph, flat_tree

ENGLISH, DUTCH = Analyzer("en"), Analyzer("nl")


def divisions(analyzer, word, limit=None):
    return ["+".join(morph.form for morph in a.morphs) for a in analyzer.analyze(word, limit)]


def readings(word):
    tags = ["+".join((a.category, *a.features)) for a in ENGLISH.analyze(word)]
    return list(zip(divisions(ENGLISH, word), tags, strict=True))


@pytest.mark.parametrize(
    ("word", "division", "category"),
    [
        ("beneveling", "be+nevel+ing", "N"),
        ("onverdraagzaamheid", "on+ver+draag+zaam+heid", "N"),
        ("hoofdagent", "hoofd+agent", "N"),
        ("loofdak", "loof+dak", "N"),
        ("avonduur", "avond+uur", "N"),
        ("avontuur", "avontuur", "N"),
        ("onecht", "on+echt", "A"),
    ],
)
def test_the_dutch_papers_words_come_first(word, division, category):
    assert (divisions(DUTCH, word)[0], DUTCH.analyze(word)[0].category) == (division, category)


def test_a_delivery_van_is_not_a_berry_counting_car():
    assert set(divisions(DUTCH, "bestelauto", 5)[:2]) == {"bestel+auto", "be+stel+auto"}


def test_the_tree_follows_the_levels():
    tolerate = ["V", ["V/V", "ver"], ["V", "draag"]]
    intolerant = ["A", ["A/A", "on"], ["A", tolerate, ["V\\A", "zaam"]]]
    assert DUTCH.analyze("onverdraagzaamheid")[0].tree == ["N", intolerant, ["A\\N", "heid"]]


@pytest.mark.parametrize(
    ("word", "division", "tags"),
    [
        ("scarcity", "scarce+ity", "N+Sg"),
        ("cats", "cat+s", "N+Pl"),
        ("cities", "city+s", "N+Pl"),
        ("geese", "goose", "N+Pl"),
        ("children", "child", "N+Pl"),
        ("merging", "merge+ing", "V+PresPart"),
        ("begging", "beg+ing", "V+PresPart"),
        ("panicked", "panic+ed", "V+Past"),
        ("assess", "assess", "V+Inf"),
        ("unclearly", "un+clear+ly", "Adv"),
        ("unhappier", "un+happy+er", "A+Comp"),
        ("dog's", "dog+'s", "N+Sg+Poss"),
        ("zorbed", "zorb+ed", "V+Past"),
        ("was", "be", "V+Past"),
        ("the", "the", "Det"),
    ],
)
def test_english_words(word, division, tags):
    assert readings(word)[0] == (division, tags)


def test_ambiguous_words_have_every_analysis():
    assert set(readings("caught")[:2]) == {("catch", "V+Past"), ("catch", "V+PastPart")}
    assert sum(math.exp(each.score) for each in ENGLISH.analyze("caught")[:2]) > 0.98
    assert {("fox+s", "N+Pl"), ("fox+s", "V+3Sg")} <= set(readings("foxes"))
    assert {"union+ise", "un+ion+ise"} <= set(divisions(ENGLISH, "unionise"))
    assert divisions(ENGLISH, "flies")[0] == "fly+s"


def test_an_unlisted_word_is_pronounced_from_its_morphs():
    best = ENGLISH.analyze("unfoxlike")[0]
    assert ("AH", "N", "F", "AA", "K", "S", "L", "AY", "K") in ENGLISH.pronounce(best)


@given(st.one_of(st.text(min_size=1), st.text("aeinrsty'-", min_size=1, max_size=300)))
def test_any_text_is_covered_by_its_morphs(word):
    for analyzer in ENGLISH, DUTCH:
        analyses = analyzer.analyze(word)
        assert sum(math.exp(analysis.score) for analysis in analyses) == pytest.approx(1)
        assert all(a.score >= b.score for a, b in pairwise(analyses))
        for analysis in analyses:
            assert "".join(word[start:end] for _, start, end in analysis.morphs) == word
            json.dumps(analysis.as_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("word", "reading", "phones"),
    [
        ("cats'", ("cat+s+'", "N+Pl+Poss"), "K AE T S"),
        ("cities’", ("city+s+'", "N+Pl+Poss"), "S IH T IY Z"),
        ("geese's", ("goose+'s", "N+Pl+Poss"), "G IY S IH Z"),
        ("cat's", ("cat+'s", "N+Sg+Poss"), "K AE T S"),
    ],
)
def test_possessives(word, reading, phones):
    assert readings(word)[0] == reading
    assert (reading[0], "N+Poss") not in readings(word)
    assert tuple(phones.split()) in ENGLISH.pronounce(ENGLISH.analyze(word)[0])


def test_white_space_round_a_word_changes_only_the_offsets():
    assert readings(" flies\n") == readings("flies")
    assert ENGLISH.analyze("  cats\n")[0].morphs == (("cat", 0, 5), ("s", 5, 7))


@pytest.mark.parametrize("word", ["2024", "1990s", "mp320player", "7" * 200])
def test_two_digits_are_never_parted(word):
    ends = {morph.end for a in ENGLISH.analyze(word, 100) for morph in a.morphs[:-1]}
    assert not any(word[end - 1 : end + 1].isdigit() for end in ends)


def test_likely_slips_are_named():
    with pytest.raises(LexchartError, match="one str, not as list"):
        ENGLISH.analyze(["cats"])
    with pytest.raises(LexchartError, match="takes an analysis"):
        ENGLISH.pronounce("cats")


def test_one_part_may_be_named_without_a_list():
    bare, listed = (Analyzer(without=parts).analyze("foxes") for parts in ("pcfg", ["pcfg"]))
    assert expected_json("foxes", bare) == expected_json("foxes", listed)


def expected_json(word, analyses, sounds=()):
    described = [analysis.as_dict() for analysis in analyses]
    return {"word": word, "analyses": described, "pronunciations": list(map(" ".join, sounds))}


@given(st.sampled_from(["", "un", "saw", "GEESE"]), st.text(max_size=12), st.integers(1, 30))
def test_a_line_of_json_holds_the_analyses_dictionaries(start, rest, limit):
    word, sounds = start + rest, [("K", "AE", "T"), (rest,)]
    analyses = ENGLISH.analyze(word, limit)
    assert json.loads(json_line(word, analyses, sounds)) == expected_json(word, analyses, sounds)


@given(st.lists(st.text('%s"\\{}\né', max_size=4), min_size=3, max_size=3))
def test_a_grammars_names_stay_text_in_json(names):
    form, category, feature = names
    morphs = (Morph(form, 0, 1), Morph("s", 1, 2))
    analyses = [Analysis(-0.5, morphs, category, (feature,), flat_tree(category, 2), (-1e-5,))]
    assert json.loads(json_line(form, analyses, [])) == expected_json(form, analyses)


@pytest.mark.parametrize("limit", [0, -1])
def test_a_limit_below_one_is_refused(limit):
    with pytest.raises(LexchartError, match="limit must be at least 1"):
        ENGLISH.analyze("foxes", limit)


def test_threads_agree_with_one():
    words = [f"{a}{b}{c}" for a in ("un", "re", "") for b in ("cat", "zorb") for c in ("s", "ing")]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(partial(divisions, Analyzer("en")), words)) == [
            divisions(ENGLISH, word) for word in words
        ]


@pytest.mark.parametrize("part", ["pcfg", "activation", "boundaries"])
def test_each_part_counts_and_can_be_switched_off(part):
    scores = [
        [a.score for a in one.analyze("unionise")] for one in (ENGLISH, Analyzer("en", [part]))
    ]
    assert scores[0] != scores[1]


def test_an_unknown_part_is_refused():
    with pytest.raises(LexchartError, match="pcfg, activation, boundaries"):
        Analyzer("en", ["grammar"])


def test_the_command_prints_a_line_of_json_a_word(lexchart):
    result = lexchart("analyze", "--format", "json", "--limit", "1", input="cities\n\nZoë\n")
    first, second = map(json.loads, result.stdout.splitlines())
    (best,) = first["analyses"]
    assert [morph["form"] for morph in best["morphs"]] == ["city", "s"]
    assert (best["category"], best["features"], second["word"]) == ("N", ["Pl"], "Zoë")
    assert {"search", "pcfg", "activation", "boundaries"} <= set(best["scores"])
    assert first["pronunciations"] == ["S IH T IY Z"]


def test_the_command_reads_a_compiled_grammar(lexchart, tmp_path):
    lexc = "Multichar_Symbols +N +Pl\nLEXICON Root\ncat Noun ;\nLEXICON Noun\n+N+Pl:s # ;\n"
    (tmp_path / "g.lexc").write_text(lexc)
    assert lexchart("compile", "g.lexc", "-o", "g", cwd=tmp_path).returncode == 0
    result = lexchart(
        "analyze", "--model", tmp_path / "g", "--format", "json", input="cats\ndogs\n"
    )
    cats, dogs = (json.loads(line)["analyses"] for line in result.stdout.splitlines())
    assert ([(a["category"], a["features"]) for a in cats], dogs) == ([("N", ["Pl"])], [])
