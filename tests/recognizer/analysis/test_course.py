from itertools import pairwise, product

import pytest

from lattice.errors import LexchartError
from recognizer.analysis.course import present, time_course
from recognizer.analysis.race import ActivationParameters

LEXICON = {"on": 9e4, "werk": 2e4, "baar": 3e4, "werkbaar": 20, "er": 4e5, "w": 9, "k": 9, "aa": 80}


def test_spannings_are_the_covers_by_arrived_entries_in_order_of_their_last_arrival():
    course = present("onwerkbaar", LEXICON)
    arrived = {(e.start, e.end): e.arrival for e in course.entries if e.arrival}
    expected = []
    for cuts in product([False, True], repeat=9):
        places = [0, *(at for at, cut in enumerate(cuts, 1) if cut), 10]
        spans = list(pairwise(places))
        if all(span in arrived for span in spans):
            forms = tuple("onwerkbaar"[start:end] for start, end in spans)
            expected.append((max(map(arrived.get, spans)), forms))
    assert len(expected) > 1
    assert course.spannings() == sorted(expected)
    assert course.spannings(1) == sorted(expected)[:1]


def test_an_entry_arrives_when_its_curve_first_passes_the_threshold():
    course = present("onwerkbaar", LEXICON)
    for entry, curve in zip(course.entries, course.probabilities.T, strict=True):
        above = (curve > course.threshold).nonzero()[0].tolist()
        assert entry.arrival == (above[0] if above else None)
    assert course.probabilities.sum(axis=1).max() <= 1 + 1e-6


@pytest.mark.parametrize("word", ["", "xyz"])
def test_a_word_without_entries_has_no_spanning(word):
    assert present(word, LEXICON).spannings() == []


@pytest.mark.parametrize("bad", [{"decay": 1}, {"hold": 1e12}, {"spike": float("nan")}])
def test_parameters_out_of_range_are_refused(bad):
    with pytest.raises(LexchartError, match="must lie between"):
        present("werk", LEXICON, ActivationParameters(**bad))


@pytest.mark.parametrize("full_forms", [True, False])
def test_the_delivery_van_arrives_before_the_berry_counting_car(full_forms):
    order = [forms for _, forms in time_course("nl", "bestelauto", full_forms).spannings(50)]
    right = [("bestelauto",)] * full_forms + [("bestel", "auto"), ("be", "stel", "auto")]
    assert max(map(order.index, right)) < order.index(("bes", "tel", "auto"))
    assert (("bestelauto",) in order) == full_forms


def test_allomorphs_are_entries():
    assert ("bom", "en") in [forms for _, forms in time_course("nl", "Bomen", False).spannings()]
