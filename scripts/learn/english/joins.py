"""Estimate what follows what, from the training words that CMUdict lacks.

Those are the words that the built route is for. Each is taken apart, step by step, until a stem
with a pronunciation is left. A word counts for more the commoner it is, but not in proportion:
the next unlisted word is likely to be a new one.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from wordfreq import word_frequency

from lexicon.morphology.morph import END, Joins, ListedMorph, any_stem
from lexicon.networks.trees import ROOT
from scripts.learn.english.sources import MAJOR_CLASSES, Sources, Step

Counts = dict[str, dict[str, float]]

UNSEEN_FREQUENCY = 1e-9
# A class such as V.ize is smoothed with this many words' worth of its parent, V.
SMOOTHING = 60.0
# Rarer joins would add entries to every sub-lexicon and almost never win.
MAX_COST = 7.5
MAX_ROOT_COST = 9.0
# The share of such words that sound as their parts would have it, and so can be heard by the
# built route: level 1 suffixes move the stress, and most compounds are as well written apart.
LEVEL_1_WEIGHT, COMPOUND_WEIGHT = 0.22, 0.02
# These are known from grammar: the sources list no possessives.
PLURAL_JOINS = {"N.plural": {END: 0.03, "-'": 3.5}, "N.irregular": {END: 0.2, "-'s.Pl": 1.7}}


def learn_joins(sources: Sources, morphs: Sequence[ListedMorph], listed: Collection[str]) -> Joins:
    splitter = _Splitter(sources, morphs, listed)
    counts: Counts = defaultdict(lambda: defaultdict(float))
    for word, splits in splitter.words():
        weight = math.sqrt(1 + word_frequency(word, "en") / UNSEEN_FREQUENCY) / len(splits)
        for split in splits:
            after, own = ROOT, weight * _audible_share(split)
            for morph in split:
                counts[after][morph.target] += own
                after = morph.continuation
            counts[after][END] += own
    _prefer_ize(counts)
    _add_possessives(counts, sources)
    classes = {morph.continuation for morph in morphs} - {END, *PLURAL_JOINS}
    affixes = {morph.name: morph for morph in morphs if morph.form and not morph.is_stem}
    joins = {after: _costs(after, counts, affixes) for after in sorted(classes)}
    unlisted = _unlisted_cost(sources, splitter, listed)
    root = _normalized(counts[ROOT], MAX_ROOT_COST)
    return {ROOT: {name: cost + unlisted for name, cost in root.items()}} | joins | PLURAL_JOINS


def _audible_share(split: Sequence[ListedMorph]) -> float:
    if sum(morph.is_stem for morph in split) > 1:
        return COMPOUND_WEIGHT
    return LEVEL_1_WEIGHT if any(m.level == 1 and m.kind == "suffix" for m in split) else 1.0


def _prefer_ize(counts: Counts) -> None:
    """CMUdict is American. That leaves it lacking many words in -ise, but it should write -ize."""
    for row in counts.values():
        for ize, ise in ("-ize.NV", "-ise.NV"), ("-ize.AV", "-ise.AV"):
            if total := row.get(ize, 0) + row.get(ise, 0):
                row[ize], row[ise] = 0.8 * total, 0.2 * total


def _costs(after: str, counts: Counts, affixes: dict[str, ListedMorph]) -> dict[str, float]:
    if after in affixes:
        prefix = affixes[after]
        return _normalized(Counter({any_stem(prefix.takes): 1.0}) + Counter(counts[after]), 4)
    word_class = after.partition(".")[0]
    parent: dict[str, float] = defaultdict(float, {END: 1.0})
    for name, row in counts.items():
        if name.partition(".")[0] == word_class and name not in PLURAL_JOINS:
            for target, count in row.items():
                parent[target] += count
    total = sum(parent.values())
    own = counts[after]
    mixed = {
        name: own[name] + SMOOTHING * count / total
        for name, count in parent.items()
        # A word may change its class before a level 2 suffix (to greek), not before level 1.
        if name not in affixes
        or affixes[name].level > 1
        or word_class in (affixes[name].takes, "Name")
    }
    costs = _normalized(mixed, math.inf)
    # Inflections always stay, since paradigms are read off the joins; so do noun compounds.
    inflections = {
        n for n, a in affixes.items() if a.kind == "inflection" and a.takes == word_class
    }
    kept = {END, *([any_stem("N")] if word_class == "N" else [])} | (
        set() if after in ("V.ed", "V.ing") else inflections
    )
    return {name: cost for name, cost in costs.items() if cost <= MAX_COST or name in kept}


def _normalized(counts: Mapping[str, float], max_cost: float) -> dict[str, float]:
    total = sum(counts.values())
    costs = sorted((math.log(total / count), name) for name, count in counts.items() if count)
    return {name: cost for cost, name in costs if cost <= max_cost}


def _add_possessives(counts: Counts, sources: Sources) -> None:
    """Possessives stand to plurals as they do in running text."""
    tokens = sources.tokens
    owners = Counter(a.word_class for a, b in pairwise(tokens) if b.tag == "POS")
    plurals = Counter(token.word_class for token in tokens if token.tag in ("NNS", "NNPS"))
    for row in list(counts.values()):
        if plural := row.get("-s.Pl"):
            row["-'s"] = plural * owners["N"] / plurals["N"]
    # Nor do the sources inflect names, so their plurals are scaled to the nouns'.
    names = plurals["Name"] / plurals["N"] * sum(row.get("-s.Pl", 0) for row in counts.values())
    counts["Name"]["-s.Name"] = names
    counts["Name"]["-'s.Name"] = names * owners["Name"] / plurals["Name"]
    counts[ROOT][any_stem("Name")] += names + counts["Name"]["-'s.Name"]


def _unlisted_cost(sources: Sources, splitter: "_Splitter", listed: Collection[str]) -> float:
    """-ln P that a word of running text is unlisted, and can be built."""
    words = [token for token in sources.tokens if token.form.isalpha()]
    built = sum(
        bool(splitter.split(token.form, token.word_class))
        or (token.lemma in listed and token.form.startswith(token.lemma[:-1]))
        for token in words
        if token.form not in listed
    )
    return math.log(len(words) / built)


class _Splitter:
    def __init__(
        self, sources: Sources, morphs: Sequence[ListedMorph], listed: Collection[str]
    ) -> None:
        self._listed = listed
        self._segmented = sources.segmented
        self._stems: dict[str, list[ListedMorph]] = defaultdict(list)
        self._affixes: dict[tuple[str, str], list[ListedMorph]] = defaultdict(list)
        for morph in morphs:
            if morph.category in (*MAJOR_CLASSES, "Name") and morph.form in listed:
                self._stems[morph.form].append(morph)
            elif not morph.is_stem:
                self._affixes[morph.form, morph.kind].append(morph)
        self._steps: dict[str, dict[str, Step]] = defaultdict(dict)
        for step in sources.derivations + sources.inflections:
            if (step.affix, step.kind) in self._affixes and step.base != step.word:
                self._steps[step.word].setdefault(step.word_class, step)
        # The segmented list is a sample; its compounds stand for those that it leaves out.
        sampled = sum(word in self._segmented for word in self._steps)
        self._compound_weight = round(len(self._steps) / sampled)

    def words(self) -> Iterator[tuple[str, list[list[ListedMorph]]]]:
        """Each unlisted word that can be built, with its morphs under each of its classes."""
        for word, steps in self._steps.items():
            splits = [] if word in self._listed else [self.split(word, c) for c in steps]
            if found := [split for split in splits if split]:
                yield word, found
        for word, forms in self._segmented.items():
            if word not in self._listed and word not in self._steps and self._is_compound(forms):
                split = [self._stem(form, "N") for form in forms]
                yield from [(word, [split])] * self._compound_weight

    def split(self, word: str, word_class: str, depth: int = 0) -> list[ListedMorph]:
        if depth and word in self._stems:
            return [self._stem(word, word_class)]
        steps = self._steps.get(word)
        if not steps or depth > 3:
            return []
        step = steps.get(word_class) or next(iter(steps.values()))
        base = self.split(step.base, step.base_class, depth + 1)
        affix = max(
            self._affixes[step.affix, step.kind],
            key=lambda affix: (affix.takes == step.base_class, affix.gives == step.word_class),
        )
        if not base or (step.kind != "prefix" and base[-1].continuation == END):
            return []
        return [affix, *base] if step.kind == "prefix" else [*base, affix]

    def _stem(self, form: str, word_class: str) -> ListedMorph:
        return max(self._stems[form], key=lambda stem: (stem.category == word_class, stem.share))

    def _is_compound(self, forms: Sequence[str]) -> bool:
        is_affix = (forms[0], "prefix") in self._affixes or (forms[-1], "suffix") in self._affixes
        is_free = all(len(form) > 2 and form in self._stems for form in forms)
        return len(forms) == 2 and is_free and not is_affix and forms[-1] not in ("ing", "est")
