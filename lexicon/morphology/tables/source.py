"""Read a language's folder of text tables. docs/languages.md describes the columns.

The tables are meant to be edited by hand, so every mistake is reported with its file and line.
"""

import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from lattice.errors import LexchartError
from lattice.textfile import read_text
from lexicon.morphology.morph import AFFIX_KINDS, END, AttestedWord, Joins, ListedMorph, Symbols
from lexicon.networks.trees import ROOT

Row = dict[str, str]
Item = TypeVar("Item")

_PREFIX_CATEGORY = re.compile(r"[^/\\]+/[^/\\]+")
_SUFFIX_CATEGORY = re.compile(r"[^/\\]+\\[^/\\]+")


class SourceTables(NamedTuple):
    morphs: list[ListedMorph]
    joins: Joins
    spelling: Path
    sounds: Path | None
    further_endings: list[tuple[str, ...]]
    """The features that each follows, and its form, category, lexical form and features."""
    words: list[AttestedWord]


def read_tables(folder: Path) -> SourceTables:
    """Everything in `folder`. It needs only affixes, stems, joins and `spelling.foma`."""
    morphs = read_morphs(folder)
    targets = {END} | {morph.target for morph in morphs if morph.form}
    joins: Joins = {}
    path = folder / "joins.tsv"
    for after, target, cost in _read(path, "after next cost", "", lambda row: _join(row, targets)):
        joins.setdefault(after, {})[target] = cost
    if ROOT not in joins:
        raise LexchartError(f"no word can begin; add a row whose 'after' is {ROOT}", path)
    sounds = folder / "sounds.foma"
    endings = _read_if_any(folder / "endings.tsv", "form class after features", "lexical", _ending)
    words = _read_if_any(folder / "words.tsv", "form class count", "lemma features parts", _word)
    divisions = dict(_read_if_any(folder / "divisions.tsv", "form", "parts", _division))
    return SourceTables(
        _divided(morphs, divisions),
        joins,
        folder / "spelling.foma",
        sounds if sounds.exists() else None,
        endings,
        [
            w._replace(parts=divisions[w.form] or (w.form,)) if w.form in divisions else w
            for w in words
        ],
    )


def read_morphs(folder: Path) -> list[ListedMorph]:
    """The affixes, the stems and the irregular forms."""
    morphs = read_affixes(folder / "affixes.tsv")
    morphs += _read(folder / "stems.tsv", "form class", "share lexical next parts lacks", _stem)
    path = folder / "irregular.tsv"
    morphs += _read_if_any(path, "form stem class features", "lexical next parts", _irregular)
    return morphs


def read_affixes(path: Path) -> list[ListedMorph]:
    names: set[str] = set()
    optional = "form features level lexical sounds next needs"
    return list(_read(path, "name kind category", optional, lambda row: _affix(row, names)))


def _divided(morphs: list[ListedMorph], divisions: dict[str, Symbols]) -> list[ListedMorph]:
    """Give stems the parts that `divisions` has for them, or for a stem that they are built on."""
    mended = {
        m.parts: m.form for m in morphs if m.kind == "stem" and m.form in divisions and m.parts
    }

    def parts_of(stem: ListedMorph) -> Symbols:
        if stem.form in divisions:
            return divisions[stem.form]
        parts = stem.parts
        for size in range(len(parts) - 1, 1, -1):
            for start in range(len(parts) - size + 1):
                if inner := mended.get(parts[start : start + size]):
                    return (*parts[:start], *(divisions[inner] or [inner]), *parts[start + size :])
        return parts

    is_touched = [m.kind == "stem" and (len(m.parts) > 2 or m.form in divisions) for m in morphs]
    pairs = zip(morphs, is_touched, strict=True)
    return [morph._replace(parts=parts_of(morph)) if touched else morph for morph, touched in pairs]


def _read_if_any(
    path: Path, required: str, optional: str, make: Callable[[Row], Item]
) -> list[Item]:
    return list(_read(path, required, optional, make)) if path.exists() else []


