"""A word explained: its analyses with their scores, the best one's tree, and its activation."""

import math

from lexicon.model import Model
from lexicon.morphology import has_ranking
from recognizer.analysis import Analysis, Analyzer
from recognizer.analysis.course import time_course
from recognizer.explain.activation import draw_activation
from recognizer.explain.page import Page
from recognizer.explain.tree import draw_tree

_ANALYSES = 5
_LONGEST_RACE = 60  # letters; the picture of a longer word could not be read


def explain_word(word: str, model: Model, analyzer: Analyzer) -> Page:
    page = Page(f"lexchart: why {word} is divided as it is")
    analyses = analyzer.analyze(word, _ANALYSES)
    if not analyses:
        page.paragraph(f"The grammar has no analysis of “{word}”.")
        return page
    page.paragraph(_verdict(analyses))
    add_structure(page, "word", word, analyses, model)
    if len(analyses) > 1:
        page.paragraph("The trees that lost, in order:", "note")
        page.add('<div class="side-by-side">')
        for rank, analysis in enumerate(analyses[1:], 2):
            page.picture(f"word-tree-{rank}", draw_tree(analysis))
        page.add("</div>")
    return page


def add_structure(page: Page, name: str, word: str, analyses: list[Analysis], model: Model) -> None:
    best = analyses[0]
    page.add('<div class="side-by-side">')
    page.picture(f"{name}-tree", draw_tree(best))
    page.table(
        ["analysis", "class", "probability", *best.scores],
        (
            [
                _morphs(analysis),
                " ".join((analysis.category, *analysis.features)),
                f"{math.exp(analysis.score):.1%}",
                *(f"{score:.2f}" for score in analysis.scores.values()),
            ]
            for analysis in analyses[:_ANALYSES]
        ),
    )
    page.add("</div>")
    if has_ranking(model) and len(word) <= _LONGEST_RACE:
        page.picture(f"{name}-activation", draw_activation(time_course(model, word)))


def _morphs(analysis: Analysis) -> str:
    return " + ".join(morph.form for morph in analysis.morphs)


def _verdict(analyses: list[Analysis]) -> str:
    best, *others = analyses
    if not others:
        return f"“{_morphs(best)}” is the only analysis."
    second = others[0]
    leads = {name: score - second.scores[name] for name, score in best.scores.items()}
    ours, theirs = (f"“{_morphs(one)}” ({one.category or '?'})" for one in (best, second))
    verdict = f"{ours} beat {theirs} by {best.score - second.score:.1f}."
    for side, sign in ("Higher", 1), ("Lower", -1):
        if names := [name for name, lead in leads.items() if sign * lead > 0.05]:
            verdict += f" {side} for the winner: {', '.join(names)}."
    return verdict
