import random
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from lattice import LexchartError, make_lattice
from lexicon.model import load_model
from recognizer.analysis import Analyzer
from recognizer.cli import application
from recognizer.explain.challenge import challenge
from recognizer.explain.contests import find_contests, winning_path
from recognizer.explain.replay import Searched, Subject
from recognizer.explain.utterance import explain_utterance
from recognizer.words import Word, WordEdge


def edge(source, target, text, match=0.0, language=0.0, best=False):
    word = Word(text, source / 2, target / 2, 0.9, match + language, "stored", target / 2 + 0.3)
    return WordEdge(source, target, word, match, language, best)


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def explain(*arguments):
    command = ["explain", *map(str, arguments)]
    result = CliRunner().invoke(application("explain"), command, catch_exceptions=False)
    assert result.exit_code == 0
    return Parsed(result.stdout)


def test_a_contest_counts_the_words_after_it_but_does_not_show_them():
    (contest,) = find_contests(
        [
            edge(0, 2, "ice", -1, -3, True),
            edge(2, 4, "cream", -1, -1, True),
            edge(4, 6, "melts", 0, -2, True),
            edge(0, 1, "i", -0.5, -1),
            edge(1, 5, "scream", -0.5, -5),
            edge(5, 6, "melts", 0, -6),
        ]
    )
    assert (contest.first, contest.last, contest.text) == (0, 2, "i scream")
    assert (contest.match, contest.language) == (-1, 6)


@pytest.mark.parametrize("seed", range(30))
def test_the_closest_contest_is_the_second_best_path(seed):
    rng = random.Random(seed)
    spans = [(i, i + 1) for i in range(6)] + [sorted(rng.sample(range(7), 2)) for _ in range(8)]
    edges = [edge(a, b, f"w{i}", -rng.random() * (b - a)) for i, (a, b) in enumerate(spans)]

    def walk(vertex):
        if vertex == 6:
            return [[]]
        return [[e, *rest] for e in edges if e.source == vertex for rest in walk(e.target)]

    ranked = sorted(((sum(e.match for e in path), path) for path in walk(0)), key=lambda x: -x[0])
    contests = find_contests([e._replace(best=e in ranked[0][1]) for e in edges])
    assert contests[0].margin == pytest.approx(ranked[0][0] - ranked[1][0])


def test_a_challenge_gives_the_scores_without_the_boost():
    def decode(boosts):
        rival = edge(0, 1, "read", -4, -2 + 0.5 * boosts.get("read", 0), True)
        return [rival if rival.word.score > -3 else edge(0, 1, "red", 0, -3, True)]

    path = winning_path(decode({}))
    _, boost, contest = challenge("read", path, decode)
    assert boost == pytest.approx(6, abs=0.1)
    assert (contest.match, contest.language) == pytest.approx((4, -1))
    assert challenge("Red", path, decode).boost == 0
    assert challenge("blue", path, decode).boost == float("inf")


def test_words_stay_text(browse, saved):
    word, other = "<script>", 'a"><img src=x>&\x01'
    lattice = make_lattice([(0, 1, other, 0, 0, 0.5)], name=word)
    searched = Searched([edge(0, 1, word, best=True), edge(0, 1, other, -1)], None)
    model = load_model("en")
    page = explain_utterance(Subject(lattice, "s", None), searched, [], model, Analyzer(model))
    shown = Parsed(browse(saved(page.html(), "page.html")))
    assert shown.tags.isdisjoint({"script", "img"}) and "“<script>” beat" in shown.text
    assert word in ElementTree.fromstring(page.pictures["timeline"]).itertext()


def test_an_utterance_is_one_page_with_its_pictures(samples, tmp_path):
    options = "--profile", "hama", "--versus", "admirable", "--svg-dir", tmp_path
    page = explain(samples / "speech.npy", *options)
    assert "“amiable” beat “admirable”" in page.text
    assert "“admirable” would win instead" in page.text
    assert all(address.startswith(("#", "data:")) for address in page.addresses)
    pictures = {path.stem: ElementTree.parse(path) for path in tmp_path.iterdir()}
    assert {"timeline", "word-7-timeline", "word-7-tree", "word-7-activation"} <= set(pictures)


def test_a_line_of_text_a_line_of_phones_and_a_word():
    assert "“nowhere” beat “no where”" in explain("--text", "goingnowhere").text
    assert "“to” beat “t" in explain("--phones", "AY W AA N T T UW G OW").text
    assert "un + kind + ness" in explain("--word", "unkindness").text
    assert "script" not in explain("--word", "<script>").tags


def test_empty_and_mistaken_inputs(saved):
    assert "No words were found" in explain(saved("")).text
    with pytest.raises(LexchartError, match="add --word"):
        explain("unkindness")
    with pytest.raises(LexchartError, match="one of the inputs"):
        explain(saved("0 1 cat\n1\n"), "-o", saved("0 1 cat\n1\n"))


def page_for(edges):
    lattice, model = make_lattice([(0, 1, "input", 0, 0, 0.5)]), load_model("en")
    searched = Searched(edges, None)
    return explain_utterance(Subject(lattice, "s", None), searched, [], model, Analyzer(model))


def test_a_word_is_not_among_its_own_losers():
    won = [edge(0, 2, "go", best=True), edge(2, 3, "on", best=True), edge(3, 5, "in", best=True)]
    added = [edge(0, 1, "go", -1), edge(1, 2, "to", -1)]
    page = page_for([*won, *added, edge(2, 5, "in", -3)])
    rows = re.findall(r"<tr><td>([^<]*)</td><td>([^<]*)</td><td [^>]*>\+[23]\.0", page.html())
    assert rows == [("(no word)", "to"), ("on", "(no word)")]
    drawn = list(ElementTree.fromstring(page.pictures["timeline"]).itertext())
    assert drawn.count("go") == drawn.count("on") == drawn.count("in")


def test_a_long_timeline_goes_on_below_and_not_off_the_page():
    page = page_for([edge(n, n + 1, f"w{n}:abcde", best=True) for n in range(40)])
    picture = ElementTree.fromstring(page.pictures["timeline"])
    assert float(picture.get("width")) <= 1120
    assert {f"w{n}:abcde" for n in range(40)} <= set(picture.itertext())
