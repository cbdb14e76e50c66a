"""What a run of characters looks like: an address, code, a hash, or words with their marks."""

from lattice.compiled import inner
from recognizer.text.characters import DIGIT, LOWER, PROTECTED, UPPER, WITHIN
from recognizer.text.window import (
    Window,
    code_at,
    is_alphanumeric,
    is_among,
    is_letter,
    kind_at,
    one_of,
)

OPENS = 1  # it begins as a URL, a path, a tag or a terminal code does
CODE = 2  # it has signs that prose does without
NAME = 4  # an identifier or an address: max_size, @home
ENDING = 8  # it has an extension: setup.py, example.org
GLUED = 16  # a mark within it holds its words together: and/or, --verbose
DOTTED = 32  # a dot stands before a small letter: self.close
CALL = 64  # a bracket leans on a word: f(x)
KEY = 128  # letters, digits and marks follow each other closely: x86-64, a3F9c
TECHNICAL = OPENS | CODE | NAME | ENDING

_ESCAPE, _DOT, _SLASH, _COLON = one_of("\x1b./:")
_OPENERS = one_of("\x1b/\\<`")
_BEFORE_PATH = one_of(".~")
_CODE_SIGNS = one_of("\x1b\\=<>{}|`^")
_NAME_SIGNS = one_of("_@")
_LINKS = one_of("([")
_PROSE_MARKS = one_of(",;:.!?\"'’‘“”„«»()-–—…")
_LONGEST_SCHEME, _LONGEST_EXTENSION, _LONGEST_ENTITY = 10, 4, 7
_KEY_JOINTS = 3  # the2006census has two
_JOINTS = one_of("-:.")
_LONGEST_CODE = 4  # letters before a number
_SHORTEST_HASH = 7  # as git abbreviates them
_SHORTEST_TAG = 8  # letters; #include and #ifndef are no hashtags


@inner
def shape_of(window: Window, start: int, end: int) -> int:
    is_open = kind_at(window, start) != PROTECTED and _opens_address(window, start, end)
    shape = OPENS if is_open else 0
    slashes = changes = joints = 0
    for at in range(start, end):
        code = code_at(window, at)
        if PROTECTED <= kind_at(window, at) <= WITHIN:
            continue  # the user's pattern has dealt with it
        follows = at > start and is_alphanumeric(window, at - 1)
        if not is_alphanumeric(window, at):
            slashes += code == _SLASH
            joints += (
                follows and is_among(code, _JOINTS) and at + 1 < end and is_letter(window, at + 1)
            )
            shape |= _mark_shape(window, at, start, end)
        elif follows:
            changes += (kind_at(window, at) == DIGIT) != (kind_at(window, at - 1) == DIGIT)
    if changes and changes + 2 * joints >= _KEY_JOINTS:
        shape |= CODE if _is_hash(window, start, end) else KEY
    return shape | CODE if slashes > 1 else shape


@inner
def _opens_address(window: Window, start: int, end: int) -> bool:
    first = code_at(window, start)
    if is_among(first, _OPENERS) or (first == ord("[") and code_at(window, start + 1) == ord("!")):
        return True
    at = start
    while at < min(start + 2, end) and is_among(code_at(window, at), _BEFORE_PATH):
        at += 1
    if code_at(window, at) == _SLASH:
        return True
    at = start
    while at < min(start + _LONGEST_SCHEME, end - 1) and is_letter(window, at):
        at += 1
    if code_at(window, at) != _COLON:
        return False
    is_drive = at == start + 1 and code_at(window, at + 1) == ord("\\")
    return is_drive or code_at(window, at + 1) == code_at(window, at + 2) == _SLASH


@inner
def _mark_shape(window: Window, at: int, start: int, end: int) -> int:
    code = code_at(window, at)
    if is_among(code, _CODE_SIGNS):
        return CODE
    if is_among(code, _NAME_SIGNS):
        return NAME
    if code == _DOT and kind_at(window, at + 1) == LOWER:
        return DOTTED | (ENDING if _is_extension(window, at + 1, end) else GLUED)
    if code == ord("(") and at > start:
        return CODE if at + 1 < end and code_at(window, at + 1) == ord(")") else CALL | GLUED
    if code == ord("]") and at + 1 < end and is_among(code_at(window, at + 1), _LINKS):
        return CODE
    if code == ord(";") and _ends_entity(window, at, start):
        return CODE
    if code == ord("-") and at == start:
        return GLUED
    return 0 if is_among(code, _PROSE_MARKS) else GLUED


@inner
def _ends_entity(window: Window, semicolon: int, start: int) -> bool:
    at = semicolon - 1
    while at > max(start, semicolon - _LONGEST_ENTITY) and is_alphanumeric(window, at):
        at -= 1
    return code_at(window, at) == ord("&") and at < semicolon - 2


@inner
def _is_extension(window: Window, first: int, end: int) -> bool:
    """A single letter counts only at the end, since e.g. and i.e. are prose."""
    at = first
    while at < end and is_letter(window, at):
        at += 1
    if at - first == 1:
        return at == end or (at == end - 1 and code_at(window, at) != _DOT)
    return at - first <= _LONGEST_EXTENSION


@inner
def _is_hash(window: Window, start: int, end: int) -> bool:
    for at in range(start, end):
        if is_letter(window, at) and not ord("a") <= code_at(window, at) | 32 <= ord("f"):
            return False
    return end - start >= _SHORTEST_HASH


@inner
def is_hashtag(window: Window, start: int, end: int) -> bool:
    at = start + 1
    while at < end and is_letter(window, at):
        at += 1
    return code_at(window, start) == ord("#") and at - start > _SHORTEST_TAG


@inner
def is_plain(window: Window, start: int, end: int) -> bool:
    """Whether it has small letters only."""
    for at in range(start, end):  # noqa: SIM110 (numba has no generators here)
        if kind_at(window, at) != LOWER:
            return False
    return True


@inner
def is_title(window: Window, start: int, end: int) -> bool:
    """Whether it is written as one name is: Hopefield, Saint-Denis, M1942."""
    is_word = is_code = kind_at(window, start) == UPPER
    for at in range(start + 1, end):
        kind, is_part = kind_at(window, at), code_at(window, at - 1) == ord("-")
        is_word &= is_part or kind == LOWER or code_at(window, at) == ord("-")
        is_code &= kind == DIGIT or (kind == UPPER and at - start < _LONGEST_CODE)
    return is_word or (is_code and kind_at(window, end - 1) == DIGIT)


@inner
def is_mostly_letters(window: Window, start: int, end: int) -> bool:
    letters = 0
    for at in range(start, end):
        letters += is_letter(window, at)
    return 2 * letters > end - start
