"""What holds for any text: only spaces change, and neither chunks nor other lines matter."""

import re
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice.errors import LexchartError
from recognizer.engine.vocabulary import UserWords
from recognizer.text import Segmenter
from recognizer.text.reading import Reading

FRAGMENTS = [
    *["the", "cat", "unfriendly", "HTTP", "Mc", "zelvani", "21st", "1,000", "www.", "{name}", "ﬃ"],
    *["é", "e\u0301", "世界", "👩‍👧", "\r\n", "\ud800", "\0", *" \t\n\r.,'’\"-&$()/:%"],
]
RUNS = [
    *["the", "algo", "rithm", "is", "a", "t", "ofthe", "inParis", "Zelvani", "BBCand", "19", "83"],
    *[
        "th",
        ",",
        ".",
        "(",
        "so)",
        "well-",
        "known",
        "algo-\nrithm",
        "co\xad\r\n",
        "#",
        "f(x)",
        "\n",
    ],
    *["setup.py", "https://a.org/thebest", "x86-64", "iPhone", "(ii)", "cafe\u0301", "\u200b", " "],
    *["itwasthebestoftimesitwastheworstoftimesinthecity", "#goodmorning", "then,we", "世界", "\t"],
]
TEXTS = st.one_of(
    st.text(st.characters(), max_size=60),
    st.lists(st.sampled_from(FRAGMENTS) | st.characters(), max_size=40).map("".join),
    st.lists(st.sampled_from(RUNS), max_size=40).map(" ".join),
)


def only_adds_spaces(text, output):
    rest = iter(output)
    for wanted in text:
        found = next(rest, None)
        if found == " " and wanted != " ":
            found = next(rest, None)
        if found != wanted:
            return False
    return next(rest, None) is None


def cut(sequence, places):
    ends = [0, *sorted(place % (len(sequence) + 1) for place in places), len(sequence)]
    return [sequence[low:high] for low, high in pairwise(ends)]


@pytest.fixture(scope="module")
def segmenters(english, tolerant, repairer):
    with_words = Segmenter(repair=True)
    with_words.add_word("iPhone")
    with_words.boost("the algorithm", 12)
    with_words.block("known")
    return {
        "plain": english,
        "typos": tolerant,
        "protected": Segmenter(protect=["url", "placeholder", r"\d\S? ?\w"]),
        "hasty": Segmenter(max_delay=0, beam=1.0),
        "repair": repairer,
        "hasty repair": Segmenter(repair=True, typos=True, max_delay=2),
        "words": with_words,
        "dehyphenate": Segmenter(repair=True, dehyphenate=True),
    }


ADDING = ["plain", "typos", "protected", "hasty"]
REPAIRING = ["repair", "hasty repair", "words"]
ALL = [*ADDING, *REPAIRING, "dehyphenate"]


@pytest.mark.parametrize("name", ADDING)
@settings(max_examples=150)
@given(TEXTS)
def test_the_output_less_the_inserted_spaces_is_the_input(segmenters, name, text):
    assert only_adds_spaces(text, segmenters[name].segment(text))


@pytest.mark.parametrize("name", REPAIRING)
@settings(max_examples=150)
@given(TEXTS)
def test_repair_changes_nothing_but_spaces(segmenters, name, text):
    assert segmenters[name].segment(text).replace(" ", "") == text.replace(" ", "")


@settings(max_examples=100)
@given(TEXTS)
def test_dehyphenation_takes_out_only_hyphens_and_white_space(segmenters, text):
    kept = [re.sub(r"[-‐\xad\s]", "", t) for t in (text, segmenters["dehyphenate"].segment(text))]
    assert kept[0] == kept[1]


