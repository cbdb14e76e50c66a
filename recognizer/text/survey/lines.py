"""Find out how a line is written, run by run, as it streams.

A *run* is what stands between white space. It is read in one of three manners: as text without
spaces, where any gap may want one; as spaced text, where a change needs evidence; or verbatim.
Every decision hangs on the text alone, so a run waits until enough of it has come.
"""

import numpy as np

from lattice.compiled import Struct, array, inner, integer, kernel, struct
from recognizer.search.chart import Record
from recognizer.text.characters import NEWLINE, PROTECTED, SPACE, WITHIN
from recognizer.text.survey.leanings import Leanings, false_space_odds, missing_space_odds
from recognizer.text.survey.prices import Prices, oddity, price_cell
from recognizer.text.survey.shapes import (
    CALL,
    CODE,
    DOTTED,
    ENDING,
    GLUED,
    KEY,
    NAME,
    OPENS,
    TECHNICAL,
    is_hashtag,
    is_mostly_letters,
    is_plain,
    is_title,
    shape_of,
)
from recognizer.text.survey.stretches import chance, letters_end, weigh_join, weigh_stretches
from recognizer.text.survey.wordhood import Wordhood, listed_cost, take
from recognizer.text.window import (
    FREE,
    KEPT,
    Window,
    cell_at,
    code_at,
    is_blank,
    is_letter,
    kind_at,
)

UNDECIDED, UNSPACED, SPACED, VERBATIM = 0, 1, 2, 3
WAIT, NEEDS_GRAMS = -1, -2

REACH = 32
"""How much of a run is seen before its manner is settled."""
_TECHNICAL_REACH = 256  # for a first run that may be an address or a time stamp
_CODE_GAIN = 12.0  # of splitting, from which a lone run that looks like code is read as text
_MEMORY = 0.99  # of the line's doubt, from word to word

LINE = np.dtype(
    [
        ("start", np.int64),
        ("surveyed", np.int64),  # everything before this position has its manner
        ("priced", np.int64),  # and everything before this one is ready for the search
        ("manner", np.int64),  # of the rest of the run
        ("runs", np.int64),  # so far
        ("missing", np.float64),  # how many spaces it seems to lack
        ("false", np.float64),  # and to have too many
        ("signs", np.float64),  # of code or formulas
    ],
    align=True,
)


class Survey(Struct):
    window = struct(Window)
    line = array(LINE)  # just one
    words = struct(Wordhood)
    prices = struct(Prices)
    leanings = struct(Leanings)
    first_reach = integer()  # as REACH, for a line's first run
    ahead = integer()  # how far the evidence for a gap reaches beyond it
    has_spaces = integer()  # whether the model's script is written with them
    limit = integer()  # what lies from here on may not be read yet
    is_final = integer()


@kernel
def survey_text(survey: Survey, limit: int, is_final: bool) -> int:
    """Go as far as the text allows. Returns how far it is ready for the search, or NEEDS_GRAMS."""
    window, line = survey.window, survey.line[0]
    survey.limit, survey.is_final = limit, is_final
    while line.surveyed < survey.limit:
        at, kind = line.surveyed, kind_at(window, line.surveyed)
        if kind == NEWLINE:
            _end_line(survey, window, line, at + 1)
        elif kind == SPACE:
            line.surveyed, line.manner = at + 1, UNDECIDED
        elif line.manner != UNDECIDED:
            line.surveyed = _run_end(survey, window, at, survey.limit)
            _mark(window, at, line.surveyed, line.manner)
        else:
            outcome = _survey_run(survey, window, line)
            if outcome == NEEDS_GRAMS:
                return NEEDS_GRAMS
            if outcome == WAIT:
                break
        _price(survey, window, line, line.surveyed - (line.manner != UNSPACED) * survey.ahead)
    if survey.is_final:
        _end_line(survey, window, line, line.surveyed)
    return int(line.priced)


@inner
def _end_line(survey: Survey, window: Window, line: Record, end: int) -> None:
    line.surveyed = end
    _price(survey, window, line, end)
    line.start, line.manner, line.runs = end, UNDECIDED, 0
    line.missing = line.false = line.signs = 0.0


@inner
def _price(survey: Survey, window: Window, line: Record, upto: int) -> None:
    for at in range(line.priced, upto):
        if cell_at(window, at).spaced or cell_at(window, at).kind == SPACE:
            price_cell(survey.prices, window, line, at)
    line.priced = max(line.priced, upto)


@inner
def _run_end(survey: Survey, window: Window, start: int, reach: int) -> int:
    end, stop = start, min(start + reach, survey.limit)
    while end < stop and not is_blank(window, end):
        end += 1
    return end


@inner
def _is_unseen(survey: Survey, at: int) -> bool:
    return bool(at >= survey.limit and not survey.is_final)


@inner
def _survey_run(survey: Survey, window: Window, line: Record) -> int:
    """Settle the manner of a run, or of its next piece if it is long."""
    start, is_first = line.surveyed, line.runs == 0
    end = _run_end(survey, window, start, survey.first_reach if is_first else REACH)
    if _is_unseen(survey, end):
        return WAIT
    if not is_blank(window, end) and _may_be_technical(window, start, end, start > line.start):
        end = _run_end(survey, window, start, _TECHNICAL_REACH)
    following = _next_run(survey, window, end) if is_first else end
    # Whether the space before a number is false hangs on what follows the space after it.
    goes_on = not is_blank(window, end) or (survey.prices.repairs and kind_at(window, end) == SPACE)
    if _is_unseen(survey, max(following, end + goes_on)):
        return WAIT
    shape = shape_of(window, start, end)
    is_alone = is_first and (following == end or kind_at(window, following) == NEWLINE)
    if is_alone and is_blank(window, end) and is_title(window, start, end):
        is_alone, line.missing = False, survey.prices.title_doubt
    if is_alone and (start == line.start or is_plain(window, start, end)):  # code is indented
        manner = _manner_alone(survey, window, start, end, shape)
    else:
        manner = _manner_among_others(survey, window, start, end, shape)
    if manner < 0:
        return manner
    _mark(window, start, end, manner)
    if manner == SPACED or not is_first:
        _gather_doubt(survey, window, line, end, shape)
    line.surveyed, line.manner = end, UNDECIDED if manner == SPACED else manner
    line.runs += 1
    return manner


