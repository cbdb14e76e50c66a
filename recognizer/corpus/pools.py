"""Share files out among processes or a Dask cluster, and take the results back in order.

A matrix decodes in less time than a message takes to reach a worker, while an audio file can take
minutes. So files travel in batches, sized by how long the earlier ones took.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from lattice.errors import LexchartError
from recognizer.corpus.job import Event, Job
from recognizer.corpus.sources import Source

_BATCH_SECONDS = 0.1
_BATCHES_AHEAD = 8  # for each worker: enough that one slow file does not leave the others idle
_CONNECT_SECONDS = 10
_Batch = tuple[list[list[Event]], float]


def in_processes(job: Job, sources: Sequence[Source], count: int) -> Iterator[list[Event]]:
    job.open()  # before the fork, so that all workers share one model
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(count, context, initializer=_follow_parent)
    earlier = set(multiprocessing.active_children())
    try:
        yield from _in_order(pool, job, sources, lambda: count)
    except BrokenExecutor:
        raise LexchartError("a worker process died; if memory ran out, use fewer --jobs") from None
    finally:
        for process in set(multiprocessing.active_children()) - earlier:
            process.terminate()
        pool.shutdown(cancel_futures=True)


def on_cluster(job: Job, sources: Sequence[Source], address: str) -> Iterator[list[Event]]:
    """Workers read the files themselves. Dask sends the batches of one that dies to another."""
    try:
        import distributed
    except ImportError:
        raise LexchartError(
            "--scheduler needs Dask; in the clone, run pip install '.[cluster]'"
        ) from None

    absolute = [source._replace(path=str(Path(source.path).absolute())) for source in sources]
    with ExitStack() as stack:
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise LexchartError(f"no Dask scheduler answers here ({error})", address) from None
        stack.enter_context(client)
        if not client.nthreads():
            print(f"lexchart: waiting for a worker: run `dask worker {address}`", file=sys.stderr)
        try:
            executor = client.get_executor(pure=False)
            yield from _in_order(
                executor, job, absolute, lambda: max(1, sum(client.nthreads().values()))
            )
        except distributed.KilledWorker:
            raise LexchartError("the same files killed one worker after another", address) from None
        except (distributed.CancelledError, OSError):
            raise LexchartError("the connection to the Dask scheduler was lost", address) from None


def _in_order(
    executor: Executor, job: Job, sources: Sequence[Source], count_workers: Callable[[], int]
) -> Iterator[list[Event]]:
    pending: deque[Future[_Batch]] = deque()
    sent, size = 0, 1
    while pending or sent < len(sources):
        workers = count_workers()
        while sent < len(sources) and len(pending) < _BATCHES_AHEAD * workers:
            # Batches shrink towards the end, so that the workers finish together.
            batch = sources[sent : sent + min(size, 1 + (len(sources) - sent) // (4 * workers))]
            pending.append(executor.submit(_run_batch, job, batch))
            sent += len(batch)
        results, seconds = pending.popleft().result()
        size = min(2 * size, 1 + int(_BATCH_SECONDS * len(results) / max(seconds, 1e-6)))
        yield from results


def _run_batch(job: Job, sources: Sequence[Source]) -> _Batch:
    start = time.perf_counter()
    return [list(events) for events in job.run(sources)], time.perf_counter() - start


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
