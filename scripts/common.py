"""What the scripts share: where the data lies, choosing parts, and printing a table."""

import inspect
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
DATA = PROJECT.parent / "shared" / "data"


def chosen(
    parts: Iterable[Callable[..., None]], names: Sequence[str]
) -> Iterator[Callable[..., None]]:
    """The parts that are named, or all. Each is announced, with its docstring, as it is taken."""
    known = {part.__name__: part for part in parts}
    if unknown := set(names) - known.keys():
        sys.exit(f"no such part: {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    for name in names or known:
        print(f"## {name}\n\n{inspect.getdoc(known[name]) or ''}\n", flush=True)
        yield known[name]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, ready for the manual."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(str(cell) for cell in row) + " |")
    print(flush=True)
