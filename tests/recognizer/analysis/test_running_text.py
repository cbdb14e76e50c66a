"""Everyday words: their lemmas, morphs and classes, and the way back through `generate`."""

import json
import pickle

import pytest
from wordfreq import top_n_list

from lexicon.model import load_model
from lexicon.morphology import morphology_of
from recognizer import Analyzer

ANALYZERS = {language: Analyzer(language) for language in ("en", "nl")}

# Each case is `word morphs analysis`.
ANALYSES = {
    "en: history is no division": "corner corner corner+N+Sg, month month month+N+Sg, "
    "letters letter+s letter+N+Pl, summers summer+s summer+N+Pl",
    "en: a felt division stays": "easily easy+ly easily+Adv, "
    "birthdays birth+day+s birthday+N+Pl, applications apply+ation+s application+N+Pl",
    "en: function words": "or or or+Conj, him him him+Pron, those those those+Det, "
    "could could could+Aux, with with with+Prep",
    "en: contractions": "she's she+be she+Pron+Be+3Sg, won't will+n't will+Aux+Neg, "
    "hasn’t have+n't have+V+3Sg+Neg, we'll we+will we+Pron+Will, let's let+us let+V+Inf+Us",
    "en: irregular forms": "took take take+V+Past, women woman woman+N+Pl",
    "en: capitals": "Swimming swim+ing swim+V+PresPart, HOUSES house+s house+N+Pl, "
    "Unfoxlikeness un+fox+like+ness unfoxlikeness+N+Sg, Jumpiest jump+y+est jumpy+A+Sup",
    "en: names": "Paul Paul Paul+Name, Paul's Paul+'s Paul+Name+Poss, Johnson Johnson Johnson+Name",
    "en: variants": "labelled label+ed label+V+Past+Var",
    "en: unlisted": "zorbed zorb+ed zorb+V+Past",
    "nl: verbs have their infinitive": "liep loop lopen+V+Past+Sg, "
    "wordt word+t worden+V+Pres+3Sg, willen wil+en willen+V+Pres+Pl",
    "nl: particles": "opgeruimd op+ge+ruim+d opruimen+V+PastPart, "
    "meeliep mee+loop meelopen+V+Past+Sg",
    "nl: further endings": "zingende zing+end+e zingen+V+PresPart+Infl, "
    "boompjes boom+je+s boom+N+Dim+Pl",
    "nl: a compound inflects as its head": "fietsenkelders fiets+en+kelder+s fietsenkelder+N+Pl",
}

GENERATED = {
    "en: a rare sense has no say": "ban+N+Pl bans, die+V+PresPart dying, fry+N+Pl fries fry",
    "en: a plural in form": "series+N+Pl series, species+N+Pl species",
    "en: long adjectives": "wonderful+A+Comp, zorbiferous+A+Sup, narrow+A+Comp narrower",
    "en: the head decides": "doorwoman+N+Pl doorwomen, Militiaman+N+Pl Militiamen",
    "en: variants": "label+V+Past labeled, label+V+Past+Var labelled, walk+V+Past+Var",
    "nl: an infinitive": "lopen+V+Inf lopen, geven+V+Past+Pl gaven, loop+V+Inf lopen",
    "nl: an unlisted one": "zorpen+V+Pres+3Sg zorpt, zorpen+V+PastPart gezorpt",
    "nl: with a particle": "afwassen+V+PastPart afgewassen, op+bel+V+PastPart opgebeld",
    "nl: an irregular present": "kunnen+V+Pres+Pl kunnen, zijn+V+Pres+3Sg is",
}


def cases(table):
    return [(kind[:2], *case.split()) for kind, row in table.items() for case in row.split(",")]


@pytest.mark.parametrize(("language", "word", "morphs", "analysis"), cases(ANALYSES))
def test_the_first_analysis(language, word, morphs, analysis):
    best = ANALYZERS[language].analyze(word)[0]
    assert ("+".join(morph.form for morph in best.morphs), best.analysis) == (morphs, analysis)
    assert best.lemma == analysis.partition("+")[0]
    words = morphology_of(load_model(language)).generate(analysis)
    assert word.lower().replace("’", "'") in map(str.lower, words)


@pytest.mark.parametrize("case", cases(GENERATED), ids=str)
def test_generation(case):
    language, analysis, *words = case
    assert morphology_of(load_model(language)).generate(analysis) == words


@pytest.mark.parametrize("language", ANALYZERS)
def test_common_words_come_back_and_a_capital_changes_only_names(language):
    analyze, generate = ANALYZERS[language].analyze, morphology_of(load_model(language)).generate
    for word in filter(str.isalpha, top_n_list(language, 400)):
        for analysis in analyze(word):
            assert word in map(str.lower, generate(analysis.analysis))
        capital = analyze(word.capitalize())
        if len(word) > 3 and capital[0].category != "Name":
            assert [a.as_dict() for a in capital] == [a.as_dict() for a in analyze(word)]


def test_a_copy_keeps_its_lemma():
    best = ANALYZERS["en"].analyze("zorbing")[0]
    assert pickle.loads(pickle.dumps(best)).as_dict() == best.as_dict()


def test_the_command_takes_running_text(lexchart):
    text = "“Geese don't fly,” she said.\n"
    rows = lexchart("analyze", "--text", "--format", "lemmas", "--limit", "1", input=text).stdout
    assert [row.split("\t")[1] for row in rows.splitlines()] == ["goose", "do", "fly", "she", "say"]
    (best, *_) = json.loads(lexchart("analyze", "--format", "json", input="mice").stdout)[
        "analyses"
    ]
    assert (best["lemma"], best["analysis"]) == ("mouse", "mouse+N+Pl")
