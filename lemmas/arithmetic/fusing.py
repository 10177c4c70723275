"""Compile a formula into one SIMD loop. No mathematics here.

The formula is run once on stand-ins for its arguments. Each operation on them goes through `rounding`, and each
operation on doubles there becomes one LLVM instruction, with no flag that would allow reordering or fusing.
"""

import hashlib
from collections.abc import Callable, Sequence
from types import FunctionType
from typing import Any, NoReturn

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lemmas.arithmetic import rounding
from lemmas.arithmetic.interface import EXACT
from lemmas.arithmetic.kernel import compiled

DOUBLE, INDEX = ir.DoubleType(), ir.IntType(64)
INTEGER, INTEGERS, BALLS = types.int64, types.int64[:], types.float64[:, :, :]


def _value(operand: Any) -> Any:
    return operand.value if isinstance(operand, _Double) else DOUBLE(float(operand))


def _instruction(name: str, *mode: str) -> Callable[..., "_Double"]:
    def emit(*operands: Any) -> "_Double":
        builder = operands[0].builder
        return _Double(builder, getattr(builder, name)(*mode, *map(_value, operands)))

    return emit


def _refuse(*_: Any) -> NoReturn:
    raise TypeError("a formula cannot compare or branch")


class _Double:
    """Stands for a double, or for the result of comparing two. A comparison with a NaN is false."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    __add__ = __radd__ = _instruction("fadd")
    __mul__ = __rmul__ = _instruction("fmul")
    __sub__, __truediv__, __neg__ = _instruction("fsub"), _instruction("fdiv"), _instruction("fneg")
    __lt__, __gt__ = _instruction("fcmp_ordered", "<"), _instruction("fcmp_ordered", ">")

    def __abs__(self) -> "_Double":
        fabs = self.builder.module.declare_intrinsic("llvm.fabs", [DOUBLE])
        return _Double(self.builder, self.builder.call(fabs, [self.value]))

    def __array_function__(self, function: Any, _: Any, args: Any, options: Any) -> "_Double":
        return {"where": _instruction("select")}[function.__name__](*args)

    __bool__ = _refuse


def _is_exact(operand: Any) -> bool:
    return type(operand) is int and abs(operand) <= EXACT


def _operation(name: str, flipped: bool = False) -> Callable[..., "_Ball"]:
    return lambda *operands: operands[0].by(name, *(operands[::-1] if flipped else operands))


class _Ball:
    """Stands for an enclosure. It mixes with integers that a double holds exactly, and with nothing else."""

    def __init__(self, builder: Any, mid: Any, rad: Any = None) -> None:
        self.builder, self.pair = builder, (_Double(builder, mid), _Double(builder, rad or DOUBLE(0.0)))

    def by(self, name: str, *operands: Any) -> "_Ball":
        balls = [_Ball(self.builder, _value(each)) if _is_exact(each) else each for each in operands]
        if not all(isinstance(each, _Ball) for each in balls):
            raise TypeError("a formula holds only enclosures and integers")
        return _Ball(self.builder, *map(_value, getattr(rounding, name)(*(each.pair for each in balls))))

    __add__, __sub__, __mul__, __truediv__ = map(_operation, ("add", "subtract", "multiply", "divide"))
    __radd__, __rsub__, __rmul__, __rtruediv__ = map(_operation, ("add", "subtract", "multiply", "divide"), [True] * 4)
    __neg__, __abs__ = map(_operation, ("negate", "absolute"))
    __bool__ = __eq__ = __ne__ = _refuse


def _one_row(module: Any, function: Callable[..., Any], kinds: Sequence[Any], outputs: int) -> Any:
    """row(width, ...) takes a double for each integer, and the starts of the midpoints and radii for each vector."""
    pair = [DOUBLE.as_pointer()] * 2
    parameters = [each for kind in [*kinds, *[BALLS] * outputs] for each in (pair if kind == BALLS else [DOUBLE])]
    row = ir.Function(module, ir.FunctionType(ir.VoidType(), [INDEX, *parameters]), "row")
    row.linkage, builder, given = "internal", ir.IRBuilder(row.append_basic_block()), iter(row.args[1:])
    row.attributes.add("noinline")
    for parameter in row.args[1:]:
        if parameter.type != DOUBLE:
            parameter.add_attribute("noalias")  # results are new arrays, and `chain` reads row j to write row j + 1
    with cgutils.for_range(builder, row.args[0]) as loop:

        def entry() -> list[Any]:
            return [builder.gep(next(given), [loop.index], inbounds=True) for _ in pair]

        args = [_Ball(builder, *(map(builder.load, entry()) if kind == BALLS else [next(given)])) for kind in kinds]
        results = function(*args)
        for result, _ in zip(results if outputs > 1 else [results], range(outputs), strict=True):
            for part, place in zip(result.pair, entry(), strict=True):
                builder.store(part.value, place)
    hint = module.add_metadata(["llvm.loop.interleave.count", ir.IntType(32)(2)])  # long formulas wait on themselves
    row.blocks[-2].terminator.set_metadata("llvm.loop", hints := module.add_metadata([hint]))
    hints.operands = (hints, hint)  # LLVM knows a loop by a node that refers to itself
    builder.ret_void()
    return row


def _at_row(context: Any, builder: Any, kind: Any, value: Any, row: Any) -> list[Any]:
    """What `_one_row` takes for one argument. A single row serves for every row."""
    if kind == INTEGER:
        return [builder.sitofp(value, DOUBLE)]
    array = context.make_array(kind)(context, builder, value)
    rows = cgutils.unpack_tuple(builder, array.shape)[kind == BALLS]
    row = builder.select(builder.icmp_signed("==", rows, INDEX(1)), INDEX(0), row)
    if kind == INTEGERS:
        return [builder.sitofp(builder.load(cgutils.get_item_pointer(context, builder, kind, array, [row])), DOUBLE)]
    return [cgutils.get_item_pointer(context, builder, kind, array, [INDEX(part), row, INDEX(0)]) for part in (0, 1)]


def _kernel(args: Any) -> None:
    _all_rows(args)  # type: ignore[name-defined]  # noqa: F821  # each formula has its own


def fused(function: Callable[..., Any], kinds: Sequence[Any], outputs: int) -> Callable[..., None]:
    """Machine code that takes a tuple of the formula's arguments and then its results, and fills those in."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row, args = _one_row(builder.module, function, kinds, outputs), cgutils.unpack_tuple(builder, values[0])
        _, rows, width = cgutils.unpack_tuple(builder, context.make_array(BALLS)(context, builder, args[-1]).shape)
        with cgutils.for_range(builder, rows) as loop:
            parts = [_at_row(context, builder, *each, loop.index) for each in zip(signature.args[0], args, strict=True)]
            builder.call(row, [width, *(value for part in parts for value in part)])
        return context.get_dummy_value()

    # It is cached under a hash of its instructions, so a formula may live in any file.
    digest = hashlib.sha256(str(_one_row(ir.Module(), function, kinds, outputs)).encode()).hexdigest()
    scope = {"__name__": __name__, "_all_rows": intrinsic(lambda _, args: (types.none(args), build))}
    kernel = FunctionType(_kernel.__code__, scope, f"{function.__name__}_{digest[:16]}")
    return compiled(kernel, (types.Tuple([*kinds, *[BALLS] * outputs]),))
