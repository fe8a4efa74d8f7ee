"""A frame's geometry and loads, before it has members."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.constants import g

from frames.checks import number
from frames.errors import FrameError
from frames.frame import Frame, Section, Story
from frames.keys import read

OneOrEach = float | Sequence[float]
Members = Sequence[Sequence[Section]]  # [story][line or bay]


def spread(name: str, value: Any, count: int, unit: str) -> tuple[Any, ...]:
    """One value for every story or bay, from either one value or one each."""
    if not isinstance(value, list | tuple | np.ndarray):
        return (value,) * count
    if len(value) != count:
        raise FrameError(
            f"{name} has {len(value)} entries; give {count}, one a {unit}, or one value for all"
        )
    return tuple(value)


def _numbers(name: str, value: Any, count: int, unit: str, zero: bool = False) -> tuple[float, ...]:
    return tuple(number(name, item, zero=zero) for item in spread(name, value, count, unit))


@dataclass(frozen=True)
class Layout:
    bay_widths: tuple[float, ...]
    heights: tuple[float, ...]
    masses: tuple[float, ...]
    gravity: tuple[float, ...]
    leaning_loads: tuple[float, ...]

    @classmethod
    def of(
        cls,
        stories: int,
        bays: int,
        story_height: OneOrEach,
        bay_width: OneOrEach,
        gravity: OneOrEach = 0.0,
        floor_mass: OneOrEach | None = None,
        leaning_load: OneOrEach = 0.0,
    ) -> Self:
        """With no `floor_mass`, a floor's mass is that of the gravity load on its beams."""
        stories, bays = read("stories", stories), read("bays", bays)
        widths = _numbers("bay_width", bay_width, bays, "bay")
        loads = _numbers("gravity", gravity, stories, "story", zero=True)
        if floor_mass is None:
            if not all(loads):
                raise FrameError("a floor has no mass; give gravity_kn_m above 0, or floor_mass_t")
            floor_mass = [load * sum(widths) / g for load in loads]
        return cls(
            widths,
            _numbers("story_height", story_height, stories, "story"),
            _numbers("floor_mass", floor_mass, stories, "story"),
            loads,
            _numbers("leaning_load", leaning_load, stories, "story", zero=True),
        )

    def frame(self, name: str, columns: Members, beams: Members, **model: Any) -> Frame:
        rows = zip(
            self.heights, columns, beams, self.masses, self.gravity, self.leaning_loads, strict=True
        )
        stories = tuple(
            Story(height, tuple(lines), tuple(bays), *loads) for height, lines, bays, *loads in rows
        )
        return Frame(name, self.bay_widths, stories, **model)


def outer_and_inner(outer: Section, inner: Section, count: int) -> tuple[Section, ...]:
    """A row of `count` members whose first and last are `outer`."""
    return tuple(outer if place in (0, count - 1) else inner for place in range(count))
