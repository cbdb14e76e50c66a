"""Find the kernels, and the types that their annotations say they are called with."""

import importlib
import inspect
import itertools
import types
import typing
from collections.abc import Iterator
from typing import Annotated, Any, get_args, get_origin

import numba
import numpy as np
from numba.extending import is_jitted

from lattice.compiled import Struct
from lattice.compiled.internals import is_kept
from lattice.fingerprint import PACKAGES, ROOT, files_in

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}


def kernels() -> Iterator[Any]:
    """Every `kernel` of the project."""
    for path in itertools.chain.from_iterable(files_in(ROOT / package) for package in PACKAGES):
        if path.suffix == ".py" and b"\n@kernel" in path.read_bytes():
            module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            for value in vars(module).values():
                is_own = is_jitted(value) and value.py_func.__module__ == module.__name__
                if is_own and not value.targetoptions.get("no_cpython_wrapper"):
                    yield value


def compile_ahead(compiled: Any) -> None:
    for signature in signatures(compiled):
        compiled.compile(signature)


def is_compiled(compiled: Any) -> bool:
    """Whether `compile_ahead` would have nothing to do."""
    return not is_jitted(compiled) or all(is_kept(compiled, s) for s in signatures(compiled))


def signatures(compiled: Any) -> list[tuple[Any, ...]]:
    hints = typing.get_type_hints(compiled.py_func, include_extras=True)
    try:
        choices = [_types(hints[name]) for name in inspect.signature(compiled.py_func).parameters]
    except TypeError as error:
        raise TypeError(f"{compiled.py_func.__module__}.{compiled.__name__}: {error}") from None
    return list(itertools.product(*choices))


def _types(hint: Any) -> list[Any]:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return [kind for argument in arguments for kind in _types(argument)]
    if origin is Annotated:
        return [_array(*arguments)]
    if origin is tuple:
        return list(map(numba.types.Tuple, itertools.product(*map(_types, arguments))))
    if origin is not None:
        return [_array(hint)]
    if hint in _SCALARS:
        return [_SCALARS[hint]]
    if inspect.isclass(hint) and issubclass(hint, Struct):
        return [hint._numba_type_]
    if hasattr(hint, "_fields"):
        fields = typing.get_type_hints(hint, include_extras=True).values()
        members = itertools.product(*map(_types, fields))
        return [numba.types.BaseTuple.from_types(kinds, hint) for kinds in members]
    raise TypeError(f"{hint} is no type that a kernel takes")


def _array(hint: Any, *notes: Any) -> Any:
    """A note is a number of axes, or the dtype of records."""
    last = get_args(hint)[-1]
    scalar = get_args(last)[0] if get_origin(last) is np.dtype else last
    dtype = next((note for note in notes if isinstance(note, np.dtype)), scalar)
    if dtype in (Any, np.void) or get_origin(dtype):
        raise TypeError(f"{hint} does not say just what its items are")
    axes = next((note for note in notes if isinstance(note, int)), 1)
    return numba.types.Array(numba.from_dtype(np.dtype(dtype)), axes, "C")
