"""What a formula may know of a frame: plain numbers, and never the answer."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from approximations.errors import Unavailable
from records import G

_BY_STORY = ("story_heights", "masses")
_BY_MODE = ("periods", "participation", "modal_damping")


def read_only(values: ArrayLike) -> np.ndarray:
    """A copy that one formula cannot change under the next."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def as_story_heights(values: ArrayLike) -> tuple[float, ...]:
    """Checked, and fit to be the key of a cache."""
    array = np.asarray(values, dtype=float)
    heights = tuple(array.tolist()) if array.ndim == 1 else ()
    if not heights or not all(0 < height < math.inf for height in heights):
        raise ValueError(f"give one positive height a story, such as [4, 3, 3], not {values!r}")
    return heights


def mid_story_levels(story_heights: ArrayLike) -> np.ndarray:
    """The middle of each story, as a share of the whole height."""
    heights = np.asarray(story_heights, dtype=float)
    floors = heights.cumsum()
    return (floors - heights / 2) / floors[-1]


@dataclass(frozen=True)
class YieldPoint:
    """The corner of the bilinear fit to a pushover curve."""

    vy: float  # base shear, N
    uy: float  # roof displacement, m
    post_yield_ratio: float = 0.0  # the slope from there to the target, over the elastic one
    drift_concentration: float | None = None  # largest story drift over roof drift, at the target


@dataclass(frozen=True, eq=False, kw_only=True)
class FrameSummary:
    """A frame in SI units. Stories run from the ground up, and modes from the longest period."""

    name: str
    story_heights: np.ndarray
    masses: np.ndarray
    rho: float
    bays: int
    damping: float
    periods: np.ndarray
    mode_shapes: np.ndarray  # [floor, mode]; the first mode is 1 at the roof
    participation: np.ndarray
    modal_damping: np.ndarray
    yield_point: YieldPoint | None = None  # None: no pushover, or no yield in it

    def __post_init__(self) -> None:
        stories, modes = np.size(self.story_heights), np.size(self.periods)
        shapes: dict[str, tuple[int, ...]] = {"mode_shapes": (stories, modes)}
        shapes |= dict.fromkeys(_BY_STORY, (stories,)) | dict.fromkeys(_BY_MODE, (modes,))
        for key, shape in shapes.items():
            array = read_only(getattr(self, key))
            if array.shape != shape:
                raise ValueError(
                    f"{self.name}: with {stories} stories and {modes} modes, "
                    f"{key} must have shape {shape}, not {array.shape}"
                )
            object.__setattr__(self, key, array)

    @cached_property
    def period(self) -> float:
        return float(self.periods[0])

    @cached_property
    def height(self) -> float:
        return float(self.story_heights.sum())

    @cached_property
    def stories(self) -> int:
        return self.story_heights.size

    @cached_property
    def floor_heights(self) -> np.ndarray:
        return read_only(np.cumsum(self.story_heights))

    @cached_property
    def mass(self) -> float:
        return float(self.masses.sum())

    @property
    def weight(self) -> float:
        return self.mass * G

    @cached_property
    def roof_participation(self) -> float:
        """Γ: the first mode's roof displacement for a unit spectral displacement."""
        return float(self.participation[0] * self.mode_shapes[-1, 0])

    @cached_property
    def modal_mass(self) -> float:
        """The first mode's effective mass, (Σmφ)²/Σmφ², kg."""
        return float(self.participation[0] * (self.masses @ self.mode_shapes[:, 0]))

    @cached_property
    def modal_drifts(self) -> np.ndarray:
        """Signed drift ratios [story, mode] for a unit spectral displacement, 1/m."""
        floors = self.mode_shapes * self.participation
        return read_only(np.diff(floors, axis=0, prepend=0.0) / self.story_heights[:, None])

    @property
    def vy(self) -> float:
        return self._yield_point().vy

    @property
    def uy(self) -> float:
        return self._yield_point().uy

    @property
    def post_yield_ratio(self) -> float:
        return self._yield_point().post_yield_ratio

    @property
    def drift_concentration(self) -> float:
        concentration = self._yield_point().drift_concentration
        if concentration is None:
            raise Unavailable("the pushover's story drifts are not known")
        return concentration

    @cached_property
    def sdof_uy(self) -> float:
        """The yield displacement of the equivalent SDOF system, m."""
        return self.uy / self.roof_participation

    @cached_property
    def sdof_strength(self) -> float:
        """The yield force of the equivalent SDOF system over its mass, m/s²."""
        return self.vy / self.modal_mass

    @cached_property
    def sdof_period(self) -> float:
        """The period of the equivalent SDOF system on the first line of the bilinear fit, s."""
        return 2 * math.pi * math.sqrt(self.sdof_uy / self.sdof_strength)

    def _yield_point(self) -> YieldPoint:
        if self.yield_point is None:
            raise Unavailable("the frame has no yield point")
        return self.yield_point

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # pickling makes arrays writable
