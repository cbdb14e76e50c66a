"""Decorators for compiled functions: kernels, which Python calls, and the functions within them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from lattice.compiled.internals import InnerCompiler, cache_on_disk, make_inner

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. The machine code is kept in the cache.

    `lexchart prepare` compiles it for its annotations, so they must name exact types.
    """
    compiled = numba.njit(_nrt=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        cache_on_disk(compiled)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that kernels call. It counts no references, so it cannot allocate."""
    return _inner(function, inline=False)


def inlined(function: Function) -> Function:
    """An `inner` function that is copied into its callers. Each use adds to the compile time."""
    return _inner(function, inline=True)


def _inner(function: Function, inline: bool) -> Function:
    options = {"forceinline": inline, "no_cpython_wrapper": True, **_OPTIONS}
    compiled = numba.njit(_nrt=False, pipeline_class=InnerCompiler, **options)(function)
    if not numba.config.DISABLE_JIT:
        make_inner(compiled)
    return cast(Function, compiled)


def direct(function: Function, *example: object) -> Function:
    """A kernel, compiled for arguments like `example`, without the look-up by type on each call.

    That look-up takes microseconds. In exchange, the caller vouches for the types. Of an array
    only the size of its items is checked, so one of floats may be read as their bits.
    """
    if numba.config.DISABLE_JIT:
        return lambda *given: function(*map(_viewed_as, example, given))  # type: ignore[return-value]
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, example))))


def _viewed_as(example: Any, given: Any) -> Any:
    return given.view(example.dtype) if hasattr(example, "dtype") else given


def interpreted(function: Function) -> Function:
    """The plain Python of a compiled function, for a few calls that are not worth compiling."""
    return cast(Function, getattr(function, "py_func", function))
