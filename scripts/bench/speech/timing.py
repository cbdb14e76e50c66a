"""Paired timing: rivals take turns on one core, so that a slow moment slows them all."""

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from statistics import median

Trial = Callable[[], float]
"""Does the work once, and returns the seconds that it took."""


@contextmanager
def one_core() -> Iterator[None]:
    """Child processes are held to that core too."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def timed(work: Callable[[], object]) -> Trial:
    def trial() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return trial


class Race:
    def __init__(self, trials: Mapping[str, Trial], rounds: int) -> None:
        self._seconds: dict[str, list[float]] = {name: [] for name in trials}
        with one_core():
            for turn in range(rounds):
                for name in reversed(list(trials)) if turn % 2 else trials:
                    self._seconds[name].append(trials[name]())

    def seconds(self, name: str) -> float:
        return median(self._seconds[name])

    def ratio(self, name: str, rival: str) -> float:
        """How many times as fast as its rival it is: the median over the rounds."""
        rounds = zip(self._seconds[name], self._seconds[rival], strict=True)
        return median(theirs / ours for ours, theirs in rounds)
