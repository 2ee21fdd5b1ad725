"""Work on a block of conflict counts in a few vector instructions, which Numba will not emit."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, type_callable
from numpy.typing import NDArray

BLOCK = 32
_COUNTS = ir.VectorType(cgutils.int32_t, BLOCK)


def new_counts(size: int) -> NDArray[np.int32]:
    """Zeros with spare room behind them, so that a block may start at any of them."""
    return np.zeros(size + BLOCK, np.int32)[:size]


def at_most(counts: NDArray[np.int32], first: int, most: int) -> int:
    """Bit i says that counts[first + i] <= most. `counts` must come from `new_counts`."""
    return sum(1 << int(place) for place in np.flatnonzero(counts[first : first + BLOCK] <= most))


def add_where(counts: NDArray[np.int32], first: int, bits: int, change: int) -> None:
    """Add `change` to counts[first + i] for each bit i. `counts` must come from `new_counts`."""
    counts[[first + place for place in range(BLOCK) if int(bits) >> place & 1]] += change


@type_callable(add_where)  # type: ignore[untyped-decorator]
def _type_add_where(_context: Any) -> Any:
    return lambda counts, first, bits, change: types.none


@type_callable(at_most)  # type: ignore[untyped-decorator]
def _type_at_most(_context: Any) -> Any:
    return lambda counts, first, most: types.int64


@lower_builtin(at_most, types.int32[::1], types.int64, types.int64)  # type: ignore[untyped-decorator]
def _compare_block(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    counts, first, most = arguments
    block = builder.load(_address(context, builder, signature, counts, first), align=4)
    bounds = _spread(builder, most)
    bits = builder.bitcast(builder.icmp_signed("<=", block, bounds), ir.IntType(BLOCK))
    return builder.zext(bits, ir.IntType(64))


@lower_builtin(add_where, types.int32[::1], types.int64, types.uint32, types.int64)  # type: ignore[untyped-decorator]
def _add_to_block(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    counts, first, bits, change = arguments
    address = _address(context, builder, signature, counts, first)
    chosen = builder.bitcast(bits, ir.VectorType(ir.IntType(1), BLOCK))
    changes = builder.select(chosen, _spread(builder, change), _COUNTS(None))
    builder.store(builder.add(builder.load(address, align=4), changes), address, align=4)
    return context.get_dummy_value()


def _address(context: Any, builder: Any, signature: Any, counts: Any, first: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, counts).data
    return builder.bitcast(builder.gep(data, [first]), _COUNTS.as_pointer())


def _spread(builder: Any, number: Any) -> Any:
    narrow = builder.trunc(number, cgutils.int32_t)
    one = builder.insert_element(_COUNTS(None), narrow, cgutils.int32_t(0))
    return builder.shuffle_vector(one, one, _COUNTS(None))
