"""The analyzer of a built-in language: learned tables in the project, completed on first use.

The tables hold counts under hashed keys, a pruned classifier and all but the least weights. Word
frequencies are added from wordfreq, and categories from the language's morphology.
"""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from lexicon.morphology.keys import Records, form_keys
from lexicon.morphology.learned.changes import Change
from lexicon.morphology.learned.classifier.tree import COUNT, LEVEL, NODE, Tree
from lexicon.morphology.learned.counts import FORM, SEQUENCE, annotate
from lexicon.morphology.learned.dictionary import AffixCounts, Dictionary
from lexicon.morphology.learned.knowledge import Learned
from lexicon.morphology.learned.listing import list_words
from lexicon.morphology.learned.packing import read_table, write_table
from lexicon.morphology.learned.pcfg.pcfg import Rule

_TREE_TYPES = {"nodes": NODE, "counts": COUNT, "levels": LEVEL}
SETTINGS = "settings.json"


def with_frequencies(forms: Records, language: str) -> Records:
    from wordfreq import get_frequency_list

    # wordfreq's list i holds the words whose frequency is i hundredths of a bel below one.
    lists: Sequence[Sequence[str]] = get_frequency_list(language)
    zipfs = np.repeat([math.ceil(90 - i / 10) for i in range(len(lists))], list(map(len, lists)))
    return annotate(forms, "zipf", form_keys([word for words in lists for word in words]), zipfs)


def write_learned(
    folder: Path, learned: Learned, rules: Mapping[Rule, float], affix_counts: AffixCounts
) -> None:
    folder.mkdir(exist_ok=True)
    forms = learned.forms[learned.forms["count"] + learned.forms["classes"] > 0]
    forms["zipf"] = 0
    write_table(folder / "forms.xz", forms)
    write_table(folder / "sequences.xz", learned.sequences)
    write_table(folder / "weights.xz", learned.weights * (abs(learned.weights) > 1))
    for name, rows in learned.tree._asdict().items():
        write_table(folder / f"classifier-{name}.xz", rows)
    settings = {
        "ranking": learned.ranking,
        "changes": learned.changes,
        "rules": [[*rule, round(count)] for rule, count in sorted(rules.items())],
        "affixes": affix_counts,
    }
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in settings.items()]
    (folder / SETTINGS).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def read_learned(folder: Path, language: str, dictionary: Dictionary) -> Learned:
    settings = json.loads((folder / SETTINGS).read_text("utf-8"))
    forms = with_frequencies(read_table(folder / "forms.xz", FORM), language)
    rules = {(parent, left, right): count for parent, left, right, count in settings["rules"]}
    tree = [read_table(folder / f"classifier-{name}.xz", t) for name, t in _TREE_TYPES.items()]
    return Learned(
        forms=forms,
        sequences=read_table(folder / "sequences.xz", SEQUENCE),
        changes=[Change(*change) for change in settings["changes"]],
        tree=Tree(*tree),
        pcfg=replace(dictionary, affix_counts=settings["affixes"]).grammar(forms, rules),
        weights=read_table(folder / "weights.xz", np.dtype(np.int8)),
        ranking=settings["ranking"],
        listed=list_words(dictionary.morphs, dictionary.syntax.open_classes),
    )
