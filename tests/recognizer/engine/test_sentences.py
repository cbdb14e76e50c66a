import pickle
import random

import numpy as np
import pytest

from lattice import Alphabet, make_edges, phone_line
from recognizer import LexchartError, Recognizer, SentenceGrammar, Settings

SAID = "he might even have been made amiable himself"
GRAMMAR = SentenceGrammar(
    "public <wish> = (he | she) {who} (might | may) [even] have been made <how> {how} [himself];"
    "<how> = amiable | admirable | a table; public <stop> = stop [it] | he might;"
)
LIGHTS = SentenceGrammar(
    "public <lights> = turn (on {1} | off {0}) [the] lights [and <lights>] | room 21 {21};"
)
LETTERS = ["<blank>", " ", *"abcdefghijklmnopqrstuvwxyz", *"TRONZмиряд.,-"]
PIECES = ["<blank>", "▁turn", "▁t", "urn", "▁on", "▁of", "f", "▁the", "▁light", "s", "▁cat", "a"]


def matrix(tokens, spoken):
    columns = [column for token in spoken for column in (tokens.index(token), 0)]
    return np.log(np.eye(len(tokens), dtype=np.float32)[columns] + 1e-6)


def texts(words):
    return " ".join(word.text for word in words)


def test_speech_gives_a_sentence_with_its_tags_and_times(hama, speech):
    heard = hama.decode(speech, grammar=GRAMMAR)
    sentence, free = heard.sentence, hama.decode(speech)
    assert (heard.text, sentence.text, sentence.rule) == (SAID, SAID, "wish")
    assert (sentence.tags, sentence.values) == (("who", "how"), ("he", "amiable"))
    assert sentence.confidence > 0.9 and free.sentence is None
    assert [w.start for w in heard.words] == pytest.approx([w.start for w in free.words], abs=0.1)
    assert [morph.form for morph in heard.words[-1].morphs] == [
        morph.form for morph in free.words[-1].morphs
    ]


def test_other_speech_is_rejected_though_it_begins_with_a_sentence(hama, speech):
    heard = hama.decode(speech, grammar=SentenceGrammar(["he might", "open the door"]))
    assert (heard.text, heard.words) == ("", [])
    assert heard.sentence.rejected and heard.sentence.tags == ()


@pytest.mark.parametrize("frames", [0, 10])
def test_silence_is_rejected(hama, speech, frames):
    assert hama.decode(speech[:frames], grammar=GRAMMAR).sentence.rejected


def test_the_threshold_decides_on_a_doubtful_sentence(typed):
    lattice, phrases = phone_line("T ER N AA N DH AH K AE T"), ["turn on the lights"]
    doubt = typed.decode(lattice, grammar=SentenceGrammar(phrases, 1)).sentence
    assert (doubt.rejected, doubt.nearest) == (True, phrases[0])
    lenient = SentenceGrammar(phrases, doubt.confidence * 0.99)
    assert typed.decode(lattice, grammar=lenient).text == phrases[0]


def test_half_a_sentence_is_never_given_out(typed):
    grammar = SentenceGrammar(["turn on the lights in the big bedroom upstairs"], 0)
    heard = typed.decode(phone_line("T ER N AA N"), grammar=grammar)
    assert heard.text in ("", grammar.text)


def test_a_weight_chooses_between_homophones(typed):
    for weights, word in (((9, 1), "night"), ((1, 9), "knight")):
        grammar = SentenceGrammar("public <a> = /{}/ night | /{}/ knight;".format(*weights))
        assert typed.decode(phone_line("N AY T"), grammar=grammar).text == word


@pytest.mark.parametrize(
    ("tokens", "spoken", "text"),
    [
        (LETTERS, "turn of the ligts and turn on lights", "turn off the lights and turn on lights"),
        (LETTERS, "Turn ON, the lights.", "turn on the lights"),
        (LETTERS, "turnon the-lights", "turn on the lights"),
        (LETTERS, "room twenty one", "room 21"),
        (LETTERS, "the cat sat on the mat", ""),
        (PIECES, ["▁t", "urn", "▁of", "f", "▁the", "▁light", "s"], "turn off the lights"),
        (PIECES, ["▁the", "▁cat", "▁on", "▁the", "▁cat"], ""),
    ],
)
def test_letters_and_pieces(typed, tokens, spoken, text):
    assert typed.decode(matrix(tokens, spoken), tokens, grammar=LIGHTS).text == text


