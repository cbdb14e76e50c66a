import math
import random
import shutil

import numpy as np
import pytest

from lattice.errors import LexchartError
from lexicon.model.parts import read_parts, write_parts
from lexicon.morphology.learned.classifier.classifier import Memory, learn, windows
from lexicon.morphology.learned.classifier.lookup import class_distribution
from lexicon.morphology.learned.classifier.tasks import BoundaryClasses
from lexicon.morphology.learned.classifier.tree import grow_tree, information_gain
from lexicon.morphology.morph import ListedMorph
from scripts.bench.peers.timbl import timbl_classes


def made_up(count, seed):
    """Words whose classes mostly follow from the letters, with some noise."""
    rng = random.Random(seed)
    words = ["".join(rng.choices("abcdeé", k=rng.randint(1, 9))) for _ in range(count)]

    def label(word, at):
        if rng.random() < 0.1:
            return rng.choice("0di")
        return "d" if word[at - 1] == "a" else "i" if word[at : at + 2] in ("b", "cd") else "0"

    return words, [[label(word, at) for at in range(len(word))] for word in words]


TRAIN, TEST = made_up(400, 1), made_up(80, 2)


def test_windows_pad_each_word_and_never_reach_into_the_next():
    rows = ["".join(map(chr, row)).replace("\0", "-") for row in windows(["abnor", "", "é"])]
    assert rows == ["---abno", "--abnor", "-abnor-", "abnor--", "bnor---", "---é---"]


def test_information_gain_in_bits():
    labels = np.array([0, 0, 1, 1])
    assert information_gain(np.array([5, 5, 7, 7]), labels) == pytest.approx(1)
    assert information_gain(np.array([5, 7, 5, 7]), labels) == pytest.approx(0)
    expected = 1 - 0.75 * (math.log2(3) - 2 / 3)
    assert information_gain(np.array([5, 5, 5, 7]), labels) == pytest.approx(expected)


@pytest.mark.parametrize("algorithm", ["ib1", "ib1-ig", "igtree"])
def test_distributions_match_a_pass_over_all_instances(algorithm):
    memory = Memory(learn(*TRAIN, algorithm))
    stored = windows(TRAIN[0])
    labels = np.array([memory.classes.index(name) for row in TRAIN[1] for name in row])
    gains = np.array([information_gain(column, labels) for column in stored.T])
    for window, found in zip(windows(TEST[0]), memory.distributions(TEST[0]), strict=True):
        if algorithm == "igtree":
            deciding = np.ones(len(stored), bool)
            for feature in np.argsort(-gains):
                narrower = deciding & (stored[:, feature] == window[feature])
                if not narrower.any():
                    break
                deciding = narrower
        else:
            distances = (stored != window) @ (gains if algorithm == "ib1-ig" else np.ones(7))
            deciding = distances <= distances.min() + 1e-12
        counts = np.bincount(labels[deciding], minlength=3)
        assert found == pytest.approx(counts / counts.sum())


@pytest.mark.skipif(not shutil.which("timbl"), reason="timbl is not installed")
@pytest.mark.parametrize("algorithm", ["ib1", "ib1-ig", "igtree"])
def test_agrees_with_timbl_but_for_ties(algorithm):
    memory = Memory(learn(*TRAIN, algorithm))
    shares = np.sort(memory.distributions(TEST[0]))
    untied = shares[:, -1] > shares[:, -2]
    ours = np.concatenate(memory.classify(TEST[0]))
    theirs = np.array(timbl_classes(*TRAIN, TEST[0], algorithm))
    assert untied.mean() > 0.7
    assert (ours == theirs)[untied].all()


def test_holding_an_instance_out_equals_never_learning_it():
    instances = windows(TRAIN[0])
    labels = np.array(["0di".index(name) for row in TRAIN[1] for name in row])
    tree = grow_tree(instances, labels, whole=True)
    held, unlearned = np.zeros((2, 3), np.float32)
    for row in range(0, len(labels), 199):
        without = grow_tree(np.delete(instances, row, 0), np.delete(labels, row), whole=True)
        assert (without.levels["feature"] == tree.levels["feature"]).all()
        class_distribution(*tree, instances[row], held, labels[row])
        class_distribution(*without, instances[row], unlearned, -1)
        assert held == pytest.approx(unlearned)
        assert held.min() > 0
        assert held.sum() == pytest.approx(1)


def test_min_count_leaves_out_rare_nodes():
    labels = np.array(["0di".index(name) for row in TRAIN[1] for name in row])
    nodes, counts, _ = grow_tree(windows(TRAIN[0]), labels, min_count=5)
    assert np.add.reduceat(counts["instances"], nodes["first_count"][:-1]).min() == 5


def test_extended_classes_recover_underlying_forms_and_survive_a_file(tmp_path):
    words = ["cities", "babies", "ladies", "cats", "ties"]
    labels = [[*"===", "y+", "=", "="]] * 3 + [[*"==", "t+", "="], [*"==", "e+", "="]]
    write_parts(tmp_path / "model", {"memory": learn(words, labels)})
    (classes,) = Memory(read_parts(tmp_path / "model")["memory"]).classify(["rubies"])
    assert (
        "".join(a if b == "=" else b for a, b in zip("rubies", classes, strict=True)) == "ruby+es"
    )


@pytest.mark.parametrize(
    ("array", "field"),
    [
        ("nodes", "first_child"),
        ("nodes", "first_count"),
        ("counts", "label"),
        ("levels", "feature"),
    ],
)
@pytest.mark.parametrize("value", [-1, 10**6])
def test_an_index_out_of_range_is_refused(array, field, value):
    part = learn(*TEST)
    part.arrays[array][field][3] = value
    with pytest.raises(LexchartError, match="damaged"):
        Memory(part)


def test_unusable_examples_are_refused():
    with pytest.raises(LexchartError, match="nothing to learn"):
        learn([], [])
    with pytest.raises(LexchartError, match="one for each letter"):
        learn(["cat"], [["1"]])


def test_the_three_tasks():
    def affix(form, kind, level):
        return ListedMorph(form, kind, "", "", form, level=level)

    table = [("ab", "prefix", 2), ("al", "suffix", 2), ("ity", "suffix", 1), ("s", "inflection", 3)]
    classes = BoundaryClasses(affix(*row) for row in table)
    morphs = [("ab", 0), ("norm", 2), ("al", 6), ("ity", 8), ("s", 11)]
    found = ["".join(classes.label("abnormalities", morphs, task)) for task in ("M1", "M2", "M3")]
    assert found == ["1010001010010", "d0d000d0d00i0", "10s00010200i0"]
