"""Pushovers under the control of the roof's displacement, or of one story's drift."""

from typing import NamedTuple

import numpy as np

from analyses.engine import PushPath, StoryLeg
from analyses.fast.compiled import kernel, subroutine
from analyses.fast.condensed import by_row, modal_frame
from analyses.fast.effects import block_of_effects, sway_to, wake_all
from analyses.fast.hinges import hold, settle
from analyses.fast.state import Hinges, hinges_at_rest, influence_of
from analyses.results import Array
from analyses.structure import Structure
from records.oscillators.lanes import WIDE, store


class Leg(NamedTuple):
    """The steps in which one gauge leads. The first four arrays have an entry for each mode."""

    gauge: Array
    per_target: Array  # the sway that moves the gauge by 1, under the pattern of loads
    per_force: Array  # how far the hinges' force on a mode moves the gauge
    roof: Array
    per_shear: float  # how far a unit load moves the gauge
    last_roof: float
    least_shear: float
    first: int
    targets: Array


class Log(NamedTuple):
    """A row for each step."""

    shears: Array
    effects: Array
    rotations: Array


def push(
    structure: Structure, pattern: Array, roofs: Array, then: StoryLeg | None = None
) -> PushPath:
    frame = modal_frame(structure)
    squares, roof = frame.frequencies_squared, frame.shapes[-1]
    per_shear, free = pattern @ frame.shapes / squares, frame.sway_moments / squares
    legs = [(roof, roofs)]
    if then:
        legs.append((structure.drifts(frame.shapes.T)[:, then.story - 1].copy(), then.drifts))
    limits = float(then.last_roof if then else np.inf), 0.0 if all(np.diff(roofs) > 0) else -np.inf

    # A hinge's slip moves the frame, and the load then changes so that the gauge stays put.
    shapes = [per_shear / (gauge @ per_shear) for gauge, _ in legs]
    influences = [
        influence_of(frame, free - np.outer(free @ gauge, shape))
        for (gauge, _), shape in zip(legs, shapes, strict=True)
    ]
    hinges, steps = hinges_at_rest(structure, influences[0], symmetric=False), 0
    most, (count, modes) = sum(len(targets) for _, targets in legs), free.shape
    log = Log(np.empty(most), np.empty((most, len(hinges.effects))), np.empty((most, count)))
    for (gauge, targets), shape, influence in zip(legs, shapes, influences, strict=True):
        rules = gauge, shape, gauge / squares, roof, float(gauge @ per_shear), *limits
        leg = Leg(*rules, steps, np.array(targets, float))
        steps, ended = _push(hinges.under(influence), leg, log)
        if ended:
            break
    moments = np.zeros((steps, len(structure.hinges)))
    moments[:, frame.rows] = log.effects[:steps, hinges.first_moment :][:, :count]
    return PushPath(
        load_factor=log.shears[:steps],
        floor_displacements=log.effects[:steps, :modes] @ frame.shapes.T,
        end_moments=moments,
        plastic_rotations=by_row(structure, frame, log.rotations[:steps]),
    )


@kernel
def _push(hinges: Hinges, leg: Leg, log: Log) -> tuple[int, bool]:
    """The number of steps so far, and whether the push has come to an end."""
    flowing = len(leg.targets[:0])  # numba would compile `settle` a second time for a literal 0
    for step in range(leg.first, leg.first + len(leg.targets)):
        target, sway = leg.targets[step - leg.first], hinges.spare
        short = target - _dot(leg.gauge, hinges.sway)
        for mode in range(len(leg.gauge)):
            sway[mode] = hinges.sway[mode] + leg.per_target[mode] * short
        sway_to(hinges, sway)
        flowing = settle(hinges, flowing)
        if flowing < 0:
            return step, True
        log.shears[step] = (target - _dot(leg.per_force, hinges.modal_force)) / leg.per_shear
        for index in range(len(hinges.states)):
            log.rotations[step, index] = hinges.states[index].rotation
        for at in range(0, len(hinges.effects), WIDE):
            store(log.effects[step], at, block_of_effects(hinges, at // WIDE))
        if log.shears[step] <= leg.least_shear or _dot(leg.roof, hinges.sway) > leg.last_roof:
            return step + 1, True
    for row in range(flowing):
        hold(hinges, hinges.flowing[row])
    wake_all(hinges)
    return leg.first + len(leg.targets), False


@subroutine
def _dot(weights: Array, values: Array) -> float:
    total = 0.0
    for index in range(len(weights)):
        total += weights[index] * values[index]
    return total
