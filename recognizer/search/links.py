"""What the search tells the ranking: the edges of the word lattice wherever paths are close.

A vertex of that lattice goes by the number of the cheapest word record that leads to it.
"""

import numpy as np

from lattice.compiled import Struct, array, integer, real

LOSER, AHEAD, HELD, CLOSING, ENDING, DUE = 0, 1, 2, 3, 4, 5
"""The kinds of link.

    LOSER    a word on a close path that the search did not take
    AHEAD    a word of the leading hypothesis that is not committed yet
    HELD     a word that the search committed, and that a close path may yet go round
    CLOSING  a word that the search committed, and at whose end all close paths have met
    ENDING   no word, but what it costs to end the utterance at a vertex
    DUE      no edge: the search waits for a choice among the paths to this link's target
"""

LAST_TARGET = np.iinfo(np.int64).max
"""Where every ENDING leads."""

LINK = np.dtype(
    [
        ("kind", np.int64),
        ("first_row", np.int64),  # the rows of its word, with the pieces
        ("last_row", np.int64),
        ("record", np.int64),
        ("source", np.int64),
        ("target", np.int64),
        ("cost", np.float64),
        ("end", np.float64),
        ("now", np.float64),
        ("deadline", np.float64),  # words that ended by then must be given out now
        ("overdue", np.float64),  # words that ended by then should have been given out before
        ("slack", np.float64),  # how far the best path through it trails the search's own
    ]
)


class Rivalry(Struct):
    """Which rivals a ranking wants of a search, and those that it has not read yet."""

    margin = real()  # how far a path may trail; 0 if nothing ranks
    routes = integer()  # a bit for each route: paths compete only if one has a word by such a route
    context = integer()  # how many more words are held after the paths have met

    links = array(LINK)
    link_count = integer()
    anchor = integer()  # the record of the last committed word that is not held
    anchor_cost = real()
    countdown = integer()  # of the words of context still to come
    alarm = real()  # the earliest end of a held word
    overdue = real()  # the last deadline that has been met
    required = integer()  # a word AHEAD that the ranking's choice leads to, and that must follow


def new_rivalry(margin: float = 0.0, routes: int = 0, context: int = 0) -> Rivalry:
    return Rivalry(margin=margin, routes=routes, context=context, links=np.zeros(16, LINK))
