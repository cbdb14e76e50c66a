"""Learn the classes of Dutch words from Alpino's tagged counts, for the class bigram model."""

import argparse
import textwrap
from collections import Counter, defaultdict
from pathlib import Path

from lexicon.languages.nl.ngram import WORD_CLASSES
from scripts.common import DATA

CREDIT = "# Learned by scripts/learn/word_classes.py from Alpino; see NOTICE.\n"
# The first prefix that a tag has decides its class.
CLASS_OF_TAG = {
    "N(eigen": "Name",
    "SPEC(deeleigen": "Name",
    "N(soort,mv": "Plural",
    "N(": "Noun",
    "WW(pv": "Finite",
    "WW(vd,prenom": "Adjective",
    "WW(od,prenom": "Adjective",
    "WW(inf,nom": "Noun",
    "WW(": "Nonfinite",
    "ADJ(prenom": "Adjective",
    "ADJ(": "Adverb",
    "BW(": "Adverb",
    "VZ(fin": "Particle",
    "VZ(": "Preposition",
    "LID(": "Determiner",
    "TW(": "Adjective",
    "VG(neven": "And",
    "VG(": "Conjunction",
    "VNW(betr": "Conjunction",
}
CLASS_OF_WORD = {"te": "Te"} | dict.fromkeys(("een", "het", "dit", "elk", "elke"), "Singular")
LEAST_SHARE = 0.15


def word_class(tag: str) -> str | None:
    if tag.startswith("VNW(") and not tag.startswith("VNW(betr"):
        return "Adverb" if "adv-pron" in tag else "Determiner" if "prenom" in tag else "Pronoun"
    return next((name for prefix, name in CLASS_OF_TAG.items() if tag.startswith(prefix)), None)


def count_classes(source: Path) -> dict[str, Counter[str]]:
    """The parts of a hyphenated word count apart; all but the last modify what follows."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for row in source.read_text("utf-8").splitlines():
        written, _, _, tag, count = row.split("\t")
        *modifiers, head = written.lower().split("-")
        if name := word_class(tag):
            for word, kind in [*((m, "Adjective") for m in modifiers), (head, name)]:
                if word.replace("'", "").isalpha() and word[0] != "'":
                    counts[word][CLASS_OF_WORD.get(word, kind)] += int(count)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA)
    folder = parser.parse_args().data / "morphology" / "nl"
    counts = count_classes(folder / "alpino-words.tsv")
    members = defaultdict(list)
    for word, classes in sorted(counts.items()):
        for name, count in classes.items():
            if count >= LEAST_SHARE * classes.total():
                members[name, count].append(word)
    rows = (
        f"{name}\t{count}\t{line}\n"
        for (name, count), words in sorted(members.items())
        for line in textwrap.wrap(" ".join(words), 80)
    )
    header = "# A class, how often each of these words was seen in it, and the words.\n"
    WORD_CLASSES.write_text(CREDIT + header + "".join(rows), "utf-8")


if __name__ == "__main__":
    main()
