"""Long work takes turns: its loops pass checkpoints, at which whoever runs it may pause or end it.

The service does so, to be fair to its clients. For any other caller a checkpoint does nothing.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_referee: ContextVar[Callable[[int], None] | None] = ContextVar("referee", default=None)


def checkpoint(needs: int = 0) -> None:
    """Call this every few milliseconds, with nothing that is shared left half changed.

    It may block, and it may raise an exception that is no `Exception`. A structure that grows with
    its input says how many bytes it `needs` in all, before it takes them.
    """
    if referee := _referee.get():
        referee(needs)


def in_turns(items: Iterable[T]) -> Iterable[T]:
    """The same items, with a checkpoint before each."""
    referee = _referee.get()
    return items if referee is None else _checked(items, referee)


def _checked(items: Iterable[T], referee: Callable[[int], None]) -> Iterator[T]:
    for item in items:
        referee(0)
        yield item


@contextmanager
def refereed(referee: Callable[[int], None]) -> Iterator[None]:
    """Within the block, this thread's checkpoints call `referee`."""
    token = _referee.set(referee)
    try:
        yield
    finally:
        _referee.reset(token)
