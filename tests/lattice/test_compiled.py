"""What the project asks of numba, its private parts included. A new release must pass these."""

import numba
import numpy as np
import pytest

from lattice.compiled import (
    Struct,
    array,
    count_bits,
    direct,
    inlined,
    inner,
    integer,
    real,
    struct,
)
from lattice.signatures import kernels, signatures

PAIR = np.dtype([("small", np.int8), ("large", np.float64)], align=True)


class Inner(Struct):
    pairs = array(PAIR)


class Outer(Struct):
    inside = struct(Inner)
    values = array(np.int32)
    count = integer()
    total = real()


@inlined
def doubled(number):
    return 2 * number


@inner
def quadrupled(number):
    return doubled(doubled(number))


@numba.njit
def tally(outer):
    for index in range(len(outer.values)):
        outer.total += quadrupled(outer.values[index]) + quadrupled(np.int8(1)) + quadrupled(0)
        outer.values[index] = count_bits(np.uint64(outer.values[index]))
    outer.count = len(outer.values[1:])
    outer.inside.pairs[0] = outer.inside.pairs[1]
    outer.inside.pairs[1].small = 9


def made(*values):
    pairs = np.array([(1, 1.5), (2, 2.5)], PAIR)
    return Outer(inside=Inner(pairs=pairs), values=np.array(values, np.int32))


def test_kernels_and_python_share_a_struct():
    outer = made(3, 4, 7)
    tally(outer)
    assert (outer.total, outer.count, outer.values.tolist()) == (68.0, 2, [2, 1, 3])
    assert outer.inside.pairs.tolist() == [(2, 2.5), (9, 2.5)]
    outer.values = np.array([1], np.int32)
    tally(outer)
    assert (outer.total, outer.count) == (76.0, 0)


def test_an_inner_function_is_compiled_once_for_all_integers_and_python_can_call_it():
    tally(made(1))
    assert quadrupled.signatures == [(numba.int64,)]
    assert quadrupled(2.5) == 10


@pytest.mark.parametrize("wrong", [np.zeros(3), np.zeros((2, 2), np.int32), np.zeros(4, "i4")[::2]])
def test_a_struct_refuses_an_array_that_a_kernel_would_misread(wrong):
    with pytest.raises(TypeError, match="values must be"):
        Outer(values=wrong)


@pytest.mark.parametrize("index", [-1, 3])
def test_bounds_checks_reach_a_structs_arrays(index):
    read = numba.njit(boundscheck=True)(lambda outer, index: outer.values[index])
    assert read(made(5, 6, 7), 2) == 7
    with pytest.raises(IndexError):
        read(made(5, 6, 7), index)


def test_a_direct_call_reads_floats_as_their_bits():
    first = direct(numba.njit(lambda bits: bits[0]), np.zeros(0, np.int16))
    assert first(np.ones(1, np.float16)) == 0x3C00
    with pytest.raises(TypeError):
        first(np.ones(1, np.float32))


def test_every_kernel_says_what_it_is_called_with():
    counts = {compiled.__name__: len(signatures(compiled)) for compiled in kernels()}
    assert (counts["run"], counts["_add_up_to_one"]) == (1, 2) and "price" not in counts
