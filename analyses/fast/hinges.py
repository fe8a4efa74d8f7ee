"""Brings the hinges to equilibrium at the end of a step, by an active-set method.

Damping in proportion to the members' stiffness replaces each deformation x by x + βẋ. So the
moments follow from `sway` = y + βẏ and `slip` = θ + βθ̇ just as they do, undamped, from y and θ.
Only the flowing hinges are unknowns. The inverse of their stiffness is kept from step to step and
gains or loses a row when a hinge changes state. No kernel here allocates memory.
"""

from typing import Any

import numpy as np

from analyses.fast.compiled import subroutine
from analyses.fast.effects import add_changes, room, watch, will_slip
from analyses.fast.inverse import enter_inverse, leave_inverse
from analyses.fast.laws import bound, branch, break_if_past, cross_zero, wear
from analyses.fast.state import Hinges
from analyses.fast.sums import add_rows, clear
from records.oscillators.lanes import WIDE, least

BLOCK_ITERATIONS = 20  # after these, one hinge changes at a time, since blocks can cycle
MOST_ITERATIONS = 5000
MOST_RETURNS = 8  # to one set of flowing hinges, as when a push would have to turn back


@subroutine
def settle(hinges: Hinges, count: int) -> int:
    """Find the step's slips and commit them. Takes and returns the number flowing; −1 is failure.

    Balance is verified on the laws themselves, so an error in the inverse cannot mislead.
    """
    marked, returns = -1, 0
    for iteration in range(MOST_ITERATIONS):
        balanced = _is_balanced(hinges, count)
        if not balanced:
            _correct(hinges, count)
            balanced = _is_balanced(hinges, count)
        most_changes = len(hinges.states) if iteration < BLOCK_ITERATIONS else 1
        count, locked, changes = _revise_flowing(hinges, count, most_changes)
        if changes == 0 or balanced:
            count, started = _start_overstressed(hinges, count, most_changes - changes)
            changes += started
        _lock(hinges, locked)
        if balanced and changes == 0 and not _break(hinges, count):
            _commit(hinges, count)
            return count
        if changes and iteration >= BLOCK_ITERATIONS:  # Brent's search for a cycle
            signature = _signature(hinges, count)
            returns += signature == marked
            if returns > MOST_RETURNS:
                break
            if iteration & (iteration - 1) == 0:
                marked, returns = signature, 0
    return -1


@subroutine
def _is_balanced(hinges: Hinges, count: int) -> bool:
    """Also finds each flowing hinge's trial rotation, branch and excess of moment."""
    balanced, per_slip = True, 1 / hinges.slip_per_rotation
    for row in range(count):
        index = np.uintp(hinges.flowing[row])
        hinge = hinges.states[index]
        hinge.trial = hinge.rotation + (hinge.slip - hinge.locked_slip) * per_slip
        if not hinges.straight:
            _find_branch(hinges.laws[index], hinge)
        excess = hinges.moment[index] - hinge.start - hinge.slope * hinge.trial
        hinges.excess[row] = excess
        balanced &= abs(excess) <= hinge.tolerance
    return balanced


@subroutine
def _find_branch(law: Any, hinge: Any) -> None:
    """A trial that turns back keeps its branch."""
    direction = hinge.direction
    furthest = direction * max(direction * hinge.trial, direction * hinge.rotation)
    hinge.start, hinge.slope = branch(law, direction, furthest)


@subroutine
def _correct(hinges: Hinges, count: int) -> None:
    changes = hinges.changes
    clear(changes, 0, count)
    add_rows(changes, count, hinges.inverse, hinges.in_order, hinges.excess, count)
    for row in range(count):
        hinges.states[np.uintp(hinges.flowing[row])].slip += changes[row]
    add_changes(hinges, hinges.flowing, changes, count)


@subroutine
def _revise_flowing(hinges: Hinges, count: int, most: int) -> tuple[int, int, int]:
    """List the hinges that turn back, and follow the others onto new branches of their laws."""
    locked = changes = 0
    for row in range(count - 1, -1, -1):
        index = hinges.flowing[row]
        hinge = hinges.states[np.uintp(index)]
        turns_back = hinge.direction * (hinge.slip - hinge.locked_slip) < 0
        if changes < most and (turns_back or hinge.slope != hinge.entered_slope):
            leave_inverse(hinges, row, count)
            changes += 1
            if turns_back:
                hinges.locking[locked] = index
                count, locked = count - 1, locked + 1
            else:
                enter_inverse(hinges, index, count - 1)
    return count, locked, changes


