"""Words as lines of text, tab-separated rows, JSON Lines, NIST's CTM, and n-best lists."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from recognizer.output.base import Writer, milliseconds, one_field, one_line
from recognizer.words import Alternative, Word

_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


class TextWriter(Writer):
    def begin(self, name: str) -> None:
        self._space = ""

    def words(self, words: Sequence[Word]) -> None:
        if words:
            self._out.write(self._space + one_line(" ".join([word.text for word in words])))
            self._space = " "

    def end(self) -> None:
        self._out.write("\n")


class TsvWriter(TextWriter):
    def begin(self, name: str) -> None:
        super().begin(name)
        self._out.write(one_line(name) + "\t")


class JsonWriter(Writer):
    """An object on a line for each utterance. Its words are written as they come."""

    def begin(self, name: str) -> None:
        self._texts: list[str] = []
        self._alternatives: Sequence[Alternative] = ()
        self._verdict: Mapping[str, Any] = {}
        self._out.write(f'{{"name": {_json(name)}, "words": [')

    def words(self, words: Sequence[Word]) -> None:
        for word in words:
            self._out.write((", " if self._texts else "") + _json(word.as_dict(morphs=True)))
            self._texts.append(word.text)

    def alternatives(self, alternatives: Sequence[Alternative]) -> None:
        self._alternatives = alternatives

    def sentence(self, verdict: Mapping[str, Any]) -> None:
        self._verdict = {key: value for key, value in verdict.items() if key != "text"}

    def end(self) -> None:
        self._out.write(f'], "text": {_json(" ".join(self._texts))}')
        for key, value in self._verdict.items():
            self._out.write(f", {_json(key)}: {_json(value)}")
        if self._alternatives:
            readings = [{"text": a.text, "score": round(a.score, 3)} for a in self._alternatives]
            self._out.write(f', "alternatives": {_json(readings)}')
        self._out.write("}\n")


class CtmWriter(Writer):
    """``file channel begin duration word confidence``"""

    def begin(self, name: str) -> None:
        self._name, self._reached = one_field(name), 0

    def words(self, words: Sequence[Word]) -> None:
        for word in words:
            start, self._reached = milliseconds(word, self._reached)
            span = f"{start / 1000:.3f} {(self._reached - start) / 1000:.3f}"
            self._out.write(f"{self._name} 1 {span} {one_field(word.text)} {word.confidence:.3f}\n")


class NbestWriter(Writer):
    """``name<TAB>rank<TAB>score<TAB>words``"""

    needs_lattice = True

    def alternatives(self, alternatives: Sequence[Alternative]) -> None:
        for rank, reading in enumerate(alternatives, 1):
            self._out.write(
                f"{one_line(self._name)}\t{rank}\t{reading.score:.3f}\t{one_line(reading.text)}\n"
            )


def _json(value: object) -> str:
    """On one line, also for readers that break lines wherever Unicode allows."""
    return json.dumps(value, ensure_ascii=False).translate(_LINE_BREAKS)
