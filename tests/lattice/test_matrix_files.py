import gzip
import io
import json

import numpy as np
import pytest

from lattice import LexchartError, read_inputs
from lattice.matrix import as_matrix, guess_kind

MATRIX = np.array([[-0.25, -1.5, -np.inf], [-2, -0.5, -3.125], [-4, -5, -0.75]], np.float32)


def npy(array, **options):
    np.save(out := io.BytesIO(), array, **options)
    return out.getvalue()


def npz(**arrays):
    np.savez_compressed(out := io.BytesIO(), **arrays)
    return out.getvalue()


def table(separator, end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in MATRIX.tolist())


FILES = {
    "npy": npy(MATRIX),
    "half": npy(MATRIX.astype(np.float16)),
    "big-endian doubles": npy(MATRIX.astype(">f8")),
    "fortran": npy(np.asfortranarray(MATRIX)),
    "batch": npy(MATRIX[None]),
    "time-major batch": npy(MATRIX[:, None]),
    "gzipped npy": gzip.compress(npy(MATRIX)),
    "npz": npz(scores=MATRIX, lengths=np.array([3])),
    "json": json.dumps(MATRIX.tolist()),
    "indented json": json.dumps([MATRIX.tolist()], indent=1),
    "a frame a line": "".join(json.dumps(row) + "\n" for row in MATRIX.tolist()),
    "json map": json.dumps({"name": "x", "logits": MATRIX.tolist()}),
    "comma": table(","),
    "trailing semicolon": table(";", ";\r\n"),
    "tab": table("\t").encode("utf-16"),
    "space": table(" "),
    "decimal comma": "sep=;\n" + table(";").replace(".", ","),
    "heading": "a,b,<blank>\n" + table(",") + ",,\n",
    "pandas": ",0,1,2\n" + "".join(f"{i},{row}\n" for i, row in enumerate(table(",").split())),
    "kaldi": "input  [\n" + table(" ").rstrip() + " ]\n",
}


@pytest.mark.parametrize("name", ["input", "input.npy"])
@pytest.mark.parametrize("form", FILES)
def test_every_matrix_file_whatever_its_name(saved, form, name):
    (frames,) = read_inputs(saved(FILES[form], name))
    assert frames.name == "input"
    np.testing.assert_array_equal(frames.matrix, MATRIX)
    assert frames.matrix.flags.c_contiguous and frames.matrix.flags.writeable


def test_an_archive_names_its_matrices(read):
    assert [frames.name for frames in read(npz(one=MATRIX, two=MATRIX))] == ["one", "two"]


def test_small_one_hot_rows_are_no_automaton(read):
    assert read("0\t1\t0\n1\t0\t0\n0\t0\t1\n")[0].matrix.shape == (3, 3)


@pytest.mark.parametrize("content", [b"", "\n \n", "[]", npy(np.zeros((0, 5))), gzip.compress(b"")])
def test_an_empty_input_is_an_empty_lattice(read, content):
    (lattice,) = read(content)
    assert (len(lattice.edges), lattice.end) == (0, 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(MATRIX)[:-3], "cut short"),
        (npy(np.array([{}]), allow_pickle=True), "plain numbers"),
        (npy(np.zeros((2, 3, 4))), "a batch"),
        (npz(one=MATRIX)[:-30], "damaged"),
        ("-1,-2\n-1,-2\n-1,-2,-3\n", "line 3: this row has 3 values"),
        ("-1,-2\n-1,x\n-1,-2\n", "line 2: column 2 holds 'x'"),
        ("#N/A,-2,-3,-4\n" + "-1,-2,-3,-4\n" * 2, "line 1: column 1 holds '#N/A'"),
        ("[[1, 2], [3]]", "equal length"),
        ("[[1, 2],\n [3", "line 2, column 4: not valid JSON"),
        (b"RIFF....WAVE", "transcribe"),
        ("K AE T\n", "--phones"),
    ],
)
def test_faults_are_named(read, content, message):
    with pytest.raises(LexchartError, match=f"input: .*{message}"):
        read(content)


def test_a_tensor_with_a_gradient():
    class Tensor:
        def __array__(self, *_, **__):
            raise RuntimeError("requires grad")

        def detach(self):
            return self

        cpu = float = detach

        def numpy(self):
            return MATRIX[None]

    np.testing.assert_array_equal(as_matrix(Tensor()), MATRIX)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_the_kind_of_scores_is_guessed(dtype):
    logits = np.random.default_rng(0).normal(size=(50, 30)) * 4
    logs = logits - np.log(np.exp(logits).sum(axis=1, keepdims=True))
    kinds = [("log", logs), ("prob", np.exp(logs)), ("logit", logits), ("logit", logits - 40)]
    for kind, scores in kinds:
        assert guess_kind(as_matrix(scores.astype(dtype))) == kind


def test_mutated_matrix_files(survives_mutation, saved):
    for content in FILES.values():
        data = content.encode() if isinstance(content, str) else content
        assert survives_mutation(data, lambda mutant: list(read_inputs(saved(mutant, "m.npy"))))


def test_costs_are_not_taken_for_logits():
    costs = -np.log(np.array([[0.9, 0.05, 0.05], [0.1, 0.7, 0.2]], np.float32))
    with pytest.raises(LexchartError, match="look like costs"):
        guess_kind(costs)
    assert guess_kind(costs + 1) == "logit"
