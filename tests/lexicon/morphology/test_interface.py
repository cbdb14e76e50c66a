"""The three kinds of morphology answer the same calls."""

from pathlib import Path

import pytest

from lattice.errors import LexchartError
from lexicon.model import Model, load_model
from lexicon.model.parts import Part
from lexicon.morphology import has_morphology, has_ranking, morphology_of, morphology_parts
from lexicon.morphology.interface import piece_label
from lexicon.morphology.learned.rows import Segmented
from lexicon.morphology.lexc.compiler import compile_grammar
from lexicon.networks.trees import ROOT
from recognizer import Analyzer
from recognizer.analysis.training import train

SAMPLES = Path(__file__).parents[3] / "docs" / "samples"
WORDS = "cat=cat cats=cat+s dogs=dog+s flies=fly+s cities=city+s spy=spy spying=spy+ing"


@pytest.fixture(scope="module")
def trained():
    pairs = [pair.split("=") for pair in WORDS.split()]
    return Model("trained", {"analyzer": train([Segmented(w, (*m.split("+"),)) for w, m in pairs])})


@pytest.fixture(scope="module")
def compiled():
    sources = [SAMPLES / "turkish.lexc"], [SAMPLES / "turkish.twolc"]
    return Model("compiled", compile_grammar(*sources, print))


@pytest.fixture(scope="module")
def english():
    return load_model("en")


@pytest.mark.parametrize(
    ("kind", "word", "stem", "analysis"),
    [
        ("english", "cities", "city", "city+N+Pl"),
        ("compiled", "köprüleri", "köprü", "köprü+N+Pl+Acc"),
        ("trained", "cities", "city", "city+s"),
    ],
)
def test_each_kind_parses_and_generates_in_a_copy(request, kind, word, stem, analysis):
    morphology = morphology_of(Model("copy", morphology_parts(request.getfixturevalue(kind))))
    parse = morphology.parse(word)[0]
    assert (parse.text, parse.morphs[0].form, parse.morphs[-1].end) == (word, stem, len(word))
    assert morphology.generate(analysis) == [word]
    assert morphology.generate_rows(["+", analysis]) == (f"{analysis}\t{word}\n", [0])


def test_a_stored_grammar_gives_sublexicons_whose_paths_it_realizes(compiled):
    morphology = morphology_of(compiled)
    sublexicons, name, path = morphology.sublexicons("letters"), ROOT, []
    while name is not None:
        path.append(sublexicons[name][0])
        name = path[-1].continuation
    parse = morphology.realize([entry.label for entry in path])
    assert parse.text == "".join("".join(entry.symbols) for entry in path)
    assert parse.text in morphology.generate(parse.analysis)


def test_a_trained_model_spells_words_that_it_never_saw(trained):
    morphology = morphology_of(trained)
    assert morphology.generate("spy+s") == ["spies"]
    assert morphology.generate("fly+ing") == ["flying"]
    assert [morph.form for morph in morphology.parse("dog")[0].morphs] == ["dog"]
    parse = morphology.realize([piece_label("spie", ["spy"]), "", piece_label("s", ["s"])])
    assert (parse.text, parse.morphs) == ("spies", (("spy", 0, 4), ("s", 4, 5)))


@pytest.mark.parametrize("word", ["cities", "Spies", "spys", "flying", "c++", "50%"])
def test_a_trained_model_takes_its_analyses_back(trained, word):
    for analysis in Analyzer(trained).analyze(word, 5):
        assert morphology_of(trained).generate(analysis.analysis) == [word]


def test_every_kind_names_a_lemma(trained, compiled):
    city, bridge = Analyzer(trained).analyze("cities")[0], Analyzer(compiled).analyze("köprüler")[0]
    assert (city.lemma, city.analysis) == ("city", "city+s")
    assert (bridge.lemma, bridge.analysis[:10]) == ("köprü", "köprü+N+Pl")


def test_what_is_missing_is_named_with_its_remedy(trained, compiled):
    bare = Model("bare", {})
    assert not has_morphology(bare) and has_ranking(trained) and not has_ranking(compiled)
    with pytest.raises(LexchartError, match="build --morphology"):
        morphology_of(bare)
    with pytest.raises(LexchartError, match="--morphology en or nl"):
        morphology_of(compiled).inflect("ev", "N")
    part = trained.part("analyzer")
    arrays = {name: array for name, array in part.arrays.items() if not name.startswith("words.")}
    with pytest.raises(LexchartError, match="`lexchart train` again"):
        morphology_of(Model("old", {"analyzer": Part(part.meta, arrays)})).generate("cat+s")
