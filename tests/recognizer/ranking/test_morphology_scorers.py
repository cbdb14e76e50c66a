"""The morphology's evidence in the ranking, and the fitting of its weights."""

from dataclasses import replace

import numpy as np
import pytest

from lattice.transcription import phone_line
from lexicon.model import Model, load_model
from lexicon.model.parts import Part
from recognizer import LexchartError, Recognizer, Segmenter, Settings
from recognizer.adapt.ranking import _folds, text_contests
from recognizer.profile import load_profile
from recognizer.ranking.fitting import Contest, fit
from recognizer.ranking.morphology import EVIDENCE, Fitted, fitted_for, with_fitted
from recognizer.settings import RANKING_PARTS

IN_MISERABLE = "HH IY W AA Z IH N M IH Z ER AH B AH L S ER K AH M S T AE N S AH Z"


def heard(phones, without=(), model="en"):
    return Recognizer(model, settings=Settings(without=without)).decode(phone_line(phones)).text


def test_it_decides_between_a_built_word_and_a_listed_neighbour():
    assert heard("R IY B AA T AH L", RANKING_PARTS) == "rebuttal"
    assert heard("R IY B AA T AH L") == "rebottle"


@pytest.mark.parametrize("part", RANKING_PARTS)
def test_a_part_that_is_switched_off_counts_as_average(part):
    # Any real word is far above this mean, so it is built only while the part is on.
    weights = {"built": (50.0, 1.0), "spelled": (-50.0, 0.0), part: (1.0, -100.0)}
    model = with_fitted(load_model(), {"typed": Fitted(5.0, weights)})
    assert "inmiserable" in heard(IN_MISERABLE, (), model)
    assert "inmiserable" not in heard(IN_MISERABLE, part, model)


def test_it_moves_spaces_in_text():
    def spaced(weight, without=()):
        model = with_fitted(load_model("nl"), {"text": Fitted(8.0, {"built": (weight, 1.0)})})
        return Segmenter(model, without=without).segment("deochtendvluchten")

    assert spaced(-20) == "de ochtend vluchten"
    assert spaced(-20, RANKING_PARTS) == spaced(0.1) == "de ochtendvluchten"


def contests(name, weight, count=400):
    """The search's choice or a built word. One piece of evidence shifts the odds by `weight`."""
    rng, made = np.random.default_rng(0), []
    for deficit in rng.uniform(0, 4, count):
        evidence = rng.normal(size=(1, len(EVIDENCE)))
        odds = weight * evidence[0, EVIDENCE.index(name)] - deficit
        is_right = rng.logistic() < odds
        errors = np.array([is_right, not is_right], float)
        made.append(Contest(np.array([0, deficit]), [evidence[:0], evidence], errors))
    return made


def test_the_fit_finds_the_evidence_that_counts():
    weights = {name: weight for name, (weight, _) in fit(contests("pcfg", 3)).weights.items()}
    assert weights.pop("pcfg") == pytest.approx(3, abs=0.7)
    assert max(map(abs, weights.values())) < 0.5


@pytest.mark.parametrize("made", [[], contests("pcfg", 0), contests("activation", -3)])
def test_there_are_no_weights_without_a_clear_gain_in_the_right_direction(made):
    assert fit(made) is None


def test_contests_in_text_know_the_right_reading_on_every_line():
    def winners(*words):
        found = text_contests(load_model("nl"), [["ja"], ["de", *words], ["de", *words]])
        return [contest.errors.argmin() == 0 for contest in found]

    assert winners("ochtendvluchten") == [True, True]
    assert winners("ochtend", "vluchten") == [False, False]


@pytest.mark.parametrize("count", [1, 2, 7, 600, 30_000])
def test_no_fold_has_seen_its_own_sentences(count):
    sentences = [[str(number)] * (1 + 3000 // count) for number in range(count)]
    held_out = []
    for seen, unseen in _folds(sentences):
        assert seen and unseen and sorted(seen + unseen) == sorted(sentences)
        held_out += [words[0] for words in unseen]
    assert len(held_out) == len(set(held_out)) == {1: 0, 30_000: 12_000}.get(count, count)


def test_a_profile_keeps_its_weights_and_they_replace_the_models(tmp_path):
    fitted = Fitted(2.5, {"built": (1.5, 1.0)})
    replace(load_profile("hama"), ranking=fitted).save(tmp_path / "p")
    recognizer = Recognizer(profile=tmp_path / "p")
    assert recognizer.profile.ranking == fitted
    channel = recognizer._channel(recognizer.profile.alphabet, Settings())
    assert channel.configuration.ranking.margin == 2.5


def test_the_weights_of_the_first_release_are_still_read():
    analyzer = load_model().part("analyzer")
    old = Part(analyzer.meta | {"reranking": {"built": [3.5, 1.0]}}, analyzer.arrays)
    assert fitted_for(Model("old", {"analyzer": old}), "phones").weights == {"built": (3.5, 1.0)}


@pytest.mark.parametrize("table", [{"built": [np.nan, 0]}, {"margin": [1e9, 0]}, {"built": 3}, 3])
def test_damaged_weights_are_refused(table):
    model = load_model().with_part("ranking", Part({"typed": table}, {}))
    with pytest.raises(LexchartError, match="weights"):
        fitted_for(model, "typed")
