"""The mark that follows each lexc entry through compilation, saying where a morph ends.

It carries the morph's underlying form and the entry's weight, so the automata need no weights.
"""

from lexicon.rules.relation import MARK


def make_mark(form: str, weight: float) -> str:
    return f"{MARK}{weight!r} {form}"


def ends_morph(mark: str) -> bool:
    """False for a mark that only carries a weight."""
    return " " in mark


def read_mark(mark: str) -> tuple[str, float]:
    weight, _, form = mark.removeprefix(MARK).partition(" ")
    return form, float(weight)


def is_tag(symbol: str) -> bool:
    """Whether an upper symbol is a tag, as `+Pl` or `<pl>`, and no letter of several characters."""
    return len(symbol) > 1 and not (symbol.islower() and symbol[0].isalpha() and symbol[-1] != "+")
