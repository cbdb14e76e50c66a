"""How each language is written, where its word list does not show it."""

from collections.abc import Mapping
from typing import NamedTuple

from lexicon.networks.letters.numbers import NumberStyle
from lexicon.networks.letters.typography import Typography


class Customs(NamedTuple):
    typography: Typography = Typography()
    numbers: NumberStyle = NumberStyle()
    links: tuple[str, ...] = ()
    """If compounds are written as one word, the letters that may stand between their members."""
    paradigms: tuple[tuple[str, ...], ...] = ()
    """Sets of endings. A word whose stem takes all of one set is no noun."""
    endings: tuple[str, ...] = ()
    """Those that a name takes after a mark."""
    apart: str = ""
    """Phrases that are miswritten as one word often enough to be listed. Model-labelled."""
    elisions: Mapping[str, float] = {}
    """wordfreq counts l' as l. For each such word, the share of its count that is elided."""


def _elided(words: str, **shares: float) -> dict[str, float]:
    return dict.fromkeys(words.split(), 0.98) | shares


def _harmonized(suffixes: str) -> tuple[str, ...]:
    """Turkish suffixes after an apostrophe, with each vowel that harmony may give them."""
    vowels = zip("aeae", "ıiuü", strict=True)
    forms = (suffixes.replace("A", low).replace("I", high).split() for low, high in vowels)
    return tuple(sorted({f"'{form}" for each in forms for form in each}))


def _numbers(suffixes: str) -> NumberStyle:
    return NumberStyle(".", ",.", dict.fromkeys(suffixes.split(), 3.0))


_LOW_AND_HIGH = Typography(opening="„‚»", closing="“‘«")  # „so“ and »so«
_LOW_AND_OUTWARD = Typography(opening="„‚", closing="“‘")  # „so“ and «so»
_LOW_AND_RIGHT = Typography(opening="„‚»", closing="«")  # „so” and »so«
_ALIKE = Typography(paired="”»")  # ”so” and »so»
_ELIDING = Typography(elides=True)

CUSTOMS = {
    "bg": Customs(_LOW_AND_OUTWARD),
    "ca": Customs(_ELIDING, elisions=_elided("l d s m n t")),
    "cs": Customs(_LOW_AND_HIGH),
    "da": Customs(_LOW_AND_HIGH, links=("", "s", "e")),
    "de": Customs(
        _LOW_AND_HIGH._replace(standing="%"),
        _numbers("er ern"),
        links=("", "s", "n", "en", "es"),
        paradigms=(("", "e", "en", "er", "es", "em"), ("t", "te", "en")),
        apart="ansich aufeinmal aufjedenfall aufjeden aufkeinenfall darüberhinaus desöfteren "
        "desweiteren garkein garkeine garnicht garnichts immernoch immerwieder jedesmal "
        "nichteinmal nichtmal nichtmehr nocheinmal nochnicht nunmal nurnoch schonwieder "
        "soviele vorallem wiedermal wieviel wieviele zuende zumbeispiel zuviel zuviele zuwenig",
    ),
    "es": Customs(
        Typography(standing="%"),
        NumberStyle(suffixes={"º": 3.0, "ª": 3.0}),
        apart="almenos alomejor apartir apesar asique atraves através aveces deacuerdo "
        "denuevo derrepente enmedio enserio findesemana osea porfavor porfin sinembargo sobretodo "
        "talvez",
    ),
    "fi": Customs(_ALIKE, links=("", "n")),
    "fr": Customs(
        Typography(standing="«»;:!?%", elides=True),
        _numbers("e 1er 1re 1ère ème"),
        apart="biensur biensûr deplus desfois enfait parceque parcontre quelquechose quelquepart",
        elisions=_elided("l d c j n s m qu", t=0.7),
    ),
    "hu": Customs(_LOW_AND_RIGHT, links=("",)),
    "is": Customs(_LOW_AND_OUTWARD, links=("", "s", "a", "ar")),
    "it": Customs(_ELIDING, elisions=_elided("l d c", s=0.3, m=0.3, t=0.3, un=0.07)),
    "lt": Customs(_LOW_AND_OUTWARD),
    "lv": Customs(Typography(opening="„")),
    "mk": Customs(_LOW_AND_OUTWARD),
    "nb": Customs(links=("", "s", "e")),
    "pl": Customs(Typography(opening="„‚")),
    "pt": Customs(numbers=NumberStyle(suffixes={"º": 3.0, "ª": 3.0})),
    "ro": Customs(Typography(opening="„")),
    "ru": Customs(_LOW_AND_OUTWARD),
    "sh": Customs(_LOW_AND_HIGH),
    "sk": Customs(_LOW_AND_HIGH),
    "sl": Customs(_LOW_AND_HIGH),
    "sv": Customs(_ALIKE, links=("", "s")),
    "tr": Customs(endings=_harmonized("A yA I yI dA tA dAn tAn In nIn lA ylA dIr tIr lI dAki")),
    "uk": Customs(_LOW_AND_OUTWARD),
}
