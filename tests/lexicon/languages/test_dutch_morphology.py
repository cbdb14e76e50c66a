import pytest

from lexicon.model import load_model
from lexicon.morphology.tables.morphology import TableMorphology
from scripts.learn.dutch.paradigms import Grammar
from scripts.learn.dutch.writing import TABLES


@pytest.fixture(scope="module")
def dutch():
    return load_model("nl").view("morphology", TableMorphology)


FORMS = {
    "consonants double": "man+N+Pl mannen, dik+A+Infl dikke, stop+V+Inf stoppen",
    "but not after a weak or lengthened vowel": "wandel+V+Inf wandelen, dag+N+Pl dagen",
    "long vowels are single": "maan+N+Pl manen, groot+A+Infl grote, officieel+A+Infl officiële",
    "final devoicing": "brief+N+Pl brieven, leef+V+Inf leven, leef+V+Pres+3Sg leeft",
    "the past follows the voicing": "werk+V+Past+Sg werkte, reis+V+Past+Pl reisden",
    "ge-...-d": "hoor+V+PastPart gehoord, werk+V+PastPart gewerkt, zet+V+PastPart gezet",
    "no ge- after a prefix": "bedoel+V+PastPart bedoeld, verwerk+V+PastPart verwerkt",
    "vowels kept apart": "zee+N+Pl zeeën, auto+N+Pl auto's, eindig+V+PastPart geëindigd",
    "irregular": "loop+V+PastPart gelopen, stad+N+Pl steden, waarheid+N+Pl waarheden",
}


@pytest.mark.parametrize("kind", FORMS)
def test_generates(dutch, kind):
    for analysis, form in map(str.split, FORMS[kind].split(",")):
        assert dutch.generate(analysis) == [form]


@pytest.mark.parametrize(
    ("word", "morphs"),
    [
        ("loofdak", "loof dak"),
        ("dorpsfiets", "dorp s fiets"),
        ("kattenpaleis", "kat en paleis"),
        ("duifhuis", "duif huis"),
        ("piano-oefening", "piano - oefening"),
        ("opgebeld", "op ge bel d"),
        ("boompjes", "boom je s"),
        ("kammetje", "kam je"),
        ("pianootje", "piano je"),
        ("zuurder", "zuur er"),
    ],
)
def test_builds(dutch, word, morphs):
    assert morphs.split() in [[span.form for span in p.morphs] for p in dutch.parse(word)[:3]]


@pytest.mark.parametrize("word", ["duifen", "werkde", "boomje", "maanen"])
def test_does_not_inflect_against_the_rules(dutch, word):
    endings = {"en", "de", "je"}
    parses = [p.morphs for p in dutch.parse(word) if len(p.morphs) == 2]
    assert not [m for m in parses if m[1].form in endings]


def test_minor_classes_are_no_parts_of_words(dutch):
    assert {morph.category for morph in dutch.find("omdat")} == {"Conj"}
    assert all(span.form != "omdat" for p in dutch.parse("omdathuis") for span in p.morphs)


def test_a_stem_is_fitted_to_its_attested_forms():
    grammar = Grammar(TABLES)
    plain = grammar.fit("kaas", "N", {"Pl": ["kazen"]})
    assert (plain.stem.lexical, plain.stem.continuation, plain.irregular) == ("kaaZ", "N.en", [])
    strong = grammar.fit("blaas", "V", {"Inf": ["blazen"], "Past+Sg": ["blies"]})
    assert strong.stem.continuation == "V.strong"
    assert [(m.form, m.features) for m in strong.irregular] == [("blies", ("Past+Sg",))]
