"""A word's tree: categories above, and the morphs in a row beneath them."""

from recognizer.analysis import Analysis
from recognizer.explain.svg import FAINT, GREEN, Picture, text_width

_LEVEL, _MARGIN = 36, 12


def draw_tree(analysis: Analysis) -> str:
    picture = Picture("The tree of " + " + ".join(morph.form for morph in analysis.morphs))
    forms = [morph.form for morph in analysis.morphs]
    categories = [category for category, children in analysis.nodes if not children]
    widths = [
        max(text_width(a, 15), text_width(b)) + 18 for a, b in zip(forms, categories, strict=True)
    ]
    width = right = sum(widths) + _MARGIN

    # Nodes come in prefix order, so backwards each finds its children on the stack.
    placed: list[tuple[str, float, int, list[tuple[float, int]]]] = []
    stack: list[tuple[float, int]] = []
    leaves: list[float] = []
    for category, children in reversed(analysis.nodes):
        below = [stack.pop() for _ in range(children)]
        if below:
            x, level = (below[0][0] + below[-1][0]) / 2, 1 + max(level for _, level in below)
        else:
            x, level = right - widths[-1] / 2, 0
            right -= widths.pop()
            leaves.append(x)
        stack.append((x, level))
        placed.append((category, x, level, below))

    base = 20 + _LEVEL * stack[0][1]
    for category, x, level, below in placed:
        picture.text(x, base - _LEVEL * level, category, fill=FAINT)
        for child_x, child_level in below:
            top, bottom = base - _LEVEL * level + 5, base - _LEVEL * child_level - 14
            picture.line(x, top, child_x, bottom, stroke=FAINT)
    for x, form in zip(reversed(leaves), forms, strict=True):
        picture.text(x, base + 21, form, fill=GREEN, font_size=15, font_weight=600)
    return picture.svg(width + _MARGIN, base + 32)
