"""The race of the entries embedded in a word: each one's probability of identification by step."""

from recognizer.analysis.course import TimeCourse
from recognizer.explain.svg import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    ORANGE,
    PAPER,
    PURPLE,
    Picture,
    text_width,
)

_LEFT, _TOP, _WIDTH, _HEIGHT = 40, 26, 400, 170
_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, "#b3275b", "#0d7d8a", "#7d6b0f", INK)
_SPANNINGS = 6
_POINTS = 200


def draw_activation(course: TimeCourse) -> str:
    picture = Picture(f"Activation over time in {course.word}")
    spannings = course.spannings(_SPANNINGS)
    shown = _leading_entries(course, {form for _, forms in spannings[:2] for form in forms})
    arrivals = [course.entries[i].arrival or 0 for i in shown]
    steps = max(1, min(len(course.probabilities) - 1, round(1.2 * max(arrivals, default=0)) + 8))
    ceiling = min(
        1.0, 1.1 * max(course.threshold, course.probabilities[: steps + 1].max(initial=0))
    )

    def x(step: float) -> float:
        return _LEFT + _WIDTH * step / steps

    def y(probability: float) -> float:
        return _TOP + _HEIGHT * (1 - probability / float(ceiling))

    picture.text(4, 13, "probability of identification", "start", fill=FAINT, font_size=11)
    picture.text(x(steps), y(0) + 29, "time step", "end", fill=FAINT, font_size=11)
    picture.line(x(0), y(0), x(steps), y(0), stroke=FAINT)
    picture.line(x(0), y(0), x(0), _TOP, stroke=FAINT)
    for step in range(0, steps + 1, 5 * (1 + steps // 40)):
        picture.text(x(step), y(0) + 15, str(step), fill=FAINT, font_size=11)
    level = y(course.threshold)
    picture.line(x(0), level, x(steps), level, stroke=FAINT, stroke_dasharray="4 4")
    picture.text(x(0) - 5, level + 4, f"{course.threshold:.2g}", "end", fill=FAINT, font_size=11)
    picture.text(x(0) - 5, y(0) + 4, "0", "end", fill=FAINT, font_size=11)

    labels: list[tuple[float, float, float]] = []
    names = []
    for index, colour in zip(shown, _COLOURS, strict=False):
        form, curve = course.entries[index].form, course.probabilities[: steps + 1, index].tolist()
        drawn = range(0, len(curve), 1 + steps // _POINTS)
        points = " ".join(f"{x(step):.1f},{y(curve[step]):.1f}" for step in drawn)
        picture.shape("polyline", form, points=points, fill="none", stroke=colour, stroke_width=1.6)
        peak = curve.index(max(curve))
        half = text_width(form) / 2
        middle, top = max(x(peak), _LEFT + half + 2), y(curve[peak]) - 5
        while any(abs(middle - a) < half + b and abs(top - c) < 12 for a, b, c in labels):
            top -= 4
        labels.append((middle, half, top))
        names.append((middle, top, form, colour))
    for middle, top, form, colour in names:  # after the curves, so that none crosses a name
        picture.text(
            middle, top, form, fill=colour, stroke=PAPER, stroke_width=3, paint_order="stroke"
        )

    left = x(steps) + 40
    rows = ["full spannings, by step"] + [
        f"{step}: {' + '.join(forms)}" for step, forms in spannings
    ]
    for number, row in enumerate(rows if spannings else ["no full spanning"]):
        picture.text(
            left, _TOP + 18 * number, row, "start", fill=INK if number else FAINT, font_size=12
        )
    return picture.svg(left + max(text_width(row, 12) for row in rows) + 8, y(0) + 36)


def _leading_entries(course: TimeCourse, wanted: set[str]) -> list[int]:
    """The entries of the first spannings, then those that reach the threshold soonest."""

    def rank(index: int) -> tuple[bool, bool, int]:
        entry = course.entries[index]
        return entry.arrival is None, entry.form not in wanted, entry.arrival or 0

    return sorted(range(len(course.entries)), key=rank)[: len(_COLOURS)]
