"""How hot loops are compiled: decorators over numba, and structs to hand them data.

functions   the decorators
structs     named values that Python and kernels share
intrinsics  machine instructions that numba does not offer
internals   all that leans on numba's private parts
"""

from lattice.compiled.functions import direct, inlined, inner, interpreted, kernel
from lattice.compiled.intrinsics import count_bits, prefetch
from lattice.compiled.structs import Array, Field, Struct, array, integer, real, struct

__all__ = [
    "Array",
    "Field",
    "Struct",
    "array",
    "count_bits",
    "direct",
    "inlined",
    "inner",
    "integer",
    "interpreted",
    "kernel",
    "prefetch",
    "real",
    "struct",
]
