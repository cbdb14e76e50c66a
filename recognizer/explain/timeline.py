"""The input, the winning words, the readings that lost, and the commits, on one time axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lattice.edges import BOUNDARY, EMPTY, Lattice
from lattice.paths import regrets
from recognizer.explain.contests import Contest
from recognizer.explain.svg import FAINT, INK, PAPER, ROUTE_COLOURS, Picture, signed, text_width
from recognizer.words import Word

_LEFT, _RIGHT, _TOP = 84, 48, 30
_ROW, _GAP = 22, 12
_INPUT_ROWS, _RIVAL_ROWS = 4, 5
_FAINTEST = 6.0  # input edges that lie more nats than this behind the best path are left out
_LETTER_WIDTH = 23.0  # the room that the winning words get for each letter
_ROOM = 1100 - _LEFT - _RIGHT  # within the page's 1,120 pixels; a longer picture goes on below
_TIGHTEST = 0.75  # a line may be squeezed to this share of its width
_LINGER = 0.04  # a CTC spike is drawn up to this many seconds longer, to hold its label


class _Symbol(NamedTuple):
    text: str
    start: float
    end: float
    behind: float
    row: int


class Timeline:
    """Lays out an utterance once, and draws any stretch of it. ``unit`` is "s" or "letters"."""

    def __init__(self, lattice: Lattice, words: Sequence[Word], unit: str) -> None:
        self._words, self._unit = words, unit
        self._symbols = _input_symbols(lattice, words[-1].end, _LINGER if unit == "s" else 0.0)
        spoken = sum(word.end - word.start for word in words) or 1.0
        self._scale = _LETTER_WIDTH * sum(len(word.text) for word in words) / spoken
        # Widen it, within reason, until most input symbols can hold their labels.
        needs = [text_width(s.text) / (s.end - s.start) for s in self._symbols if s.end > s.start]
        self._scale = float(np.clip(np.quantile(needs or [0], 0.8), self._scale, 2 * self._scale))

    def draw(self, first: int, last: int, contests: Sequence[Contest]) -> str:
        """The winners ``first`` up to ``last``, against ``contests`` as far as they fit."""
        picture, top, width = Picture("The input and the words that competed, along time"), 0.0, 0.0
        while first < last:
            cut = self._line_end(first, last, contests)
            own = [c for c in contests if c.rivals and first <= c.first <= c.last <= cut]
            own = [c for c in own if c.last > first or not top]
            canvas = self._draw_line(picture, top, self._words[first:cut], own)
            first, top, width = cut, canvas.y + _GAP, max(width, canvas.right + _RIGHT)
        return picture.svg(width, top - _GAP)

    def _line_end(self, first: int, last: int, contests: Sequence[Contest]) -> int:
        """Of the last few words that fit, the one after which the fewest contests are cut."""
        until = self._words[first].start + _ROOM / (_TIGHTEST * self._scale)
        fitting = first + max(sum(word.end <= until for word in self._words[first:last]), 1)
        if fitting == last:
            return last
        cuts = range(fitting, max(fitting - 3, first), -1)
        return min(cuts, key=lambda cut: sum(c.first < cut < c.last for c in contests))

    def _draw_line(
        self, picture: Picture, top: float, words: Sequence[Word], contests: Sequence[Contest]
    ) -> "_Canvas":
        shown = [*words, *(word for contest in contests for word in contest.rivals)]
        start, end = min(word.start for word in shown), max(word.end for word in shown)
        scale = min(self._scale, _ROOM / max(end - start, 1e-3))
        latest = min(max(end, *(word.committed_at for word in words)), start + _ROOM / scale)
        canvas = _Canvas(picture, top, start, scale)
        canvas.axis(latest, self._unit)
        canvas.symbols([s for s in self._symbols if s.start >= start - 1e-6 and s.start < end])
        canvas.winners(words)
        canvas.rivals(contests)
        canvas.commits(words, latest, self._unit)
        return canvas


class _Canvas:
    """Bands are added from the top down."""

    def __init__(self, picture: Picture, top: float, start: float, scale: float) -> None:
        self.picture, self._start, self._scale = picture, start, scale
        self.y, self.right = top, 0.0

    def x(self, time: float) -> float:
        return _LEFT + (time - self._start) * self._scale

    def axis(self, end: float, unit: str) -> None:
        rough = 90 / self._scale
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        self.picture.text(8, self.y + 16, "seconds" if unit == "s" else unit, "start", fill=FAINT)
        self.picture.line(_LEFT, self.y + 23, self.x(end), self.y + 23)
        for tick in range(math.ceil(self._start / step), math.floor(end / step) + 1):
            x = self.x(tick * step)
            self.picture.line(x, self.y + 19, x, self.y + 23, stroke=FAINT)
            self.picture.text(x, self.y + 15, f"{tick * step:g}", fill=FAINT, font_size=11)
        self.y, self.right = self.y + _TOP, self.x(end)

    def symbols(self, symbols: Sequence[_Symbol]) -> None:
        for symbol in symbols:
            top, weight = self.y + symbol.row * _ROW, math.exp(-symbol.behind / 2)
            tip = f"{symbol.text}: {symbol.behind:.1f} behind the input's best path"
            box = self._box(symbol.start, symbol.end, top)
            self.picture.shape("rect", tip, **box, fill=INK, fill_opacity=0.04 + 0.16 * weight)
            middle = box["x"] + box["width"] / 2
            self.picture.text(middle, top + 14, symbol.text, font_size=12, opacity=0.5 + weight / 2)
        self._close_band("input", 1 + max((symbol.row for symbol in symbols), default=0))

    def winners(self, words: Sequence[Word]) -> None:
        for word in words:
            tip = f"{word.text}: {word.route}, confidence {word.confidence:.2f}"
            box = self._box(word.start, word.end, self.y)
            self.picture.shape("rect", tip, **box, fill=ROUTE_COLOURS[word.route])
            label = "·".join(m.form for m in word.morphs) if word.route == "built" else word.text
            self.picture.text(box["x"] + box["width"] / 2, self.y + 14, label, fill=PAPER)
        self._close_band("won", 1)

    def rivals(self, contests: Sequence[Contest]) -> None:
        rows = _Rows(_RIVAL_ROWS)
        for contest in contests:
            last = self._box(
                contest.rivals[-1].start, contest.rivals[-1].end, 0, contest.rivals[-1].text
            )
            label, right = signed(-contest.margin), last["x"] + last["width"] + 3
            row = rows.place(self.x(contest.rivals[0].start) - 8, right + text_width(label, 11))
            if row is None:
                continue
            top = self.y + row * _ROW
            ends = self.x(contest.rivals[0].start), top + 10, last["x"], top + 10
            self.picture.line(*ends, stroke=FAINT)
            for word in contest.rivals:
                box, colour = (
                    self._box(word.start, word.end, top, word.text),
                    ROUTE_COLOURS[word.route],
                )
                self.picture.shape("rect", word.route, **box, fill=PAPER, stroke=colour)
                self.picture.text(box["x"] + box["width"] / 2, top + 14, word.text, fill=colour)
            self.picture.text(right, top + 14, label, "start", fill=FAINT, font_size=11)
            self.right = max(self.right, right)
        if rows.used:
            self._close_band("lost", rows.used)

    def commits(self, words: Sequence[Word], latest: float, unit: str) -> None:
        rows = _Rows(len(words))
        for word in words:
            ended, final = self.x(word.end), self.x(min(max(word.committed_at, word.end), latest))
            row = rows.place(ended - text_width(word.text, 11) - 8, final + 8) or 0
            y, colour = self.y + row * 15 + 10, ROUTE_COLOURS[word.route]
            tip = f"{word.text}: committed {word.committed_at - word.end:.2f} {unit} after its end"
            self.picture.text(ended - 4, y + 4, word.text, "end", fill=colour, font_size=11)
            self.picture.line(ended, y, final, y, stroke=colour)
            if word.committed_at <= latest:
                self.picture.shape("circle", tip, cx=final, cy=y, r=3.5, fill=colour)
            else:  # the line runs off the picture
                when = f"→ {round(word.committed_at, 2):g}"
                self.picture.text(final + 2, y + 4, when, "start", fill=colour, font_size=11)
        self._close_band("committed", (rows.used * 15 + 5) / _ROW)

    def _box(self, start: float, end: float, top: float, label: str = "") -> dict[str, float]:
        width = max((end - start) * self._scale - 1, text_width(label) + 5)
        return {"x": self.x(start), "y": top, "width": width, "height": _ROW - 3, "rx": 3}

    def _close_band(self, name: str, rows: float) -> None:
        self.picture.text(8, self.y + 14, name, "start", fill=FAINT)
        self.y += rows * _ROW + _GAP


class _Rows:
    """Puts each span in the first row that has room for it."""

    def __init__(self, count: int) -> None:
        self._taken: list[list[tuple[float, float]]] = [[] for _ in range(count)]

    @property
    def used(self) -> int:
        return sum(map(bool, self._taken))

    def place(self, start: float, end: float) -> int | None:
        for row, spans in enumerate(self._taken):
            if all(end <= left + 1e-6 or right <= start + 1e-6 for left, right in spans):
                spans.append((start, end))
                return row
        return None


def _input_symbols(lattice: Lattice, until: float, linger: float) -> list[_Symbol]:
    """The likeliest edges, the best path in the top row."""
    behind = regrets(lattice)
    edges = lattice.edges
    kept = (edges["symbol"] > EMPTY) & (behind < _FAINTEST) & (edges["start_time"] <= until)
    edges, behind = edges[kept], behind[kept]
    starts = np.append(np.unique(edges["start_time"]), edges["end_time"].max(initial=0))
    following = starts[np.searchsorted(starts, edges["end_time"] - 1e-6)]
    ends = np.minimum(following, edges["end_time"] + linger)
    rows, symbols = _Rows(_INPUT_ROWS), list[_Symbol]()
    seen = set()
    for index in np.argsort(behind, kind="stable").tolist():
        text = lattice.alphabet.symbols[edges["symbol"][index]].replace(BOUNDARY, "␣")
        start, end = float(edges["start_time"][index]), float(ends[index])
        if (text, start) not in seen and (row := rows.place(start, end)) is not None:
            seen.add((text, start))
            symbols.append(_Symbol(text, start, end, max(float(behind[index]), 0.0), row))
    return symbols
