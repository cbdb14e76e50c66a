"""All that leans on private parts of numba. Each use has a test, and buys what no option gives.

numba's own cache misses a change to a callee in another file, needs a folder that it can write even
to read from, and crashes on a cut file. Its compiler optimises each inner function again for every
level of callers, which more than doubles the time that the search takes to compile.
"""

import pickle
import sys
import zlib
from contextlib import ExitStack, suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba
from numba import types
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from lattice.cache import Entry
from lattice.fingerprint import fingerprint


def cache_on_disk(compiled: Any) -> None:
    compiled._cache = _KernelCache(compiled.py_func)


def is_kept(compiled: Any, signature: Any) -> bool:
    return bool(compiled._cache._entry(signature, compiled.targetctx).paths())


class _KernelCache(NullCache):  # type: ignore[misc]
    """A file holds a CRC-32, and then the machine code as numba pickles it."""

    def __init__(self, function: Any) -> None:
        self._function = function
        self._claim = ExitStack()

    def load_overload(self, signature: Any, context: Any) -> Any:
        entry = self._entry(signature, context)
        if (loaded := _load(entry, context)) is None:
            self._claim.close()  # a compilation that was interrupted has left its own
            self._claim = entry.claimed()
            if (loaded := _load(entry, context)) is not None:
                self._claim.close()
        return loaded

    def save_overload(self, signature: Any, result: Any) -> None:
        with self._claim:
            if result.library.has_dynamic_globals:
                raise TypeError(f"{self._function} holds an address, and so cannot be cached")
            code = dumps(result._reduce())
            entry = self._entry(signature, result.target_context)
            entry.keep(lambda file: file.write(_checksum(code) + code))

    def _entry(self, signature: Any, context: Any) -> Entry:
        target = context.codegen().magic_tuple(), sys.implementation.cache_tag
        variant = repr((signature, target, bool(numba.config.BOUNDSCHECK)))
        name = f"{self._function.__module__}.{self._function.__name__}".replace(".", "-")
        sources = Path(sys.modules[self._function.__module__].__file__ or ""), Path(__file__)
        return Entry(name, fingerprint(sources), "kernel", f"-{_checksum(variant.encode()).hex()}")


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _load(entry: Entry, context: Any) -> Any:
    for path in entry.paths():
        with suppress(OSError):
            content = path.read_bytes()
            if content[4:] and content[:4] == _checksum(content[4:]):
                # numba would ready its whole compiler here, which takes a third of a second.
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(content[4:]))
    return None


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """Code that is optimised and turned into machine code only as part of a kernel.

    numba would do both at every level of calls, each time for all the levels below.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        """numba asks it to store an environment at an address that this code does not have."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class InnerCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _: Any, *more: Any) -> None:
        super().__init__(typing, target, _Unfinished(target.codegen(), "inner"), *more)


class _InnerFunction(CPUDispatcher):  # type: ignore[misc]
    def __call__(self, *arguments: Any) -> Any:
        """It has no machine code of its own, so Python runs the source."""
        return self.py_func(*arguments)


def make_inner(compiled: Any) -> None:
    compiled.__class__ = _InnerFunction
    # One copy serves every caller, whatever constants or narrow numbers they pass.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: resolve(tuple(map(_widened, args)), kws)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    if type(kind) in (types.Tuple, types.UniTuple):
        return types.Tuple([_widened(member) for member in kind])
    if kind in types.integer_domain and kind != types.uint64:
        return types.int64
    return types.float64 if kind == types.float32 else kind
