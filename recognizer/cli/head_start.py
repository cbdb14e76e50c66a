"""On first use, a second process compiles the longest kernels while the command builds its model.

It only fills the cache. The command waits for a kernel that is under way, and makes any other.
"""

import importlib
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from lattice.fingerprint import ROOT

_SEARCH = "recognizer.search.step:run"
_FOR_SPEECH = _SEARCH, "recognizer.analysis.ranking:rank_path"
_FOR_TEXT = _SEARCH, "recognizer.text.survey.lines:survey_text"
_KERNELS = dict.fromkeys(("decode", "transcribe", "adapt", "explain", "prepare"), _FOR_SPEECH)
_KERNELS |= dict.fromkeys(("segment", "serve"), _FOR_TEXT)


@contextmanager
def head_start(command: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        if command in _KERNELS and _is_worth_it():
            with suppress(OSError):
                helper = stack.enter_context(_start(*_KERNELS[command]))
                stack.callback(helper.kill)
        yield


def _is_worth_it() -> bool:
    from lattice.cache import is_writable
    from lattice.signatures import is_compiled

    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return (cores or 1) > 1 and not is_compiled(_kernel(_SEARCH)) and is_writable()


def _start(*kernels: str) -> "subprocess.Popen[bytes]":
    """With -P, since the user's folder may have a `lattice` of its own."""
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, *kernels],
        env=os.environ | {"PYTHONPATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _kernel(name: str) -> Any:
    module, _, function = name.partition(":")
    return getattr(importlib.import_module(module), function)


if __name__ == "__main__":
    from lattice.signatures import compile_ahead

    for name in sys.argv[1:]:
        compile_ahead(_kernel(name))
