"""Structs: named values that Python and kernels share.

numba passes a tuple of arrays by value and counts references to each array at every call, which
costs more than the small functions of a search do. A `Struct` is passed as one pointer instead.
Python owns its arrays, so kernels never count references to them and never allocate.
"""

import operator
from typing import Any, ClassVar, Generic, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
Value = TypeVar("Value")

_WORD = ir.IntType(64)


class Field(Generic[Value]):
    """A member of a struct. It takes two machine words: a value, or an address and a length."""

    offset: int
    name: str

    def __init__(self, numba_type: Any, dtype: np.dtype[Any] | None = None) -> None:
        self.numba_type, self.dtype = numba_type, dtype

    def __get__(self, owner: "Struct", _: object = None) -> Value:
        return owner._held[self.name]  # type: ignore[return-value]

    def __set__(self, owner: "Struct", value: Any) -> None:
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
        owner._held[self.name] = value


class _Integer(Field[int]):
    def __get__(self, owner: "Struct", _: object = None) -> int:
        return owner._integers[self.offset]

    def __set__(self, owner: "Struct", value: Any) -> None:
        owner._integers[self.offset] = value


class _Real(Field[float]):
    def __get__(self, owner: "Struct", _: object = None) -> float:
        return owner._reals[self.offset]

    def __set__(self, owner: "Struct", value: Any) -> None:
        owner._reals[self.offset] = value


def integer() -> Field[int]:
    return _Integer(types.int64)


def real() -> Field[float]:
    return _Real(types.float64)


def array(dtype: DTypeLike) -> Field[Array]:
    """A contiguous, one-dimensional array of plain values or of records.

    In a kernel, a negative index is out of bounds: it does not count from the end.
    """
    return Field(_Column(numba.from_dtype(np.dtype(dtype)), 1, "C"), np.dtype(dtype))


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
        self._reals = self._integers.cast("B").cast("d")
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


class _Column(types.Array):  # type: ignore[misc]
    """A struct's array. numba's own test each index for its sign, and copy records bytewise."""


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


def _fixed(builder: Any, address: Any) -> Any:
    """Load what no kernel can assign to, so that it need not be loaded again after each store."""
    value = builder.load(address)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _load(context: Any, builder: Any, owner: _StructType, base: Any, name: str) -> Any:
    offset, kind = owner.members[name]
    if not isinstance(kind, types.Array):
        address = _word(builder, base, offset, context.get_value_type(kind))
        return _fixed(builder, address) if isinstance(kind, _StructType) else builder.load(address)
    view = context.make_array(kind)(context, builder)
    item = context.get_data_type(kind.dtype)
    size = _WORD(context.get_abi_sizeof(item))
    data = _fixed(builder, _word(builder, base, offset, item.as_pointer()))
    length = _fixed(builder, _word(builder, base, offset + 1, _WORD))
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


def _element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    column = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.int64)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, column.nitems)
    return builder.gep(column.data, [index], inbounds=True)


def _get_element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _element(context, builder, signature, arguments)
    return context.unpack_value(builder, signature.return_type, address)


def _set_element(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    address, kind = _element(context, builder, signature, arguments), signature.args[0].dtype
    value = context.cast(builder, arguments[2], signature.args[2], kind)
    if isinstance(kind, types.Record):
        cgutils.raw_memmove(builder, address, value, _WORD(1), kind.size)
    else:
        context.pack_value(builder, kind, value, address)


extending.register_model(_Column)(extending.models.ArrayModel)
extending.lower_cast(_Column, types.Array)(lambda context, builder, source, target, value: value)
extending.lower_builtin(operator.getitem, _Column, types.Integer)(_get_element)
extending.lower_builtin(operator.setitem, _Column, types.Integer, types.Any)(_set_element)
extending.register_model(_StructType)(_StructModel)
extending.infer_getattr(_StructMembers)
extending.unbox(_StructType)(_unbox)
extending.lower_getattr_generic(_StructType)(_load)
extending.lower_setattr_generic(_StructType)(_store)
