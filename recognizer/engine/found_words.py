"""Words that ended within the beam, copied from the chart's records into arrays of their own.

Words that end at the same vertex of the input in the same n-gram state have the same future, so
they lead to the same vertex of the word lattice. Words lie in the order in which they were found,
in which each comes after all that lead to its source.
"""

import numpy as np

from lattice.compiled import Array, Struct, array, inner, integer, kernel
from lattice.turns import checkpoint
from recognizer.search.chart import NONE, PART, RECORD, WORD, Record

START = 0
"""The vertex at which an utterance starts."""

FOUND = np.dtype(
    [
        ("record", np.int64),  # its number in the chart
        ("cohort", np.int64),
        ("cost", np.float64),  # of the path up to its end
        ("own_cost", np.float64),
        ("end", np.float64),
        ("match", np.float32),
        ("source", np.int32),
        ("target", np.int32),
        ("first_piece", np.int32),  # the word's own, and then those of its pieces from the last
        ("pieces", np.int32),
        ("is_other", np.bool_),  # it is another reading of its record: see `_note_other_readings`
    ],
    align=True,
)
PIECE = np.dtype(
    [
        ("kind", np.int8),
        ("route", np.int8),
        ("network", np.int8),
        ("label", np.int32),
        ("start", np.float64),
        ("end", np.float64),
    ],
    align=True,
)
VERTEX = np.dtype(
    [
        ("cohort", np.int64),
        ("number", np.int64),  # as it is given out; NONE until it has been
        ("state", np.int32),
        ("root", np.int32),
        ("alike", np.int32),  # the last vertex before it in the same bucket
    ],
    align=True,
)

_OTHER_READINGS = 5
_BUCKETS = 1 << 10  # They need to tell apart only the vertices of one cohort.
_RECORDS_A_TURN = 2_000


class _Store(Struct):
    ring = array(RECORD)
    words = array(FOUND)
    word_count = integer()
    pieces = array(PIECE)
    piece_count = integer()
    vertices = array(VERTEX)
    vertex_count = integer()
    buckets = array(np.int32)  # by state: the latest vertex


class FoundWords:
    """Those of one utterance. `words`, `pieces` and `vertices` last until the next change."""

    def __init__(self, first_number: int) -> None:
        self._store = _Store(
            words=np.zeros(64, FOUND),
            pieces=np.zeros(64, PIECE),
            vertices=np.zeros(64, VERTEX),
            vertex_count=START + 1,
            buckets=np.full(_BUCKETS, START, np.int32),
        )
        self.vertices["cohort"], self.vertices["number"] = NONE, first_number

    @property
    def words(self) -> Array:
        return self._store.words[: self._store.word_count]

    @property
    def pieces(self) -> Array:
        return self._store.pieces[: self._store.piece_count]

    @property
    def vertices(self) -> Array:
        return self._store.vertices[: self._store.vertex_count]

    @property
    def nbytes(self) -> int:
        return self.words.nbytes + self.pieces.nbytes + self.vertices.nbytes

    def note(self, ring: Array, first: int, last: int) -> None:
        """Copy the words among the chart's records with these numbers."""
        store = self._store
        store.ring = ring
        while first < last:
            checkpoint(3 * self.nbytes)  # While an array is doubled, it is there three times.
            upto = min(last, first + _RECORDS_A_TURN)
            if (first := _note(store, first, upto)) < upto:
                self._make_room()

    def _make_room(self) -> None:
        store = self._store
        if store.word_count + _OTHER_READINGS >= len(store.words):
            store.words = _doubled(store.words)
        elif store.vertex_count == len(store.vertices):
            store.vertices = _doubled(store.vertices)
        else:
            store.pieces = _doubled(store.pieces)

    def places_of(self, records: Array) -> Array:
        """Where the words with these records lie, or NONE."""
        numbers = np.append(self.words["record"], np.iinfo(np.int64).max)
        places = numbers.searchsorted(records)
        return np.where(numbers[places] == records, places, NONE)

    def keep(self, is_kept: Array) -> None:
        """Drop all other words, with their pieces and vertices."""
        store, (words, pieces) = self._store, select(self.words, self.pieces, is_kept)
        is_used = np.zeros(store.vertex_count, bool)
        is_used[words["source"]] = is_used[words["target"]] = is_used[START] = True
        renumbered = np.cumsum(is_used) - 1
        words["source"], words["target"] = renumbered[words["source"]], renumbered[words["target"]]
        vertices = self.vertices[is_used]
        store.word_count, store.piece_count = len(words), len(pieces)
        store.vertex_count = len(vertices)
        self.words[:], self.pieces[:], self.vertices[:] = words, pieces, vertices
        store.buckets[:] = START


def select(words: Array, pieces: Array, chosen: Array) -> tuple[Array, Array]:
    """Copies of some words and of their pieces."""
    words = words[chosen]
    counts = words["pieces"]
    firsts = np.cumsum(counts) - counts
    pieces = pieces[np.repeat(words["first_piece"] - firsts, counts) + np.arange(counts.sum())]
    words["first_piece"] = firsts
    return words, pieces


def _doubled(records: Array) -> Array:
    """As bytes, they are copied without the GIL."""
    return np.concatenate([records.view(np.uint8)] * 2).view(records.dtype)


