"""Python's full collections of garbage, spaced out by what they cost.

One stops every client while it walks all objects. Left to itself, Python makes one each time that
they have grown by a quarter, which is every few seconds while a large grammar is being built.
"""

import gc
import time

import trio

_SHORTEST_REST = 5.0  # Seconds.
_REST_FOR_EACH_SECOND = 300
"""So the stops take a third of the hundredth part of replies that may be late."""
_NEVER = 1 << 30


async def collect_garbage() -> None:
    """Do so from now on, in the place of Python."""
    thresholds, rest = gc.get_threshold(), _SHORTEST_REST
    gc.set_threshold(*thresholds[:2], _NEVER)
    try:
        while True:
            await trio.sleep(rest)
            began = time.thread_time()
            gc.collect()
            rest = max(_SHORTEST_REST, _REST_FOR_EACH_SECOND * (time.thread_time() - began))
    finally:
        gc.set_threshold(*thresholds)
