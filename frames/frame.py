"""The immutable description of a plane steel moment frame, in SI units."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

from scipy.constants import g

from frames.checks import choice, flag, label, number, sequence
from frames.errors import FrameError, within

POISSON_RATIO = 0.3
MAX_STORIES, MAX_BAYS = 200, 50
SWITCHES = ("p_delta", "shear_deformation", "axial_deformation", "axial_interaction")
CHOICES = {"elastic_damping": ("rayleigh", "modal"), "hinges": ("all", "beams")}


def _settle(instance: object, **fields: object) -> None:
    """Store checked values, so that equal frames hash and serialise alike however typed."""
    for name, value in fields.items():
        object.__setattr__(instance, name, value)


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

    def __post_init__(self) -> None:
        with within(f"section {label('a section name', self.name)}"):
            _settle(
                self,
                area=number("area", self.area),
                inertia=number("inertia", self.inertia, infinite=True),
                plastic_modulus=number("plastic_modulus", self.plastic_modulus, infinite=True),
                shear_area=number("shear_area", self.shear_area, infinite=True),
            )


@dataclass(frozen=True)
class Story:
    """One story's columns, from left to right, and the floor above them."""

    height: float
    columns: tuple[Section, ...]
    beams: tuple[Section, ...]
    mass: float
    gravity: float = 0.0  # N/m on the beam spans
    leaning_load: float = 0.0  # N carried by columns outside the frame: it adds P-delta only

    def __post_init__(self) -> None:
        _settle(
            self,
            height=number("height", self.height),
            columns=sequence("columns", self.columns, MAX_BAYS + 1, Section),
            beams=sequence("beams", self.beams, MAX_BAYS, Section),
            mass=number("mass", self.mass),
            gravity=number("gravity", self.gravity, zero=True),
            leaning_load=number("leaning_load", self.leaning_load, zero=True),
        )
        if any(math.isinf(column.inertia) for column in self.columns):
            raise FrameError("only a beam can be rigid; give each column a finite inertia")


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
    asked: tuple[tuple[str, float], ...] = ()  # the targets of a sized frame; no analysis reads it

    def __post_init__(self) -> None:
        label("name", self.name)
        label("family", self.family, empty=True)
        widths = sequence("bay_widths", self.bay_widths, MAX_BAYS)
        _settle(
            self,
            bay_widths=tuple(number("a bay width", width) for width in widths),
            stories=sequence("stories", self.stories, MAX_STORIES, Story),
            fy=number("fy", self.fy),
            e=number("e", self.e),
            hardening=number("hardening", self.hardening, zero=True),
            damping=number("damping", self.damping, zero=True),
            asked=tuple((quantity, float(value)) for quantity, value in self.asked),
            **{name: flag(name, getattr(self, name)) for name in SWITCHES},
            **{name: choice(name, getattr(self, name), CHOICES[name]) for name in CHOICES},
        )
        self._check_units()
        self._check_members()

    def _check_units(self) -> None:
        for name in ("fy", "e"):
            if getattr(self, name) < 1e6:
                raise FrameError(f"{name} = {getattr(self, name):g} is too small; give it in Pa")
        for name in ("hardening", "damping"):
            if getattr(self, name) >= 1:
                raise FrameError(f"{name} is a ratio below 1: write 0.05 for 5 %")

    def _check_members(self) -> None:
        if not self.stories:
            raise FrameError("a frame needs at least one story")
        bays = len(self.bay_widths)
        for level, story in enumerate(self.stories, 1):
            if (len(story.columns), len(story.beams)) != (bays + 1, bays):
                raise FrameError(
                    f"story {level} has {len(story.columns)} columns and {len(story.beams)} "
                    f"beams; {bays} bays need {bays + 1} and {bays}"
                )

    def __hash__(self) -> int:
        # Frames key caches that every case consults, and hashing each member is slow.
        return hash((self.name, self.stories[0].mass, self.fy, self.damping, self.p_delta))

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
