"""The forms in which tokens are listed. A file may have several readings, the likeliest first."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from lattice.errors import LexchartError
from lattice.limits import MAX_TOKENS

_NUMBERED = re.compile(r"(.*?)[ \t]*(?<![^ \t])([0-9]{1,18})")
_SCORED = re.compile(r"([^\t]+)\t-?[0-9.e+-]+")
_FILE_NAME = re.compile(r"\.(txt|json|vocab)$")
_UNUSED = "<unused>"


def readings_of(text: str, language: str) -> list[tuple[str, ...]]:
    """`language` picks one of a multilingual vocabulary, and is empty for any other."""
    readings = _json_readings(text, language)
    if language and not readings:
        raise LexchartError(f"has no languages to pick {language!r} from")
    return readings or _line_readings(text.split("\n"))


def in_order(tokens: object) -> tuple[str, ...]:
    if isinstance(tokens, Mapping):
        return _by_id(tokens.items())
    if isinstance(tokens, set | frozenset):
        raise LexchartError("a set has no order; list the tokens in the order of the columns")
    if isinstance(tokens, os.PathLike) or (isinstance(tokens, str) and _FILE_NAME.search(tokens)):
        raise LexchartError("the tokens are a file's name; read it with lattice.read_tokens")
    names = tuple(tokens) if isinstance(tokens, Iterable) else (None,)
    if not names or (set(map(type, names)) - {str} and not all(isinstance(n, str) for n in names)):
        raise LexchartError("tokens are a list of strings, or a map from each token to its column")
    _check_count(len(names))
    return names


def _by_id(pairs: Iterable[tuple[object, object]]) -> tuple[str, ...]:
    names: dict[int, str] = {}
    for name, number in pairs:
        if isinstance(number, str) and str(name).isdecimal() and len(str(name)) < 19:
            name, number = number, int(str(name))  # a map from column to token
        if not isinstance(name, str) or not isinstance(number, Integral) or int(number) < 0:
            raise LexchartError(f"the token {str(name)[:40]!r} needs a whole number as its id")
        if names.setdefault(int(number), name) != name:
            raise LexchartError(f"{names[int(number)]!r} and {name!r} both have the id {number}")
    count = max(names, default=-1) + 1
    _check_count(count)
    return tuple(names.get(number, _UNUSED) for number in range(count))


def _check_count(count: int) -> None:
    if count > MAX_TOKENS:
        raise LexchartError(f"{count:,} tokens are more than the limit of {MAX_TOKENS:,}")


def _json_readings(text: str, language: str) -> list[tuple[str, ...]]:
    if not re.match(r'\s*(\[\s*["\]]|\{\s*"[^\n]*":)', text):
        return []
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        if re.match(r'\s*[\[{]\s*"[^\n]*[,:]', text):
            raise LexchartError(f"is not valid JSON: {error}") from None
        return []
    added = content.get("added_tokens") if isinstance(content, dict) else None
    content = _unwrapped(_of_language(content, language))
    if isinstance(content, list) and all(isinstance(row, list) and row for row in content):
        content = [row[0] for row in content]  # a Unigram tokenizer's rows have a score too
    listed = in_order(content) if content else ()
    return [*_with_added(listed, added), listed]


def _of_language(content: Any, language: str) -> Any:
    """A multilingual vocabulary is a map of maps, each from token to column."""
    vocabularies = content.values() if isinstance(content, dict) else [None]
    if not all(isinstance(each, dict) for each in vocabularies) or "model" in content:
        if language:
            raise LexchartError(f"has no languages to pick {language!r} from")
        return content
    if language in content or (not language and len(content) == 1):
        return content[language] if language else content
    some = ", ".join(sorted(content)[:8]) + ", ..." * (len(content) > 8)
    fault = f"has no language {language!r}" if language else "has several languages"
    raise LexchartError(
        f"{fault}; put one after the file's name, as in FILE:{min(content)} ({some})"
    )


def _unwrapped(content: Any) -> Any:
    """Tokenizers and configuration files wrap the list in maps."""
    while isinstance(content, dict):
        inner = [value for value in content.values() if isinstance(value, dict | list)]
        named = [content[key] for key in ("model", "vocab", "labels") if content.get(key) in inner]
        if not named and len(inner) != 1:
            break
        content = (named or inner)[0]
    return content


def _with_added(listed: tuple[str, ...], added: Any) -> list[tuple[str, ...]]:
    """The reading with the tokens that a tokenizer.json lists apart, such as its padding."""
    if not isinstance(added, list) or not all(isinstance(token, dict) for token in added):
        return []
    own = [(name, number) for number, name in enumerate(listed) if name != _UNUSED]
    return [_by_id([*own, *((token.get("content"), token.get("id")) for token in added)])]


def _line_readings(lines: list[str]) -> list[tuple[str, ...]]:
    filled = [line for line in lines if line.strip(" \t")]
    rows = [line.strip(" \t") for line in filled]
    if len(rows) == 1:
        _check_count(len(rows[0]))
        return [tuple(filled[0]), tuple(filled[0].rstrip(" \t")), tuple(rows[0] + " ")]
    if rows and all(map(_SCORED.fullmatch, rows)) and any("\t-" in row for row in rows):
        return [in_order([row.partition("\t")[0] for row in rows])]  # SentencePiece
    numbered = [match for row in rows if len(row) < 1000 and (match := _NUMBERED.fullmatch(row))]
    if len(numbered) == len(rows) and any(match[1] for match in numbered):
        return [_by_id((match[1] or " ", int(match[2])) for match in numbered)]
    _check_count(len(rows))
    stripped = [line.strip(" \t") for line in lines]

    def with_space(line: int) -> tuple[str, ...]:
        return (*filter(None, stripped[:line]), " ", *filter(None, stripped[line:]))

    spaces = [i for i, line in enumerate(lines) if line and not stripped[i]]
    empty = [i for i, line in enumerate(lines[:-1]) if not line]
    if spaces and rows:
        return [with_space(min(spaces, key=lambda i: lines[i] != " ")), tuple(rows)]
    # Editors that trim lines turn the space token into an empty line.
    return [tuple(rows), *map(with_space, empty[:1])]
