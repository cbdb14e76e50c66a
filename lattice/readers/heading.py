"""A table's heading, which may name its columns in another order than the token list does."""

import csv
import re

from lattice.labels import BOUNDARY_NAMES
from lattice.readers.base import Reading

_NUMBERED = re.compile(r"\D*(\d+)")
_MOST_RENAMED = 2  # the blank and the space go by many names
_SPACES = (*BOUNDARY_NAMES, "", "space")


def token_columns(headings: list[str], width: int, reading: Reading) -> list[int]:
    """For each token, its column. A column that no token names, such as the blank's, comes last."""
    as_given = list(range(width))
    rows = (_names(heading, width) for heading in reversed(headings))
    names = max(rows, key=lambda row: len(set(row).intersection(reading.symbols or ())))
    numbers = [int(match[1][-9:]) for name in names if (match := _NUMBERED.fullmatch(name))]
    if not names or (len(numbers) == width and numbers == sorted(numbers)):
        return as_given  # a title, or col_0, col_1, ...
    if reading.symbols is None:
        reading.warn("the heading is not checked against the tokens; to have it, give --tokens")
        return as_given
    tokens = reading.symbols[:width]
    if len(set(names) & set(tokens)) < len({*map(str.lower, names)} & {*map(str.lower, tokens)}):
        names, tokens = [name.lower() for name in names], tuple(map(str.lower, tokens))
    columns = {name: column for column, name in enumerate(names) if names.count(name) == 1}
    named = [columns.pop(token, None) for token in tokens] + [None] * (width - len(tokens))
    others = sorted(set(as_given) - set(named))
    known = [column for column in named if column is not None]
    if known == sorted(known) and 2 * len(known) > width:
        return as_given  # and where an unlisted blank lies is for the token list to settle
    if len(others) > _MOST_RENAMED or 2 * len(known) <= width:
        reading.warn(
            "the heading and the tokens differ; the columns are taken in the tokens' order"
        )
        return as_given
    if len(others) > 1:  # a column with no name, or a blank one, is the space's
        is_space = [
            token in _SPACES for token, at in zip(tokens, named, strict=False) if at is None
        ]
        if any(is_space) and is_space[0] != (names[others[0]] in _SPACES):
            others.reverse()
    return [others.pop(0) if column is None else column for column in named]


def _names(heading: str, width: int) -> list[str]:
    """The last `width` cells, after any for the row numbers; none if there are too few."""
    for separator in ",;\t ":
        try:
            cells = next(csv.reader([heading], delimiter=separator))
        except csv.Error:
            continue
        if len(cells) > width and not cells[-1]:
            cells.pop()
        if width - 1 <= len(cells) <= width + 1 and len(cells) > 1:
            # A first cell that was a space has gone with the line's padding.
            return [cell.strip() for cell in ["", *cells][-width:]]
    return []
