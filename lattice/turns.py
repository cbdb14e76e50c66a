"""Long work takes turns: its loops pass checkpoints, at which whoever runs it may pause or end it.

The service does so, to be fair to its clients. For any other caller a checkpoint does nothing.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_referee: ContextVar[Callable[[], None] | None] = ContextVar("referee", default=None)


def checkpoint() -> None:
    """Call this every few milliseconds, with nothing that is shared left half changed.

    It may block, and it may raise an exception that is no `Exception`.
    """
    if referee := _referee.get():
        referee()


def in_turns(items: Iterable[T]) -> Iterable[T]:
    """The same items, with a checkpoint before each."""
    referee = _referee.get()
    return items if referee is None else _checked(items, referee)


def _checked(items: Iterable[T], referee: Callable[[], None]) -> Iterator[T]:
    for item in items:
        referee()
        yield item


@contextmanager
def refereed(referee: Callable[[], None]) -> Iterator[None]:
    """Within the block, this thread's checkpoints call `referee`."""
    token = _referee.set(referee)
    try:
        yield
    finally:
        _referee.reset(token)
