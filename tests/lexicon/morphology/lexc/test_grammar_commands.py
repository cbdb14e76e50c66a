"""`compile` and `generate` as a user runs them, and compiled models in the search."""

import pytest

from lattice.transcription import phone_line
from lexicon.model import Model
from lexicon.morphology.lexc.compiler import compile_grammar
from recognizer import Recognizer
from recognizer.text import Segmenter


def test_compile_then_generate(lexchart, samples, tmp_path):
    model = tmp_path / "turkish.model"
    done = lexchart(
        "compile", samples / "turkish.lexc", "--rules", samples / "turkish.twolc", "-o", model
    )
    assert (done.returncode, done.stdout) == (0, "")
    done = lexchart(
        "generate", "--model", model, input="\ufeffgöz+N+Pl+Acc\r\n\nev+V\nkitap+N+Sg+Loc"
    )
    assert done.stdout == "göz+N+Pl+Acc\tgözleri\nkitap+N+Sg+Loc\tkitapta\n"
    assert "line 3: no word for 'ev+V'" in done.stderr


def test_a_refused_grammar_leaves_no_model(lexchart, samples, tmp_path):
    (tmp_path / "x.foma").write_text("regex a -> b ;\nsubstitute symbol a for b\n")
    done = lexchart(
        "compile", samples / "spoken.lexc", "--rules", "x.foma", "-o", "m", cwd=tmp_path
    )
    assert done.returncode == 1
    assert (
        done.stderr
        == "lexchart: x.foma: line 2: the command `substitute symbol` is not supported\n"
    )
    assert not (tmp_path / "m").exists()


def test_a_source_is_never_overwritten(lexchart, tmp_path):
    (tmp_path / "x.lexc").write_text("LEXICON Root\na # ;")
    assert lexchart("compile", "x.lexc", "-o", "x.lexc", cwd=tmp_path).returncode == 1
    assert (tmp_path / "x.lexc").read_text() == "LEXICON Root\na # ;"


@pytest.mark.parametrize(
    ("files", "phones", "words"),
    [
        (["spoken.lexc", "spoken.foma"], "K AE T S F AA K S IH Z", "cat+N+Pl fox+N+Pl"),
        (["spoken.lexc", "spoken.foma"], "d ɔ ɡ z k æ t", "dog+N+Pl cat+N+Sg"),
        (["turkish.lexc", "turkish.twolc"], "k i t a p l a r e v d e", "kitaplar evde"),
    ],
)
def test_the_search_hears_a_grammar_s_words(samples, files, phones, words):
    model = Model("test", compile_grammar([samples / files[0]], [samples / files[1]], pytest.fail))
    assert Recognizer(model).decode(phone_line(phones)).text == words


def test_text_is_segmented_into_a_grammar_s_words(samples):
    parts = compile_grammar([samples / "turkish.lexc"], [samples / "turkish.twolc"], pytest.fail)
    assert Segmenter(Model("test", parts)).segment("Gözümüzdenköprüyü") == "Gözümüzden köprüyü"


def test_what_a_grammar_lacks_is_not_lost(samples):
    parts = compile_grammar([samples / "turkish.lexc"], [samples / "turkish.twolc"], pytest.fail)
    words = Segmenter(Model("test", parts)).segment("kitaplarımızxwqxwqokullardan").split()
    assert words == ["kitaplarımız", "xwqxwq", "okullardan"]
