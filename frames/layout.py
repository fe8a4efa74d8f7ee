"""A frame's geometry and loads, before it has members."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from frames.checks import number
from frames.details import NO_DETAILS, Details, spread
from frames.errors import FrameError
from frames.frame import Frame, Section, Story
from frames.keys import read
from frames.units import g

OneOrEach = float | Sequence[float]
Members = Sequence[Sequence[Section]]  # [story][line or bay]


def _numbers(name: str, value: Any, count: int, unit: str, zero: bool = False) -> tuple[float, ...]:
    return tuple(number(name, item, zero=zero) for item in spread(name, value, count, unit))


@dataclass(frozen=True)
class Layout:
    """Stories run from the lowest, basements included."""

    bay_widths: tuple[float, ...]
    heights: tuple[float, ...]
    masses: tuple[float, ...]  # if empty, each floor has the mass of its span and joint loads
    gravity: tuple[float, ...]
    leaning_loads: tuple[float, ...]
    details: Details = NO_DETAILS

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
        **details: Any,
    ) -> Self:
        stories, bays = read("stories", stories), read("bays", bays)
        return cls(
            _numbers("bay_width", bay_width, bays, "bay"),
            _numbers("story_height", story_height, stories, "story"),
            () if floor_mass is None else _numbers("floor_mass", floor_mass, stories, "story"),
            _numbers("gravity", gravity, stories, "story", zero=True),
            _numbers("leaning_load", leaning_load, stories, "story", zero=True),
            Details(**details) if details else NO_DETAILS,
        )

    def frame(self, name: str, columns: Members, beams: Members, **model: Any) -> Frame:
        stories = tuple(
            Story(
                self.heights[at],
                mass=self.masses[at] if self.masses else self._mass_of_loads(at, fields),
                gravity=self.gravity[at],
                leaning_load=self.leaning_loads[at],
                **fields,
            )
            for at, fields in enumerate(self.details.story_fields(self.heights, columns, beams))
        )
        below = int(self.details.basements)
        return Frame(name, self.bay_widths, stories[below:], basements=stories[:below], **model)

    def _mass_of_loads(self, at: int, fields: dict[str, Any]) -> float:
        spans = zip(self.bay_widths, fields["beams"], strict=True)
        load = self.gravity[at] * sum(width for width, beam in spans if not beam.absent)
        load += sum(fields.get("joint_loads", ()))
        if not load:
            raise FrameError(
                "a floor has no mass; give gravity_kn_m above 0, floor_mass_t or floor_weight_kip"
            )
        return load / g


def outer_and_inner(outer: Section, inner: Section, count: int) -> tuple[Section, ...]:
    """A row of `count` members whose first and last are `outer`."""
    return tuple(outer if place in (0, count - 1) else inner for place in range(count))
