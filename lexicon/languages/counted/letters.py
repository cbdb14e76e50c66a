"""The letter network of any language of wordfreq's: its words, compounds and a spelled route."""

import math
from functools import partial

from lexicon.installed import word_frequencies
from lexicon.model import Model
from lexicon.model.parts import Part

NEEDS = ("ngram",)

# Tuned on German, Spanish and French, and in nats where they are costs.
_RAREST = 2e-8  # below it, the list is mostly typos and words run together
_SPELLED_PRICE, _SPELLED_LETTER = 4.5, 0.1
_COMPOUND_PRICE, _ENDING_PRICE = 4.2, 0.0
_SHORT_LIST = 0.5  # a list that stops a nat sooner makes new words this much cheaper (hu, da, tr)
_DROPPED_ACCENTS, _OTHER_FORM = 3.0, 6.0
_SYLLABIC = ("ja", "ko", "zh")  # a word of one or two characters is no accident
_ENDINGS = (".com", ".org", ".net", ".eu")


def build(model: Model) -> Part:
    from lexicon.fitting.compounds import compound_sublexicons
    from lexicon.fitting.spelling import SpelledWords
    from lexicon.languages.counted.customs import CUSTOMS, Customs
    from lexicon.languages.counted.endings import ending_sublexicons
    from lexicon.languages.counted.ngram import classified
    from lexicon.languages.counted.words import (
        compound_members,
        other_spellings,
        word_entries,
        written_words,
    )
    from lexicon.networks.letters.assembly import Writing, assemble
    from lexicon.networks.letters.listed import with_accident_costs
    from lexicon.networks.letters.tuning import Tuning
    from lexicon.networks.trees import ROOT
    from lexicon.ngram.table import Ngrams

    language = model.name
    customs = CUSTOMS.get(language, Customs())
    words = written_words(word_frequencies(language, _RAREST), customs)
    stored = word_entries(words, language)
    if language not in _SYLLABIC:
        stored = with_accident_costs(stored)
    gain = _SHORT_LIST * math.log(min(words.values()) / _RAREST)
    built = ending_sublexicons(words, _ENDING_PRICE)
    if customs.links:
        spellings = partial(other_spellings, language=language)
        compounds = compound_sublexicons(
            words, compound_members(words, customs), _COMPOUND_PRICE - gain, spellings
        )
        built |= compounds | {ROOT: built[ROOT] + compounds[ROOT]}
    examples = [word for word in words if "'" not in word and "." not in word]
    spelled = SpelledWords(examples, examples[len(examples) // 2 :: 50])
    tuning = Tuning(blend=0.05, built_cost=0.0, other_form=_OTHER_FORM)
    endings = *_ENDINGS, *customs.endings
    typography = customs.typography._replace(compounds=bool(customs.links))
    writing = Writing(customs.numbers, endings, tuning, typography, _DROPPED_ACCENTS)
    spelling = spelled.spelling(_SPELLED_PRICE - gain, _SPELLED_LETTER)
    ngrams = model.view("ngram", Ngrams)
    built = {name: list(classified(group, language, ngrams)) for name, group in built.items()}
    return assemble(classified(stored, language, ngrams), ngrams, built, writing, spelling)
