"""A morphology of any kind, joined with text, works in every command."""

import json
from pathlib import Path

import numpy as np
import pytest

from lattice.errors import LexchartError
from lexicon import make_model
from lexicon.model import Model
from lexicon.model.parts import write_parts
from lexicon.morphology.learned.rows import Segmented
from lexicon.morphology.lexc.compiler import compile_grammar
from recognizer import Recognizer, Segmenter
from recognizer.analysis.training import train

TURKISH = "bu ev büyük\nbu okulda kitaplar var\nbu odada kitap var\nevlerden okula\nbu köprü eski\n"
ENGLISH = "the cat sees the dogs\nthe dog sees a fly\na spy sees the cities\nthe cats walk\n"
SEGMENTED = (
    "cat cat+s dog dog+s fly flies=fly+s cities=city+s spy walk walk+ing walk+ed jump jump+s "
    "talk+ing look+ing read+ing"
)

# For each kind: its text, a sentence with a word that only the morphology has, and its analysis.
KINDS = {
    "compiled": (TURKISH, "bu köprülerimizde kitap var", "köprü+N+Pl+Our+Loc"),
    "trained": (ENGLISH, "the jumping cat sees a dog", "jump+ing"),
}


@pytest.fixture(scope="module")
def sources(samples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("morphologies")
    for name, files in ("compiled", "turkish.twolc"), ("spoken", "spoken.foma"):
        rules = samples / files
        write_parts(folder / name, compile_grammar([rules.with_suffix(".lexc")], [rules], print))
    pairs = [row.rpartition("=") for row in SEGMENTED.split()]
    rows = [Segmented(w or m.replace("+", ""), tuple(m.split("+"))) for w, _, m in pairs]
    write_parts(folder / "trained", {"analyzer": train(rows)})
    return folder


@pytest.fixture
def answer(cli):
    def run(command, text, *options, model="joined"):
        Path("input").write_text(text + "\n", "utf-8")
        done = cli(command, "--model", model, *options, "input")
        return done.out.strip() if done.status == 0 else done.err

    return run


@pytest.fixture
def build(cli):
    def run(*options, **files):
        for option, content in files.items():
            Path(option).write_text(content, "utf-8")
            options += (f"--{option}", option)
        done = cli("build", *options, "-o", "joined")
        assert done.status == 0, done.err

    return run


def letters(sentence, doubts=()):
    """A CTC matrix and its tokens. Each doubt is a place and a wrong letter that wins there."""
    tokens = ["<blank>", *sorted({*sentence, *dict(doubts).values()})]
    frames = np.eye(len(tokens))[[n for c in sentence for n in (tokens.index(c), 0)]] + 1e-5
    for place, letter in doubts:
        frames[2 * place, tokens.index(letter)] = 1.5
    return frames / frames.sum(axis=1, keepdims=True), tokens


@pytest.mark.parametrize("kind", KINDS)
def test_every_command_takes_the_joined_model(build, answer, sources, kind):
    text, sentence, analysis = KINDS[kind]
    word = sentence.split()[1]
    build("--morphology", sources / kind, text=text)
    assert answer("segment", sentence.replace(" ", "")) == sentence
    assert answer("generate", analysis) == f"{analysis}\t{word}"
    assert (
        json.loads(answer("analyze", word, "--format", "json"))["analyses"][0]["analysis"]
        == analysis
    )
    found = Recognizer("joined").decode(*letters(sentence)).words[1]
    assert (found.text, found.route, found.analysis.analysis) == (word, "built", analysis)


def test_a_grammar_mends_a_noisy_word_that_the_text_lacks(sources, tmp_path):
    (tmp_path / "text").write_text(TURKISH, "utf-8")
    sentence = "bu gözlerimizden büyük"
    matrix = letters(sentence, [(7, "a"), (14, "a")])  # they break the harmony
    plain, joined = (
        Recognizer(make_model(text=tmp_path / "text", morphology=morphology)).decode(*matrix).text
        for morphology in (None, sources / "compiled")
    )
    assert joined == sentence != plain


def test_a_grammar_of_letters_is_heard_by_way_of_the_pronunciations(build, answer, sources):
    spoken = "".join(f"{word} {' '.join(word)}\n" for word in dict.fromkeys(TURKISH.split()))
    spoken = "\n".join(
        row.partition(" ")[0] + " " + row.partition(" ")[2].replace("y", "j").translate(IPA)
        for row in spoken.splitlines()
    )
    build("--morphology", sources / "compiled", text=TURKISH, pronunciations=spoken)
    assert answer("decode", "b u | o k u l l a r d a", "--phones") == "bu okullarda"


IPA = str.maketrans("üö", "yø")


def test_a_grammar_of_phones_needs_pronunciations(cli, build, answer, sources):
    Path("words").write_text("the\n")
    refused = cli("build", "--morphology", sources / "spoken", "--words", "words", "-o", "joined")
    assert "give --pronunciations too" in refused.err
    build(
        "--morphology", sources / "spoken", "--pronunciations", "en", text="the cat and the dog\n"
    )
    assert answer("decode", "DH AH F AA K S IH Z", "--phones") == "the fox+N+Pl"


def test_english_lends_its_morphology_to_counts(build, answer):
    build("--morphology", "en", "--pronunciations", "en", counts="the 9\ncat 3\nsees 2\nred 1\n")
    assert (
        answer("decode", "DH AH | K AE T | S IY Z | S IH T IY Z", "--phones")
        == "the cat sees cities"
    )
    assert answer("generate", "goose+N+Pl") == "goose+N+Pl\tgeese"


@pytest.mark.parametrize(
    ("command", "model", "option"),
    [
        ("analyze", "joined", "--morphology"),
        ("generate", "joined", "--morphology"),
        ("segment", "trained", "--morphology"),
        ("decode --phones", "trained", "--pronunciations"),
        ("decode --phones", "joined", "--pronunciations"),
        ("pronounce", "joined", "--pronunciations"),
    ],
)
def test_what_a_model_lacks_is_named_with_its_option(
    build, answer, sources, command, model, option
):
    build(text=ENGLISH)
    name, *options = command.split()
    message = answer(
        name, "K AE T", *options, model=sources / model if model == "trained" else model
    )
    assert "build" in message and option in message


def test_a_model_with_no_morphology_lends_none():
    with pytest.raises(LexchartError, match="no morphology to lend"):
        make_model(vocabulary=["a"], morphology=Model("bare", {}))


def test_unknown_words_are_modelled_on_the_known_ones(tmp_path):
    stems = [a + b + c for a in "bdkmst" for b in "aeiou" for c in "lnr"]
    known, new = stems[:-4], stems[-4:]
    (tmp_path / "text").write_text("".join(f"{a}ova {b}ski\n" for a in known for b in known[:1]))
    sentence = " ".join(f"{stem}ova" for stem in new)
    segmenter = Segmenter(make_model(text=tmp_path / "text"))
    assert segmenter.segment(sentence.replace(" ", "")) == sentence


def test_a_name_that_a_grammar_builds_has_the_case_of_the_other_words(tmp_path):
    (tmp_path / "lexc").write_text("LEXICON Root\nAnkara Case ;\nLEXICON Case\n+Loc:da # ;\n")
    write_parts(tmp_path / "compiled", compile_grammar([tmp_path / "lexc"], [], print))
    (tmp_path / "text").write_text(TURKISH, "utf-8")
    model = make_model(text=tmp_path / "text", morphology=tmp_path / "compiled")
    words = Recognizer(model).decode(*letters("bu ankarada var")).words
    assert (words[1].text, words[1].route) == ("ankarada", "built")
