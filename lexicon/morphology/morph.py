"""The morph, and the names that the tables of every language share."""

from typing import NamedTuple

END = "End"
NAME = "Name"
MAX_LETTERS = 256  # in a word that is divided

STEM_KINDS = ("stem", "irregular")
AFFIX_KINDS = ("prefix", "suffix", "inflection", "link")

Symbols = tuple[str, ...]
Joins = dict[str, dict[str, float]]
"""For each continuation class, the cost of what may come next: an affix's name, `<N>` or END."""


class ListedMorph(NamedTuple):
    """A stem, an irregular form or an affix."""

    form: str
    kind: str
    category: str
    """A word class, or in MORPA's notation `N/V` for a prefix and `V\\N` for a suffix."""
    continuation: str
    lexical: str
    """The form as the spelling rules see it, with any diacritics."""
    features: tuple[str, ...] = ()
    """Alternatives, each of tags joined by `+`."""
    name: str = ""
    stem: str = ""
    """The stem that an irregular form belongs to."""
    parts: tuple[str, ...] = ()
    needs: str = ""
    """The name of the prefix that makes a circumfix with this inflection."""
    sounds: tuple[Symbols, ...] = ()
    level: int = 0
    share: float = 1.0
    """The part of the form's frequency that belongs to this word class."""
    frequency: float = 0.0
    cost: float = 0.0
    """For a stem, -ln P(stem | class). An affix is paid for by the join that leads to it."""
    lacks: tuple[str, ...] = ()
    """The tags that a stem is not inflected for, though its continuation class allows them."""

    @property
    def is_stem(self) -> bool:
        return self.kind in STEM_KINDS

    @property
    def starts_afresh(self) -> bool:
        """Whether the rules start anew at this morph, blind to what stands on its left."""
        return self.is_stem or self.kind == "prefix"

    @property
    def target(self) -> str:
        """What the joins call this morph."""
        return any_stem(self.category) if self.is_stem else self.name

    @property
    def takes(self) -> str:
        """The word class that an affix attaches to."""
        return self.category.replace("\\", "/").partition("/")[0]

    @property
    def gives(self) -> str:
        """The word class of the result."""
        return self.category.replace("\\", "/").rpartition("/")[2]


class AttestedWord(NamedTuple):
    """One reading of a word of running text, and how often the text has it."""

    form: str
    lemma: str
    category: str
    features: tuple[str, ...]
    sightings: float
    parts: tuple[str, ...] = ()
    """Each is `form`, or `form:written`. They are needed only where no stem gives the word."""


def any_stem(word_class: str) -> str:
    """How a join names all stems of one class."""
    return f"<{word_class}>"
