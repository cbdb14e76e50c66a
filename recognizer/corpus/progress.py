"""A bar of files done, on a terminal's standard error."""

import sys
import time

_REDRAW_SECONDS = 0.1


class Bar:
    """It is drawn between files and has no thread of its own, so it is safe to fork beside."""

    def __init__(self, total: int) -> None:
        self._progress = None
        self._drawn_at = 0.0
        if total > 1 and sys.stderr.isatty():
            from rich import progress
            from rich.console import Console

            self._progress = progress.Progress(
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TextColumn("files"),
                progress.TimeRemainingColumn(),
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._task = self._progress.add_task("", total=total)

    def show(self, done: int) -> None:
        if self._progress and (now := time.monotonic()) > self._drawn_at + _REDRAW_SECONDS:
            self._drawn_at = now
            self._progress.start()
            self._progress.update(self._task, completed=done, refresh=True)

    def hide(self) -> None:
        """Make room for other text. The bar comes back with the next file."""
        if self._progress and self._progress.live.is_started:
            self._progress.stop()
