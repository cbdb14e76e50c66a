"""One HTML page that needs no other file and runs no script, and its pictures by name."""

from collections.abc import Iterable, Sequence
from importlib import resources
from urllib.parse import quote

from recognizer.explain.svg import escape, signed

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class Page:
    """Each method takes plain text, except where a parameter is called ``markup``."""

    def __init__(self, title: str) -> None:
        self.pictures: dict[str, str] = {}
        self._title = title
        self._parts = [f"<h1>{escape(title)}</h1>"]

    def add(self, markup: str) -> None:
        self._parts.append(markup)

    def paragraph(self, text: str, style: str = "") -> None:
        self.add(f'<p class="{style}">{escape(text)}</p>')

    def picture(self, name: str, svg: str) -> None:
        self.pictures[name] = svg
        address = "data:image/svg+xml," + quote(svg, safe=" /=:,.")
        link = f'<a download="{name}.svg" href="{address}">Save as SVG</a>'
        self.add(f'<figure id="{name}"><div>{svg}</div>{link}</figure>')

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
        """A number is a lead in score; one that counts against the winner is set off."""
        rows = list(rows)
        kinds = ["" if isinstance(cell, str) else "number" for cell in rows[0]]
        heads = (f'<th class="{k}">{escape(h)}</th>' for k, h in zip(kinds, header, strict=True))
        body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>\n" for row in rows)
        self.add(f"<table><tr>{''.join(heads)}</tr>\n{body}</table>")

    def html(self) -> str:
        style = resources.files(__package__).joinpath("page.css").read_text("utf-8")
        return (
            '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{escape(self._title)}</title>\n<style>\n{style}</style></head><body>\n"
            + "\n".join(self._parts)
            + "\n</body></html>\n"
        )


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return f"<td>{escape(value)}</td>"
    return f'<td class="number{" against" if value < -0.05 else ""}">{signed(value)}</td>'
