"""Transcripts: ``name<TAB>words``, Kaldi's ``name words``, SCTK's ``words (name)``, or lines.

Other files are first turned into rows of the first kind, by `transcript_files`.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lattice.bytefile import FilePath, source_name
from lattice.errors import LexchartError
from lattice.labels import is_marker
from lattice.textfile import Line
from recognizer.corpus.timed import UNSCORED, Timed, share_out, words_of
from recognizer.corpus.transcript_files import TRN, read_rows

Transcripts = dict[str, list[str]]

_NAME_LIKE = re.compile(r"\S*[\d_]")
_SENTENCE_MARK = re.compile(r"</?s>|!(SENT_START|SENT_END|ENTER|EXIT|NULL)", re.IGNORECASE)
_ALTERNATION = re.compile(r"\{ [^{}]* / [^{}]*[ {}]")


class Pair(NamedTuple):
    name: str
    reference: list[str] | None
    decoded: list[str] | None


class Paired(NamedTuple):
    pairs: list[Pair]
    sctk: str
    """STM, CTM or trn, if the reference is one of SCTK's files, and else empty."""


def has_alternation(words: Sequence[str]) -> bool:
    return _ALTERNATION.search(" ".join(words)) is not None


def read_transcripts(path: FilePath, encoding: str | None = None) -> Transcripts:
    """The words of each utterance, by its name."""
    lines = [line for line in read_rows(path, encoding).lines if line[1]]
    for number, text in lines:
        if has_alternation([text]):
            cause = "only `score` reads alternations; leave one of the alternatives"
            raise LexchartError(cause, source_name(path), f"line {number}")
    named = _by_name(lines, _layout(lines) or _name_first, path)
    return {name: [w for w in words if not is_marker(w)] for name, words in named.items()}


def pair_transcripts(reference: FilePath, decoded: FilePath, encoding: str | None = None) -> Paired:
    """Match two files' utterances by time, by name or, if the files name none, line by line.

    Markers are left out; against SCTK's files only the sentence marks, as sclite counts the rest.
    """
    right, heard = read_rows(reference, encoding), read_rows(decoded, encoding, decoded=True)
    if heard.timed and heard.timed.is_stm:
        raise LexchartError("an STM holds transcripts; name it first", source_name(decoded))
    if right.timed and heard.timed:
        pairs = list(_by_time(right.timed, heard.timed))
    else:
        pairs = _by_rows((right.lines, heard.lines), (reference, decoded))
    if right.timed:
        sctk = "STM" if right.timed.is_stm else "CTM"
    else:
        sctk = "trn" if _layout([line for line in right.lines if line[1]]) is _name_last else ""
    is_left_out = _SENTENCE_MARK.fullmatch if sctk else is_marker

    def kept(words: list[str] | None) -> list[str] | None:
        return words and [word for word in words if not is_left_out(word)]

    return Paired([Pair(p.name, kept(p.reference), kept(p.decoded)) for p in pairs], sctk)


def _by_time(right: Timed, heard: Timed) -> Iterator[Pair]:
    left = {(key[0].lower(), key[1].lower()): (name, key) for name, key in heard.named()}
    for name, (file, channel) in right.named():
        found = left.pop((file.lower(), channel.lower()), None)
        if found is None and name == file:  # `decode` calls the only channel 1
            found = left.pop((file.lower(), "1"), None)
        segments, words = right.channels[file, channel], heard.channels[found[1]] if found else []
        if not right.is_stm:
            yield Pair(name, words_of(segments), words_of(words) if found else None)
            continue
        for segment, own in zip(segments, share_out(segments, words), strict=True):
            if segment.is_scored:
                yield Pair(f"{name} {segment.start:.2f}", segment.words, own if found else None)
    for _, key in left.values():
        yield Pair(" ".join(key), None, words_of(heard.channels[key]))


def _by_rows(files: Sequence[list[Line]], paths: Sequence[FilePath]) -> list[Pair]:
    filled = [[line for line in lines if line[1]] for lines in files]
    layouts = [_layout(lines) for lines in filled]
    rows = [
        [(layout or _name_first)(text) for _, text in lines]
        for layout, lines in zip(layouts, filled, strict=True)
    ]
    names = [{name for name, _ in found} for found in rows]
    if any(layouts):
        named = all(layouts) or 2 * len(names[0] & names[1]) > min(map(len, rows)) or not rows[1]
    else:
        named = all(map(_NAME_LIKE.match, names[0] | names[1])) and len(names[0]) == len(rows[0])
    if named:
        right, heard = (
            _by_name(lines, layout or _name_first, path)
            for lines, layout, path in zip(filled, layouts, paths, strict=True)
        )
        return [Pair(name, right.get(name), heard.get(name)) for name in right | heard]
    texts = [
        [text for _, text in found] if layout else [text for _, text in lines]
        for layout, found, lines in zip(layouts, rows, files, strict=True)
    ]
    return _line_by_line(texts[0], texts[1], paths[1])


def _line_by_line(right: list[str], heard: list[str], path: FilePath) -> list[Pair]:
    # A blank line is an utterance with no words, unless the counts show that it is just spacing.
    for references in (right, list(filter(None, right))):
        for decoded in (heard, list(filter(None, heard))):
            if len(references) == len(decoded):
                pairs = enumerate(zip(references, decoded, strict=True), 1)
                return [Pair(f"line {n}", a.split(), b.split()) for n, (a, b) in pairs]
    raise LexchartError(
        f"it has {len(heard):,} lines against {len(right):,} transcripts, and no names to match "
        "them by; decode with --format tsv",
        source_name(path),
    )


def _layout(lines: Sequence[Line]) -> Callable[[str], tuple[str, str]] | None:
    """How a row divides into name and words, where the file itself shows it."""
    if lines and all(TRN.fullmatch(text) for _, text in lines):
        return _name_last
    if any("\t" in text for _, text in lines):
        return _name_before_tab
    names = {_name_first(text)[0] for _, text in lines}
    return (
        _name_first if len(names) == len(lines) > 1 and all(map(_NAME_LIKE.match, names)) else None
    )


def _name_before_tab(row: str) -> tuple[str, str]:
    name, tab, words = row.partition("\t")
    return (name.strip(), words.strip()) if tab else (row, "")


def _name_first(row: str) -> tuple[str, str]:
    name, _, words = row.partition(" ")
    return name, words


def _name_last(row: str) -> tuple[str, str]:
    words, _, name = row[:-1].rpartition("(")
    return name.split()[0], " ".join(words.split())


def _by_name(
    lines: Sequence[Line], split: Callable[[str], tuple[str, str]], path: FilePath
) -> Transcripts:
    transcripts: Transcripts = {}
    for number, row in lines:
        name, words = split(row)
        if "\t" in words:
            cause = "more than two columns; keep only the name and the words"
            raise LexchartError(cause, source_name(path), f"line {number}")
        if UNSCORED in words.lower():
            cause = "a stretch that is not scored needs words with times; decode with --format ctm"
            raise LexchartError(cause, source_name(path), f"line {number}")
        if name in transcripts:
            cause = f"{name[:80]!r} comes twice; give each utterance a name of its own"
            raise LexchartError(cause, source_name(path), f"line {number}")
        transcripts[name] = words.split()
    return transcripts
