"""Python's collections of garbage, spaced out by what they cost.

One stops every client while it walks its objects. Left to itself, Python walks all of them each
time that they have grown by a quarter, which is every second while a large grammar is being built.
"""

import gc
import time

import trio

_YOUNG_SECONDS = 0.1  # The objects that are made in so long are walked in a few milliseconds.
_SHORTEST_REST = 5.0  # Seconds between two walks over all objects.
_REST_FOR_EACH_SECOND = 300
"""So those walks take a third of the hundredth part of the time in which replies may be late."""


async def collect_garbage() -> None:
    """Do so until cancelled, in the place of Python."""
    gc.disable()
    try:
        rest = _SHORTEST_REST
        while True:
            with trio.move_on_after(rest):
                while True:
                    await trio.sleep(_YOUNG_SECONDS)
                    gc.collect(1)
            began = time.thread_time()
            gc.collect()
            rest = max(_SHORTEST_REST, _REST_FOR_EACH_SECOND * (time.thread_time() - began))
    finally:
        gc.enable()