@subroutine
def _lock(hinges: Hinges, count: int) -> None:
    """Their rates are now zero, where the trapezoidal rule would make them ring for ever."""
    if count:
        changes = hinges.changes
        for row in range(count):
            hinge = hinges.states[hinges.locking[row]]
            changes[row] = hinge.rotation - hinge.slip
            hinge.slip = hinge.locked_slip = hinge.trial = hinge.rotation
            hold(hinges, hinges.locking[row])
        add_changes(hinges, hinges.locking, changes, count)


@subroutine
def hold(hinges: Hinges, index: int) -> None:
    """Let a hinge rest until its moment passes the bounds that its law now gives."""
    law, hinge = hinges.laws[index], hinges.states[index]
    hinge.direction = 0.0
    hinges.upper[index] = bound(law, 1.0, hinge.rotation) + hinge.tolerance
    hinges.lower[index] = bound(law, -1.0, hinge.rotation) - hinge.tolerance
    watch(hinges, index)


@subroutine
def _start_overstressed(hinges: Hinges, count: int, most: int) -> tuple[int, int]:
    started = 0
    for each in range(_list_overstressed(hinges, count)):
        if started < most and _start(hinges, hinges.starting[each]):
            enter_inverse(hinges, hinges.starting[each], count + started)
            started += 1
    return count + started, started


@subroutine
def _list_overstressed(hinges: Hinges, count: int) -> int:
    """In the structure's order, so that where a step has several answers, the layout picks none.

    The blocks in which no hinge flows or is listed may then sleep.
    """
    slack, starting, found = hinges.lag.slack, hinges.starting, 0
    for at in range(0, len(hinges.moment), WIDE):
        block = (hinges.first_moment + at) // WIDE
        if slack[block] > 0:
            continue
        slack[block] = least(room(hinges, at))
        for index in range(at, at + WIDE if slack[block] < 0 else at):
            if _is_beyond_bounds(hinges, index):
                place, row = found, hinges.states[index].row
                while place and hinges.states[starting[place - 1]].row > row:
                    starting[place], place = starting[place - 1], place - 1
                starting[place], found = index, found + 1
    for row in range(count):
        watch(hinges, hinges.flowing[row])
    return found


@subroutine
def _start(hinges: Hinges, index: int) -> bool:
    """Set a hinge flowing, unless all that its moment has passed is zero."""
    law, hinge = hinges.laws[index], hinges.states[index]
    direction = 1.0 if hinges.moment[index] > hinges.upper[index] else -1.0
    if law.heading == -direction:
        cross_zero(law, hinge.rotation)
        hold(hinges, index)
        if not _is_beyond_bounds(hinges, index):
            return False
    hinge.direction, hinges.upper[index], hinges.lower[index] = direction, np.inf, -np.inf
    _find_branch(law, hinge)
    will_slip(hinges, index)
    return True


@subroutine
def _is_beyond_bounds(hinges: Hinges, index: int) -> bool:
    moment = hinges.moment[index]
    return moment > hinges.upper[index] or moment < hinges.lower[index]


@subroutine
def _break(hinges: Hinges, count: int) -> bool:
    """Only a balanced state breaks a hinge: a trial that overshot would make itself come true."""
    broke = False
    for row in range(count if hinges.softens else 0):
        index = hinges.flowing[row]
        hinge = hinges.states[index]
        broke |= break_if_past(hinges.laws[index], hinge.direction, hinge.trial)
    return broke


@subroutine
def _commit(hinges: Hinges, count: int) -> None:
    """Make the step's plastic rotations permanent, and carry their rates into the next step."""
    for row in range(count):
        index = np.uintp(hinges.flowing[row])
        hinge = hinges.states[index]
        if not hinges.straight:
            wear(hinges.laws[index], hinge.direction, hinge.rotation, hinge.trial)
        hinge.rotation = hinge.trial
        # By the trapezoidal rule, a step with no rotation reverses the rate.
        hinge.locked_slip = 2 * hinge.trial - hinge.slip


@subroutine
def _signature(hinges: Hinges, count: int) -> int:
    """A number that all but surely differs between sets of flowing hinges."""
    total = 0
    for row in range(count):
        total += (hinges.flowing[row] + 1009) ** 4
    return total
