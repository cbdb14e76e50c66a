"""What holds for all utterances of one file: above all, the kind of its lattices' labels.

One utterance says too little: *uh* and *er* are words, and ARPAbet too. So lattices are held back
until their file has shown enough labels, and the guess is made once.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from lattice.edges import Lattice
from lattice.errors import LexchartError
from lattice.graph import telling_labels
from lattice.labels import make_alphabet
from lattice.readers.base import Draft, EdgeChunks, Found, Frames, Reading
from lattice.textfile import Line

_ENOUGH_LABELS = 24  # more than there are common words that look like phones or letters
_MOST_HELD = 1000

_Finished = Frames | Lattice | EdgeChunks | LexchartError


def with_labels(found: Iterator[Found], reading: Reading) -> Iterator[_Finished]:
    """The utterances in their order, with each draft made a lattice."""
    labels = _Labels(reading)
    held: list[Found] = []
    try:
        for item in found:
            held.append(item)
            if isinstance(item, Draft):
                labels.note(item)
            is_open = labels.is_open and len(held) < _MOST_HELD
            if not is_open or isinstance(item, EdgeChunks | Frames):
                ready, held = held, []
                yield from map(labels.finish, ready)
    except LexchartError:
        yield from map(labels.finish, held)
        raise
    yield from map(labels.finish, held)


class _Labels:
    def __init__(self, reading: Reading) -> None:
        self._kind = reading.labels
        self._is_guess = False
        self._table = reading.symbols
        self._seen: set[str] = set()

    @property
    def is_open(self) -> bool:
        """Whether a lattice waits for more labels."""
        return self._kind is None and 0 < len(self._seen) < _ENOUGH_LABELS

    def note(self, draft: Draft) -> None:
        if self._kind is None and draft.labels is None and (labels := draft.graph.labels):
            self._seen.update(labels)
            if self._table and self._seen <= _listed(self._table)[0]:
                self._kind = _listed(self._table)[1]

    def finish(self, item: Found) -> _Finished:
        if not isinstance(item, Draft):
            return item
        try:
            return item.graph.lattice(item.labels or self._kind_for(item.graph.labels))
        except LexchartError as error:
            return error.within("", item.place)

    def _kind_for(self, labels: list[str]) -> str | None:
        if self._kind is None and self._seen:
            self._kind, self._is_guess = _guess(self._seen), True
        if self._is_guess and self._kind != "words" and not self._seen.issuperset(labels):
            if (kind := _guess(self._seen.union(labels))) != self._kind:
                raise LexchartError(
                    f"these labels look like {kind}, and those before them like {self._kind}; "
                    "say which with --labels"
                )
            self._seen.update(labels)
        return self._kind


def _guess(labels: Iterable[str]) -> str:
    # Only the start of a label tells; one that is too long is refused with its own lattice.
    return make_alphabet([label[:50] for label in telling_labels(labels)]).kind


@lru_cache(maxsize=2)
def _listed(table: tuple[str, ...]) -> tuple[frozenset[str], str]:
    """A symbol table's symbols, and their kind."""
    return frozenset(table), _guess(table)


def sections(
    lines: Iterable[Line], begins: Callable[[str], bool]
) -> Iterator[tuple[list[Line], bool]]:
    """The lines of each utterance, and whether it is the only one."""
    section: list[Line] = []
    is_alone = True
    for line in lines:
        if section and begins(line[1]):
            yield section, (is_alone := False)
            section = []
        section.append(line)
    yield section, is_alone
