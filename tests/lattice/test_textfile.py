import gzip
import os
import threading
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lattice import LexchartError
from lattice.encoding import TextDecoder
from lattice.textfile import read_lines, read_text, split_lines, stream_text

TEXT = "Zoë’s café\nnaïve €5\nplain\n"
SAVED = {
    "utf-8": TEXT.encode(),
    "marked": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 big-endian": ("\ufeff" + TEXT).encode("utf-16-be"),
    "utf-16 unmarked": TEXT.encode("utf-16-le"),
    "utf-32": TEXT.encode("utf-32"),
    "windows-1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "decomposed": unicodedata.normalize("NFD", TEXT).encode(),
    "gzip": gzip.compress(TEXT.encode("utf-16")),
    "gzip members": gzip.compress(TEXT[:4].encode()) + gzip.compress(TEXT[4:].encode()),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_reads_the_same(saved, form):
    path = saved(SAVED[form])
    assert read_text(path) == TEXT
    assert list(read_lines(path)) == list(enumerate(TEXT.splitlines(), 1))


def test_lines_keep_their_numbers_and_their_unicode_spaces(saved):
    path = saved("a  \n\n \t\nb\u00a0\u2028c\n")
    assert list(read_lines(path)) == [(1, "a"), (4, "b\u00a0\u2028c")]
    assert len(list(read_lines(path, keep_blank=True))) == 4


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("привет мир", "cp1251"),
        ("mały żółw", "cp1250"),
        ("přes\nčaj\nměsto\nkůň\ndítě\nřeka\nvýlet\nšála\nžena\n", "cp1250"),
        ("café au lait", "mac_roman"),
        ("café au lait", "cp850"),
        ("kitap kız dağ", "cp1254"),
        ("你好世界", "gbk"),
    ],
)
def test_another_code_page_is_not_guessed(saved, text, encoding):
    path = saved(text.encode(encoding))
    with pytest.raises(LexchartError, match=r"input: line \d+: .*--encoding"):
        read_text(path)
    assert read_text(path, encoding) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("é\n".encode() + "é\n".encode("cp1252"), "line 2: .*mixes encodings"),
        (gzip.compress(TEXT.encode())[:-6], "cut short"),
        (b"\x1f\x8b" + bytes(40), "damaged"),
        (b"abc\0\0\0\0def", "not a text file"),
    ],
)
def test_damage_is_named(saved, content, message):
    with pytest.raises(LexchartError, match=message):
        read_text(saved(content))


def test_a_missing_file_and_an_unknown_encoding(saved, tmp_path):
    with pytest.raises(LexchartError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(LexchartError, match="unknown encoding"):
        read_text(saved("a"), "zlib")


@given(st.text(), st.sampled_from(["utf-8-sig", "utf-16"]), st.integers(1, 5))
def test_chunks_may_end_inside_a_character(text, encoding, size):
    data, decoder = text.encode(encoding), TextDecoder()
    pieces = [decoder.decode(data[i : i + size]) for i in range(0, len(data), size)]
    assert "".join(pieces) + decoder.decode(b"", final=True) == text


@given(st.lists(st.text("a\r\n", min_size=1, max_size=4)))
def test_chunks_may_end_inside_a_line_ending(pieces):
    expected = list(enumerate("".join(pieces).splitlines(), 1))
    assert list(split_lines(pieces, keep_blank=True)) == expected


def test_a_pipe_is_read_as_it_arrives(tmp_path):
    pipe, seen = tmp_path / "pipe", threading.Event()
    os.mkfifo(pipe)

    def write():
        with pipe.open("wb", buffering=0) as out:
            out.write(b"first")
            out.write(b"in time" if seen.wait(10) else b"late")

    threading.Thread(target=write).start()
    pieces = stream_text(pipe)
    assert next(pieces) == "first"
    seen.set()
    assert list(pieces) == ["in time"]


@pytest.mark.parametrize("text", ["捍亢筏棵 12", "café"])
def test_chinese_code_pages_are_not_taken_for_western(saved, text):
    with pytest.raises(LexchartError, match="--encoding"):
        read_text(saved(text.encode("gbk")))
