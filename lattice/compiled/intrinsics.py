"""Machine instructions that numba does not offer."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from lattice.compiled.structs import Array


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
