"""Long work takes turns: its loops pass checkpoints, at which whoever runs it may pause or end it.

The service does so, to be fair to its clients. For any other caller a checkpoint does nothing.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")


class Overgrown(BaseException):
    """Ends work at a checkpoint, since it needs more memory than it is allowed."""


_referee: ContextVar[Callable[[], None] | None] = ContextVar("referee", default=None)
_memory: ContextVar[float] = ContextVar("memory", default=math.inf)


def checkpoint(needs: int = 0) -> None:
    """Call this every few milliseconds, with nothing that is shared left half changed.

    It may block, and it may raise an exception that is no `Exception`. A structure that grows with
    its input says how many bytes it `needs` in all, before it takes them.
    """
    if referee := _referee.get():
        referee()
        if needs > _memory.get():
            raise Overgrown


def memory_allowed() -> float:
    """The most bytes that a structure may need."""
    return _memory.get()


def in_turns(items: Iterable[T]) -> Iterable[T]:
    """The same items, with a checkpoint before each."""
    referee = _referee.get()
    return items if referee is None else _checked(items, referee)


def _checked(items: Iterable[T], referee: Callable[[], None]) -> Iterator[T]:
    for item in items:
        referee()
        yield item


@contextmanager
def refereed(referee: Callable[[], None], memory: float = math.inf) -> Iterator[None]:
    """Within the block, this thread's checkpoints call `referee`, and allow `memory` bytes."""
    earlier_referee, earlier_memory = _referee.set(referee), _memory.set(memory)
    try:
        yield
    finally:
        _referee.reset(earlier_referee)
        _memory.reset(earlier_memory)
