"""Cyclic pushovers: the roof is driven to and fro, and the frame's loops are read off."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from analyses import plots
from analyses.capacity import load_pattern
from analyses.engine import load_engine
from analyses.outside import Building, OutsideBuilding
from analyses.push_curve import ends_early, sound_steps
from analyses.results import Array, story_drifts
from analyses.structure import structure_of
from frames import FrameError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

AMPLITUDES = (0.005, 0.01, 0.015, 0.02, 0.03, 0.04)
CYCLES = 2
STEP, FEWEST_STEPS = 0.0005, 20  # of roof drift; and from rest to a peak
MOST_CYCLES = 200


class Cycle(NamedTuple):
    """One full loop, from a roof at rest through both peaks and back."""

    amplitude: float  # as a roof drift
    forward_shear: float  # at the two peaks of displacement
    backward_shear: float
    energy: float  # the work of the floor forces


@dataclass(frozen=True, eq=False, repr=False)
class CyclicPushover:
    """Every point from rest, in SI units. If the push ends early, `message` says why."""

    base_shear: Array
    floor_displacements: Array  # [point, floor]
    drifts: Array  # [point, story]
    cycles: tuple[Cycle, ...]  # those that were completed
    message: str = ""

    @property
    def roof(self) -> Array:
        return self.floor_displacements[:, -1]

    def __repr__(self) -> str:
        peak, note = np.abs(self.base_shear).max() / 1e3, self.message and f"; {self.message}"
        reach = np.abs(self.roof).max()
        return f"CyclicPushover({len(self.cycles)} cycles to {reach:.3g} m, {peak:,.0f} kN{note})"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the loops of base shear against roof displacement."""
        return plots.lines(ax, self.roof, {"cyclic": self.base_shear / 1e3}, *plots.PUSH_LABELS)


def cyclic_pushover(
    frame: Building,
    *,
    engine: str = "opensees",
    pattern: str = "first-mode",
    amplitudes: Sequence[float] = AMPLITUDES,
    cycles: int = CYCLES,
) -> CyclicPushover:
    """Take the roof through `cycles` full cycles at each of the roof drifts `amplitudes`.

    Args:
        engine: "opensees" or "fast".
        pattern: that of the floor forces, as for `pushover`.
        amplitudes: roof drift ratios; 0.01 is 1 %.
    """
    if not (len(amplitudes) and all(0 < amplitude <= 0.2 for amplitude in amplitudes)):
        raise FrameError(
            "a cyclic pushover needs roof drifts between 0 and 0.2 (0.02 is 2 %), "
            f"not {list(amplitudes)}"
        )
    if not (isinstance(cycles, Integral) and 1 <= cycles * len(amplitudes) <= MOST_CYCLES):
        raise FrameError(
            f"a cyclic pushover takes 1 to {MOST_CYCLES} whole cycles in all, "
            f"not {cycles} at each of {len(amplitudes)} amplitudes"
        )
    _, forces = load_pattern(frame, pattern, engine)
    peaks = np.repeat(np.array(amplitudes, float), cycles).tolist()
    loops = [_loop(peak) * frame.height for peak in peaks]
    roofs = np.concatenate(loops)
    if isinstance(frame, OutsideBuilding):
        shear, floors = frame.push_through(forces, roofs)
    else:
        path = load_engine(engine).push(structure_of(frame), forces, roofs)
        shear = np.append(0.0, path.load_factor)
        floors = np.vstack([np.zeros_like(forces), path.floor_displacements])
    points = 1 + sound_steps(shear, floors)
    shear, floors = shear[:points], floors[:points]

    def cycle(amplitude: float, start: int, end: int) -> Cycle:
        quarter, whole = (end - start) // 4, slice(start, end + 1)
        energy = float(np.trapezoid(shear[whole], floors[whole] @ forces))
        return Cycle(amplitude, float(shear[start + quarter]), float(shear[end - quarter]), energy)

    edges = pairwise(np.cumsum([0, *map(len, loops)]).tolist())
    done = [cycle(peak, *ends) for peak, ends in zip(peaks, edges, strict=True) if ends[1] < points]
    message = ""
    if points <= len(roofs):
        ending = ends_early(floors[-1, -1] / frame.height, shear)
        message = f"in cycle {len(done) + 1} of {len(peaks)} {ending}"
    drifts = story_drifts(floors, [story.height for story in frame.stories])
    return CyclicPushover(shear, floors, drifts, tuple(done), message)


def _loop(amplitude: float) -> Array:
    """Roof drifts in equal steps: out, back through rest to the other peak, and back to rest."""
    steps = max(FEWEST_STEPS, math.ceil(amplitude / STEP - 1e-9))
    return np.interp(np.arange(1, 4 * steps + 1) / steps, range(5), [0, 1, 0, -1, 0]) * amplitude
