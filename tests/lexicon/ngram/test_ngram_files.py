import gzip
import io
import random
from contextlib import suppress

import numpy as np
import pocketsphinx
import pytest

from lattice.errors import LexchartError
from lexicon.ngram.arpa import read_arpa, write_arpa
from lexicon.ngram.estimate import from_sentences
from lexicon.ngram.sphinx import read_sphinx

ARPA = """\\data\\
ngram 1=4
ngram 2=2

\\1-grams:
-99\t<s>\t-0.5
-1\t</s>
-0.5\tcafé\t-0.25
-0.75\tcat

\\2-grams:
-0.125\t<s> café
-0.25\tcafé cat

\\end\\
"""
ROWS = {
    ("<s>",): (-99, -0.5),
    ("</s>",): (-1, 0),
    ("café",): (-0.5, -0.25),
    ("cat",): (-0.75, 0),
    ("<s>", "café"): (-0.125, 0),
    ("café", "cat"): (-0.25, 0),
}
DIALECTS = {
    "plain": ARPA.encode(),
    "preamble": f"made by \\data\\\nngram 1=7\n\\1-grams:\nanything\n{ARPA}after".encode(),
    "padded counts": ARPA.replace("ngram 1=4", "ngram  1=    4").encode(),
    "spaces": ARPA.replace("\t", "  ").replace("\n", " \n ").encode(),
    "no blank lines": ARPA.replace("\n\n", "\n").strip().encode(),
    "no end": ARPA.replace("\\end\\", "").encode(),
    "empty order": ARPA.replace("2=2", "2=2\nngram 3=0")
    .replace("\\end", "\\3-grams:\n\\end")
    .encode(),
    "minus infinity": ARPA.replace("-99", "-inf").encode(),
    "repeated word": ARPA.replace("1=4", "1=5")
    .replace("\tcat\n", "\tcat\n-3 cafe\u0301\n")
    .encode(),
    "gzip": gzip.compress(ARPA.encode()),
    "windows": ARPA.replace("\n", "\r\n").encode("cp1252"),
    "old mac": ARPA.replace("\n", "\r").encode(),
    "utf-16": ARPA.encode("utf-16"),
}


def rows_of(listing):
    return {
        tuple(listing.words[i] for i in ids): (log10, backoff)
        for grams in listing.orders
        for ids, log10, backoff in zip(*(column.tolist() for column in grams), strict=True)
    }


def arpa_text(listing):
    out = io.StringIO()
    write_arpa(listing, out)
    return out.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, reader=read_arpa):
        path = tmp_path / "model"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path)

    return read


def random_listing(order, sentences=200):
    rng = random.Random(order)
    words = [f"w{n}" for n in range(40)]
    return from_sentences(
        [rng.choices(words, k=rng.randint(1, 9)) for _ in range(sentences)], order
    )


def as_sphinx(listing, folder):
    (folder / "in.arpa").write_text(arpa_text(listing))
    model = pocketsphinx.NGramModel.readfile(str(folder / "in.arpa"))
    model.write(str(folder / "out.lm.bin"), pocketsphinx.NGramModel.str_to_type("bin"))
    return folder / "out.lm.bin"


def assert_same(first, second, tolerance):
    first, second = rows_of(first), rows_of(second)
    assert first.keys() == second.keys()
    assert np.allclose(list(first.values()), [second[gram] for gram in first], atol=tolerance)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_reads_the_same(read, dialect):
    listing = read(DIALECTS[dialect])
    assert rows_of(listing) == ROWS
    assert listing.words == ["<s>", "</s>", "café", "cat"]
    assert len(listing.orders) == 2


def test_a_model_of_unigrams_only(read):
    listing = read("\\data\\\nngram 1=2\n\\1-grams:\n-0.5 a\n-1 1984\n\\end\\\n")
    assert rows_of(listing) == {("a",): (-0.5, 0), ("1984",): (-1, 0)}


