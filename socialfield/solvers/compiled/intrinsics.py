"""The few things that compiled code needs from LLVM and Numba's language does not offer."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from socialfield.arrays import Floats

SMALL_SHAPE = (18, 32)  # the eliminations need 3 rows and 4 columns for each group, and one more


def _reinterpret(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return intrinsic(lambda _context, _value: (target(source), generate))


def _small_matrix(_context: Any) -> Any:
    kind = types.float64[:, ::1]
    rows, columns = SMALL_SHAPE

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        matrix = context.make_array(kind)(context, builder)
        number = context.get_value_type(types.float64)
        context.populate_array(
            matrix,
            data=cgutils.alloca_once(builder, number, size=rows * columns),
            shape=[cgutils.intp_t(rows), cgutils.intp_t(columns)],
            strides=[cgutils.intp_t(8 * columns), cgutils.intp_t(8)],
            itemsize=8,
            meminfo=None,
        )
        return matrix._getvalue()

    return kind(), generate


bits_of: Callable[[float], int] = _reinterpret(types.float64, types.int64)
float_of: Callable[[int], float] = _reinterpret(types.int64, types.float64)

# The same integer. Numba would compile a callee once more for each literal that it is given.
not_literal: Callable[[int], int] = _reinterpret(types.int64, types.int64)

# An unfilled matrix on the caller's stack. Nothing can overlap it, so it may live in registers.
small_matrix: Callable[[], Floats] = intrinsic(_small_matrix)
