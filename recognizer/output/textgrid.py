"""A Praat TextGrid with a tier of words and a tier of their morphs."""

from collections.abc import Iterator, Sequence

from recognizer.output.base import Writer, milliseconds, one_line
from recognizer.words import Word

_Interval = tuple[float, float, str]  # in milliseconds


class TextGridWriter(Writer):
    def begin(self, name: str) -> None:
        self._words: list[_Interval] = []
        self._morphs: list[_Interval] = []
        self._reached, self._seconds = 0, 0.0

    def words(self, words: Sequence[Word]) -> None:
        for word in words:
            start, self._reached = milliseconds(word, self._reached)
            self._words.append((start, self._reached, word.text))
            self._morphs += _morph_intervals(word, start, self._reached)

    def lasts(self, seconds: float) -> None:
        self._seconds = seconds

    def end(self) -> None:
        # A front end's last frame may reach past the audio; a word must still begin within it.
        begun = max((tier[-1][0] for tier in (self._words, self._morphs) if tier), default=0)
        length = max(round(self._seconds * 1000, 4) or self._reached, begun + 1)
        span = ["xmin = 0", f"xmax = {_seconds(length)}"]
        lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *span]
        lines += ["tiers? <exists>", "size = 2", "item []:"]
        for number, (name, tier) in enumerate(
            (("words", self._words), ("morphs", self._morphs)), 1
        ):
            intervals = list(_without_gaps(tier, length))
            heading = ['class = "IntervalTier"', f'name = "{name}"', *span]
            lines.append(f"    item [{number}]:")
            lines += [" " * 8 + line for line in (*heading, f"intervals: size = {len(intervals)}")]
            for index, (start, end, text) in enumerate(intervals, 1):
                quoted = one_line(text).replace('"', '""')
                fields = (
                    f"xmin = {_seconds(start)}",
                    f"xmax = {_seconds(end)}",
                    f'text = "{quoted}"',
                )
                lines += [f"        intervals [{index}]:", *(" " * 12 + field for field in fields)]
        self._out.write("\n".join(lines) + "\n")


def _seconds(milliseconds: float) -> float:
    return round(milliseconds / 1000, 7)


def _morph_intervals(word: Word, start: int, end: int) -> list[_Interval]:
    """The morphs, filling the word. An interval must last, so a silent morph joins another."""
    intervals: list[_Interval] = []
    for morph in word.morphs:
        begins = max(round(morph.start * 1000), start)
        if not intervals:
            intervals.append((start, end, morph.form))
        elif intervals[-1][0] < begins < end:
            intervals[-1:] = (intervals[-1][0], begins, intervals[-1][2]), (begins, end, morph.form)
        else:
            intervals[-1] = (intervals[-1][0], end, f"{intervals[-1][2]}+{morph.form}")
    return intervals


def _without_gaps(intervals: list[_Interval], length: float) -> Iterator[_Interval]:
    reached = 0.0
    for start, end, text in intervals:
        if start > reached:
            yield reached, start, ""
        yield start, min(end, length), text
        reached = end
    if reached < length:
        yield reached, length, ""
