"""Keeps the effects up to date, but only where something can happen.

They come in blocks of neighbouring hinges. A block has a `slack`: the least room that its moments
had when they were last seen, less the most that each change since can have used. While slack is
left none of its hinges can yield, and the block sleeps. In a tall frame most do.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.fast.compiled import subroutine
from analyses.fast.state import Hinges
from analyses.fast.sums import add_rows, lanes_of, sum_of_rows
from analyses.results import Array
from records.oscillators.lanes import WIDE, lesser, load_wide, store


@subroutine
def add_changes(hinges: Hinges, rows: NDArray[np.intp], changes: Array, count: int) -> None:
    """Take in the changes of these rows of the influence."""
    lag, effects = hinges.lag, hinges.effects
    for each in range(count):
        lag.totals[np.uintp(rows[each])] += changes[each]
        hinges.spare[each] = -abs(changes[each])
    add_rows(lag.slack, len(lag.stale), lag.strongest, rows, hinges.spare, count)
    for block in range(len(lag.stale)):
        at, asleep = block * WIDE, lag.slack[block] > 0
        if not asleep and lag.stale[block]:
            store(effects, at, block_of_effects(hinges, block))
        elif not asleep:
            store(effects, at, sum_of_rows(effects, at, hinges.influence, rows, changes, count))
        lag.stale[block] = asleep


@subroutine
def sway_to(hinges: Hinges, sway: Array) -> None:
    """Move the modes, while no hinge slips."""
    for mode in range(len(hinges.mode_rows)):
        hinges.changes[mode] = sway[mode] - hinges.sway[mode]
    add_changes(hinges, hinges.mode_rows, hinges.changes, len(hinges.mode_rows))


@subroutine
def block_of_effects(hinges: Hinges, block: int) -> Any:
    """Its lanes as they truly are, whether it has slept or not."""
    lag, at = hinges.lag, block * WIDE
    if not lag.stale[block]:
        return load_wide(hinges.effects, at)
    part = load_wide(lag.base, at)
    for each in range(lag.length[0]):
        row = np.uintp(lag.rows[each])
        part += lag.totals[row] * lanes_of(hinges.influence, lag.rows[each], at)
    return part


@subroutine
def will_slip(hinges: Hinges, index: int) -> None:
    lag = hinges.lag
    if not lag.listed[index]:
        lag.listed[index], lag.rows[lag.length[0]] = True, index
        lag.length[0] += 1


@subroutine
def watch(hinges: Hinges, index: int) -> None:
    """Keep this hinge's block awake."""
    hinges.lag.slack[(hinges.first_moment + np.uintp(index)) // WIDE] = 0.0


@subroutine
def wake_all(hinges: Hinges) -> None:
    """And count changes from here on. No hinge may be flowing."""
    lag = hinges.lag
    for block in range(len(lag.stale)):
        lanes = block_of_effects(hinges, block)
        store(hinges.effects, block * WIDE, lanes)
        store(lag.base, block * WIDE, lanes)
        lag.slack[block], lag.stale[block] = 0.0, False
    for each in range(lag.length[0]):
        lag.totals[lag.rows[each]], lag.listed[lag.rows[each]] = 0.0, False
    lag.length[0] = len(hinges.mode_rows)


@subroutine
def room(hinges: Hinges, at: int) -> Any:
    """Lanes of how far moments are from their nearer bounds; negative if they have passed one."""
    moment = load_wide(hinges.moment, at)
    return lesser(load_wide(hinges.upper, at) - moment, moment - load_wide(hinges.lower, at))