@kernel
def _note(store: _Store, first: int, last: int) -> int:
    """Returns the record at which an array was full, or else `last`."""
    for number in range(first, last):
        if _record(store, number).kind != WORD:
            continue
        words, pieces = store.word_count, store.piece_count
        if words + _OTHER_READINGS >= len(store.words) or store.vertex_count == len(store.vertices):
            return number
        _note_word(store, number)
        if store.piece_count >= len(store.pieces):
            store.word_count, store.piece_count = words, pieces
            return number
    return last


@inner
def _record(store: _Store, number: int) -> Record:
    return store.ring[number & (len(store.ring) - 1)]


@inner
def _new_piece(store: _Store) -> Record:
    """The last place takes all pieces for which there is no room, and `_note` undoes their word."""
    store.piece_count += 1
    return store.pieces[min(store.piece_count, len(store.pieces)) - 1]


@inner
def _note_word(store: _Store, number: int) -> None:
    record, word = _record(store, number), store.words[store.word_count]
    word.record, word.cohort, word.end, word.is_other = number, record.cohort, record.end, False
    word.cost, word.own_cost, word.match = record.cost, record.cost, record.match
    word.source, word.target = START, _vertex_after(store, record)
    before = _place_of(store, record.previous_word)
    if before != NONE:
        word.source = store.words[before].target
        word.own_cost -= store.words[before].cost
    word.first_piece, last_part, pieces_after_it = store.piece_count, NONE, 0
    while number != record.previous_word:
        own, piece = _record(store, number), _new_piece(store)
        piece.kind, piece.route, piece.network = own.kind, own.route, own.network
        piece.label, piece.start, piece.end = own.label, own.start, own.end
        if own.kind == PART and last_part == NONE:
            last_part, pieces_after_it = number, store.piece_count - 1 - word.first_piece
        number = own.previous
    word.pieces = store.piece_count - word.first_piece
    store.word_count += 1
    if last_part != NONE and store.piece_count < len(store.pieces):
        _note_other_readings(store, word, _record(store, last_part), pieces_after_it)


@inner
def _vertex_after(store: _Store, record: Record) -> int:
    bucket = record.state & (_BUCKETS - 1)
    place = store.buckets[bucket]
    while store.vertices[place].cohort == record.cohort:
        vertex = store.vertices[place]
        if vertex.state == record.state and vertex.root == record.target:
            return int(place)
        place = vertex.alike
    vertex = store.vertices[store.vertex_count]
    vertex.cohort, vertex.state, vertex.root = record.cohort, record.state, record.target
    vertex.number, vertex.alike = NONE, store.buckets[bucket]
    store.buckets[bucket] = store.vertex_count
    store.vertex_count += 1
    return int(store.vertex_count - 1)


@inner
def _place_of(store: _Store, record: int) -> int:
    place = _first_from(store, record)
    return place if place < store.word_count and store.words[place].record == record else NONE


@inner
def _first_from(store: _Store, record: int) -> int:
    low, high = 0, store.word_count
    while low < high:
        middle = (low + high) // 2
        if store.words[middle].record < record:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def _note_other_readings(store: _Store, word: Record, part: Record, pieces_after_it: int) -> None:
    """If "cat" of "cat," met a rival with the same future, then "hat," is a reading too."""
    place = _first_from(store, part.cohort) - 1
    while place >= 0 and store.words[place].record > part.previous_word:
        if store.words[place].cost == part.cost and store.words[place].end == part.end:
            break
        place -= 1
    if place < 0 or store.words[place].cost != part.cost:
        return
    own, rival = store.words[place], place
    for _ in range(_OTHER_READINGS):
        rival = _next_rival(store, own, rival)
        if rival == NONE:
            return
        _note_reading(store, word, own, store.words[rival], pieces_after_it)


@inner
def _next_rival(store: _Store, own: Record, last: int) -> int:
    """In order of cost, the next of the words that lost to `own`, or NONE."""
    best, last_cost = NONE, store.words[last].cost
    for place in range(_first_from(store, own.cohort), store.word_count):
        other = store.words[place]
        if other.cohort != own.cohort:
            break
        is_rival = other.target == own.target and other.end == own.end and other.cost > own.cost
        is_later = other.cost > last_cost or (other.cost == last_cost and place > last)
        if is_rival and is_later and (best == NONE or other.cost < store.words[best].cost):
            best = place
    return best


@inner
def _note_reading(store: _Store, word: Record, own: Record, rival: Record, kept: int) -> None:
    """`word` with `rival` in the place of `own`, after which it has `kept` pieces."""
    store.words[store.word_count] = word
    reading = store.words[store.word_count]
    store.word_count += 1
    reading.source, reading.is_other = rival.source, True
    reading.cost += rival.cost - own.cost
    reading.own_cost += rival.own_cost - own.own_cost
    reading.match += rival.match - own.match
    reading.first_piece, reading.pieces = store.piece_count, kept + rival.pieces
    store.piece_count += reading.pieces
    if store.piece_count < len(store.pieces):
        for n in range(reading.pieces):
            source = word.first_piece + n if n < kept else rival.first_piece + n - kept
            store.pieces[reading.first_piece + n] = store.pieces[source]
        store.pieces[reading.first_piece + kept].kind = PART
        store.pieces[reading.first_piece].start = store.pieces[rival.first_piece].start
