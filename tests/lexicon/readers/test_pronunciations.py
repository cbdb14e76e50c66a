import random
from contextlib import suppress

import pytest

from lattice.errors import LexchartError
from lexicon.readers.pronunciations import read_pronunciations


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "list").write_bytes(text.encode(encoding))
        rows = read_pronunciations(tmp_path / "list")
        return [(word, " ".join(phones), probability) for word, phones, probability in rows]

    return read


def test_cmudict(read):
    assert read("read R IY1 D\nread(2) R EH1 D # past\n# a note\nc# S IY1\n") == [
        ("read", "R IY1 D", 1),
        ("read", "R EH1 D", 1),
        ("c#", "S IY1", 1),
    ]


def test_old_cmudict(read):
    text = ";;; # notes\n;;;\n#HASH-MARK  HH AE1 SH\n;SEMI  S EH1\n(PAREN  P\nDÉJÀ(1)  D EY2\n"
    assert [row[0] for row in read(text, "latin-1")] == ["#HASH-MARK", ";SEMI", "(PAREN", "DÉJÀ"]


def test_kaldi_with_probabilities(read):
    assert read("a 1 AH\na 0.25 EY\nan 1.0 0.2 1.1 0.9 AE N\n") == [
        ("a", "AH", 1),
        ("a", "EY", 0.25),
        ("an", "AE N", 1),
    ]


@pytest.mark.parametrize("row", ["{},{}", "{};{}", '"{}"\t"{}"'])
def test_a_list_from_a_spreadsheet(read, row):
    rows = [("word", "pronunciation"), ("a", "AH"), ("an", "AE N")]
    text = "\r\n".join(row.format(*cells) for cells in rows)
    assert read(text, "utf-8-sig") == [("a", "AH", 1), ("an", "AE N", 1)]


def test_a_digit_can_be_a_phone(read):
    assert read("eux\t2\noeuf\t9 f\n") == [("eux", "2", 1), ("oeuf", "9 f", 1)]


def test_no_homophone_is_lost(read):
    assert len(read("".join(f"lorry{n} L AO R IY\n" for n in range(13)))) == 13


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n;;; nothing\n", "no pronunciations"),
        ("a AH\n\nthe\n", "line 3: 'the' has no phones"),
        ("a 1.0 AH\nb 2.5 B IY\n", "line 2: the probability of 'b'"),
        ("a" + " AH" * 2000, "over 1000 phones"),
    ],
    ids=["empty", "no phones", "probability", "long"],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(LexchartError, match=message):
        read(text)


def test_a_damaged_list_gives_sound_rows_or_our_error(read):
    rng, rows = random.Random(0), []
    for _ in range(300):
        text = list("a 1.0 AH\na(2) 0.5 EY # note\n;;; more\nbee 1e-1 B IY1\n")
        for _ in range(3):
            text[rng.randrange(len(text))] = rng.choice(["", *" \t\n#;().-e09\0é"])
        with suppress(LexchartError):
            rows += read("".join(text))
    assert rows
    assert all(word and phones and 0 < probability <= 1 for word, phones, probability in rows)


def test_htk_output_symbols(read, caplog):
    text = "CAT [cat] 0.5 k ae t sp\nSENT-END [] sil\n\\'EM ['EM] ah m\nMR [Mister] m r\nA ah\n"
    expected = [("CAT", "k ae t", 0.5), ("'EM", "ah m", 1), ("Mister", "m r", 1), ("A", "ah", 1)]
    assert read(text) == expected
    assert "MR as Mister" in caplog.text


@pytest.mark.parametrize("plain", [1, 5])
def test_rows_with_and_without_probabilities_may_be_merged(read, plain):
    found = read("a\t0.5\t0.1\t1.0\t1.0\tə\nb\t1\t0.0\t0.0\t0.0\tb i\n" + "c\ts i\n" * plain)
    assert found == [("a", "ə", 0.5), ("b", "b i", 1), *[("c", "s i", 1)] * plain]


def test_the_marks_round_a_transcription_are_no_phones(read):
    assert read("cat\t/k æ t/\nat\t[æ t]\n") == [("cat", "k æ t", 1), ("at", "æ t", 1)]


@pytest.mark.parametrize(
    ("row", "message"),
    [("new york\tN UW Y AO R K", "more than one word"), ("cat\tK AE T\t120", "a column follows")],
)
def test_other_columns_are_not_taken_for_phones(read, row, message):
    with pytest.raises(LexchartError, match=f"line 2: .*{message}"):
        read(f"a\tAH\n{row}\n")
