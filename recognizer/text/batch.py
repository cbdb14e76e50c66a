"""Many texts at once: a list, or a pandas column. pandas is used only if the caller has used it."""

import sys
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from lattice.errors import LexchartError

_BATCH = 4096  # texts


def in_batches(segment: Callable[[str], str], texts: Iterable[Any], keeps_lines: bool) -> Any:
    """If `segment` keeps lines apart and as they are, it is given many texts as one."""
    pandas = sys.modules.get("pandas")
    is_table = pandas is not None and isinstance(texts, pandas.DataFrame)
    if is_table or isinstance(texts, str | bytes) or not isinstance(texts, Iterable):
        kind = type(texts).__name__
        raise LexchartError(f"texts come as a list or as one column of them, not as {kind}")
    items = list(texts)
    places = [place for place, item in enumerate(items) if _is_text(place, item)]
    size = _BATCH if keeps_lines else 1
    for first in range(0, len(places), size):
        batch = places[first : first + size]
        for place, text in zip(batch, _together(segment, [items[n] for n in batch]), strict=True):
            items[place] = text
    if pandas is None or not isinstance(texts, pandas.Series):
        return items
    # Categories would be the old texts.
    dtype = None if isinstance(texts.dtype, pandas.CategoricalDtype) else texts.dtype
    return pandas.Series(items, index=texts.index, name=texts.name, dtype=dtype)


def _together(segment: Callable[[str], str], texts: list[str]) -> list[str]:
    output = segment("\n".join(texts))
    if len(texts) == 1:
        return [output]
    lines = iter(output.split("\n"))
    return ["\n".join(islice(lines, text.count("\n") + 1)) for text in texts]


def _is_text(place: int, item: object) -> bool:
    """False for a missing value."""
    if isinstance(item, str):
        return True
    is_nan = isinstance(item, float) and item != item
    if item is None or is_nan or item is getattr(sys.modules.get("pandas"), "NA", None):
        return False
    raise LexchartError(f"text number {place + 1} is {type(item).__name__}, not str")