@pytest.mark.parametrize("name", ALL)
@settings(max_examples=60)
@given(TEXTS, st.lists(st.integers(0, 200), max_size=12))
def test_chunks_change_nothing(segmenters, name, text, places):
    segmenter = segmenters[name]
    whole, chunks = segmenter.segment(text), cut(text, places)
    assert "".join(segmenter.pipe(chunks)) == "".join(segmenter.pipe(text)) == whole
    stream = segmenter.open()
    words = [word for chunk in chunks for word in stream.feed(chunk)]
    assert "".join(word.text for word in words + stream.partial()) == "".join(whole.split())
    words += stream.finish()
    assert [word.as_dict() for word in words] == [w.as_dict() for w in segmenter.words(text)]
    assert [word.text for word in words] == whole.split()
    if name in ADDING:
        assert all(text[word.start : word.end] == word.text for word in words)
    assert all(text[w.start] + text[w.end - 1] == w.text[0] + w.text[-1] for w in words)


@pytest.mark.parametrize("name", ADDING + REPAIRING)
@settings(max_examples=60)
@given(st.lists(TEXTS, max_size=5))
def test_lines_are_independent(segmenters, name, texts):
    segmenter = segmenters[name]
    assert segmenter.segment_all(texts) == list(map(segmenter.segment, texts))


@pytest.mark.parametrize("name", ALL)
@settings(max_examples=30)
@given(TEXTS)
def test_morphs_tile_their_word(segmenters, name, text):
    for word in segmenters[name].words(text):
        ends = [word.start, *(morph.end for morph in word.morphs)]
        assert [morph.start for morph in word.morphs] == ends[:-1]
        assert ends == sorted(ends) and ends[-1] == word.end


@settings(max_examples=40)
@given(TEXTS.map(lambda text: text.replace("\n", "").replace("\r", "")))
def test_alternatives_change_only_spaces(english, repairer, line):
    readings = english.alternatives(line, 3)
    assert readings and all(only_adds_spaces(line, reading.text) for reading in readings)
    bare = {reading.text.replace(" ", "") for reading in repairer.alternatives(line, 3)}
    assert bare == {line.replace(" ", "")}


def test_a_line_reads_the_same_alone_or_among_others(english):
    lines = ["therapistfinder", '"openquote', "NewYorkTimes", "itsover9000", "zelvani", ""] * 3
    assert english.segment("\n".join(lines)).split("\n") == list(map(english.segment, lines))


def test_bytes_may_end_inside_a_character(english):
    text, stream = "thecaféisopen世界today", english.open()
    words = [word for byte in text.encode() for word in stream.feed(bytes([byte]))]
    assert [w.text for w in words + stream.finish()] == english.segment(text).split()


def test_words_come_before_the_line_ends(english):
    stream = english.open()
    committed = stream.feed("itwasthebestoftimesitwastheworstoftimes")
    assert len(committed) >= 8
    expected = "it was the best of times it was the worst of times"
    assert " ".join(word.text for word in committed + stream.partial()) == expected
    assert stream.nbest(2)[0].text == expected
    assert " ".join(word.text for word in committed + stream.feed("\n")) == expected


def test_a_stream_goes_on_after_a_flush_and_not_after_a_finish(english):
    stream = english.open()
    words = stream.feed("goodmor") + stream.flush() + stream.feed("helloworld") + stream.finish()
    assert [(word.text, word.start) for word in words[-2:]] == [("hello", 7), ("world", 12)]
    with pytest.raises(LexchartError, match="finished"):
        stream.feed("more")


@pytest.mark.parametrize("unit", ["a", "qz", "7", " ", ",", "😀", "\u0301", "A", "thecat", "a b. "])
def test_nothing_piles_up_without_a_newline(english, unit):
    setup = english._setup
    reading, text = Reading(setup, UserWords(setup.configuration)), unit * (10_000 // len(unit))
    output = "".join(passage.text for _ in range(10) for passage in reading.read(text))
    # Accents on no letter make no word, so only the window's own limit moves them on.
    assert len(reading.unwritten) < (70_000 if unit == "\u0301" else 400)
    assert len(reading.decoding.search.chart.records) <= 1 << 14
    assert only_adds_spaces(text * 10, output + reading.unwritten)


def test_threads_share_a_segmenter(english):
    lines = [f"line{number}ofthetextЖ{chr(0x4E00 + number)}" * 20 for number in range(40)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(english.segment, lines)) == list(map(english.segment, lines))
