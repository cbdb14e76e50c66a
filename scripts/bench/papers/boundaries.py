"""Van den Bosch, Daelemans and Weijters' experiment: words with a wrongly classified letter.

One fold of their ten: a tenth of the words is held out. scikit-learn's entropy tree stands in for
C4.5, and its multi-layer perceptron, with the paper's size and rates, for back-propagation.
"""

import random
import shutil
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import OneHotEncoder
from sklearn.tree import DecisionTreeClassifier

from lexicon.morphology.learned.classifier.classifier import Algorithm, Memory, learn, windows
from lexicon.morphology.learned.classifier.tasks import BoundaryClasses, Task
from lexicon.morphology.tables.source import read_affixes
from scripts.bench.papers.segmented import Word
from scripts.bench.peers.timbl import timbl_classes
from scripts.common import PROJECT

# The figures that the paper's text gives; the others are only in a chart.
_PAPER = {
    "IB1-IG": {"M1": 12.0, "M2": 14.4, "M3": 17.6},
    "IB1": {"M2": 15.7, "M3": 18.9},
    "IGTREE": {"M1": 14.3, "M2": 19.9, "M3": 23.8},
}
_ALGORITHMS: tuple[Algorithm, ...] = ("ib1-ig", "ib1", "igtree")
_EPOCHS = 12
PAPER_WORDS = 65_558


class Fold:
    def __init__(self, language: str, words: Sequence[Word], task: Task) -> None:
        words = random.Random(0).sample(words, min(len(words), PAPER_WORDS))
        tables = PROJECT / "lexicon" / "languages" / language / "tables"
        affixes = read_affixes(tables / "affixes.tsv")
        classes = BoundaryClasses(affixes)
        texts = [word.text for word in words]
        labels = [
            classes.label(word.text, list(zip(word.morphs, word.starts, strict=True)), task)
            for word in words
        ]
        held = len(words) // 10
        self.train, self.labels = texts[held:], labels[held:]
        self.test, self._right = texts[:held], np.concatenate(labels[:held])
        endings = {affix.form for affix in affixes if affix.kind == "inflection"}
        lemmas = [w.morphs[:-1] if w.morphs[-1] in endings else w.morphs for w in words]
        learned = set(lemmas[held:])
        # CELEX lists whole paradigms, so another form of a test word has usually been learned.
        self.related = np.array([lemma in learned for lemma in lemmas[:held]])

    def wrong_words(self, predicted: NDArray[Any]) -> NDArray[np.bool_]:
        starts = np.cumsum([0, *map(len, self.test[:-1])])
        return np.logical_or.reduceat(predicted != self._right, starts)

    def predictions(self, peers: bool) -> Iterator[tuple[str, NDArray[Any]]]:
        for algorithm in _ALGORITHMS:
            memory = Memory(learn(self.train, self.labels, algorithm))
            yield algorithm.upper(), np.concatenate(memory.classify(self.test))
        if not peers:
            return
        encoder = OneHotEncoder(handle_unknown="ignore", dtype=np.float32)
        train = encoder.fit_transform(windows(self.train))
        test = encoder.transform(windows(self.test))
        tree = DecisionTreeClassifier(criterion="entropy", random_state=0)
        perceptron = MLPClassifier(
            (50,),
            solver="sgd",
            learning_rate_init=0.1,
            momentum=0.4,
            max_iter=_EPOCHS,
            random_state=0,
        )
        for name, peer in ("scikit-learn tree", tree), ("scikit-learn perceptron", perceptron):
            with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                peer.fit(train, np.concatenate(self.labels))
            yield name, peer.predict(test)


def error_rows(language: str, words: Sequence[Word], peers: bool) -> list[list[str]]:
    rows: dict[str, list[str]] = {}
    for task in get_args(Task):
        fold = Fold(language, words, task)
        for name, predicted in fold.predictions(peers):
            paper = _PAPER.get(name, {}).get(task)
            wrong = fold.wrong_words(predicted)
            shares = {name: wrong.mean()}
            if name == "IB1-IG":
                subset = f"the same, on the {fold.related.mean():.0%} with another form learned"
                shares[subset] = wrong[fold.related].mean()
            for title, share in shares.items():
                row = rows.setdefault(title, [language, f"{len(fold.train):,}", title])
                row.append(f"{100 * share:.1f}" + f" ({paper})" * bool(paper))
    return list(rows.values())


def agreement_rows(language: str, words: Sequence[Word]) -> Iterator[list[object]]:
    if not shutil.which("timbl"):
        yield ["timbl is not installed", "", "", ""]
        return
    fold = Fold(language, words, "M3")
    for algorithm in _ALGORITHMS:
        memory = Memory(learn(fold.train, fold.labels, algorithm))
        shares = np.sort(memory.distributions(fold.test))
        tied = shares[:, -1] == shares[:, -2]
        theirs = timbl_classes(fold.train, fold.labels, fold.test, algorithm)
        differ = np.concatenate(memory.classify(fold.test)) != theirs
        yield [algorithm.upper(), len(differ), (differ & tied).sum(), (differ & ~tied).sum()]
