"""Repeat the experiments of the MATCHECK and memory-based papers on our data.

    python -m scripts.bench.papers

The papers' own figures, on CELEX, stand in brackets. The English words were segmented by people.
The Dutch ones are divided by `scripts.learn.dutch`, so some of their "right" answers are wrong.
"""

import argparse
from pathlib import Path

from scripts.bench.papers.boundaries import agreement_rows, error_rows
from scripts.bench.papers.segmented import dutch_words, english_words
from scripts.bench.papers.spannings import spanning_rows
from scripts.common import DATA, print_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    data = parser.parse_args().data
    english, dutch = english_words(data), dutch_words(data)

    print("Words whose first spannings are all right, %\n")
    print_table(
        ["language", "model", "5-12 letters", "5-12, the full form alone", "13-20 letters"],
        spanning_rows("nl", dutch) + spanning_rows("en", english),
    )
    print("Held-out words with a wrong letter class, %\n")
    # The peers would take minutes on the Dutch words, which are as many as the paper's.
    print_table(
        ["language", "words learned", "learner", "M1", "M2", "M3"],
        error_rows("en", english, peers=True) + error_rows("nl", dutch, peers=False),
    )
    print("Letters that TiMBL classifies otherwise, on M3\n")
    rows = agreement_rows("en", english[::2])
    print_table(["learner", "letters", "differ, tied", "differ, not tied"], rows)


if __name__ == "__main__":
    main()
