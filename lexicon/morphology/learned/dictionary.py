"""What a language's morphology adds to counted morphs: their categories and their features."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lexicon.model.parts import Part
from lexicon.morphology.keys import Records, form_keys
from lexicon.morphology.learned.pcfg.categories import INFLECTION, LINK, Category, WordSyntax
from lexicon.morphology.learned.pcfg.pcfg import SMOOTHING, Leaves, Rule, build_pcfg, label
from lexicon.morphology.learned.rows import fold
from lexicon.morphology.morph import ListedMorph

AffixCounts = Mapping[str, Mapping[str, int]]  # by form, then by category

_HOMOGRAPH_SHARE = 0.1  # for a stem that is spelled like an irregular form: a saw


@dataclass(frozen=True)
class Dictionary:
    syntax: WordSyntax
    morphs: Sequence[ListedMorph]
    affix_counts: AffixCounts = field(default_factory=dict)

    def leaves(self, forms: Records) -> dict[Category, Leaves]:
        """Share out each form's count among its categories.

        A form that the morphology lacks has the open classes that its `classes` bits name, or all.
        """
        listed: dict[str, list[ListedMorph]] = {form: [] for form in self.affix_counts}
        for morph in self.morphs:
            if morph.form:
                listed.setdefault(fold(morph.form), []).append(morph)
        keys = form_keys(list(listed))
        rows = np.searchsorted(forms["key"], keys).clip(max=len(forms) - 1)
        counts = np.where(forms["key"][rows] == keys, forms["count"][rows], 0)
        found: dict[Category, dict[int, float]] = defaultdict(dict)
        for form, key, count in zip(listed, keys.tolist(), counts.tolist(), strict=True):
            for category, share in self._share_out(form, listed[form], count):
                found[category][key] = found[category].get(key, 0.0) + share
        leaves = {
            category: Leaves(np.array(list(shares), np.uint32), np.array(list(shares.values())))
            for category, shares in found.items()
        }

        stems = keys[[any(morph.is_stem for morph in morphs) for morphs in listed.values()]]
        affix = np.isin(forms["key"], keys)
        others = forms[np.where(affix, forms["classes"] > 0, forms["count"] + forms["classes"] > 0)]
        others = others[~np.isin(others["key"], stems)]
        every = (1 << len(self.syntax.open_classes)) - 1
        bits = np.where(others["classes"] > 0, others["classes"], every).astype(np.uint8)
        own = np.where(np.isin(others["key"], keys), 0, others["count"])
        shares = (own + SMOOTHING) / np.bitwise_count(bits)
        for bit, name in enumerate(self.syntax.open_classes):
            has, known = bits & (1 << bit) > 0, leaves[Category(name)]
            leaves[Category(name)] = Leaves(
                np.concatenate([known.keys, others["key"][has]]),
                np.concatenate([known.counts, shares[has]]),
            )
        return leaves

    def grammar(self, forms: Records, rules: Mapping[Rule, float]) -> Part:
        """The PCFG. Every listed stem counts as a word too, so minor classes get their share."""
        counts = defaultdict(float, rules)
        for morph in self.morphs:
            if morph.is_stem:
                counts["", morph.category, ""] += SMOOTHING * morph.share
                counts[morph.category, "", ""] += SMOOTHING * morph.share
        pcfg = build_pcfg(self.syntax, self.leaves(forms), counts)
        return Part(pcfg.meta | self._features(), pcfg.arrays)

    def _share_out(
        self, form: str, morphs: list[ListedMorph], count: int
    ) -> list[tuple[Category, float]]:
        affixes = {_category(morph) for morph in morphs if not morph.is_stem}
        # Derivations filed under an inflection's own form and category are that inflection.
        endings = {category.name for category in affixes if category.role == INFLECTION}
        given = {c: n for c, n in self.affix_counts.get(form, {}).items() if c not in endings}
        shares = [(Category(name), float(uses)) for name, uses in given.items()]
        left = max(count - sum(given.values()), 0) + SMOOTHING
        if affixes := affixes.difference(map(Category, given)):
            shares += [(category, left / len(affixes)) for category in affixes]
            left = SMOOTHING + left / 100
        irregular = any(morph.kind == "irregular" and morph.stem != form for morph in morphs)
        for stem in morphs:
            if stem.is_stem:
                doubt = _HOMOGRAPH_SHARE if irregular and stem.kind == "stem" else 1
                shares.append((_category(stem), left * stem.share * doubt))
        return shares

    def _features(self) -> dict[str, Any]:
        """By category and form: the alternative features, each with the stem that it implies."""
        regular = {(morph.form, morph.category) for morph in self.morphs if morph.kind == "stem"}
        features: dict[str, dict[str, list[list[str]]]] = defaultdict(dict)
        for morph in self.morphs:
            known = features[label(_category(morph))].setdefault(morph.form, [])
            known += [
                [morph.stem, tags] for tags in morph.features if [morph.stem, tags] not in known
            ]
            if morph.kind == "irregular" and (morph.form, morph.category) in regular:
                # An empty pair stands for the form as a stem of its own.
                known.insert(0 if morph.stem == morph.form else len(known), ["", ""])
        return {
            "features": {
                name: {form: known for form, known in forms.items() if known}
                for name, forms in features.items()
            }
        }


def _category(morph: ListedMorph) -> Category:
    if morph.kind in (INFLECTION, LINK):
        return Category(morph.category, morph.kind)
    return Category(morph.category, INFLECTION if morph.kind == "prefix" and morph.features else "")
