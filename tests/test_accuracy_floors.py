"""Floors under the figures of docs/benchmarks.md. Each leaves room for a few words, and no more.

The floors for English text are beside the tests of `recognizer.text`.
"""

import zlib
from collections import Counter
from functools import partial

import numpy as np
import pytest

from lattice import phone_line, read_inputs
from lexicon.installed import pocketsphinx_file
from lexicon.model import load_model
from lexicon.morphology.learned.rows import read_segmented
from lexicon.pronunciation.dictionary import Dictionary
from lexicon.pronunciation.pronouncer import guess_missing
from lexicon.readers.pronunciations import read_pronunciations
from recognizer import Analyzer, Recognizer, SentenceGrammar, learn_profile
from scripts.bench import boosts, commands, languages, letters
from scripts.bench.morphology import morpheme_f1
from scripts.bench.speech.bench import SETS, Bench, error_rate


@pytest.fixture(scope="module")
def speech(shared):
    return Bench(shared, "hama")


@pytest.fixture(scope="module")
def models(shared, tmp_path_factory):
    return languages.Bench(shared, tmp_path_factory.mktemp("models"), False)


@pytest.fixture(scope="module")
def cmudict():
    return read_pronunciations(pocketsphinx_file("cmudict-en-us.dict"))


def rows_of(path):
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()]


def percent(outcomes):
    return 100 * np.mean(list(outcomes))


def speech_errors(speech, profile):
    recognizer = Recognizer(profile=profile)
    texts = [recognizer.decode(r.matrix, speech.tokens).text for r in speech.recordings]
    return np.array([speech.error_rate(texts, [name]) for name in SETS])


@pytest.mark.parametrize(
    ("profile", "most"), [("hama", (7.9, 13.6, 26.3)), (None, (13.7, 19.0, 33.7))]
)
def test_phones(speech, profile, most):
    assert (speech_errors(speech, profile) <= most).all()


def test_a_profile_from_ten_minutes_without_transcripts(speech):
    archives = sorted((speech.folder / "train").glob("*.npz"))
    matrices = [matrix for archive in archives for matrix in np.load(archive).values()]
    profile = learn_profile(matrices[::9], speech.tokens)
    assert (speech_errors(speech, profile) <= (11.3, 16.8, 28.6)).all()


@pytest.mark.parametrize(("folder", "most"), [("word-lattices", 16.7), ("phone-lattices", 54.5)])
def test_lattices(speech, folder, most):
    said, recognizer = {r.name: r.text for r in speech.recordings}, Recognizer()
    paths = sorted((speech.folder / folder).glob("*.slf.gz"))
    lattices = [lattice for path in paths for lattice in read_inputs(path)]
    assert error_rate((said[x.name], recognizer.decode(x).text) for x in lattices) <= most


LETTER_ERRORS = (2.0, 4.3, 11.8, 0.4, 4.9, 2.6, 13.5, 22.0, 37.0, 12.5, 16.6, 33.3, 0, 0)


@pytest.mark.parametrize(("name", "most"), list(zip(letters.SETS, LETTER_ERRORS, strict=False)))
def test_letters_and_pieces(shared, name, most):
    data = letters.read_set(name)
    decode = partial(Recognizer().decode, tokens=data.tokens, frame_seconds=data.frame_seconds)
    assert data.error_rate([decode(matrix).text for matrix in data.matrices]) <= most


def test_a_profile_for_letters(shared):
    train, data = letters.read_set("train-easyocr-hard"), letters.read_set("easyocr-hard")
    recognizer = Recognizer(profile=learn_profile(train.matrices, train.tokens, train.transcripts))
    assert data.error_rate([recognizer.decode(matrix).text for matrix in data.matrices]) <= 6.5


def test_rare_words_boosted_by_spelling(speech):
    wanted = [Counter(filter(boosts.is_rare, r.text.split())) for r in speech.recordings]
    texts = boosts.heard(speech.recordings, sorted(set().union(*wanted)))
    found = [counts & Counter(text.split()) for counts, text in zip(wanted, texts, strict=True)]
    assert sum(map(Counter.total, found)) >= 0.8 * sum(map(Counter.total, wanted))


def test_commands_are_heard_and_other_speech_is_rejected(speech):
    grammar = SentenceGrammar.read(speech.folder / "commands" / "home.jsgf")
    judge = partial(commands.verdicts, Recognizer(profile="hama").decode, grammar)
    own, other = (commands.load(speech.folder / name) for name in ("commands", "arctic"))
    assert float(commands.exact(judge(own), own)) >= 92
    assert float(commands.rejected(judge(other))) >= 98


def test_novel_words_from_typed_phones(shared):
    decode, rows = Recognizer().decode, rows_of(shared / "morphology" / "novel-words.tsv")
    assert percent(decode(phone_line(phones)).text == word for word, phones in rows) >= 84.5


def test_ordinary_sentences_from_typed_phones(speech, cmudict):
    first, decode = {word: phones for word, phones, _ in reversed(cmudict)}, Recognizer().decode
    said = [r.text for r in speech.recordings if set(r.text.split()) <= first.keys()]
    typed = (" ".join(phone for word in text.split() for phone in first[word]) for text in said)
    heard = (decode(phone_line(phones)).text for phones in typed)
    assert error_rate(zip(said, heard, strict=True)) <= 2.2


def test_pronunciations_of_a_held_out_tenth(shared, cmudict):
    held = [row for row in cmudict if zlib.crc32(row.word.encode()) % 10 == 0]
    words, right = {row.word for row in held}, {row[:2] for row in held}
    rest = Dictionary.of_list("nine-tenths", [row for row in cmudict if row.word not in words])
    firsts = {row.word: row[:2] for row in reversed(list(guess_missing(sorted(words), rest)))}
    assert percent(firsts.get(word) in right for word in words) >= 73


@pytest.mark.parametrize(("language", "least"), [("ky", (88.3, 93.9)), ("cs", (77.4, 83.1))])
def test_models_from_text_without_and_with_a_morphology(models, language, least):
    _, *scores = models.scores(language, *(models.built(language, m) for m in (False, True)))
    assert (np.array(scores, float) >= least).all()


@pytest.mark.parametrize(
    ("language", "least"), [("de", 95.6), ("es", 96.8), ("fr", 96.6), ("nl", 96.4)]
)
def test_built_in_languages(models, language, least):
    assert float(models.scores(language, language)[1]) >= least


@pytest.mark.parametrize(("language", "least"), [("en", 98.1), ("nl", 93.4)])
def test_lemmas(shared, language, least):
    analyze, rows = (
        Analyzer(language).analyze,
        rows_of(shared / f"morphology/{language}-lemmas.tsv"),
    )
    assert percent(analyze(word)[0].lemma.lower() == lemma for word, lemma in rows) >= least


@pytest.mark.parametrize(("name", "least"), [("eng", 91.0), ("ces", 94.3), ("mon", 98.2)])
def test_morpheme_f1(models, name, least):
    folder = models.data / "morphology"
    if name == "eng":
        model = load_model("en")
    else:
        model = models.made(f"{name}.model", "train", folder / f"{name}.train.tsv")
    analyze, rows = Analyzer(model).analyze, read_segmented(folder / f"{name}.tsv")
    assert morpheme_f1(rows, [analyze(row.word)[0] for row in rows]) >= least
