"""How hot loops are compiled: decorators over numba, and structs to hand them data.

numba passes a tuple of arrays by value and counts references to each array at every call, which
costs more than the small functions of a search do. A `Struct` is passed as one pointer instead.
Python owns its arrays, so kernels never count references to them and never allocate.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, ClassVar, Generic, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numba.core.typing.templates import AttributeTemplate
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value")

_PROJECT_IMPORT = re.compile(rb"^from ((?:lattice|lexicon|recognizer)[\w.]*) import", re.MULTILINE)
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_WORD = ir.IntType(64)


@cache
def _source_stamp(module: str) -> bytes:
    """A digest of a module and of the project's modules that it imports."""
    path = getattr(sys.modules.get(module), "__file__", None)
    source = Path(path).read_bytes() if path else b""
    imported = [name.decode() for name in _PROJECT_IMPORT.findall(source)]
    # A package's face imports its own modules back, and holds no kernels.
    stamps = [_source_stamp(name) for name in imported if not _is_package(name)]
    return hashlib.sha256(source + b"".join(stamps)).digest()


def _is_package(module: str) -> bool:
    return hasattr(sys.modules.get(module), "__path__")


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. The machine code is cached on disk."""
    compiled = numba.njit(cache=True, _nrt=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        # numba's own stamp covers one file, and would miss a change to a callee in another.
        compiled._cache._cache_file._source_stamp = _source_stamp(function.__module__)
        compiled._cache.load_overload = partial(_load_cached, compiled._cache)
    return cast(Function, compiled)


def _load_cached(stored: Any, signature: Any, context: Any) -> Any:
    """As numba's own, less the third of a second in which it readies an unused compiler."""
    rtsys.initialize(context)
    try:
        return stored._load_overload(signature, context)
    except OSError:
        return None


def inner(function: Function) -> Function:
    """Compile a function that kernels call. It counts no references, so it cannot allocate."""
    return _inner(function, inline=False)


def inlined(function: Function) -> Function:
    """An `inner` function that is copied into its callers. Each use adds to the compile time."""
    return _inner(function, inline=True)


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


class _InnerCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _: Any, *more: Any) -> None:
        super().__init__(typing, target, _Unfinished(target.codegen(), "inner"), *more)


class _InnerFunction(CPUDispatcher):  # type: ignore[misc]
    def __call__(self, *arguments: Any) -> Any:
        """It has no machine code of its own, so Python runs the source."""
        return self.py_func(*arguments)


def _inner(function: Function, inline: bool) -> Function:
    options = {"forceinline": inline, "no_cpython_wrapper": True, **_OPTIONS}
    compiled = numba.njit(_nrt=False, pipeline_class=_InnerCompiler, **options)(function)
    if not numba.config.DISABLE_JIT:
        compiled.__class__ = _InnerFunction
        # One copy serves every caller, whatever constants or narrow numbers they pass.
        resolve = compiled.get_call_template
        compiled.get_call_template = lambda args, kws: resolve(tuple(map(_widened, args)), kws)
    return cast(Function, compiled)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    if kind in types.integer_domain and kind != types.uint64:
        return types.int64
    return types.float64 if kind == types.float32 else kind


def direct(function: Function, *example: object) -> Function:
    """A kernel, compiled for arguments like `example`, without the look-up by type on each call.

    That look-up takes microseconds. In exchange, the caller vouches for the types.
    """
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, example))))


def interpreted(function: Function) -> Function:
    """The plain Python of a compiled function, for a few calls that are not worth compiling."""
    return cast(Function, getattr(function, "py_func", function))


def _count_bits(_: Any, bits: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, _, args: builder.ctpop(args[0])


count_bits: Callable[[Any], int] = extending.intrinsic(_count_bits)
"""The number of set bits in a uint64, as one instruction. For kernels only."""


def _prefetch(_: Any, values: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(values)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        small = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, small, small, small])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, small(0), small(3), small(1)])

    return types.void(values, types.int64), generate


prefetch: Callable[[Array, int], None] = extending.intrinsic(_prefetch)
"""Start to fetch an element into the cache. For kernels only; any index is harmless."""