def _read(path: Path, required: str, optional: str, make: Callable[[Row], Item]) -> Iterator[Item]:
    """One item for each row of a table whose first row names its columns."""
    needed = required.split()
    blank = dict.fromkeys(needed + optional.split(), "")
    header: list[str] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if line.startswith("#") or not line.strip():
            continue
        cells = [cell.strip() for cell in line.rstrip().split("\t")]
        try:
            if not header:
                header = cells
                if unknown := [name for name in header if name not in blank]:
                    raise LexchartError(f"no column is called {unknown[0]!r}; use {list(blank)}")
                continue
            if len(cells) > len(header):
                raise LexchartError(f"{len(cells)} cells under {len(header)} columns; remove a tab")
            row = blank | dict(zip(header, cells, strict=False))
            for name in needed:
                if not row[name]:
                    raise LexchartError(f"the column {name!r} is empty; separate cells with tabs")
            yield make(row)
        except LexchartError as error:
            raise error.within(path, f"line {number}") from None


def _stem(row: Row) -> ListedMorph:
    form, word_class = row["form"], row["class"]
    return ListedMorph(
        form,
        "stem",
        word_class,
        continuation=row["next"] or word_class,
        lexical=row["lexical"] or form,
        parts=tuple(row["parts"].split()),
        share=_number(row, "share") if row["share"] else 1.0,
        lacks=tuple(row["lacks"].split()),
    )


def _ending(row: Row) -> tuple[str, ...]:
    category = f"{row['class']}\\{row['class']}"
    return row["after"], row["form"], category, row["lexical"] or row["form"], row["features"]


def _word(row: Row) -> AttestedWord:
    form, features = row["form"], tuple(filter(None, row["features"].split("+")))
    parts = tuple(row["parts"].split())
    if parts and "".join(part.rpartition(":")[2] for part in parts) != form:
        raise LexchartError(
            f"the parts do not spell {form!r}; write form:written where they differ"
        )
    return AttestedWord(
        form, row["lemma"] or form, row["class"], features, _number(row, "count"), parts
    )


def _division(row: Row) -> tuple[str, Symbols]:
    return row["form"], tuple(row["parts"].split())


def _irregular(row: Row) -> ListedMorph:
    return ListedMorph(
        row["form"],
        "irregular",
        row["class"],
        continuation=row["next"] or END,
        lexical=row["lexical"] or row["form"],
        features=tuple(row["features"].split()),
        stem=row["stem"],
        parts=tuple(row["parts"].split()),
    )


def _affix(row: Row, names: set[str]) -> ListedMorph:
    name, kind, category = row["name"], row["kind"], row["category"]
    if name in names:
        raise LexchartError(f"two affixes are named {name!r}; rename one")
    names.add(name)
    if kind not in AFFIX_KINDS:
        raise LexchartError(f"the kind {kind!r} is none of {', '.join(AFFIX_KINDS)}")
    if not row["form"] and kind != "inflection":
        raise LexchartError(f"a {kind} needs a form; only the bare word's inflection has none")
    if not (_PREFIX_CATEGORY if kind == "prefix" else _SUFFIX_CATEGORY).fullmatch(category):
        raise LexchartError(f"bad category {category}; write N/V for a prefix, else V\\N")
    affix = ListedMorph(
        row["form"],
        kind,
        category,
        continuation=row["next"],
        lexical=row["lexical"] or row["form"],
        features=tuple(row["features"].split()),
        name=name,
        needs=row["needs"],
        sounds=tuple(tuple(sound.split()) for sound in row["sounds"].split("|") if sound.strip()),
        level=int(_number(row, "level")) if row["level"] else 0,
    )
    return affix._replace(continuation=affix.continuation or affix.gives)


def _join(row: Row, targets: set[str]) -> tuple[str, str, float]:
    if row["next"] not in targets:
        raise LexchartError(f"{row['next']!r} is no affix's name, <class of a stem> or {END}")
    return row["after"], row["next"], _number(row, "cost")


def _number(row: Row, column: str) -> float:
    try:
        number = float(row[column])
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise LexchartError(f"the {column} {row[column]!r} must be a number, 0 or more")
    return number