@inner
def _may_be_technical(window: Window, start: int, end: int, follows_space: bool) -> bool:
    is_marked = shape_of(window, start, end) & (TECHNICAL | KEY | GLUED * follows_space) != 0
    return is_marked or (end - start >= REACH and not is_mostly_letters(window, start, end))


@inner
def _next_run(survey: Survey, window: Window, end: int) -> int:
    at = end
    while at < min(end + REACH, survey.limit) and kind_at(window, at) == SPACE:
        at += 1
    return at


@inner
def _manner_alone(survey: Survey, window: Window, start: int, end: int, shape: int) -> int:
    """A line with no space in sight lacks them, unless it is a path, an address or code."""
    if shape & OPENS and is_blank(window, end):
        return VERBATIM
    is_file = shape & ENDING and not _is_domain(survey.words, window, start, end)
    is_call = shape & CALL and shape & (NAME | KEY | DOTTED)
    if not (shape & (OPENS | CODE) or is_file or is_call) or not survey.has_spaces:
        return UNSPACED
    if len(survey.words.grams) == 0:
        return NEEDS_GRAMS
    gain = weigh_stretches(survey.words, window, start, end)
    return VERBATIM if gain < _CODE_GAIN else UNSPACED


@inner
def _is_domain(words: Wordhood, window: Window, start: int, end: int) -> bool:
    """Whether it has an ending that the model lists, as .com, and no name before an @."""
    dot = end - 1
    while dot > start and is_letter(window, dot):
        dot -= 1
    for at in range(start, dot):
        if code_at(window, at) == ord("@"):
            return False
    take(words, window, dot, min(end, dot + REACH), 0)
    return code_at(window, dot) == ord(".") and listed_cost(words) < np.inf


@inner
def _manner_among_others(survey: Survey, window: Window, start: int, end: int, shape: int) -> int:
    if shape & TECHNICAL:
        return VERBATIM
    if not survey.has_spaces:
        return UNSPACED
    if len(survey.words.grams) == 0:
        return NEEDS_GRAMS
    gain = weigh_stretches(survey.words, window, start, end)
    if is_hashtag(window, start, end):
        return UNSPACED
    is_code = shape & DOTTED and shape & CALL
    if gain > survey.prices.together and not is_code:
        return UNSPACED
    return VERBATIM if shape & KEY else SPACED


@inner
def _mark(window: Window, start: int, end: int, manner: int) -> None:
    if manner == UNSPACED:
        return
    for at in range(start, end):
        cell = cell_at(window, at)
        cell.spaced = manner == SPACED
        if manner == VERBATIM:
            cell.kind = PROTECTED if is_blank(window, at - 1) else WITHIN
            cell.length, cell.opens = 0, False
        if cell.rule == FREE and code_at(window, at - 1) != 0x200B:
            cell.rule = KEPT


@inner
def _gather_doubt(survey: Survey, window: Window, line: Record, end: int, shape: int) -> None:
    """Note what speaks against the spacing of a run, and against the space before it."""
    start = line.surveyed
    line.signs = _MEMORY * line.signs + _sign_of_code(survey, window, line, end, shape)
    line.false = _MEMORY * line.false + _doubt_space(survey, window, start - 1)
    line.missing = _MEMORY * line.missing + _doubt_run(survey, window, start, end, shape)


@inner
def _sign_of_code(survey: Survey, window: Window, line: Record, end: int, shape: int) -> float:
    """From 0 to 1. Code is indented, or opens as a comment does; prose has $5 and f(x) too."""
    start = line.surveyed
    is_marked = shape & GLUED and letters_end(window, start, end) == start and end - start <= 3
    if shape & (TECHNICAL | DOTTED) or (line.runs == 0 and (start > line.start or is_marked)):
        return 1.0
    return survey.prices.weak_sign if shape != 0 and shape != CALL | GLUED else 0.0


@inner
def _doubt_space(survey: Survey, window: Window, at: int) -> float:
    prices = survey.prices
    if not prices.repairs or code_at(window, at) != ord(" ") or is_blank(window, at - 1):
        return 0.0
    space = cell_at(window, at)
    odds = weigh_join(survey.words, window, at) - prices.join_doubt - oddity(prices, window, at)
    space.lean = false_space_odds(survey.leanings, window, at)
    space.doubt = chance(max(odds, space.lean))
    return float(space.doubt)


@inner
def _doubt_run(survey: Survey, window: Window, start: int, end: int, shape: int) -> float:
    prices, doubt = survey.prices, 0.0
    for at in range(start, end):
        cell = cell_at(window, at)
        cell.glued = shape & GLUED != 0
        if cell.spaced and at > start:
            cell.lean = missing_space_odds(survey.leanings, window, at, prices.repairs != 0)
        odds = cell.gain - prices.split_doubt - prices.glued * cell.glued
        cell.doubt = chance(max(odds, cell.lean))
        doubt += cell.doubt
    return doubt
