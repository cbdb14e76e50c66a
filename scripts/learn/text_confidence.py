"""Fit the weights of a text word's confidence, and print them for recognizer/text/setup.py."""

import argparse
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from recognizer.engine.vocabulary import UserWords
from recognizer.search.chart import EVIDENCE, WORD
from recognizer.text import Segmenter
from recognizer.text.reading import Reading
from scripts.common import DATA

_SMALL = 0.01  # a weight that keeps every confidence well away from 0 and 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    texts = parser.parse_args().data / "text"
    lines = (texts / "en-web.train.txt").read_text().splitlines()[::3]
    lines += (texts / "domains.train.txt").read_text().splitlines()[::12]
    words = [word for line in lines for word in (*line.split(), "\n")]
    text, right = "".join(words), set(pairwise(accumulate(map(len, words), initial=0)))
    setup, columns = Segmenter()._setup, []
    # The search gives out only the confidence, so each piece of evidence is read off by itself.
    for weights in _SMALL * np.eye(EVIDENCE)[1:]:
        setup.configuration.parameters.confidence = weights
        passages = Reading(setup, UserWords(setup.configuration)).read(text, final=True)
        rows = np.concatenate([passage.rows[passage.rows["kind"] == WORD] for passage in passages])
        rows = rows[[text[int(start)] != "\n" for start in rows["start"]]]
        columns.append(np.log(rows["confidence"] / (1 - rows["confidence"])) / _SMALL)
    is_right = [span in right for span in rows[["start", "end"]].tolist()]
    fit = LogisticRegression(max_iter=1000).fit(np.column_stack(columns), is_right)
    print(tuple(round(float(weight), 2) for weight in (*fit.intercept_, *fit.coef_[0])))


if __name__ == "__main__":
    main()
