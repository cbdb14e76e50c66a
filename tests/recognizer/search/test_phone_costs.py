import pytest

from lattice.phones import ARPABET
from lexicon.networks.network import RESERVED_SYMBOLS
from recognizer.search.phone_costs import missing_phones, phone_costs

PHONES = ("AH", "IY", "EH", "AA", "T", "D", "K", "M")


@pytest.mark.parametrize("written", [str, ARPABET.get], ids=["arpabet", "ipa"])
def test_costs_follow_what_speech_does_in_any_notation(written):
    symbols = (*RESERVED_SYMBOLS, *map(written, PHONES))

    def cost(token, phone):
        return phone_costs(token, symbols)[0][symbols.index(written(phone))]

    assert cost("t", "T") == 0 < cost("t", "D") < cost("t", "M")
    assert cost("i", "AH") < cost("i", "EH") < cost("i", "AA") < cost("k", "M")
    missing = dict(zip(symbols, missing_phones(symbols), strict=True))
    assert missing[written("AH")] == missing[written("T")] < missing[written("M")]