@pytest.mark.parametrize("word", ["no\u00a0break", "\u3000", "a\x0cb", "a\u2028b", "\\end\\"])
def test_only_ascii_space_separates_words(read, word):
    assert word in read(ARPA.replace("cat", word)).words


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not an ARPA file"),
        (ARPA[: ARPA.index("-0.25\tcafé cat")], "declares 2 2-grams but holds 1"),
        (ARPA.replace("2=2", "2=999999999999999"), "declares 999,999,999,999,999"),
        (ARPA.replace("café cat", "café dog"), "line 13: 'dog' is not among the 1-grams"),
        (ARPA.replace("café cat", "café"), "line 13: a row here must be"),
        (ARPA.replace("-0.75", "nan"), "line 9: expected a logarithm"),
        (ARPA.replace("\t-0.25\n", "\t-0,25\n"), "line 8: expected a logarithm"),
        (ARPA.replace("-0.75", "0.75"), "line 9: a log probability is above 0"),
        (ARPA.replace("\\2-", "\\99999999-"), "line 11: the order must be"),
        ("x" * 5_000_000, "longer than the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_line(read, content, message):
    with pytest.raises(LexchartError, match=message):
        read(content)


@pytest.mark.parametrize(("order", "sentences"), [(1, 50), (2, 50), (5, 4000)])
def test_what_is_written_reads_back(read, order, sentences):
    listing = random_listing(order, sentences)
    assert_same(listing, read(arpa_text(listing).replace("\n", "\r\n")), 1e-5)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_pocketsphinx_reads_our_arpa_and_we_read_its_trie(tmp_path, order):
    listing = random_listing(order)
    assert_same(listing, read_sphinx(as_sphinx(listing, tmp_path)), 1e-3)


def test_the_english_trie_has_pocketsphinx_own_scores():
    path = pocketsphinx.get_model_path("en-us/en-us.lm.bin")
    listing, oracle = read_sphinx(path), pocketsphinx.NGramModel.readfile(path)
    assert [len(grams.ids) for grams in listing.orders] == [72_547, 2_051_541, 1_669_625]
    for grams in listing.orders:
        for row in random.Random(0).sample(range(len(grams.ids)), 300):
            newest_first = [listing.words[i] for i in grams.ids[row, ::-1]]
            assert grams.log10[row] == pytest.approx(
                oracle.prob(newest_first) * np.log10(1.0001), abs=1e-3
            )


def mutate(data, rng, start=0):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(start, len(data)) if rng.random() < 0.8 else rng.randrange(40)
        data[at : at + rng.choice([0, 1, 1, 1, 5])] = rng.choice(
            [b"", b" ", b"\n", b"9", rng.randbytes(1)]
        )
    return bytes(data)


def test_a_damaged_file_gives_a_sound_listing_or_our_error(read, tmp_path):
    trie = as_sphinx(random_listing(3, 10), tmp_path).read_bytes()
    rng, survivors = random.Random(1), 0
    for reader, data, start in [
        (read_arpa, ARPA.encode(), 0),
        (read_sphinx, trie, len(trie) - 1500),
    ]:
        for _ in range(400):
            with suppress(LexchartError):
                listing = read(mutate(data, rng, start), reader)
                survivors += 1
                assert listing.orders[0].ids.ravel().tolist() == list(range(len(listing.words)))
                for grams in listing.orders:
                    assert ((grams.ids >= 0) & (grams.ids < len(listing.words))).all()
                    assert np.isfinite(grams.log10).all() and np.isfinite(grams.backoff).all()
    assert survivors


def test_a_kenlm_binary_is_named_with_what_to_give_instead(tmp_path):
    (tmp_path / "lm.bin").write_bytes(b"mmap lm of some version\n" + bytes(range(256)))
    with pytest.raises(LexchartError, match=r"lm\.bin: this is a KenLM binary.* the ARPA file"):
        read_arpa(tmp_path / "lm.bin")
