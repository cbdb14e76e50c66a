import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice import Alphabet, LexchartError, make_edges, make_lattice
from lattice.word_labels import is_word
from recognizer import Recognizer, Settings

LOOK_ALIKES = ["que", "qué", "que\u0301", "Que", "a", "b", "ab", "-->", "|", "▁a", "the", "<unk>"]
LABELS = st.sampled_from(LOOK_ALIKES) | st.text(min_size=1, max_size=6).filter(is_word)


@st.composite
def lattices(draw):
    """Rows over a chain of vertices, some of them seconds apart, with edges that skip ahead."""
    times = [0.0]
    for step in draw(st.lists(st.sampled_from([0, 0.3, 3]), min_size=1, max_size=6)):
        times.append(times[-1] + step)
    last = len(times) - 1
    spans = [(n, n + 1) for n in range(last)]
    for source in draw(st.lists(st.integers(0, last - 1), max_size=8)):
        spans.append((source, draw(st.integers(source + 1, last))))
    label, score = LABELS | st.just(""), st.integers(-160, 0)
    return [(a, b, draw(label), draw(score) / 4, times[a], times[b]) for a, b in spans]


def best_scores(rows, vertex=0):
    """The best score of each sequence of labels, by brute force."""
    found = {} if any(row[0] == vertex for row in rows) else {(): 0.0}
    for _, target, label, score, *_ in (row for row in rows if row[0] == vertex):
        for rest, more in best_scores(rows, target).items():
            labels = (label, *rest) if label else rest
            found[labels] = max(found.get(labels, -1e9), score + more)
    return found


def labels_of(transcript):
    return tuple(word.text for word in transcript.words)


@settings(max_examples=200)
@given(lattices(), st.sampled_from([Settings(), Settings.preset("fast"), Settings(max_delay=0)]))
def test_the_output_is_a_path(typed, rows, chosen):
    transcript = typed.decode(make_lattice(rows, labels="words"), settings=chosen)
    assert labels_of(transcript) in best_scores(rows)


@settings(max_examples=200)
@given(lattices())
def test_with_no_weight_on_our_model_the_best_path_wins(typed, rows):
    transcript = typed.decode(make_lattice(rows, labels="words"), settings=Settings(lm_weight=0))
    scores = best_scores(rows)
    assert scores[labels_of(transcript)] == max(scores.values())


@settings(max_examples=25)
@given(lattices())
def test_openfst_finds_no_better_path(typed, tool, rows):
    arcs = [f"{a} {b} 1 1 {-score}" for a, b, _, score, *_ in rows]
    data = "\n".join([*arcs, f"{max(row[1] for row in rows)}\n"]).encode()
    for name in ("fstcompile", "fstshortestpath", "fstprint"):
        data = subprocess.run([tool(name)], input=data, capture_output=True, check=True).stdout
    cost = sum(float(row[4]) for row in map(bytes.split, data.splitlines()) if len(row) == 5)
    transcript = typed.decode(make_lattice(rows, labels="words"), settings=Settings(lm_weight=0))
    assert best_scores(rows)[labels_of(transcript)] == -cost


@given(lattices())
def test_every_alternative_is_a_path(typed, rows):
    kept = typed.decode(make_lattice(rows, labels="words"), settings=Settings(keep_lattice=True))
    assert {labels_of(reading) for reading in kept.nbest(5)} <= best_scores(rows).keys()


@pytest.mark.parametrize("marker", ["<unk>", "[noise]", "<hes>"])
def test_a_marker_pays_as_a_word_does(typed, marker):
    rows = [(0, 1, "please"), (1, 2, "cook"), (2, 3, marker, -3), (2, 3, "zucchini")]
    assert typed.decode(make_lattice(rows)).text == "please cook zucchini"


def test_an_unknown_word_is_written_and_a_noise_is_not(typed):
    labels = ["<s>", "o", "[noise]", "pau", "SIL", "<unk>", "</s>"]
    lattice = make_lattice([(n, n + 1, label) for n, label in enumerate(labels)], labels="words")
    assert typed.decode(lattice).text == "o pau <unk>"


def test_words_keep_their_routes_and_morphs(typed):
    rows = [(0, 1, "Cats"), (1, 2, "unfriendlinesses"), (2, 3, "qzxv")]
    words = typed.decode(make_lattice(rows)).words
    assert [word.route for word in words] == ["stored", "built", "spelled"]
    assert [morph.form for morph in words[0].morphs] == ["cat", "s"]


