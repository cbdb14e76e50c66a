"""The analyzer: a word in, its ranked analyses out, with any kind of model."""

import math
import threading
from collections.abc import Collection
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from lattice.errors import LexchartError
from lexicon.model import Model, load_model
from lexicon.morphology import Morphology, has_morphology, has_ranking, morphology_of
from lexicon.morphology.keys import code_points
from lexicon.morphology.learned.changes import change_between
from lexicon.morphology.learned.knowledge import SCORES, Knowledge
from lexicon.morphology.learned.rows import fold
from lexicon.morphology.morph import MAX_LETTERS, NAME
from recognizer.analysis.everyday import listed_analyses
from recognizer.analysis.margins import (
    NOUN_ENDING,
    POSSESSIVE,
    padded,
    possessive_ending,
    possessives,
)
from recognizer.analysis.ranking import Ranked, new_ranked, rank, rank_path
from recognizer.analysis.readings import Readings, candidates_of
from recognizer.analysis.results import Analysis, Morph, Origin, flat_tree
from recognizer.analysis.workspace import Workspace, capitals_in, new_workspace

PARTS = ("pcfg", "activation", "boundaries")
_CACHED_WORDS = 1 << 12
_SHORT_STEM = 3  # names have so few letters of a common word by chance


class _Scratch(NamedTuple):
    """What each thread has to itself."""

    knowledge: Knowledge
    work: Workspace
    ranked: Ranked


