"""What the kernels know of a run's hinges, laid out for their loops.

The modes' sways, the hinges' forces on the modes and the hinges' moments lie end to end in one
row, the `effects`. All are linear in the slips and in the modes' moves, so one matrix, the
`influence`, has a row of effects for a unit slip of each hinge and a unit move of each mode.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analyses.fast.compiled import kernel
from analyses.fast.condensed import ModalFrame, modal_frame
from analyses.fast.laws import LAW, Laws
from analyses.fast.sums import empty, in_blocks, zeros
from analyses.results import Array
from analyses.structure import Structure
from records.oscillators.lanes import WIDE, least, load_wide, magnitude, padded

TOLERANCE = 1e-8  # of a hinge's moment, as a share of its plastic moment

STATE = np.dtype(
    [
        ("rotation", float),  # θ at the start of the step
        ("trial", float),  # and at its end, as the slip now stands
        ("slip", float),
        ("locked_slip", float),  # what the slip is at the end of the step if θ does not change
        ("direction", float),  # ±1 while flowing, else 0
        ("start", float),  # the branch of its law that the trial is on: the moment at θ = 0,
        ("slope", float),  # and the slope
        ("entered_slope", float),  # the slope with which it entered the inverse
        ("tolerance", float),
        ("stiffness", float),  # its own entry in S
        ("row", np.intp),  # its place in the structure
    ],
    align=True,
)


class Influence(NamedTuple):
    """Both are stored as `sums.py` stores a matrix."""

    matrix: Array  # [hinge or mode, effect]
    strongest: Array  # [hinge or mode, block]: the largest magnitude in each block of a row


class Lag(NamedTuple):
    """What `effects.py` needs to let blocks of the effects sleep, and to wake them."""

    strongest: Array
    slack: Array
    stale: NDArray[np.bool_]  # whether a block has missed a change
    base: Array  # the effects when all were last awake
    totals: Array  # of the changes since then, for each row of the influence
    rows: NDArray[np.intp]  # that have changed: the modes' and then some hinges'
    length: NDArray[np.intp]  # of that list, in its only entry
    listed: NDArray[np.bool_]  # whether a hinge is among them


class Hinges(NamedTuple):
    influence: Array
    lag: Lag
    symmetric: bool  # whether the influence of hinges on moments is; a pushover's is not
    softens: bool  # these two as in `ModalFrame`
    straight: bool
    slip_per_rotation: float  # 1 + 2β/dt
    laws: Laws
    states: NDArray[Any]
    effects: Array
    sway: Array  # these three are the parts of `effects`
    modal_force: Array  # (AΦ)ᵀ slip
    moment: Array
    first_moment: int  # where that part begins
    upper: Array  # the moments between which a hinge needs no attention; infinite while it flows
    lower: Array
    inverse: Array
    excess: Array  # room to work in
    changes: Array
    spare: Array
    flowing: NDArray[np.intp]  # the flowing hinges, in the order of the inverse's rows
    locking: NDArray[np.intp]  # those that have just left it
    starting: NDArray[np.intp]  # and those that may join it
    in_order: NDArray[np.intp]  # 0, 1, 2, ...
    mode_rows: NDArray[np.intp]  # of `influence`

    def under(self, influence: Influence) -> "Hinges":
        lag = self.lag._replace(strongest=influence.strongest)
        return self._replace(influence=influence.matrix, lag=lag)


def influence_of(frame: ModalFrame, sway_per_slip: Array) -> Influence:
    """`sway_per_slip`, [hinge, mode], is how far the frame gives within one step."""
    count, modes = frame.sway_moments.shape
    lanes, first = padded(modes), first_moment(modes)
    matrix = zeros(count + modes, first + count)
    sways, moments = matrix[:, :modes], matrix[:, first : first + count]
    sways[:count], sways[count:] = sway_per_slip, np.eye(modes)
    matrix[:count, lanes : lanes + modes] = frame.sway_moments
    np.matmul(sways, frame.sway_moments.T, out=moments)
    moments[:count] -= frame.hinge_stiffness
    strongest = zeros(len(matrix), matrix.shape[1] // WIDE)
    _find_strongest(matrix, strongest)
    return Influence(in_blocks(matrix), in_blocks(strongest))


@kernel
def _find_strongest(matrix: Array, strongest: Array) -> None:
    for row in range(len(matrix)):
        for at in range(0, matrix.shape[1], WIDE):
            strongest[row, at // WIDE] = -least(-1.0 * magnitude(load_wide(matrix[row], at)))


def hinges_at_rest(
    structure: Structure, influence: Influence, symmetric: bool, slip_per_rotation: float = 1.0
) -> Hinges:
    frame, (states, at_rest, in_order) = modal_frame(structure), _at_rest(structure)
    count, modes = frame.sway_moments.shape
    lanes, first, blocks = padded(modes), first_moment(modes), at_rest.shape[1] // WIDE
    numbers = empty(*at_rest.shape)
    numbers[:] = at_rest
    effects, base, upper, lower, slack, totals, excess, changes, spare = numbers
    flowing, locking, starting, rows = np.zeros((4, count + modes), np.intp)
    rows[:modes] = mode_rows = in_order[count:]
    stale, listed = np.zeros(blocks, bool), np.zeros(count + modes, bool)
    return Hinges(
        influence=influence.matrix,
        lag=Lag(influence.strongest, slack, stale, base, totals, rows, np.array([modes]), listed),
        symmetric=symmetric,
        softens=frame.softens,
        straight=frame.straight,
        slip_per_rotation=slip_per_rotation,
        laws=frame.laws if frame.straight else _copy(frame.laws, LAW),
        states=_copy(states, STATE),
        effects=effects,
        sway=effects[:lanes],
        modal_force=effects[lanes : 2 * lanes],
        moment=effects[first:],
        first_moment=first,
        upper=upper[first:],
        lower=lower[first:],
        inverse=empty(count // WIDE + 1, count * WIDE),
        excess=excess,
        changes=changes,
        spare=spare,
        flowing=flowing,
        locking=locking,
        starting=starting,
        in_order=in_order,
        mode_rows=mode_rows,
    )


def first_moment(modes: int) -> int:
    """Where the moments begin among the effects."""
    return padded(2 * padded(modes), WIDE)


@lru_cache(maxsize=2)
def _at_rest(structure: Structure) -> tuple[NDArray[Any], Array, NDArray[np.intp]]:
    """The hinges' states, the nine rows that `hinges_at_rest` unpacks, and 0, 1, 2, ..."""
    frame = modal_frame(structure)
    count, modes = frame.sway_moments.shape
    strengths, first = frame.laws["first_yield"], first_moment(modes)
    states = np.zeros(count, STATE)
    states["tolerance"] = tolerance = TOLERANCE * strengths.min(axis=1)
    states["stiffness"], states["row"] = frame.hinge_stiffness.diagonal(), frame.rows
    rows = zeros(9, first + count)
    rows[2:4] = [[np.inf], [-np.inf]]
    bounds = strengths[:, 0] + tolerance, -strengths[:, 1] - tolerance
    rows[:4, first : first + count] = frame.gravity_moments, frame.gravity_moments, *bounds
    return states, rows, np.arange(count + modes)


def _copy(records: NDArray[Any], kind: np.dtype) -> NDArray[Any]:
    return records.view(np.uint8).copy().view(kind)  # not field by field, which is slow
