"""The strength of a hinge as it turns and wears, by the rules of OpenSees's IMKBilin.

In each direction the strength is the lower of a rising and a falling line, and at least the
residual. A bilinear hinge is the case with no falling line, no residual and no wear. Either kind
may also break, which leaves it a flat strength, or reload along lines that aim at its last peak.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.fast.compiled import subroutine
from analyses.hinge_laws import Backbone, Brittle, HingeLaw, Kinematic

Laws = NDArray[Any]
LEAST_RELOADING = 1e-6  # rad; over less, the line back to a peak would be all but upright

# Fields of shape 2 hold the positive direction and then the negative one, both as magnitudes.
LAW = np.dtype(
    [
        ("first_yield", float, 2),
        ("first_fall", float, 2),
        ("residual", float, 2),
        ("ultimate", float, 2),  # the rotation past which the hinge is lost
        ("fracture", float, 2),  # that past which it next breaks: first to `broken`,
        ("loss", float, 2),  # and past this one to nothing
        ("broken", float, 2),
        ("rate", float, 2),  # of wear
        ("wears", bool),  # whether it has excursions to keep track of
        ("energies", float, 3),  # that strength, cap and unloading can take; infinite if no limit
        ("strength", float, 2),
        ("rise_start", float, 2),  # each line's moment at zero rotation, and its slope
        ("rise", float, 2),
        ("fall_start", float, 2),
        ("fall", float, 2),
        ("floor", float, 2),  # the residual, or zero once the hinge is lost
        ("pinch", float, 2),  # the knee of reloading, as in `Hinge`; zeros for full loops
        ("peak", float, 2),  # the furthest rotation so far; -inf for full loops
        ("knee", float, 2),  # the rotation at which reloading passes from one line to the next
        ("reload_start", float, (2, 2)),  # [side, line]
        ("reload", float, (2, 2)),
        ("spent", float),  # the energy of the excursions that have ended,
        ("spending", float),  # and of the present one,
        ("heading", float),  # whose moment has this sign; 0 if the hinge has not flowed in it
    ],
    align=True,
)


@lru_cache(maxsize=1024)  # most of a frame's hinges are like another
def laws_of(law: HingeLaw) -> list[tuple[Any, ...]]:
    """A row of `LAW` for each of the hinges in series that make up `law`."""
    pinch = (law.intact if isinstance(law, Brittle) else law).pinch
    loops = {"pinch": pinch, "wears": True} if pinch else {"peak": -math.inf}
    rows = (fields | loops for fields in _fields(law))
    return [tuple(row.get(name, 0) for name in LAW.names or ()) for row in rows]


def _fields(law: HingeLaw) -> list[dict[str, Any]]:
    if isinstance(law, Brittle):
        [fields] = _fields(law.intact)
        breaking = {"fracture": law.breaks, "loss": law.losses, "broken": law.residuals}
        return [fields | breaking | {"ultimate": math.inf}]
    if isinstance(law, Kinematic):
        endless = dict.fromkeys(("ultimate", "fracture", "fall_start"), math.inf)
        return [
            dict.fromkeys(("first_yield", "rise_start"), (my, law.negative_moment or my))
            | {"rise": rise, "floor": -math.inf, **endless}
            for my, rise in zip(law.yield_moments, law.plastic_stiffnesses, strict=True)
        ]
    positive, negative = map(_side_fields, law.sides)
    energies = [capacity * law.strengths[0] or math.inf for capacity in law.capacities]
    both = {name: (value, negative[name]) for name, value in positive.items()}
    return [both | {"energies": energies, "wears": True}]


def _side_fields(side: Backbone) -> dict[str, float]:
    fall = side.cap_moment / side.falling_rotation
    return {
        **dict.fromkeys(("first_yield", "strength", "rise_start"), side.yield_moment),
        **dict.fromkeys(("first_fall", "fall"), fall),
        **dict.fromkeys(("residual", "floor"), side.residual_moment),
        "ultimate": side.ultimate_rotation,
        "fracture": math.inf,
        "rise": (side.cap_moment - side.yield_moment) / side.cap_rotation,
        "fall_start": side.cap_moment + fall * side.cap_rotation,
        "rate": side.rate,
    }


@subroutine
def branch(law: Any, direction: float, rotation: float) -> tuple[float, float]:
    """The line that bounds the moment here: its signed moment at zero rotation, and its slope."""
    side, reach = int(direction < 0), direction * rotation
    if reach > law.ultimate[side]:
        return 0.0, 0.0
    if reach < law.peak[side]:
        line = int(reach > law.knee[side])
        return direction * law.reload_start[side, line], law.reload[side, line]
    rising = law.rise_start[side] + law.rise[side] * reach
    falling = law.fall_start[side] - law.fall[side] * reach
    if min(rising, falling) < law.floor[side]:
        return direction * law.floor[side], 0.0
    if rising <= falling:
        return direction * law.rise_start[side], law.rise[side]
    return direction * law.fall_start[side], -law.fall[side]


@subroutine
def bound(law: Any, direction: float, rotation: float) -> float:
    """The moment at which something happens: flow, or the zero that ends an excursion."""
    if law.heading == -direction:
        return 0.0
    start, slope = branch(law, direction, rotation)
    return start + slope * rotation


@subroutine
def wear(law: Any, direction: float, before: float, after: float) -> None:
    """Account for a flow from one rotation to another."""
    side = int(direction < 0)
    if direction * after > law.ultimate[side]:
        _end(law, 0.0)
    elif law.wears:
        law.heading = direction
        last = bound(law, direction, after)
        law.spending += (bound(law, direction, before) + last) / 2 * (after - before)
        if law.pinch[0]:
            law.peak[side] = max(law.peak[side], direction * after)
        elif direction * last <= 0:  # down a line with no residual
            _end(law, 0.0)


@subroutine
def break_if_past(law: Any, direction: float, rotation: float) -> bool:
    """Break a brittle hinge that has turned too far, and say whether it did."""
    side, reach = int(direction < 0), direction * rotation
    if reach <= law.fracture[side]:
        return False
    lost = reach > law.loss[side]
    _end(law, 0.0 if lost else 1.0)
    for each in range(2):
        law.fracture[each] = math.inf if lost else law.loss[each]
    return True


@subroutine
def _end(law: Any, share: float) -> None:
    """Leave a hinge this share of what it keeps once it is broken, for good."""
    law.wears, law.heading = False, 0.0
    for side in range(2):
        law.broken[side] *= share
        law.peak[side] = -math.inf
        _flatten(law, side, law.broken[side])


@subroutine
def cross_zero(law: Any, rotation: float) -> None:
    """End an excursion, and weaken the direction that the moment now enters."""
    side, reach = int(law.heading > 0), -law.heading * rotation
    energy = law.spending
    law.spent += energy
    law.spending = law.heading = 0.0
    if law.pinch[0]:
        _aim_at_peak(law, side, reach)
        return
    for mode in range(3):
        if _loss(law, mode, energy) > 1:
            _end(law, 0.0)
    if law.strength[side] == 0:
        return

    residual, rate = law.residual[side], law.rate[side]
    keep = 1 - rate * _loss(law, 0, energy)
    law.strength[side] = law.rise_start[side] = strength = law.strength[side] * keep
    law.rise[side] = rise = law.rise[side] * keep
    law.fall_start[side] *= 1 - rate * _loss(law, 1, energy)
    if law.first_yield[side] > residual:
        share = max(strength - residual, 0.0) / (law.first_yield[side] - residual)
        law.fall[side] = law.first_fall[side] * share

    slopes = rise + law.fall[side]
    cap = (law.fall_start[side] - strength) / slopes if slopes > 0 else 0.0
    if strength + rise * cap < residual:
        _flatten(law, side, residual)
    elif strength + rise * reach < residual and cap > reach:
        # So far from the origin, reloading heads from the residual straight for the cap.
        law.rise[side] = (strength + rise * cap - residual) / (cap - reach)
        law.rise_start[side] = residual - law.rise[side] * reach


@subroutine
def _aim_at_peak(law: Any, side: int, reach: float) -> None:
    """Reload from no moment at `reach`, by the rules of OpenSees's Hysteretic."""
    law.peak[side] = peak = max(law.peak[side], reach + LEAST_RELOADING)
    rising = law.rise_start[side] + law.rise[side] * peak
    moment = max(min(rising, law.fall_start[side] - law.fall[side] * peak), law.floor[side])
    along, up = law.pinch[0], law.pinch[1]
    law.knee[side] = reach + along * (peak - reach)
    law.reload[side, 0] = up * moment / (along * (peak - reach))
    law.reload[side, 1] = law.reload[side, 0]
    if along < 1:
        law.reload[side, 1] = (1 - up) * moment / ((1 - along) * (peak - reach))
    law.reload_start[side, 0] = -law.reload[side, 0] * reach
    law.reload_start[side, 1] = moment - law.reload[side, 1] * peak


@subroutine
def _loss(law: Any, mode: int, energy: float) -> float:
    """β. As in IMKBilin, a mode whose capacity one excursion has overshot wears no further."""
    left = law.energies[mode] - law.spent
    return energy / left if left > 0 else 0.0


@subroutine
def _flatten(law: Any, side: int, moment: float) -> None:
    law.strength[side] = law.rise[side] = law.fall[side] = 0.0
    law.rise_start[side] = law.fall_start[side] = law.floor[side] = moment