def test_a_stream_may_list_more_words_than_a_network_has_symbols(typed):
    alphabet = Alphabet(("we", *["<eps>"] * 32_767, "go", *["<eps>"] * 32_767, "no", "to"), "words")
    rows = [(0, 1, "we", 0, 0, 1), (1, 2, "go", -1, 1, 2), (1, 2, "no", -9, 1, 2)]
    rows += [(1, 3, "we", -30, 1, 6), (2, 3, "to", 0, 2, 6)]
    stream = typed.open_edges(alphabet)
    words = [word for row in rows for word in stream.feed(make_edges([row], alphabet))]
    found = [(word.text, word.start, word.end) for word in words + stream.finish()]
    assert found == [("we", 0, 1), ("go", 1, 2), ("to", 2, 6)]


def test_users_words_act_on_labels_of_any_case():
    rows = [(0, 1, "CALL"), (1, 2, "MOM"), (1, 2, "ZORBS", -1), (1, 2, "7", -50), (2, 3, "NOW")]
    lattice = make_lattice(rows)
    changes = {
        "CALL ZORBS NOW": [("boost", "call zorbs", 20), ("block", "mom")],
        "CALL MOM NOW": [("boost", "3", 50), ("add_word", "absent")],
        "CALL MOM": [("block", "now")],
    }
    for expected, calls in changes.items():
        for action, *arguments in calls:
            recognizer = Recognizer()
            getattr(recognizer, action)(*arguments)
            assert recognizer.decode(lattice).text == expected


def test_an_added_word_and_its_inflections_are_no_longer_unknown():
    lattice = make_lattice([(0, 1, "zorbs"), (0, 1, "zorps", -0.5)])
    recognizer = Recognizer()
    assert recognizer.decode(lattice).text == "zorbs"
    recognizer.add_word("zorp", word_class="N")
    assert recognizer.decode(lattice).text == "zorps"


@pytest.mark.parametrize(
    ("theirs", "chosen", "expected"),
    [
        (5, {}, "to"),
        (5, {"lm_weight": 0}, "two"),
        (40, {}, "two"),
        (40, {"lattice_lm_weight": 0}, "to"),
        (40, {"lm_weight": 1}, "to"),
        (40, {"lm_weight": 1, "lattice_lm_weight": 1}, "two"),
    ],
)
def test_the_lattices_language_scores_are_mixed_kept_or_replaced(
    typed, read, theirs, chosen, expected
):
    arcs = f"0 1 want 1,9\n1 2 two 1,9\n1 2 to {1 + theirs},9\n2 3 go 1,9\n3\n"
    (lattice,) = read(arcs)
    assert typed.decode(lattice, settings=Settings(**chosen)).text == f"want {expected} go"


@pytest.mark.parametrize(("weight", "expected"), [(0, "cat"), (1, "dog")])
def test_the_language_scores_of_an_slf_file_count_for_a_word(typed, read, weight, expected):
    links = "J=0 S=0 E=1 W=cat a=-1 l=-9\nJ=1 S=0 E=1 W=dog a=-3 l=-1\n"
    (lattice,) = read(f"VERSION=1.0\nN=2 L=2\nI=0 t=0\nI=1 t=1\n{links}")
    settings = Settings(lm_weight=0, lattice_lm_weight=weight)
    assert typed.decode(lattice, settings=settings).text == expected


@pytest.mark.parametrize(("scale", "expected"), [(None, "cat"), (0.1, "dog")])
def test_the_acoustic_scale_weighs_a_kaldi_lattice(typed, read, scale, expected):
    (lattice,) = read("0 1 cat 3,1\n0 1 dog 1,9\n1\n", acoustic_scale=scale)
    assert typed.decode(lattice, settings=Settings(lm_weight=0)).text == expected


def test_scores_that_are_not_given_apart_cannot_be_replaced(typed):
    with pytest.raises(LexchartError, match="leave out --lattice-lm-weight"):
        typed.decode(make_lattice([(0, 1, "cat", -1)]), settings=Settings(lattice_lm_weight=0))


def test_a_stream_must_list_its_unknown_word_to_pay_for_it():
    with pytest.raises(LexchartError, match="not among those listed"):
        make_edges([(0, 1, "<unk>")], Alphabet(("cat",), "words"))
