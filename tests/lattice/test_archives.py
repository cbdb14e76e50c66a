"""Files of many utterances: one guess for them all, and a bad one spares the others."""

import io
import json
import pickle
import struct
from pathlib import Path

import numpy as np
import pytest

from lattice import LexchartError, read_inputs
from lattice.paths import best_path

MATRIX = np.array([[-0.25, -1.5], [-2, -0.5], [-4, -0.75]], np.float32)


def binary(matrix, kind=b"FM", dtype="<f4"):
    sizes = struct.pack("<bibi", 4, len(matrix), 4, matrix.shape[1])
    return b"\0B" + kind + b" " + sizes + matrix.astype(dtype).tobytes()


def text_matrix(key, last="-3"):
    return f"{key}  [\n  -1 -2\n  -2 {last} ]\n"


def npz(**arrays):
    np.savez(out := io.BytesIO(), **arrays)
    return out.getvalue()


LATTICES = {
    "kaldi": "{key}\n0 1 {word} {score},0,\n1\n\n",
    "slf": "VERSION=1.0\nUTTERANCE={key}\nN=2 L=1\nJ=0 S=0 E=1 W={word} a={score}\n",
    "mesh": "name {key}\nnumaligns 1\nalign 0 {word} {score}\n",
    "sausage": "{key} [ {word} {score} ]\n",
    "records": '{{"name": "{key}"}}\n[0, 1, "{word}", {score}]\n',
}


def archive(form, words, scores=None):
    rows = zip(words, scores or [1] * len(words), strict=True)
    return "".join(
        LATTICES[form].format(key=f"u{n}", word=word, score=score)
        for n, (word, score) in enumerate(rows, 1)
    )


@pytest.mark.parametrize("form", LATTICES)
def test_the_kind_of_labels_is_guessed_once(read, form):
    words = ["uh", "er", "a", "hello", "there"]
    found = read(archive(form, words))
    assert [(x.alphabet.kind, *best_path(x)) for x in found] == [("words", w) for w in words]
    assert {x.alphabet.kind for x in read(archive(form, ["B", "AH", "K"]))} == {"phones"}


def test_a_symbol_table_or_a_flag_settles_the_kind(read, saved):
    table = saved("<eps> 0\nuh 1\nhello 2\nthere 3\n", "words")
    assert read(archive("kaldi", ["1"]), symbols=table)[0].alphabet.kind == "words"
    assert (
        read(archive("kaldi", ["1"]), symbols=table, labels="phones")[0].alphabet.kind == "phones"
    )


def test_labels_that_belie_the_guess_are_refused(read):
    with pytest.raises(LexchartError, match=r"u27, line \d+: .*like words.*like letters.*--labels"):
        read(archive("kaldi", [*"abcdefghijklmnopqrstuvwxyz", "hello"]))


def test_the_layout_of_arcs_is_guessed_once(read, caplog):
    silent, year = "u2\n0 1 17 <eps>\n1\n\n", "u3\n0 1 17 2020\n1 2 18 0\n2\n\n"
    found = read("u1\n0 1 15 hello 0.5\n1\n\n" + silent + year)
    assert list(map(best_path, found)) == [["hello"], [], ["2020", "0"]]
    assert not caplog.text


SPOILED = {form: archive(form, ["one", "two", "three"], [1, "1x", 1]) for form in LATTICES} | {
    "kaldi row": archive("kaldi", ["one", "two", "three"]).replace("two 1,0,", "two\nx y z"),
    "kaldi matrix": text_matrix("u1") + text_matrix("u2", "x") + text_matrix("u3"),
    "unclosed matrix": text_matrix("u1") + text_matrix("u2")[:-2] + "\n" + text_matrix("u3"),
    "npz": npz(u1=MATRIX, u2=np.zeros((2, 2, 2)), u3=MATRIX),
    "json": json.dumps({"u1": [[0, -1]], "u2": [[0], [0, -1]], "u3": [[0, -1]]}),
}


@pytest.mark.parametrize("form", SPOILED)
def test_a_bad_utterance_does_not_end_its_archive(saved, form):
    inputs = read_inputs(saved(SPOILED[form]))
    assert [next(inputs).name, next(inputs).name] == ["u1", "u3"]
    with pytest.raises(LexchartError, match=r"input: .*u2"):
        next(inputs)


