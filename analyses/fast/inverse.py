"""The inverse of the flowing hinges' stiffness, which gains or loses one hinge at a time.

Row r holds the slips that take up a unit excess of moment at the r-th flowing hinge. Each row is
padded with zeros, so that lanes may run over its end.
"""

from analyses.fast.compiled import subroutine
from analyses.fast.state import Hinges
from analyses.fast.sums import add_outer, add_rows, clear
from records.oscillators.lanes import WIDE

SINGULAR, STAND_IN = 1e-10, 1e-5  # pivots, as shares of a hinge's elastic stiffness


@subroutine
def enter_inverse(hinges: Hinges, index: int, count: int) -> None:
    """Border the inverse with a row and a column for this hinge, on its trial branch."""
    inverse, flowing, hinge = hinges.inverse, hinges.flowing, hinges.states[index]
    influence, first = hinges.influence, hinges.first_moment
    gains, across, down = hinges.excess, hinges.changes, hinges.spare
    for row in range(count):
        gains[row] = influence[index, first + flowing[row]]
    clear(across, 0, count + 1)
    add_rows(across, count, inverse, hinges.in_order, gains, count)
    if hinges.symmetric:
        down = across
    else:
        for row in range(count):
            gains[row] = influence[flowing[row], first + index]
        for row in range(count):
            total = 0.0
            for column in range(count):
                total += inverse[row, column] * gains[column]
            down[row] = total

    hinge.entered_slope = hinge.slope
    pivot = hinge.slope / hinges.slip_per_rotation - influence[index, first + index]
    for row in range(count):
        pivot -= gains[row] * across[row]
    if hinges.softens and pivot < SINGULAR * hinge.stiffness:
        # These hinges cannot all go on flowing. With a positive pivot the corrections run downhill
        # until one of them turns back, where a negative one would find an unstable balance.
        pivot = max(-pivot, STAND_IN * hinge.stiffness)
    clear(inverse[count], 0, count + 1)
    for row in range(0 if count % WIDE else count):
        clear(inverse[row], count, count + 1)
    across[count] = down[count] = 1.0
    add_outer(inverse, down, 1 / pivot, across, count + 1)
    flowing[count] = index


@subroutine
def leave_inverse(hinges: Hinges, gone: int, count: int) -> None:
    """Take a hinge's row and column out of the inverse, and move the last into their place."""
    inverse, across, down, last = hinges.inverse, hinges.changes, hinges.spare, count - 1
    factor = -1 / inverse[gone, gone]
    clear(across, 0, count)
    for each in range(count):
        across[each], down[each] = inverse[gone, each], inverse[each, gone]
    add_outer(inverse, down, factor, across, count)
    for column in range(count):
        inverse[gone, column] = inverse[last, column]
    for row in range(last):
        inverse[row, gone] = inverse[row, last]
        inverse[row, last] = 0.0
    hinges.flowing[gone] = hinges.flowing[last]
