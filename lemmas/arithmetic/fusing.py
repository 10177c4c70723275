"""Teach numba the ball of `rounding`, and compile a formula into one SIMD loop. No mathematics here."""

import operator
from collections.abc import Callable
from types import FunctionType
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from lemmas.arithmetic import rounding, scalar
from lemmas.arithmetic.kernel import OPTIONS, compiled, inlined

LANES = 256
PAIR = types.UniTuple(types.float64, 2)
_INLINE = {"forceinline": True, **OPTIONS}


class BallType(types.Type):
    """A pair of doubles with no operations but those registered below."""

    count, dtype = 2, types.float64

    def __init__(self) -> None:
        super().__init__(name="Ball")

    def __len__(self) -> int:
        return self.count


BALL = BallType()
register_model(BallType)(models.UniTupleModel)


@intrinsic
def _wrap(_: Any, pair: Any) -> Any:
    return BALL(PAIR), lambda context, builder, signature, args: args[0]


@intrinsic
def _unwrap(_: Any, value: Any) -> Any:
    """A ball or an integer as (midpoint, radius). Formulas' integers are far below 2^53, so exact."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if value == BALL:
            return args[0]
        midpoint = context.cast(builder, args[0], value, types.float64)
        return context.make_tuple(builder, PAIR, [midpoint, context.get_constant(types.float64, 0.0)])

    return PAIR(value), build


def _register_unary(name: Callable[..., Any], operation: Callable[..., Any]) -> None:
    def typed(a: Any) -> Any:
        return (lambda a: _wrap(operation(_unwrap(a)))) if a == BALL else None

    overload(name, jit_options=_INLINE, strict=False)(typed)


def _register_binary(name: Callable[..., Any], operation: Callable[..., Any]) -> None:
    def typed(a: Any, b: Any) -> Any:
        exact = all(kind == BALL or isinstance(kind, types.Integer) for kind in (a, b))
        return (lambda a, b: _wrap(operation(_unwrap(a), _unwrap(b)))) if exact and BALL in (a, b) else None

    overload(name, jit_options=_INLINE, strict=False)(typed)


_register_unary(operator.neg, rounding.negate)
_register_unary(abs, rounding.absolute)
_register_unary(scalar.plus_minus, rounding.plus_minus)
_register_unary(scalar.clamped, rounding.clamped)
_register_binary(operator.add, rounding.add)
_register_binary(operator.sub, rounding.subtract)
_register_binary(operator.mul, rounding.multiply)
_register_binary(operator.truediv, rounding.divide)
_register_binary(scalar.given, rounding.given)
_register_binary(scalar.provided, rounding.provided)
_register_binary(scalar.minimum, rounding.minimum)


@intrinsic
def _entry(_: Any, args: Any, j: Any) -> Any:
    """A formula's arguments at entry j: a ball for each pair of arrays, and the integers as they are."""
    result = types.Tuple([kind if isinstance(kind, types.Integer) else BALL for kind in args])

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items = cgutils.unpack_tuple(builder, values[0])
        for k, kind in enumerate(args):
            if result[k] == BALL:
                if any(array.layout != "C" or array.dtype != types.float64 for array in kind):
                    raise TypeError("a vector's arrays must be contiguous doubles")
                pairs = zip(kind, cgutils.unpack_tuple(builder, items[k]), strict=True)
                data = [context.make_array(array)(context, builder, value).data for array, value in pairs]
                pair = [builder.load(builder.gep(start, [values[1]])) for start in data]
                items[k] = context.make_tuple(builder, PAIR, pair)
        return context.make_tuple(builder, result, items)

    return result(args, types.intp), build


@intrinsic
def _scratch(_: Any) -> Any:
    """Stack space for eight results. LLVM vectorises writes to it, since they cannot overlap an input."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_data_type(types.float64), size=16 * LANES)

    return types.CPointer(types.float64)(), build


@intrinsic
def _store(_: Any, scratch: Any, lane: Any, results: Any) -> Any:
    """Write each result's midpoint and radius to its own row of the scratch space."""
    if results != BALL and not (results.dtype == BALL and len(results) <= 8):
        return None

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        balls = [args[2]] if results == BALL else cgutils.unpack_tuple(builder, args[2])
        for row, value in enumerate(part for ball in balls for part in cgutils.unpack_tuple(builder, ball)):
            index = builder.add(args[1], context.get_constant(types.intp, row * LANES))
            builder.store(value, builder.gep(args[0], [index], inbounds=True))
        return context.get_dummy_value()

    return types.none(scratch, types.intp, results), build


@intrinsic
def _fits(_: Any, args: Any, size: Any) -> Any:
    """Whether every array among a formula's arguments has this length."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = cgutils.true_bit
        for kind, item in zip(args, cgutils.unpack_tuple(builder, values[0]), strict=True):
            if not isinstance(kind, types.Integer):
                for array, value in zip(kind, cgutils.unpack_tuple(builder, item), strict=True):
                    length = context.make_array(array)(context, builder, value).nitems
                    result = builder.and_(result, builder.icmp_signed("==", length, values[1]))
        return result

    return types.boolean(args, types.intp), build


def _loop(args: Any, out: Any) -> bool:
    if not _fits(args, out.shape[1]):
        return False
    scratch = _scratch()
    for start in range(0, out.shape[1], LANES):
        lanes = min(LANES, out.shape[1] - start)
        for lane in range(lanes):
            _store(scratch, lane, _body(*_entry(args, start + lane)))
        for row in range(out.shape[0]):
            target = out[row, start:]
            for lane in range(lanes):
                target[lane] = scratch[row * LANES + lane]
    return True


@inlined
def _body(*args: Any) -> Any:
    """Stands for the formula in `_loop`."""


def fused(function: Callable[..., Any]) -> Callable[..., bool]:
    """`_loop` around one formula. It fills `out` with a row of midpoints and one of radii per result, or says no."""
    name = f"{function.__module__}_{function.__name__}".replace(".", "_")
    return compiled(FunctionType(_loop.__code__, {**globals(), "_body": function}, name))