def test_the_model_need_not_know_a_grammars_letters(typed):
    grammar = SentenceGrammar(["ряд", "Мир", "Café, olé?!"])
    assert typed.decode(matrix(LETTERS, "cafe ole"), LETTERS, grammar=grammar).text == "Café, olé?!"
    assert typed.decode(matrix(LETTERS, "мир"), LETTERS, grammar=grammar).text == "Мир"


@pytest.mark.parametrize("seed", range(3))
def test_a_stream_gives_each_sentence_at_its_end_however_it_is_cut(hama, speech, seed):
    stream, whole = hama.open_ctc(grammar=GRAMMAR), hama.decode(speech, grammar=GRAMMAR)
    for _ in range(2):
        cuts = sorted(random.Random(seed).choices(range(len(speech)), k=20))
        assert not any(stream.feed(chunk) for chunk in np.split(speech, cuts))
        assert texts(stream.partial()).startswith("he might even")
        assert texts(stream.flush()) == SAID
        assert stream.sentence.confidence == pytest.approx(whole.sentence.confidence)


def test_a_stream_changes_its_grammar_between_utterances(hama, speech):
    stream = hama.open_ctc()
    words = stream.feed(speech)
    assert texts(words + stream.use_grammar(SentenceGrammar(["open the door"]))) == SAID
    assert stream.feed(speech) + stream.use_grammar(GRAMMAR) == []
    assert stream.sentence.rejected
    words = stream.feed(speech) + stream.use_grammar(None)
    assert texts(words) == SAID and words[0].start > 2 * 0.02 * len(speech)
    assert texts(stream.feed(speech) + stream.finish()) == SAID and stream.sentence is None


def test_a_grammar_has_the_users_pronunciations_and_not_the_blocked_words():
    recognizer, lattice = Recognizer(), phone_line("K AO L SH AH V AO N")
    recognizer.add_word("Xqz", "SH AH V AO N")
    grammar = SentenceGrammar(["call Xqz", "call home"])
    stream = recognizer.open_edges(lattice.alphabet, grammar=grammar)
    stream.block("xqz")
    assert stream.feed(lattice.edges) + stream.finish() == []
    assert recognizer.decode(lattice, grammar=grammar).text == "call Xqz"


def test_names_and_digits_need_no_pronunciation(typed):
    grammar = SentenceGrammar(["call Zorblat on 21", "call Zorblat on 22"])
    lattice = phone_line("K AO L Z AO R B L AE T AA N T W EH N T IY T UW")
    assert typed.decode(lattice, grammar=grammar).text == "call Zorblat on 22"


def test_a_word_that_cannot_be_said_is_refused_by_line(hama):
    with pytest.raises(LexchartError, match=r"the grammar: line 2: '\?\?\?'"):
        hama.open_ctc(grammar=SentenceGrammar(["hello", "what ???"]))


def test_every_reading_is_a_sentence_and_a_rejection_has_none(hama, speech):
    settings = Settings(keep_lattice=True)
    readings = hama.decode(speech, grammar=GRAMMAR, settings=settings).nbest(20)
    assert readings[0].text == SAID and len(readings) > 2
    assert not any(GRAMMAR.match(reading.text).rejected for reading in readings)
    assert (
        hama.decode(speech, grammar=SentenceGrammar(["he might"]), settings=settings).nbest(5) == []
    )


def test_a_word_lattice_takes_no_grammar(typed):
    alphabet = Alphabet(("turn", "on"), "words")
    with pytest.raises(LexchartError, match="no word lattice"):
        typed.open_edges(alphabet, grammar=LIGHTS).feed(make_edges([(0, 1, "on")], alphabet))


def test_a_recognizer_and_its_results_pickle_with_the_users_words(speech):
    recognizer = Recognizer(profile="hama", settings=Settings(keep_lattice=True))
    recognizer.add_word("Amiabel", "EY M IY AH B AH L", "A")
    recognizer.boost("Amiabel", 10)
    recognizer.block("might")
    heard = recognizer.decode(speech)
    assert "Amiabel" in heard.text and "might" not in heard.text
    assert pickle.loads(pickle.dumps(recognizer)).decode(speech).words == heard.words
    for result in (heard, Recognizer(profile="hama", grammar=GRAMMAR).decode(speech)):
        pickled = pickle.dumps(result)
        copy = pickle.loads(pickled)
        assert len(pickled) < 50_000
        assert (copy.text, copy.sentence) == (result.text, result.sentence)
        assert [word.morphs for word in copy.words] == [word.morphs for word in result.words]
    assert pickle.loads(pickle.dumps(heard)).nbest(2) == heard.nbest(2)
