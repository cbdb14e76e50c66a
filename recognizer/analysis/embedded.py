"""The entries of a model that are embedded in a word, with their counts in the paper's corpus size.

As in the paper, an allomorph is an entry of its own: *easi* stands beside *easy*.
"""

from lattice.errors import LexchartError
from lexicon.model import Model
from lexicon.morphology import has_ranking
from lexicon.morphology.keys import form_keys
from lexicon.morphology.learned.knowledge import Knowledge
from recognizer.analysis.analyzer import Analyzer
from recognizer.analysis.arrival import STORED_ZIPF, TOKENS_A_TYPE
from recognizer.analysis.race import CORPUS_SIZE


def embedded_forms(model: Model, word: str, full_forms: bool) -> dict[str, float]:
    if not has_ranking(model):
        raise LexchartError(
            "it has no counts of morphs; use en, nl or a model from `lexchart train`", model.name
        )
    ends = range(len(word) + 1)
    pairs = {(word[start:end],) * 2 for end in ends for start in range(end)}
    for analysis in Analyzer(model).analyze(word):
        pairs |= {(word[start:end], form) for form, start, end in analysis.morphs if start < end}
    written, underlying = zip(*pairs, strict=True) if pairs else ((), ())
    table = model.view("analyzer", Knowledge).tables.forms
    keys = form_keys(underlying)
    rows = table[table["key"].searchsorted(keys).clip(max=len(table) - 1)]
    found: dict[str, float] = {}
    for form, key, row in zip(written, keys, rows, strict=True):
        stored = full_forms and row["zipf"] >= STORED_ZIPF and len(form) > 2
        if row["key"] == key and (row["count"] > 0 or stored):
            in_text = 10 ** (int(row["zipf"]) / 10 - 9) * CORPUS_SIZE
            found[form] = max(found.get(form, 1.0), in_text, TOKENS_A_TYPE * int(row["count"]))
    return found
