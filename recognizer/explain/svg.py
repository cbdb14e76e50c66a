"""Just enough SVG. All text passes through `escape`, so a user's word never becomes markup."""

import html
import re
from unicodedata import combining, east_asian_width

INK, FAINT, RULE, PAPER = "#1c2430", "#5d6878", "#d9dee6", "#ffffff"
BLUE, ORANGE, GREEN, PURPLE = "#1f63b5", "#b8560a", "#1d7a4f", "#7a4bb0"
ROUTE_COLOURS = {"stored": BLUE, "built": GREEN, "spelled": ORANGE}
FONT_SIZE = 13

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escape(text: str) -> str:
    return html.escape(_NOT_XML.sub("\ufffd", text))


def text_width(text: str, size: float = FONT_SIZE) -> float:
    """A generous estimate, since the reader's font is not known."""
    cells = sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)
    return 0.6 * size * cells


def signed(number: float) -> str:
    return f"{number:+.1f}".replace("-", "−") if round(number, 1) else "0.0"


class Picture:
    """Shapes in the order they are painted. A keyword is an attribute, with "_" for "-"."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._shapes: list[str] = []

    def shape(self, tag: str, tip: str = "", **attributes: str | float) -> None:
        self._element(tag, f"<title>{escape(tip)}</title>" if tip else "", attributes)

    def line(self, x1: float, y1: float, x2: float, y2: float, **style: str | float) -> None:
        self._element("line", "", {"x1": x1, "y1": y1, "x2": x2, "y2": y2, "stroke": RULE, **style})

    def text(
        self, x: float, y: float, text: str, anchor: str = "middle", **style: str | float
    ) -> None:
        self._element("text", escape(text), {"x": x, "y": y, "text_anchor": anchor, **style})

    def svg(self, width: float, height: float) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
            f'viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="{escape(self._title)}" '
            f'font-family="system-ui, sans-serif" font-size="{FONT_SIZE}" fill="{INK}">\n'
            f'<rect width="100%" height="100%" fill="{PAPER}"/>\n'
            + "\n".join(self._shapes)
            + "\n</svg>\n"
        )

    def _element(self, tag: str, content: str, attributes: dict[str, str | float]) -> None:
        written = " ".join(
            f'{name.replace("_", "-")}="{_attribute(value)}"' for name, value in attributes.items()
        )
        self._shapes.append(f"<{tag} {written}>{content}</{tag}>")


def _attribute(value: str | float) -> str:
    return escape(value) if isinstance(value, str) else str(round(value, 2))
