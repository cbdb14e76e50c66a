import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from lattice.errors import LexchartError
from lexicon.ngram.arpa import read_arpa
from lexicon.readers.wordlists import read_counts, read_sentences, read_words

LIST = "READ  R IY1 D\nREAD(1)  R EH1 D\nRED  R EH1 D\nI  AY1\nA  AH0\nBOOK  B UH1 K\n<UNK> SPN\n"
TEXT = "I read a book. A red book!\n" * 2
UNIGRAMS = "\\data\\\nngram  1=   3\n\\1-grams:\n-0.5 red\n-2 read\n-1 book\n\\end\\\n"


@pytest.fixture
def hear(cli):
    """Build a model from the files given, and decode a line of phones with it."""

    def build_and_decode(phones, *options, **files):
        for option, content in files.items():
            Path(option).write_text(content, encoding="utf-8")
            options += (f"--{option}", option)
        built = cli("build", *options, "-o", "model")
        assert built.status == 0, built.err
        Path("phones").write_text(phones, encoding="utf-8")
        return cli("decode", "--model", "model", "--phones", "phones").out.strip()

    return build_and_decode


def test_text_tells_homophones_apart(hear):
    phones = "AY R EH D AH B UH K\nAH R EH D B UH K"
    assert hear(phones, pronunciations=LIST, text=TEXT) == "i read a book\na red book"


def test_an_arpa_file_of_unigrams_with_padded_counts(hear):
    assert hear("AY R EH D B UH K", pronunciations=LIST, arpa=UNIGRAMS) == "I red book"


@pytest.mark.parametrize("favourite", [0, 6, 12])
def test_any_of_thirteen_homophones_can_win(hear, favourite):
    rows = "".join(f"lorry{n} L AO R IY\n" for n in range(13))
    counts = "".join(f"lorry{n}\t{500 if n == favourite else 5}\n" for n in range(13))
    assert hear("L AO R IY", pronunciations=rows, counts=counts) == f"lorry{favourite}"


def test_a_pronunciations_probability_counts(hear):
    assert hear("T UW", pronunciations="to 0.1 T UW\nto 1 T AH\ntwo 1.0 T UW\n") == "two"


def test_phones_of_another_language(hear):
    assert (
        hear("ʃ ø n ə ɡ ʁ y s ə", pronunciations="schöne\tʃ ø n ə\nGrüße\tɡ ʁ y s ə\n")
        == "schöne Grüße"
    )


def test_a_closed_vocabulary_spells_nothing(hear):
    rows, phones = f"{LIST}SHOY  SH OY\n", "B UH K" + " OY SH SH SH OY OY OY" * 3
    assert "[" in hear(phones, pronunciations=rows)
    assert set(hear(phones, "--closed", pronunciations=rows).split()) <= set(rows.split())


def test_cmudict_lends_pronunciations_and_no_words(cli, hear):
    Path("words").write_text("Lights\nkite\nqxqx\n東\n")
    built = cli("build", "--words", "words", "--pronunciations", "en", "--closed", "-o", "model")
    assert "4 words, 3 pronunciations" in built.err and "cannot be heard: 東" in built.err
    assert "from their spelling: qxqx" in built.err
    Path("phones").write_text("L AY T S K AE T")
    assert cli("decode", "--model", "model", "--phones", "phones").out == "Lights kite\n"


def test_written_arpa_builds_the_same_words(cli, hear):
    Path("text").write_text(TEXT)
    assert cli("build", "--text", "text", "--order", 2, "--write-arpa", "lm.gz").status == 0
    assert Path("lm.gz").read_bytes().startswith(b"\x1f\x8b")
    assert len(read_arpa("lm.gz").orders) == 2
    assert hear("AY R EH D", "--ngrams", "lm.gz", pronunciations=LIST) == "i read"


