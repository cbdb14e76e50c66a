"""Read rows whose columns tabs separate, also after a spreadsheet has saved them its own way."""

import csv
import os
import re
from collections.abc import Iterator
from itertools import chain, islice

from lattice.bytefile import FilePath, source_name
from lattice.errors import LexchartError
from lattice.textfile import Line, read_lines

_SNIFFED_ROWS = 200
_QUOTED_START = re.compile(r'"(?:[^"]|"")*"([\t,;])')
_BARE_START = re.compile(r'[^\s,;"]+([,;])(?:\S[^\t]*)?$')
_NUMBER_LAST = re.compile(r'[^\t,;"]*[^\s\d,;"]([,;])[\d.]+$')


def read_tabbed(
    path: FilePath, encoding: str | None = None, keep_blank: bool = False
) -> Iterator[Line]:
    """Numbered lines, with tabs between columns. Comments, which start "# ", are left out."""
    lines = (
        line
        for line in read_lines(path, encoding, keep_blank=keep_blank)
        if not line[1].startswith(("# ", "sep="))
    )
    opening = list(islice(lines, _SNIFFED_ROWS))
    separator = _separator([text for _, text in opening if text], os.fspath(path))
    if separator is None:
        yield from chain(opening, lines)
        return
    for number, text in chain(opening, lines):
        try:
            fields = next(
                csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True)
            )
        except csv.Error:
            cause = "a quote is left open, or a cell is too long; put each row on one line"
            raise LexchartError(cause, source_name(path), f"line {number}") from None
        if (row := "\t".join(field.strip(" ") for field in fields).rstrip("\t")) or keep_blank:
            yield number, row


def _separator(rows: list[str], name: str) -> str | None:
    """A spreadsheet's separator. Commas and quotes are ordinary text unless every row agrees."""
    starts = [
        _QUOTED_START.match(row) or _BARE_START.match(row) or _NUMBER_LAST.match(row)
        for row in rows
    ]
    separators = {start and start[1] for start in starts}
    if len(separators) == 1 and None not in separators and (len(rows) > 1 or rows[0][0] == '"'):
        return separators.pop()
    if rows and name.lower().removesuffix(".gz").endswith(".csv") and "\t" not in rows[0]:
        return max(",;", key=lambda mark: sum(mark in row for row in rows))
    return None
