"""How a language sets spaces round its marks. It is kept in the letter network's header."""

from typing import NamedTuple

from lexicon.model.parts import Part, require


class Typography(NamedTuple):
    """The marks that a language sets otherwise than English does."""

    opening: str = ""
    """Marks with a space before them and none after, as German has „ and »."""
    closing: str = ""
    """Marks with a space after them and none before, as German has “ and «."""
    standing: str = ""
    """Marks with a space on both sides, as French has « » ; : ! and ?."""
    paired: str = ""
    """Marks that open and close by turns, as a straight quote does; Swedish has ” and »."""
    elides: bool = False
    """Whether a word that ends in an apostrophe, as l' and qu' do, leans on the next one."""
    clips: bool = False
    """Whether a word that begins with an apostrophe, as Dutch 's and 't do, stands alone."""
    compounds: bool = False
    """Whether any compound is written as one word."""


def read_typography(part: Part) -> Typography:
    typography = Typography(**part.meta.get("typography", {}))
    require(list(map(type, typography)) == list(map(type, Typography())), "its typography")
    return typography
