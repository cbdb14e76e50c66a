import pytest

from lattice import LexchartError
from lattice.phones import ARPABET, phone_distance
from lattice.transcription import broad_phones, phone_line

CMU = list(ARPABET)[:39]


def test_distances_are_symmetric_and_zero_only_for_the_same_phone():
    for one in CMU:
        for other in CMU:
            distance = phone_distance(one, other)
            assert 0 <= distance == phone_distance(other, one) <= 1
            assert (distance == 0) == (one == other)


@pytest.mark.parametrize(
    "pair", ["AH0 ə", "AH1 ʌ", "IY iː", "CH t͡ʃ", "R r", "G g", "ER ɚ", "K kʰ", "OW əʊ", "AY aɪ̯"]
)
def test_one_phone_in_two_notations(pair):
    assert phone_distance(*pair.split()) == 0


@pytest.mark.parametrize("row", ["B P S", "M N K", "IY IH AA", "S SH M", "T ɾ L", "ER R K"])
def test_similar_phones_are_nearer(row):
    phone, near, far = row.split()
    assert phone_distance(phone, near) < phone_distance(phone, far)


@pytest.mark.parametrize("token", ["<unk>", "SIL", "ː", "\u0303", ",", "不", ""])
def test_other_tokens_are_no_sounds(token):
    assert phone_distance(token, "AA") is None


@pytest.mark.parametrize(
    ("line", "readings"),
    [
        ("DH AH0 | K AE1 T", {"DH AH0 <wb> K AE1 T"}),
        ("sil k ae t", {"K AE T"}),
        ("k ˈæ t", {"k æ t"}),
        ("h a ɪ", {"h a ɪ", "h aɪ"}),
        ("t͡ʃ iː z", {"t͡ʃ iː z"}),
        ("/ðə ˈkæt/", {"ð ə <wb> k æ t"}),
        ("w ɔ ɾ ɚ", {"w ɔ ɾ ɚ", "w ɔ t ɚ", "w ɔ d ɚ"}),
        ("ʔ æ t", {"ʔ æ t", "t æ t", "æ t"}),
        ("æ p l\u0329", {"æ p l\u0329", "æ p ə l"}),
        ("h# kcl k ae tcl t", {"K AE T"}),
        ("", {""}),
    ],
)
def test_phone_lines(paths, line, readings):
    assert set(paths(phone_line(line))) == readings


@pytest.mark.parametrize("line", ["t ʃ a ɪ l d", "/ˈtʃaɪld/", "tʃ aɪ | l d"])
def test_a_pronunciation_has_each_phone_once(line):
    assert broad_phones(line) == ["tʃ", "aɪ", "l", "d"]


def test_a_mistyped_phone_is_named():
    with pytest.raises(LexchartError, match="'AEX' is neither"):
        phone_line("K AEX T")


@pytest.mark.parametrize("line", ["DH AH0 | K AE1 T", "ð ə t͡ʃ ˈiː z"])
def test_mutated_lines(survives_mutation, line):
    assert survives_mutation(line.encode(), lambda data: phone_line(data.decode(errors="ignore")))
