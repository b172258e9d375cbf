"""Vectors of `WIDTH` unsigned 64-bit numbers for Numba kernels. LLVM fits them to any processor.

Arithmetic works lane by lane, and a plain number stands for itself in every lane. A comparison
is signed, and gives a mask: a number with a bit for each lane. Nothing checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
Lanes = Any

_WORD, _LONG, _BYTE = ir.IntType(32), ir.IntType(64), ir.IntType(WIDTH)
_VECTOR, _MASK = ir.VectorType(_LONG, WIDTH), ir.VectorType(ir.IntType(1), WIDTH)
_WORDS, _HALF = ir.VectorType(_WORD, WIDTH), WIDTH // 2
_PACKING_ORDERS = ir.Constant.literal_array(
    [
        _WORDS(sorted(range(WIDTH), key=lambda word: not mask >> word // 2 & 1))
        for mask in range(1 << _HALF)
    ]
)
"""For each mask of half a vector, its 32-bit words with those of the mask's lanes first."""


class _LanesType(types.Type):
    pass


_lanes = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _generator(build: Callable[..., Any]) -> Callable[..., Any]:
    """`build` gets the builder and the arguments, with an array as the address of its start."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def plain(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value).data
            return value if kind == _lanes else context.cast(builder, value, kind, types.int64)

        result = build(builder, *map(plain, signature.args, arguments))
        return context.get_dummy_value() if signature.return_type == types.void else result

    return generate


def _at(builder: Any, array: Any, index: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(array, [index]), kind.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    one = builder.insert_element(ir.VectorType(value.type, WIDTH)(None), value, _WORD(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_WORD, WIDTH)(None))


def _half(builder: Any, values: Any, first: int) -> Any:
    places = ir.VectorType(_WORD, _HALF)(list(range(first, first + _HALF)))
    return builder.shuffle_vector(values, values, places)


def _mask(builder: Any, truths: Any) -> Any:
    return builder.zext(builder.bitcast(truths, _BYTE), _LONG)


def _define(operation: Any, instruction: str) -> None:
    compares = not instruction[0].isalpha()

    def build(builder: Any, *operands: Any) -> Any:
        left, right = (_spread(builder, operand) for operand in operands)
        if compares:
            return _mask(builder, builder.icmp_signed(instruction, left, right))
        return getattr(builder, instruction)(left, right)

    @intrinsic
    def apply(typing_context: Any, left: Any, right: Any) -> Any:
        return (types.int64 if compares else _lanes)(left, right), _generator(build)

    def applied(left: Any, right: Any) -> Any:
        return apply(left, right)

    @overload(operation, jit_options={"forceinline": True, "_nrt": False})
    def on_lanes(left: Any, right: Any) -> Any:
        return applied if _lanes in (left, right) else None


for _operation, _instruction in {
    operator.add: "add", operator.sub: "sub", operator.mul: "mul", operator.xor: "xor",
    operator.and_: "and_", operator.or_: "or_", operator.lshift: "shl", operator.rshift: "lshr",
    operator.ne: "!=", operator.gt: ">",
}.items():  # fmt: skip
    _define(_operation, _instruction)


@intrinsic
def counting(typing_context: Any) -> Any:
    """0, 1, 2 and so on."""
    return _lanes(), _generator(lambda builder: _VECTOR(list(range(WIDTH))))


@intrinsic
def load(typing_context: Any, longs: Any, start: Any) -> Any:
    def build(builder: Any, longs: Any, start: Any) -> Any:
        return builder.load(_at(builder, longs, start, _VECTOR), align=8)

    return _lanes(longs, start), _generator(build)


@intrinsic
def store(typing_context: Any, longs: Any, start: Any, values: Any) -> Any:
    def build(builder: Any, longs: Any, start: Any, values: Any) -> None:
        builder.store(_spread(builder, values), _at(builder, longs, start, _VECTOR), align=8)

    return types.void(longs, start, values), _generator(build)


@intrinsic
def store_half(typing_context: Any, longs: Any, start: Any, values: Any) -> Any:
    """Write the first half of the lanes, which seldom straddles two cache lines."""

    def build(builder: Any, longs: Any, start: Any, values: Any) -> None:
        half = _half(builder, _spread(builder, values), 0)
        builder.store(half, _at(builder, longs, start, half.type), align=8)

    return types.void(longs, start, values), _generator(build)


@intrinsic
def append(typing_context: Any, longs: Any, end: Any, values: Any, mask: Any) -> Any:
    """Write the mask's lanes from `end` on, and return the new end. It spoils a vector's room."""

    def at_once(builder: Any, longs: Any, end: Any, values: Any, mask: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR, _MASK])
        name, mask = "llvm.x86.avx512.mask.compress.v8i64", builder.trunc(mask, _BYTE)
        compress = cgutils.get_or_insert_function(builder.module, kind, name)
        packed = builder.call(compress, [values, _VECTOR(None), builder.bitcast(mask, _MASK)])
        builder.store(packed, _at(builder, longs, end, _VECTOR), align=8)
        return builder.add(end, builder.ctpop(builder.zext(mask, _LONG)))

    def by_halves(builder: Any, longs: Any, end: Any, values: Any, mask: Any) -> Any:
        kind = ir.FunctionType(_WORDS, [_WORDS, _WORDS])
        permute = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.permd")
        orders = builder.module.globals.get("packing_orders") or cgutils.global_constant(
            builder, "packing_orders", _PACKING_ORDERS
        )
        for first in (0, _HALF):
            lanes = builder.and_(builder.lshr(mask, _LONG(first)), _LONG((1 << _HALF) - 1))
            order = builder.load(builder.gep(orders, [_LONG(0), lanes]))
            half = builder.bitcast(_half(builder, values, first), _WORDS)
            packed = builder.call(permute, [half, order])
            builder.store(packed, _at(builder, longs, end, _WORDS), align=8)
            end = builder.add(end, builder.ctpop(lanes))
        return end

    def one_by_one(builder: Any, longs: Any, end: Any, values: Any, mask: Any) -> Any:
        for lane in range(WIDTH):
            builder.store(builder.extract_element(values, _WORD(lane)), builder.gep(longs, [end]))
            end = builder.add(end, builder.and_(builder.lshr(mask, _LONG(lane)), _LONG(1)))
        return end

    def generate(context: Any, *rest: Any) -> Any:
        features = context.codegen().magic_tuple()[-1].split(",")
        narrow = by_halves if "+avx2" in features else one_by_one
        return _generator(at_once if "+avx512f" in features else narrow)(context, *rest)

    return types.int64(longs, end, values, mask), generate


@intrinsic
def where(typing_context: Any, mask: Any, yes: Any, no: Any) -> Any:
    def build(builder: Any, mask: Any, yes: Any, no: Any) -> Any:
        return builder.select(builder.bitcast(builder.trunc(mask, _BYTE), _MASK), yes, no)

    return _lanes(mask, yes, no), _generator(build)


@intrinsic
def copy_pair(typing_context: Any, pairs: Any, place: Any, table: Any, index: Any) -> Any:
    """Copy the 16 bytes at a flat index of any table to `pairs[2 * place]`."""

    def build(builder: Any, pairs: Any, place: Any, table: Any, index: Any) -> None:
        pair = builder.load(_at(builder, table, index, ir.VectorType(_LONG, 2)), align=4)
        builder.store(pair, _at(builder, pairs, builder.add(place, place), pair.type), align=8)

    return types.void(pairs, place, table, index), _generator(build)


@intrinsic
def load_pairs(typing_context: Any, pairs: Any, place: Any, half: Any) -> Any:
    """The first (0) or second (1) halves of the pairs from `place` on."""

    def build(builder: Any, pairs: Any, place: Any, half: Any) -> Any:
        kind = ir.VectorType(_LONG, 2 * WIDTH)
        both = builder.load(_at(builder, pairs, builder.add(place, place), kind), align=8)
        places = (ir.VectorType(_WORD, WIDTH)(list(range(i, 2 * WIDTH, 2))) for i in (1, 0))
        halves = [builder.shuffle_vector(both, both, each) for each in places]
        return builder.select(builder.trunc(half, ir.IntType(1)), *halves)

    return _lanes(pairs, place, half), _generator(build)


@intrinsic
def count_below(typing_context: Any, words: Any, start: Any, limit: Any) -> Any:
    """How many of the `WIDTH` signed 32-bit values from `start` are below `limit`."""

    def build(builder: Any, words: Any, start: Any, limit: Any) -> Any:
        limits = _spread(builder, builder.trunc(limit, _WORD))
        row = builder.load(_at(builder, words, start, limits.type), align=4)
        return builder.ctpop(_mask(builder, builder.icmp_signed("<", row, limits)))

    return types.int64(words, start, limit), _generator(build)


@intrinsic
def either(typing_context: Any, condition: Any, yes: Any, no: Any) -> Any:
    """One of two plain numbers, without a branch for the processor to guess wrongly."""

    def build(builder: Any, condition: Any, yes: Any, no: Any) -> Any:
        choice = builder.select(builder.trunc(condition, ir.IntType(1)), yes, no)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return types.int64(condition, yes, no), _generator(build)
