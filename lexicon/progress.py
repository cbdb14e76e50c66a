"""Tell the user, on standard error, about work that takes long enough to wonder at."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def working(what: str) -> Iterator[None]:
    """Show a moving bar with the time spent on a terminal, and one line anywhere else."""
    if not sys.stderr.isatty():
        print(f"{what}...", file=sys.stderr, flush=True)
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as progress:
        task = progress.add_task(what, total=None)
        yield
        progress.update(task, total=1, completed=1)
