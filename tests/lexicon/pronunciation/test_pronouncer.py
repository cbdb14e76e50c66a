import itertools
import random

import pytest

from lattice.errors import LexchartError
from lexicon.build import Recipe, build_model, read_lexicon
from lexicon.pronunciation import Pronouncer, dictionary
from lexicon.pronunciation.dictionary import Dictionary, cmudict
from lexicon.pronunciation.graphones import align
from lexicon.pronunciation.pronouncer import guess_missing

# A made-up spelling with a digraph, a letter of two phones, and a letter that hangs on the next.
ONSETS = {"t": "t", "sch": "ʃ", "x": "k s", "m": "m", "l": "l", "c": None}
VOWELS = {"a": "a", "i": "i", "ou": "u", "ø": "ø"}
SYLLABLES = [
    (onset + vowel, f"{said or ('s' if vowel == 'i' else 'k')} {sound}")
    for onset, said in ONSETS.items()
    for vowel, sound in VOWELS.items()
]


def made_up(count):
    words = random.Random(1).sample(list(itertools.product(SYLLABLES, repeat=3)), count)
    return [("".join(s for s, _ in word), " ".join(p for _, p in word)) for word in words]


def model_of(rows, folder, name="own"):
    (folder / "list").write_text("".join(f"{w}\t{p}\n" for w, p in rows), encoding="utf-8")
    return build_model(read_lexicon(Recipe(pronunciations=[folder / "list"])), name)


def said(pronouncer, text, limit=4):
    return [" ".join(guess.phones) for guess in pronouncer.pronounce(text, limit)]


@pytest.fixture(scope="module")
def english():
    return Pronouncer()


def test_graphones_spell_each_word_and_say_its_phones():
    rows = [(word, tuple(phones.split())) for word, phones in made_up(300)]
    graphones, words = align(rows)
    for (word, phones), numbers in zip(rows, words, strict=True):
        assert "".join(graphones[n][0] for n in numbers) == word
        assert sum((graphones[n][1] for n in numbers), ()) == phones


def test_a_model_learns_the_spelling_of_its_own_list(tmp_path):
    rows = made_up(700)
    pronouncer = Pronouncer(model_of(rows[:600], tmp_path))
    assert [said(pronouncer, word)[0] for word, _ in rows[600:]] == [p for _, p in rows[600:]]
    assert pronouncer.pronounce(rows[0][0])[0].listed
    assert not pronouncer.pronounce(rows[-1][0])[0].listed
    with pytest.raises(LexchartError, match="lists no words for numbers"):
        pronouncer.pronounce("ta4")


def test_a_script_with_many_phones_to_a_letter(tmp_path):
    signs = {"山": "ʃ a n", "水": "ʃ w e i", "天": "t j ɛ n", "大": "t a", "一": "i"}
    words = list(itertools.permutations(signs, 3))
    rows = [("".join(word), " ".join(map(signs.get, word))) for word in words]
    assert said(Pronouncer(model_of(rows[1:], tmp_path)), rows[0][0])[0] == rows[0][1]


def test_what_is_learned_is_cached_under_the_lists_contents(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("LEXCHART_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(dictionary, "SHORT_LIST", 100)
    rows = made_up(200)
    changed = [(word, phones.replace("m", "n")) for word, phones in rows]
    for listed, phones, is_new in (
        (rows, "m a", True),
        (changed, "n a", True),
        (rows, "m a", False),
    ):
        assert said(Pronouncer(model_of(listed, tmp_path)), "ma")[0] == phones
        assert ("First use" in capsys.readouterr().err) == is_new


def test_a_few_english_words_borrow_cmudicts_spelling(tmp_path):
    pronouncer = Pronouncer(model_of([("on", "AA N"), ("off", "AO F")], tmp_path))
    assert said(pronouncer, "blick2")[0] == "B L IH K T UW"


def test_numbers_are_said_in_the_language_of_the_list(tmp_path):
    words = ["een", "twee", "drie", "vier", "vijf", "zes", "zeven", "acht", "negen", "twaalf"]
    pronouncer = Pronouncer(model_of([(word, " ".join(word)) for word in words], tmp_path))
    assert said(pronouncer, "12")[0] == "t w a a l f"


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("R2D2", "r. two d. two"),
        ("GPT-4", "g. p. t. four"),
        ("xkcd", "x. k. c. d."),
        ("GPUs", "g. p. u.'s"),
        ("A.B.Q.", "a. b. q."),
        ("WHO", "w. h. o."),
        ("ZORB", "zorb"),
        ("1984", "nineteen eighty four"),
        ("1990s", "nineteen nineties"),
        ("747", "seven forty seven"),
        ("007", "oh oh seven"),
        ("12,000", "twelve thousand"),
        ("0.25", "zero point two five"),
        ("23rd", "twenty third"),
        ("$5", "five dollars"),
        ("-5", "minus five"),
        ("C++", "c. plus plus"),
        ("Q&A", "q. and a."),
        ("getFileName", "get file name"),
        ("naïve", "naive"),
        ("Straße", "strasse"),
        ("don’t", "don't"),
    ],
)
def test_digits_initials_and_signs_are_spoken(english, written, spoken):
    ways = itertools.product(*(said(english, word) for word in spoken.split()))
    assert set(map(" ".join, ways)) & set(said(english, written))


def test_a_doubtful_word_has_more_guesses_than_a_plain_one(english):
    guesses = english.pronounce("Kubernetes")
    costs = [guess.cost for guess in guesses]
    assert len(guesses) > 1 and costs == sorted(costs) and costs[0] == 0 < costs[1]
    assert english.pronounce("Kubernetes", limit=1) == guesses[:1]
    assert said(english, "blick") == ["B L IH K"]


def test_any_text_is_pronounced_or_refused(english):
    generator, pronounced = random.Random(2), 0
    for _ in range(400):
        text = "".join(
            generator.choices("aAbXs'.,-$0179٣²é\u0301ßİ東 #th", k=generator.randint(0, 7))
        )
        try:
            guesses = english.pronounce(text)
        except LexchartError:
            continue
        pronounced += 1
        assert guesses[0].cost == 0 and all(guess.phones for guess in guesses)
    assert pronounced > 200


def test_missing_words_get_rows_with_probabilities():
    rows = guess_missing(["kubernetes", "東", "..."], cmudict())
    assert {row.word for row in rows} == {"kubernetes"}
    assert rows[0].probability == 1 > rows[1].probability
    assert guess_missing(["a"], Dictionary.of_list("other", rows)) == []


def test_the_command_prints_rows_and_goes_on_after_a_bad_word(lexchart):
    done = lexchart("pronounce", "--nbest", 1, input="Blick\n東京\n\nB12\n")
    assert done.stdout == "Blick\tB L IH K\nB12\tB IY T W EH L V\n"
    assert done.returncode == 1 and "line 2: '東京' cannot be pronounced" in done.stderr
