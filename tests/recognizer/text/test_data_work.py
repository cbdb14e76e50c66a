"""Batches, pandas columns, and what crosses to another process."""

import multiprocessing
import pickle

import pytest

from lattice.errors import LexchartError
from recognizer import Analyzer, Segmenter


def test_a_batch_keeps_its_order_its_line_ends_and_its_gaps(english):
    texts = ["helloworld", None, "", "goodmorning\r\nnewyork\n", "onemore\r", "lastone"]
    wanted = ["hello world", None, "", "good morning\r\nnew york\n", "one more\r", "last one"]
    assert english.segment_all(texts) == english.segment_all(iter(texts)) == wanted


def test_no_word_is_joined_across_two_texts():
    texts = ["the algo-", "rithm"]
    assert Segmenter(dehyphenate=True).segment_all(texts) == texts


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_column_gives_a_column(english, dtype):
    pandas = pytest.importorskip("pandas")
    column = pandas.Series(["helloworld", None, "newyork"], [7, 3, 5], dtype, name="tag")
    spaced = english.segment_all(column)
    assert (spaced.name, spaced.isna().tolist()) == ("tag", [False, True, False])
    assert spaced.dropna().to_dict() == {7: "hello world", 5: "new york"}


@pytest.mark.parametrize(
    ("texts", "message"), [("helloworld", "not as str"), (["a", 7], "text number 2 is int")]
)
def test_what_is_no_batch_of_texts_is_refused(english, texts, message):
    with pytest.raises(LexchartError, match=message):
        english.segment_all(texts)


def test_a_segmenter_takes_its_options_and_words_to_another_process():
    segmenter = Segmenter(repair=True, protect=[r"SKU-\w+"])
    segmenter.add_word("brainflow")
    segmenter.boost("the rapist")
    segmenter.block("superman")
    texts = ["usebrainflow", "therapistfinder", "superman", "an algo rithm", "seeSKU-bluebook"]
    wanted = ["use brainflow", "the rapist finder", "super man", "an algorithm", "see SKU-bluebook"]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(segmenter.segment, texts) == wanted
        (words,) = pool.map(segmenter.words, ["brainflowcities"])
    assert [word.text for word in words] == ["brainflow", "cities"]
    assert [morph.form for morph in words[1].morphs] == ["city", "s"]


def test_results_are_pickled_whole_and_without_their_model(tolerant):
    line = "Theunsquirrelishgovernmnet, said Zelvani"
    results = tolerant.words(line), tolerant.alternatives(line, 2)
    stored = pickle.dumps(results)
    copies = pickle.loads(stored)
    assert copies == results and len(stored) < 20_000
    assert [w.as_dict(morphs=True) for w in copies[0]] == [w.as_dict(True) for w in results[0]]


def test_an_analyzer_and_its_analyses_are_pickled():
    analyzer = Analyzer(without=["pcfg"])
    analyses = analyzer.analyze("unsquirrelish")
    wanted = [analysis.as_dict() for analysis in analyses]
    assert [copy.as_dict() for copy in pickle.loads(pickle.dumps(analyses))] == wanted
    again = pickle.loads(pickle.dumps(analyzer)).analyze("unsquirrelish")
    assert [analysis.as_dict() for analysis in again] == wanted
