"""Processor instructions that Numba has no word for. LLVM finds their like on any processor.

Numba's cache does not notice a change here: touch `walk.py` after one.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WIDTH = 8
"""The elements in a vector."""

_WORD, _LONG = ir.IntType(32), ir.IntType(64)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), kind.as_pointer())


def _copies(builder: Any, value: Any) -> Any:
    copies = ir.VectorType(value.type, WIDTH)(None)
    for place in range(WIDTH):
        copies = builder.insert_element(copies, value, _WORD(place))
    return copies


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Ask for the element at a flat index to be loaded into the cache. It need not exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments, ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [address.type, _WORD, _WORD, _WORD])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        read, keep, data = _WORD(0), _WORD(3), _WORD(1)
        builder.call(function, [address, read, keep, data])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


@intrinsic
def count_below(typing_context: Any, words: Any, start: Any, limit: Any) -> Any:
    """How many of the `WIDTH` 32-bit values from `start` are below `limit`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        limits = _copies(builder, builder.trunc(arguments[2], _WORD))
        row = builder.load(_address(context, builder, signature, arguments, limits.type), align=4)
        below = builder.bitcast(builder.icmp_signed("<", row, limits), ir.IntType(WIDTH))
        return builder.zext(builder.ctpop(below), _LONG)

    return types.int64(words, types.int64, types.int64), generate


@intrinsic
def fill(typing_context: Any, longs: Any, start: Any, value: Any, step: Any) -> Any:
    """From `start`, write the 64-bit `value + step * j` for j from 1 to `WIDTH`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, steps = (_copies(builder, each) for each in arguments[2:])
        row = builder.add(values, builder.mul(steps, steps.type(list(range(1, WIDTH + 1)))))
        builder.store(row, _address(context, builder, signature, arguments, row.type), align=8)
        return context.get_dummy_value()

    return types.void(longs, types.int64, longs.dtype, longs.dtype), generate


@intrinsic
def below(typing_context: Any, limit: Any, draw: Any) -> Any:
    """A whole number under `limit`: the upper half of its 128-bit product with 64 random bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(value, wide) for value in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), _LONG)

    return types.int64(types.int64, types.uint64), generate