class Field(Generic[Value]):
    """A member of a struct. It takes two machine words: a value, or an address and a length."""

    offset: int
    name: str

    def __init__(self, numba_type: Any, dtype: np.dtype[Any] | None = None) -> None:
        self.numba_type, self.dtype = numba_type, dtype

    def __get__(self, owner: "Struct", _: object = None) -> Value:
        if self.numba_type is types.int64:
            return cast(Value, owner._integers[self.offset])
        if self.numba_type is types.float64:
            return cast(Value, owner._reals[self.offset])
        return cast(Value, owner._held[self.name])

    def __set__(self, owner: "Struct", value: Any) -> None:
        if self.numba_type is types.int64:
            owner._integers[self.offset] = value
        elif self.numba_type is types.float64:
            owner._reals[self.offset] = value
        else:
            self._point(owner, value)
            owner._held[self.name] = value

    def _point(self, owner: "Struct", value: Any) -> None:
        if self.dtype is None and value._numba_type_ == self.numba_type:
            owner._integers[self.offset] = value._address
        elif (
            self.dtype is not None
            and value.dtype == self.dtype
            and value.ndim == 1
            and value.flags.carray
        ):
            owner._integers[self.offset] = value.ctypes.data
            owner._integers[self.offset + 1] = len(value)
        else:
            raise TypeError(f"{self.name} must be {self.numba_type}")


def integer() -> Field[int]:
    return Field(types.int64)


def real() -> Field[float]:
    return Field(types.float64)


def array(dtype: DTypeLike) -> Field[Array]:
    """A contiguous, one-dimensional array of plain values or of records."""
    return Field(types.Array(numba.from_dtype(np.dtype(dtype)), 1, "C"), np.dtype(dtype))


def struct(kind: type[Value]) -> Field[Value]:
    return Field(cast(Any, kind)._numba_type_)


class Struct:
    """Named values that Python and kernels share. Kernels may assign to the scalars.

    class Tally(Struct):
        counts = array(np.int64)
        total = integer()
    """

    _numba_type_: ClassVar[Any]
    _size: ClassVar[int]

    def __init_subclass__(cls) -> None:
        fields = {name: field for name, field in vars(cls).items() if isinstance(field, Field)}
        for position, (name, field) in enumerate(fields.items()):
            field.name, field.offset = name, 2 * position
        cls._size = 2 * len(fields)
        layout = tuple((name, field.numba_type) for name, field in fields.items())
        cls._numba_type_ = _StructType(cls.__name__, layout)

    def __init__(self, **values: object) -> None:
        memory = np.zeros(self._size, np.int64)
        self._address = memory.ctypes.data
        self._integers = memory.data
        self._reals: Any = memory.view(np.float64).data
        self._held: dict[str, object] = {}
        for name, value in values.items():
            vars(type(self))[name].__set__(self, value)


class _StructType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, layout: tuple[tuple[str, Any], ...]) -> None:
        self.layout = layout
        self.members = {member: (2 * i, kind) for i, (member, kind) in enumerate(layout)}
        super().__init__(name)

    @property
    def key(self) -> object:
        return self.name, self.layout


class _StructModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


class _StructMembers(AttributeTemplate):  # type: ignore[misc]
    key = _StructType

    def generic_resolve(self, kind: _StructType, name: str) -> Any:
        return kind.members[name][1] if name in kind.members else None


def _unbox(_: Any, value: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(value, "_address")
    pointer = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return extending.NativeValue(context.builder.bitcast(pointer, _WORD.as_pointer()))


def _word(builder: Any, base: Any, offset: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(base, [_WORD(offset)]), kind.as_pointer())


def _load(context: Any, builder: Any, owner: _StructType, base: Any, name: str) -> Any:
    offset, kind = owner.members[name]
    if not isinstance(kind, types.Array):
        return builder.load(_word(builder, base, offset, context.get_value_type(kind)))
    view = context.make_array(kind)(context, builder)
    item = context.get_data_type(kind.dtype)
    size = _WORD(context.get_abi_sizeof(item))
    data = builder.load(_word(builder, base, offset, item.as_pointer()))
    length = builder.load(_word(builder, base, offset + 1, _WORD))
    context.populate_array(
        view, data=data, shape=[length], strides=[size], itemsize=size, meminfo=None
    )
    return view._getvalue()


def _store(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    offset, kind = signature.args[0].members[name]
    if kind not in (types.int64, types.float64):
        raise TypeError(f"a kernel can assign only to a struct's scalars, not to {name}")
    value = context.cast(builder, arguments[1], signature.args[1], kind)
    builder.store(value, _word(builder, arguments[0], offset, value.type))


extending.register_model(_StructType)(_StructModel)
extending.infer_getattr(_StructMembers)
extending.unbox(_StructType)(_unbox)
extending.lower_getattr_generic(_StructType)(_load)
extending.lower_setattr_generic(_StructType)(_store)
