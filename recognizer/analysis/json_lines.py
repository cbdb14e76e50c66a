"""A word's analyses as a line of JSON: what `Analysis.as_dict` holds, written directly.

Building the dictionaries and encoding them takes longer than the analysis itself. Analyses share
their trees' shapes with other words and their morphs with each other, so each is written once.
"""

from collections.abc import Sequence
from functools import lru_cache
from json.encoder import encode_basestring as quoted

from lexicon.morphology.learned.knowledge import SCORES
from recognizer.analysis.results import Analysis, Nodes


def json_line(word: str, analyses: Sequence[Analysis], sounds: Sequence[Sequence[str]]) -> str:
    written: dict[object, tuple[str, list[str]]] = {}
    objects = []
    for analysis in analyses:
        morphs, evidence = analysis.morphs, analysis._evidence
        if (known := written.get(morphs)) is None:
            fields = [f'{{"form": {quoted(f)}, "start": {a}, "end": {b}}}' for f, a, b in morphs]
            known = written[morphs] = ", ".join(fields), [quoted(morph[0]) for morph in morphs]
        template = _template(analysis.category, analysis.features, analysis.nodes, len(evidence))
        names = quoted(analysis.lemma), quoted(analysis.analysis)
        objects.append(template % (*names, known[0], *known[1], analysis.score, *evidence))
    phones = ", ".join([quoted(" ".join(phones)) for phones in sounds])
    return (
        f'{{"word": {quoted(word)}, "analyses": [{", ".join(objects)}], '
        f'"pronunciations": [{phones}]}}'
    )


@lru_cache(1 << 12)
def _template(category: str, features: tuple[str, ...], nodes: Nodes, score_count: int) -> str:
    """An analysis, with places for its names, its morphs, each leaf's form and its scores."""
    made: list[str] = []
    for name, children in reversed(nodes):
        below = [made.pop() for _ in range(children)] if children else ["%s"]
        made.append(f"[{', '.join([_literal(name), *below])}]")
    scores = ", ".join(f"{_literal(name)}: %s" for name in SCORES[:score_count])
    return (
        f'{{"lemma": %s, "analysis": %s, "morphs": [%s], "category": {_literal(category)}, '
        f'"features": [{", ".join(map(_literal, features))}], '
        f'"tree": {made[0]}, "score": %.4f, "scores": {{{scores}}}}}'
    )


def _literal(text: str) -> str:
    return quoted(text).replace("%", "%%")
