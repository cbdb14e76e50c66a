"""The Dutch n-gram model: bigrams of word classes, since no installed package has Dutch text.

It knows that a noun seldom follows a noun, so that two in a row are a compound, and that an
article does not end a sentence. Its "words" are the classes.
"""

from pathlib import Path

from lexicon.model import Model
from lexicon.model.parts import Part

NEEDS = ()

WORD_CLASSES = Path(__file__).parent / "classes" / "words.tsv"
TRANSITIONS = WORD_CLASSES.with_name("transitions.tsv")
RARE = "Rare"
"""The class of a listed word that has no other: a mixture of the open ones."""
_OPEN_CLASSES = {"Noun": 0.35, "Plural": 0.15, "Name": 0.25, "Adjective": 0.1, "Nonfinite": 0.15}


def read_table(path: Path) -> list[list[str]]:
    return [row.split() for row in path.read_text("utf-8").splitlines() if row[0] != "#"]


def build(model: Model) -> Part:
    import numpy as np

    from lexicon.ngram.listing import Grams, Listing, unigrams
    from lexicon.ngram.table import build_table

    (_, *classes), *rows = read_table(TRANSITIONS)
    # The start of a sentence takes the row of its end, which closes the chain.
    following = np.array([row[1:] for row in [*rows[1:], rows[0]]], np.float64)
    following /= following.sum(axis=1, keepdims=True)
    shares = np.linalg.matrix_power(following, 64)[0]
    mixture = np.array([_OPEN_CLASSES.get(name, 0.0) for name in classes])
    following, shares = np.vstack([following, mixture @ following]), np.append(shares, 0.1)
    following = np.column_stack([following, following @ (mixture / shares[:-1]) * shares[-1]])
    names, end = [*classes, RARE, "<s>"], len(classes) - 1
    following = np.vstack([following, following[end]])
    # A spelled word has no number, so it pays the back-off weight. It is likeliest a name.
    name = classes.index("Name")
    first = unigrams(
        np.log10(np.append(shares, 1e-99)), np.log10(following[:, name] / shares[name])
    )
    pairs = np.argwhere(following > 0).astype(np.int32)
    log10 = np.log10(following[following > 0]).astype(np.float32)
    return build_table(Listing(names, [first, Grams(pairs, log10, np.zeros_like(log10))]))
