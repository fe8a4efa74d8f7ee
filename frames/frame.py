"""The immutable description of a plane steel moment frame, in SI units."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

from scipy.constants import g

POISSON_RATIO = 0.3


@dataclass(frozen=True)
class Section:
    """A cross-section bent about its strong axis.

    An infinite `inertia` makes a beam rigid and free of hinges. An infinite `shear_area` leaves
    shear deformation out.
    """

    name: str
    area: float
    inertia: float
    plastic_modulus: float
    shear_area: float = math.inf


@dataclass(frozen=True)
class Story:
    """One story's columns, from left to right, and the floor above them."""

    height: float
    columns: tuple[Section, ...]
    beams: tuple[Section, ...]
    mass: float
    gravity: float = 0.0  # N/m on the beam spans
    leaning_load: float = 0.0  # N carried by columns outside the frame: it adds P-delta only


@dataclass(frozen=True)
class Frame:
    """A frame with fixed bases and rigid floors. Stories run from the ground up."""

    name: str
    bay_widths: tuple[float, ...]
    stories: tuple[Story, ...]
    fy: float = 235e6
    e: float = 200e9
    hardening: float = 0.03  # post-yield over elastic stiffness of a member in double curvature
    damping: float = 0.03
    elastic_damping: Literal["rayleigh", "modal"] = "rayleigh"  # nonlinear runs: always Rayleigh
    hinges: Literal["all", "beams"] = "all"  # "beams": beam ends and column bases only
    p_delta: bool = True
    shear_deformation: bool = True
    axial_deformation: bool = True
    axial_interaction: bool = True
    family: str = ""  # frames that cross-validation holds out together; empty means its own

    @property
    def height(self) -> float:
        return sum(story.height for story in self.stories)

    @property
    def mass(self) -> float:
        return sum(story.mass for story in self.stories)

    @property
    def weight(self) -> float:
        """The seismic weight W, in N."""
        return self.mass * g

    @property
    def rho(self) -> float:
        """Blume's beam-to-column stiffness ratio at story ⌊n/2⌋: its columns, the beams above."""
        story = self.stories[max(len(self.stories) // 2, 1) - 1]
        beams = sum(
            beam.inertia / width for beam, width in zip(story.beams, self.bay_widths, strict=True)
        )
        return beams / sum(column.inertia / story.height for column in story.columns)

    def to_dict(self) -> dict[str, Any]:
        """Plain data that `from_dict` turns back into an equal frame."""
        return asdict(self)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        def story(fields: dict[str, Any]) -> Story:
            members = {
                key: tuple(Section(**section) for section in fields[key])
                for key in ("columns", "beams")
            }
            return Story(**{**fields, **members})

        stories = tuple(story(fields) for fields in data["stories"])
        return cls(**{**data, "bay_widths": tuple(data["bay_widths"]), "stories": stories})
