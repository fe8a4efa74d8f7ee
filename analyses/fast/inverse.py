"""The inverse of the flowing hinges' stiffness, which gains or loses one hinge at a time.

Row r holds the slips that take up a unit excess of moment at the r-th flowing hinge. Each row is
padded with zeros, so that lanes may run over its end.
"""

from analyses.fast.compiled import subroutine
from analyses.fast.state import Hinges
from analyses.fast.sums import add_outer, add_rows, clear, lanes_of, place, set_lanes
from records.oscillators.lanes import WIDE, load_wide, total

SINGULAR, STAND_IN = 1e-10, 1e-5  # pivots, as shares of a hinge's elastic stiffness


@subroutine
def enter_inverse(hinges: Hinges, index: int, count: int) -> None:
    """Border the inverse with a row and a column for this hinge, on its trial branch."""
    inverse, flowing, hinge = hinges.inverse, hinges.flowing, hinges.states[index]
    influence, first = hinges.influence, hinges.first_moment
    gains, across, down = hinges.excess, hinges.changes, hinges.spare
    for row in range(count):
        gains[row] = influence[place(index, first + flowing[row])]
    clear(across, 0, count + 1)
    add_rows(across, count, inverse, hinges.in_order, gains, count)
    if hinges.symmetric:
        down = across
    else:
        clear(gains, 0, count)
        for row in range(count):
            gains[row] = influence[place(flowing[row], first + index)]
        for row in range(count):
            down[row] = 0.0
            for at in range(0, count, WIDE):
                down[row] += total(lanes_of(inverse, row, at) * load_wide(gains, at))

    hinge.entered_slope = hinge.slope
    pivot = hinge.slope / hinges.slip_per_rotation - influence[place(index, first + index)]
    for row in range(count):
        pivot -= gains[row] * across[row]
    if hinges.softens and pivot < SINGULAR * hinge.stiffness:
        # These hinges cannot all go on flowing. With a positive pivot the corrections run downhill
        # until one of them turns back, where a negative one would find an unstable balance.
        pivot = max(-pivot, STAND_IN * hinge.stiffness)
    for block in range(count // WIDE + 1):
        clear(inverse[block], count * WIDE, count * WIDE + 1)
    if count % WIDE == 0:
        clear(inverse[count // WIDE], 0, count * WIDE)
    across[count] = down[count] = 1.0
    add_outer(inverse, down, 1 / pivot, across, count + 1)
    flowing[count] = index


@subroutine
def leave_inverse(hinges: Hinges, gone: int, count: int) -> None:
    """Take a hinge's row and column out of the inverse, and move the last into their place."""
    inverse, across, down, last = hinges.inverse, hinges.changes, hinges.spare, count - 1
    factor = -1 / inverse[place(gone, gone)]
    clear(across, 0, count)
    for each in range(count):
        across[each], down[each] = inverse[place(gone, each)], inverse[place(each, gone)]
    add_outer(inverse, down, factor, across, count)
    for at in range(0, count, WIDE):
        set_lanes(inverse, gone, at, lanes_of(inverse, last, at))
    for row in range(last):
        inverse[place(row, gone)] = inverse[place(row, last)]
        inverse[place(row, last)] = 0.0
    hinges.flowing[gone] = hinges.flowing[last]