def test_binary_matrices(read):
    empty = binary(np.zeros((0, 0)))
    one, none, two = read(
        b"a " + binary(MATRIX) + b"b " + empty + b"c " + binary(MATRIX, b"DM", "<f8")
    )
    assert (one.name, none.name, two.name, len(none.edges)) == ("a", "b", "c", 0)
    np.testing.assert_array_equal([one.matrix, two.matrix], [MATRIX, MATRIX])
    np.testing.assert_array_equal(read(binary(MATRIX))[0].matrix, MATRIX)


@pytest.mark.parametrize("method", ["kSpeechFeature", "kTwoByteAuto", "kOneByteAuto"])
def test_compressed_matrices_are_read_as_kaldi_reads_them(tmp_path, method):
    kaldi = pytest.importorskip("kaldi_native_io")
    scores = np.random.default_rng(0).normal(size=(40, 7)).astype(np.float32)
    with kaldi.CompressedMatrixWriter(f"ark,scp:{tmp_path}/ark,{tmp_path}/scp") as writer:
        for key in "ab":
            writer.write(key, scores + ord(key), getattr(kaldi.CompressionMethod, method))
    with kaldi.SequentialFloatMatrixReader(f"ark:{tmp_path}/ark") as reader:
        expected = [matrix.copy() for _, matrix in reader]
    for name in ("ark", "scp"):
        found = [frames.matrix for frames in read_inputs(tmp_path / name)]
        np.testing.assert_allclose(found, expected, atol=1e-4)


def test_a_script_file_names_places_and_ranges(saved):
    first = b"a " + binary(MATRIX)
    saved(first + b"b " + binary(2 * MATRIX), "x.ark")
    saved(text_matrix("c") + text_matrix("d"), "text.ark")
    rows = f"two x.ark:{len(first) + 2}\npart x.ark:2[1:2,0:0]\nc text.ark:2\n"
    two, part, text = read_inputs(saved(rows))
    assert (two.name, two.matrix.tolist()) == ("two", (2 * MATRIX).tolist())
    assert (part.name, part.matrix.tolist()) == ("part", [[-2], [-4]])
    assert (text.name, text.matrix.tolist()) == ("c", [[-1, -2], [-2, -3]])


class Touching:
    def __reduce__(self):
        return Path.touch, (Path("ran"),)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("u touch ran |\n", "commands in a script file are not run"),
        ("u x.ark:2\nv touch ran |\n", "v, line 2: commands"),
        (b"u PKL" + pickle.dumps(Touching()), "u: holds a pickle"),
        (b"u " + binary(MATRIX) + b"v PKL" + pickle.dumps(Touching()), "v: holds a pickle"),
        ("u x.ark:5\n", "no utterance begins at 5"),
        ("u x.ark:500\n", "past the archive's end"),
        ("u x.ark:2[0:9]\n", "the range 0:9"),
        ("u y.ark:2\n", "y.ark: no such file"),
        ("u ./input:2\n", "no matrix or lattice"),
        (b"u " + binary(MATRIX)[:-1], "u: the archive is cut short"),
        (b"u \0BFM " + struct.pack("<bibi", 4, 1 << 30, 4, 1 << 30), "limit"),
        (b"u \0B\4\1\0\0\0\4\7\0\0\0", "alignments"),
        (b"u \xd6\xfd\xb2\x7e", "ark,t:"),
    ],
)
def test_nothing_is_run_and_faults_are_named(read, saved, tmp_path, monkeypatch, content, message):
    monkeypatch.chdir(tmp_path)
    saved(b"u " + binary(MATRIX), "x.ark")
    with pytest.raises(LexchartError, match=message):
        read(content)
    assert not Path("ran").exists()


def test_mutated_binary_archives(survives_mutation, read):
    packed = b"\0BCM " + struct.pack("<ffii", -4, 4, 2, 2) + bytes(range(20))
    assert survives_mutation(b"a " + binary(MATRIX) + b"b " + packed, read, rounds=300)


def test_a_negative_size_is_damage(read):
    with pytest.raises(LexchartError, match="size is negative"):
        read(b"u1 \0BFM " + struct.pack("<bibi", 4, -1, 4, 2) + bytes(16))
