"""English words, parsed, generated and pronounced. The first tables are the lecture's."""

import random

import pytest

from lattice.errors import LexchartError


def analyses(english, word):
    """Each parse as `un+happy+A+Comp`: derivation by its morphs, inflection by its tags."""
    found = []
    for parse in english.parse(word):
        forms = [morph.form for morph in parse.morphs]
        if len(forms) > 1 and set(parse.features) - {"Sg", "Inf"}:
            forms.pop()
        found.append("+".join([*forms, parse.category, *parse.features]))
    return found


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("cat", ["cat+N+Sg"]),
        ("cats", ["cat+N+Pl"]),
        ("cities", ["city+N+Pl"]),
        ("goose", ["goose+N+Sg"]),
        ("geese", ["goose+N+Pl"]),
        ("merging", ["merge+V+PresPart"]),
        ("caught", ["catch+V+Past", "catch+V+PastPart"]),
        ("foxes", ["fox+N+Pl", "fox+V+3Sg"]),
        ("begging", ["beg+V+PresPart"]),
        ("panicked", ["panic+V+Past", "panic+V+PastPart"]),
        ("assess", ["assess+V+Inf"]),
        ("unclearly", ["un+clear+ly+Adv"]),
        ("unhappier", ["un+happy+A+Comp"]),
        ("unionise", ["union+ise+V+Inf", "un+ion+ise+V+Inf"]),
        ("flies", ["fly+N+Pl", "fly+V+3Sg"]),
    ],
)
def test_the_lectures_words_parse_and_are_generated(english, word, expected):
    assert set(expected) <= set(analyses(english, word))
    for analysis in expected:
        assert english.generate(analysis) == [word]


def test_assess_is_not_taken_for_asses(english):
    assert analyses(english, "assess")[0] == "assess+V+Inf"
    assert "ass+N+Pl" in analyses(english, "asses")
    assert "ass+N+Pl" not in analyses(english, "assess")


@pytest.mark.parametrize("word", ["foxs", "citys", "mergeing", "beging", "paniced", "visitted"])
def test_a_word_that_breaks_a_spelling_rule_is_no_inflection(english, word):
    assert not [
        p
        for p in english.parse(word)
        if len(p.morphs) == 2 and p.morphs[1].form in ("s", "ing", "ed")
    ]


@pytest.mark.parametrize(
    ("analysis", "word"),
    [
        ("prefer+V+Past", "preferred"),
        ("visit+V+Past", "visited"),
        ("travel+V+PresPart", "traveling"),
        ("quiz+N+Pl", "quizzes"),
        ("watch+V+3Sg", "watches"),
        ("try+V+Past", "tried"),
        ("try+V+PRES-PART", "trying"),
        ("play+V+Past", "played"),
        ("untie+V+PresPart", "untying"),
        ("agree+V+Past", "agreed"),
        ("see+V+PresPart", "seeing"),
        ("sheep+N+Pl", "sheep"),
        ("cut+V+PastPart", "cut"),
        ("good+A+Sup", "best"),
        ("big+A+Comp", "bigger"),
        ("llama+N+Poss", "llama's"),
        ("llama+N+Pl+Poss", "llamas'"),
        ("child+N+Pl+Poss", "children's"),
        ("over+sleep+V+Past", "overslept"),
        ("horse+shoe+N+Pl", "horseshoes"),
        ("fuzzy+ness+N", "fuzziness"),
        ("embrace+able+A", "embraceable"),
        ("fossil+ize+ation+N", "fossilization"),
        ("purify+ation+N", "purification"),
        ("read+able+ity+N", "readability"),
        ("basic+ly+Adv", "basically"),
        ("gentle+ly+Adv", "gently"),
        ("dry+ness+N", "dryness"),
        ("mist+y+ly+Adv", "mistily"),
        ("botany+ist+N", "botanist"),
        ("Zog+V+Past", "Zogged"),
        ("C#+N+Pl", "C#s"),
        ("DVD+N+Pl", "DVDs"),
        ("CITY+N+Pl", "CITIES"),
        ("GOOSE+N+Pl", "GEESE"),
        ("Go+V+Past", "Went"),
        ("happy+Adj+Comp", "happier"),
        ("city+n+pl", "cities"),
        ("pro+noun+N+Pl", "pronouns"),
        ("pro+noun+noun+Pl", "pronouns"),
    ],
)
def test_generation(english, analysis, word):
    assert english.generate(analysis) == [word]


@pytest.mark.parametrize("analysis", ["", "cat", "+N+Pl", "cat+Q+Pl", "cat+N+Past", "cat++N"])
def test_a_request_that_names_no_form_gives_none(english, analysis):
    assert english.generate(analysis) == []


@pytest.mark.parametrize(
    ("forms", "phones"),
    [
        ("cat s", "K AE T S"),
        ("dog s", "D AO G Z"),
        ("horse s", "HH AO R S IH Z"),
        ("walk ed", "W AO K T"),
        ("beg ed", "B EH G D"),
        ("wait ed", "W EY T IH D"),
        ("cool ly", "K UW L IY"),
        ("thin ness", "TH IH N AH S"),
        ("un natural", "AH N AE CH ER AH L"),
        ("mis spell", "M IH S P EH L"),
        ("create ion", "K R IY EY SH AH N"),
        ("toxic ity", "T AA K S IH S AH T IY"),
        ("read able ity", "R IY D AH B IH L AH T IY"),
        ("un friend ly ness", "AH N F R EH N D L IY N AH S"),
    ],
)
def test_sound_rules(english, forms, phones):
    assert tuple(phones.split()) in english.pronounce_morphs(forms.split())


def test_an_ending_has_only_the_sound_that_its_stem_allows(english):
    assert english.pronounce_morphs(["cat", "s"]) == [("K", "AE", "T", "S")]
    assert english.pronounce_morphs(["beg", "ed"]) == [("B", "EH", "G", "D")]


def test_an_unlisted_word_is_pronounced_from_its_morphs(english):
    assert " ".join(english.pronounce("eggless")[0]) == "EH G L AH S"
    assert english.pronounce("xqzzt") == english.pronounce("") == []


def test_a_new_stem_inflects(english):
    forms = english.inflect("zorb", "verb", [["Z", "AO", "R", "B"]])
    assert {form.text: " ".join(form.pronunciations[0]) for form in forms} == {
        "zorb": "Z AO R B",
        "zorbs": "Z AO R B Z",
        "zorbed": "Z AO R B D",
        "zorbing": "Z AO R B IH NG",
    }
    assert forms[0].text == "zorb"
    with pytest.raises(LexchartError, match="'gerund' is no word class; use noun"):
        english.inflect("zorb", "gerund")


def test_what_is_generated_parses_back(english):
    stems = [m for m in english if m.kind == "stem" and m.category in ("N", "V", "A")]
    checked = 0
    for stem in random.Random(1).sample(stems, 200):
        for form in english.inflect(stem.form, stem.category):
            request = "+".join([stem.form, stem.category, *form.features])
            assert form.text in english.generate(request)
            parses = english.parse(form.text, limit=50)
            assert (form.morphs, form.features) in [(p.morphs, p.features) for p in parses]
            checked += 1
    assert checked > 600