class Analyzer:
    """Divides words into morphs. Threads may share one.

    Args:
        model: A built-in language, the path of a model with a morphology, or an open one.
        without: Parts of the ranking to switch off: ``"pcfg"``, ``"activation"``, ``"boundaries"``.
    """

    def __init__(self, model: Model | str = "en", without: Collection[str] = ()) -> None:
        without = [without] if isinstance(without, str) else without
        if unknown := sorted(set(without).difference(PARTS)):
            raise LexchartError(f"{unknown[0]!r} cannot be switched off; use {', '.join(PARTS)}")
        self._model = model if isinstance(model, Model) else load_model(model)
        self._without = {*without, *["ungrammatical"] * ("pcfg" in without)}
        self._ranks = has_ranking(self._model)
        self._local = threading.local()
        self._cached = lru_cache(_CACHED_WORDS)(self._analyze)
        self._sounds = lru_cache(_CACHED_WORDS)(self._pronounce)

    def __reduce__(self) -> tuple[object, ...]:
        return Analyzer, (self._model, self._without.intersection(PARTS))

    def analyze(self, word: str, limit: int | None = None) -> list[Analysis]:
        """The analyses of `word`, best first: up to `limit`, or else all that are plausible.

        Only a compiled grammar can give none. A word of over 256 letters is left in one piece, as
        is any word under a model that knows no morphs.
        """
        if not isinstance(word, str):
            raise LexchartError(f"a word comes as one str, not as {type(word).__name__}")
        if limit is not None and limit < 1:
            raise LexchartError(f"limit must be at least 1, not {limit}")
        analyze = self._cached if len(word) <= MAX_LETTERS else self._analyze
        return analyze(word, limit is not None and limit > 1)[:limit]

    def pronounce(self, analysis: Analysis) -> list[tuple[str, ...]]:
        """Pronunciations put together from the morphs; none if one of them has none."""
        if not isinstance(analysis, Analysis):
            raise LexchartError("pronounce takes an analysis: give it analyze(word)[0]")
        if not (analysis.morphs and has_morphology(self._model)):
            return []
        return list(self._sounds(analysis.spoken))

    def _pronounce(self, forms: tuple[str, ...]) -> list[tuple[str, ...]]:
        return self._morphology.pronounce_morphs(list(map(fold, forms)))

    def _analyze(self, word: str, every: bool) -> list[Analysis]:
        if not word:
            return []
        if self._ranks and len(word) <= MAX_LETTERS:
            return self._analyze_within_margins(word, every)
        if has_morphology(self._model) and not self._ranks:
            return self._parse(word)
        return [Analysis(0.0, (Morph(word, 0, len(word)),), "", (), flat_tree("", 1), ())]

    def _analyze_within_margins(self, word: str, every: bool) -> list[Analysis]:
        if (core := word.strip()) and core != word:
            return [padded(analysis, word) for analysis in self._cached(core, every)]
        ending = possessive_ending(fold(word))
        if ending and self._readings.marks(NOUN_ENDING, ending, POSSESSIVE):
            bases = self._analyze_word(word[: -len(ending)], every)
            if bases[0].category == NAME or not self._morphology.look_up(fold(word)):
                origin = Origin(word, self._morphology)
                return possessives(bases, origin, ending) or self._analyze_word(word, every)
        return self._analyze_word(word, every)

    def _analyze_word(self, word: str, every: bool) -> list[Analysis]:
        folded, morphology = fold(word), self._morphology
        readings = morphology.look_up(folded)
        names = morphology.look_up(folded.capitalize()) if word[0].isupper() else []
        if names:
            readings = [name._replace(lemma=word[: len(name.lemma)]) for name in names] + [
                each for each in readings if each.category != NAME
            ]
        origin = Origin(word if names or not readings else folded, morphology)
        if readings:
            judge, guess = partial(self._judge_morphs, origin), partial(self._guess, origin, every)
            return listed_analyses(origin, readings, judge, guess, every)
        if word.istitle():
            lowered = self._guess(Origin(folded, morphology), every)
            if self._is_built_on_common_word(lowered[0]):
                return lowered
        return self._guess(origin, every)

    def _is_built_on_common_word(self, analysis: Analysis) -> bool:
        """Then it is no name, and a capital says nothing."""
        stem = max((morph.form for morph in analysis.morphs), key=len)
        look_up = self._morphology.look_up
        return len(stem) > _SHORT_STEM and bool(look_up(stem)) and not look_up(stem.capitalize())

    def _guess(self, origin: Origin, every: bool) -> list[Analysis]:
        _, work, ranked = self._scratch()
        rank(work, ranked, code_points(fold(origin.word)), capitals_in(origin.word))
        return self._readings.analyses(origin, candidates_of(ranked), every)

    def _judge_morphs(self, origin: Origin, morphs: tuple[Morph, ...]) -> list[Analysis]:
        knowledge, work, ranked = self._scratch()
        word = fold(origin.word)
        path: list[int] = []
        for form, start, end in morphs:
            path += end, knowledge.numbers.get(change_between(word[start:end], fold(form)), 0)
        rank_path(work, ranked, code_points(word), np.array(path, np.int32))
        return self._readings.analyses(origin, candidates_of(ranked), True)

    @cached_property
    def _morphology(self) -> Morphology:
        return morphology_of(self._model)

    @cached_property
    def _readings(self) -> Readings:
        return self._model.view("analyzer", Readings)

    def _scratch(self) -> _Scratch:
        if not hasattr(self._local, "scratch"):
            knowledge = self._model.view("analyzer", Knowledge)
            work = new_workspace(knowledge)
            work.use_classifier = "boundaries" not in self._without
            weights = [0.0 if name in self._without else knowledge.ranking[name] for name in SCORES]
            self._local.scratch = _Scratch(
                knowledge, work, new_ranked(weights, knowledge.rare_morph)
            )
        scratch: _Scratch = self._local.scratch
        return scratch

    def _parse(self, word: str) -> list[Analysis]:
        """A hand-written grammar's own weights are all the ranking that it has."""
        parses, found = self._morphology.parse(word), []
        least = min((parse.weight for parse in parses), default=0.0)
        total = sum(math.exp(least - parse.weight) for parse in parses)
        for parse in parses:
            score, nodes = (
                least - parse.weight - math.log(total),
                flat_tree(parse.category, len(parse.morphs)),
            )
            made = Analysis(
                score, parse.morphs, parse.category, parse.features, nodes, (-parse.weight,)
            )
            made._lemma, made._analysis = parse.lemma, parse.analysis
            found.append(made)
        return found
