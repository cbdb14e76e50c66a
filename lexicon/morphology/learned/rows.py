"""Read segmented words: `word<TAB>morph @@morph` rows, whose morphs are underlying forms."""

from typing import NamedTuple

from lattice.bytefile import FilePath, source_name
from lattice.errors import LexchartError
from lattice.textfile import read_lines
from lexicon.morphology.morph import MAX_LETTERS

JOIN = "@@"


class Segmented(NamedTuple):
    word: str
    morphs: tuple[str, ...]

    @property
    def folded(self) -> tuple[str, ...]:
        return tuple(map(fold, self.morphs))


def fold(text: str) -> str:
    """Lower case with plain apostrophes, letter for letter, so that offsets stay the same."""
    text = text.replace("’", "'")
    lower = text.lower()
    return lower if len(lower) == len(text) else "".join(letter.lower()[0] for letter in text)


def read_segmented(path: FilePath, encoding: str | None = None) -> list[Segmented]:
    """Every row of the file. Further columns and empty morphs are passed over."""
    rows = []
    for number, line in read_lines(path, encoding):
        word, joined = _cells(line)
        morphs = tuple(filter(None, map(str.strip, joined.split(JOIN))))
        if not morphs:
            cause = "no morphs are given; write the word, a tab and its morphs: flies<TAB>fly @@s"
            raise LexchartError(cause, source_name(path), f"line {number}")
        if max(len(word), sum(map(len, morphs))) > MAX_LETTERS:
            cause = f"a word is longer than the limit of {MAX_LETTERS} letters; give one a line"
            raise LexchartError(cause, source_name(path), f"line {number}")
        rows.append(Segmented(word, morphs))
    return rows


def _cells(line: str) -> list[str]:
    """The first two columns, less the quotes that a spreadsheet may have put round both."""
    cells = [cell.strip() for cell in [*line.split("\t", 2), ""][:2]]
    if all(len(cell) > 2 and cell[0] == cell[-1] == '"' for cell in cells):
        return [cell[1:-1].replace('""', '"') for cell in cells]
    return cells
