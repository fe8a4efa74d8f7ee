"""Numbers side by side in the processor's vector registers, for compiled kernels.

The compiler vectorises only long loops well, and those of a time step are short. With these a
kernel says it outright, on arrays that are padded to whole lanes. Lanes take +, − and * with
lanes or with a float. LLVM fits them to whatever registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 4
WIDE = 16  # four registers at once, which hides the latency of a running sum
_NUMBER, _INDEX = ir.DoubleType(), ir.IntType(32)
_Code = tuple[Any, Callable[..., Any]]  # a signature, and the function that writes its LLVM
_inline: Callable[[Callable[..., _Code]], Any] = intrinsic


def padded(count: int, width: int = LANES) -> int:
    return -(-count // width) * width


class _Lanes(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"lanes({width})")


@register_model(_Lanes)
class _Register(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(_NUMBER, lanes.width))


@_inline
def load(_: Any, array: Any, at: Any) -> _Code:
    """array[at : at + LANES]"""
    return _loading(array, at, LANES)


@_inline
def load_wide(_: Any, array: Any, at: Any) -> _Code:
    """array[at : at + WIDE]"""
    return _loading(array, at, WIDE)


@_inline
def store(_: Any, array: Any, at: Any, lanes: _Lanes) -> _Code:
    """array[at : at + len(lanes)] = lanes"""

    def code(context: Any, builder: Any, _: Any, values: Any) -> None:
        place = _place(context, builder, array, values[0], values[1], lanes.width)
        builder.store(values[2], place, align=8)

    return types.none(array, at, lanes), code


@_inline
def filled(_: Any, number: Any) -> _Code:
    """One number in every lane."""
    return _Lanes(LANES)(types.float64), lambda _, builder, __, values: _spread(builder, *values)


@_inline
def greater(_: Any, one: _Lanes, other: _Lanes) -> _Code:
    def code(_: Any, builder: Any, __: Any, values: Any) -> Any:
        # From a comparison LLVM would make a masked store of a new peak, which is slow on AMD.
        kind = ir.FunctionType(values[0].type, [values[0].type] * 2)
        name = f"llvm.maxnum.v{one.width}f64"
        return builder.call(builder.module.declare_intrinsic(name, fnty=kind), values)

    return one(one, other), code


@_inline
def lesser(_: Any, one: _Lanes, other: _Lanes) -> _Code:
    return one(one, other), lambda _, builder, __, values: _choose(builder, "<", *values)


@_inline
def magnitude(_: Any, lanes: _Lanes) -> _Code:
    def code(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return _choose(builder, ">", values[0], builder.fneg(values[0]))

    return lanes(lanes), code


@_inline
def total(_: Any, lanes: _Lanes) -> _Code:
    return _folding(lanes, lambda builder, *halves: builder.fadd(*halves))


@_inline
def least(_: Any, lanes: _Lanes) -> _Code:
    return _folding(lanes, lambda builder, *halves: _choose(builder, "<", *halves))


def _loading(array: Any, at: Any, width: int) -> _Code:
    def code(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_place(context, builder, array, values[0], values[1], width), align=8)

    return _Lanes(width)(array, at), code


def _place(context: Any, builder: Any, kind: Any, array: Any, at: Any, width: int) -> Any:
    if (kind.dtype, kind.ndim, kind.layout) != (types.float64, 1, "C"):
        raise TypeError(f"lanes lie in a contiguous row of floats, not in {kind}")
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [at])
    return builder.bitcast(first, ir.VectorType(_NUMBER, width).as_pointer())


def _folding(lanes: _Lanes, combine: Callable[..., Any]) -> _Code:
    def code(_: Any, builder: Any, __: Any, values: Any) -> Any:
        [left] = values
        while half := left.type.count // 2:
            low, high = (_pick(builder, left, range(start, start + half)) for start in (0, half))
            left = combine(builder, low, high)
        return builder.extract_element(left, _INDEX(0))

    return types.float64(lanes), code


def _pick(builder: Any, lanes: Any, which: Any) -> Any:
    return builder.shuffle_vector(lanes, lanes, ir.VectorType(_INDEX, len(which))(list(which)))


def _spread(builder: Any, value: Any, width: int = LANES) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    single = builder.insert_element(ir.VectorType(_NUMBER, 1)([0.0]), value, _INDEX(0))
    return _pick(builder, single, [0] * width)


def _choose(builder: Any, relation: str, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(relation, one, other), one, other)


def _teach(function: Any, instruction: str) -> None:
    @type_callable(function)
    def result(_: Any) -> Callable[[Any, Any], Any]:
        def of(one: Any, other: Any) -> Any:
            lanes = one if isinstance(one, _Lanes) else other
            fit = isinstance(lanes, _Lanes) and {one, other} <= {lanes, types.float64}
            return lanes if fit else None

        return of

    def code(_: Any, builder: Any, signature: Any, values: Any) -> Any:
        both = (_spread(builder, value, signature.return_type.width) for value in values)
        return getattr(builder, instruction)(*both)

    for pair in (_Lanes, _Lanes), (_Lanes, types.float64), (types.float64, _Lanes):
        lower_builtin(function, *pair)(code)


for _name in "add", "sub", "mul":
    _teach(getattr(operator, _name), f"f{_name}")
    _teach(getattr(operator, f"i{_name}"), f"f{_name}")
