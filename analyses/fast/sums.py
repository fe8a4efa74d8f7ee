"""The two loops in which a yielding step spends most of its time, and the arrays that suit them.

Both loops run down a block of WIDE columns. So a `matrix` here is stored block by block, and within
a block row by row.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.fast.compiled import subroutine
from analyses.results import Array
from records.oscillators.lanes import LANES, WIDE, filled, load_wide, padded, store

CACHE_LINE = 8  # numbers


def empty(rows: int, columns: int) -> Array:
    """Its rows are padded to whole wide lanes, and start on lines of the processor's cache."""
    width = padded(columns, WIDE)
    room = np.empty(rows * width + CACHE_LINE)
    start = -room.ctypes.data // room.itemsize % CACHE_LINE
    return room[start : start + rows * width].reshape(rows, width)


def zeros(rows: int, columns: int) -> Array:
    table = empty(rows, columns)
    table.fill(0.0)
    return table


def in_blocks(table: Array) -> Array:
    """The table as a matrix. Its rows must be padded to whole wide lanes."""
    rows, blocks = len(table), table.shape[1] // WIDE
    matrix = empty(blocks, rows * WIDE)
    matrix.reshape(blocks, rows, WIDE)[:] = table.reshape(rows, blocks, WIDE).swapaxes(0, 1)
    return matrix


@subroutine
def place(row: int, column: int) -> tuple[Any, Any]:
    """The index of one entry of a matrix."""
    return np.uintp(column // WIDE), np.uintp(row * WIDE + column % WIDE)


@subroutine
def lanes_of(matrix: Array, row: int, at: int) -> Any:
    """The block of a row that starts at this column."""
    return load_wide(matrix[np.uintp(at // WIDE)], row * WIDE)


@subroutine
def set_lanes(matrix: Array, row: int, at: int, lanes: Any) -> None:
    store(matrix[np.uintp(at // WIDE)], row * WIDE, lanes)


@subroutine
def add_rows(
    total: Array, width: int, matrix: Array, rows: NDArray[np.intp], weights: Array, count: int
) -> None:
    """total[:width] += weights[:count] @ matrix[rows[:count], :width]"""
    for at in range(0, width, WIDE):
        store(total, at, sum_of_rows(total, at, matrix, rows, weights, count))


@subroutine
def sum_of_rows(
    total: Array, at: int, matrix: Array, rows: NDArray[np.intp], weights: Array, count: int
) -> Any:
    """One block of wide lanes of what `add_rows` leaves."""
    part = load_wide(total, at)
    for row in range(count):
        part += weights[row] * lanes_of(matrix, rows[row], at)
    return part


@subroutine
def add_outer(matrix: Array, down: Array, factor: float, across: Array, count: int) -> None:
    """matrix[:count, :count] += factor · outer(down, across). `across` is zero past `count`."""
    for at in range(0, count, WIDE):
        part = factor * load_wide(across, at)
        for row in range(count):
            set_lanes(matrix, row, at, lanes_of(matrix, row, at) + down[row] * part)


@subroutine
def clear(array: Array, start: int, stop: int) -> None:
    """Up to the end of the wide lanes that hold `stop`."""
    for at in range(start, stop, WIDE):
        for part in range(0, WIDE, LANES):
            store(array, at + part, filled(0.0))
