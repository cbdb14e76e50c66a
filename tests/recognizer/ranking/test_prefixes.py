"""The tree of prefixes, on a make-believe transformer whose logits hang on all that it has read."""

import random
import zlib

import numpy as np
import pytest

from recognizer.ranking.prefixes import END, PrefixTree

SIZE, ENDERS = 5, [0, 3]


def logits(tokens):
    return np.random.default_rng(zlib.crc32(bytes(tokens))).normal(size=SIZE).astype(np.float32)


def plain_score(tokens, settled):
    total = 0.0
    for place in range(settled, len(tokens)):
        shares = np.exp(logits(tokens[:place]))
        total += np.log(
            shares[ENDERS if tokens[place] == END else tokens[place]].sum() / shares.sum()
        )
    return total


class Transformer:
    def __init__(self):
        self.sequences, self.count = {}, 0

    def clear(self):
        self.sequences.clear()

    def copy(self, source, target, length):
        assert target not in self.sequences
        self.sequences[target] = self.sequences[source][:length]

    def drop(self, sequence):
        self.sequences.pop(sequence, None)

    def read(self, steps):
        self.count += len(steps)
        for step in steps:
            (past,) = {self.sequences.get(sequence, ()) for sequence in step.sequences}
            assert len(past) == step.position
            self.sequences.update(dict.fromkeys(step.sequences, (*past, step.token)))
            if step.predicts:
                yield logits((*past, step.token))


@pytest.mark.parametrize("seed", range(10))
def test_scores_are_those_of_each_reading_by_itself(seed):
    rng, tree, settled = random.Random(seed), PrefixTree(Transformer(), ENDERS), (1,)
    for _ in range(30):
        readings = [
            (*settled, *rng.choices(range(3), k=rng.randint(0, 5)), *[END] * rng.randint(0, 1))
            for _ in range(rng.randint(1, 12))
        ]
        wanted = [plain_score(reading, len(settled)) for reading in readings]
        assert tree.scores(readings, len(settled)) == pytest.approx(wanted, abs=1e-4)
        # It usually moves on, and sometimes goes back, as when the context is cut.
        settled = tuple(t for t in readings[0] if t != END)[
            : max(len(settled) + rng.randint(-2, 3), 1)
        ]


def test_no_prefix_is_read_twice():
    tree = PrefixTree(transformer := Transformer(), ENDERS)
    tree.scores([(1, 2, 3, 4), (1, 2, 3, 0), (1, 2, 4, 4)], 1)
    assert transformer.count == 4  # 1, 12, 123 and 124
    tree.scores([(1, 2, 3, 4, 1), (1, 2, 4, 0)], 2)
    assert transformer.count == 5