@pytest.mark.parametrize(
    "text",
    [
        "of the\t1200\n1984\t7\n",
        "   1200 of the\n      7 1984\n",
        'word,count\n"of the","1,200"\n1984,7\n',
        '"of the";1.2e3\n1984;3\n1984;4',
        "rank\tword\tcount\tnote\n1\tof the\t1200\tx\n2\t1984\t7\ty\n",
    ],
)
def test_every_layout_of_counts(tmp_path, text):
    (tmp_path / "counts").write_text(text)
    assert read_counts(tmp_path / "counts") == {("of", "the"): 1200, ("1984",): 7}


def test_a_point_that_may_mark_thousands_is_not_guessed(tmp_path):
    (tmp_path / "counts").write_text("de kat;1.200\nhond;30\n")
    with pytest.raises(LexchartError, match="may mark thousands"):
        read_counts(tmp_path / "counts")


def test_text_is_cut_into_sentences_of_plain_words(tmp_path):
    (tmp_path / "text").write_text("It’s Zoë's, isn't it? 我们 走。好", encoding="utf-8")
    assert list(read_sentences(tmp_path / "text")) == [
        ["it's", "zoë's", "isn't", "it"],
        ["我们", "走"],
        ["好"],
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--words file", "name the model to write"),
        ("-o model", "no words to build from"),
        ("--words file -o file", "is named twice"),
        ("--words file -o model", "file: line 1: this row has a count"),
        ("--counts file -o model", "file: line 2: expected words and their count"),
        ("--arpa file -o model", "file: not an ARPA file"),
        ("--text file --arpa file -o model", "one of --ngrams, --counts and --text"),
        ("--text missing -o model", "missing: no such file"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(cli, arguments, message):
    Path("file").write_text("cat 3\ndog\n")
    assert message in cli("build", *arguments.split()).err
    assert [path.name for path in Path().iterdir()] == ["file"]


@pytest.mark.parametrize("reader", [read_counts, read_words, lambda path: [*read_sentences(path)]])
def test_a_damaged_file_gives_a_result_or_our_error(tmp_path, reader):
    rng, results = random.Random(0), []
    for _ in range(200):
        text = list(rng.choice(["of the\t12\ncat\t1e3\n", "cat\ndog\n"]))
        for _ in range(3):
            text[rng.randrange(len(text))] = rng.choice(["", "e999", "x" * 300, *' \t\n",;.-0\0é'])
        (tmp_path / "file").write_text("".join(text), encoding="utf-8")
        with suppress(LexchartError):
            results += reader(tmp_path / "file")
    assert results


def test_lone_punctuation_can_be_a_word(tmp_path):
    (tmp_path / "text").write_text("好 ， 走 。 yes, go", encoding="utf-8")
    sentences = read_sentences(tmp_path / "text", lone_marks=True)
    assert list(sentences) == [["好", "，", "走", "。"], ["yes", "go"]]


def test_a_word_list_makes_a_model_for_letters(cli):
    Path("words").write_text("über\nalles\n", encoding="utf-8")
    Path("tokens").write_text('["<blank>", "ü", "b", "e", "r", "a", "l", "s"]', encoding="utf-8")
    np.save("letters.npy", np.eye(8)[[1, 2, 3, 4, 5, 6, 0, 6, 3, 7]])
    assert cli("build", "--words", "words", "-o", "model").status == 0
    assert (
        cli("decode", "--model", "model", "--tokens", "tokens", "letters.npy").out == "über alles\n"
    )


def test_a_closed_model_makes_no_number_that_it_does_not_list(cli):
    Path("words").write_text("1204\n1207\n")
    cli("build", "--words", "words", "--closed", "-o", "model")
    Path("tokens").write_text("\n".join(["<blank>", "1", "2", "8", "0", "4", "7"]))
    frames = np.full((4, 7), 1e-6)
    frames[range(4), [1, 3, 4, 5]], frames[1, 2] = 0.99, 0.01
    np.save("heard.npy", np.log(frames / frames.sum(axis=1, keepdims=True)))
    assert cli("decode", "--model", "model", "--tokens", "tokens", "heard.npy").out == "1204\n"
