"""The immutable description of a plane steel moment frame, in SI units."""

from dataclasses import dataclass, is_dataclass
from statistics import fmean
from typing import TYPE_CHECKING, Any, Literal, Self

from frames.checks import (
    Value,
    added,
    as_tuples,
    choice,
    flag,
    has_added,
    label,
    noted,
    number,
    sequence,
    settle,
    stored_fields,
    variables,
    whole,
)
from frames.elevation import draw_elevation
from frames.errors import FrameError
from frames.gravity_frame import GravityFrame
from frames.load_path import check_load_path, check_sway
from frames.overrides import FRACTURE, STRENGTHS, HingeOverride
from frames.story import ABSENT, MAX_BAYS, MAX_STORIES, Section, Story, story_label
from frames.units import g

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["ABSENT", "MAX_BAYS", "MAX_STORIES", "Frame", "Section", "Story"]

POISSON_RATIO = 0.3
COMPOSITE_INERTIA = 1.4  # of a beam with its slab over the bare one's (Elkady and Lignos, 2014)
SWITCHES = ("p_delta", "shear_deformation", "axial_deformation", "axial_interaction")
CHOICES = {
    "elastic_damping": ("rayleigh", "modal"),
    "hinges": ("all", "beams"),
    "base": ("fixed", "pinned"),
    "hinge_model": ("bilinear", "imk"),
    "connection": ("welded", "rbs", "pre-northridge"),
    "fracture_rotations": ("asce41", "nist"),
    "slab": ("none", "composite"),
    "damping_kind": ("rayleigh", "stiffness", "mass"),
    "panel_zones": ("none", "rigid", "krawinkler", "skiadopoulos"),
}
RBS_FIELDS = ("rbs_a_over_bf", "rbs_b_over_d", "rbs_c_over_bf")
SWAY_SHARES = (1.0, 0.25, 0.0)  # of a beam's restraint, by its pins: 2 × 6EI/L, 3EI/L and none


@dataclass(frozen=True)
class Frame:
    """A frame with rigid floors. `stories` run from the ground up, and are those that sway.

    `basements` lie beneath them, lowest first, with their floors held laterally. Height, mass,
    ρ and every result leave them out. The other fields are the keys of a frame file, in SI units.
    """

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
    base: Literal["fixed", "pinned"] = added("fixed")
    basements: tuple[Story, ...] = added(())
    fy_beam: float | None = added(None)  # None means `fy`
    fy_column: float | None = added(None)
    damping_modes: tuple[int, int] = added((1, 2))
    hinge_model: Literal["bilinear", "imk"] = added("bilinear")
    connection: Literal["welded", "rbs", "pre-northridge"] = added("welded")
    rbs_a_over_bf: float = added(0.625)  # from the column's face to the cut
    rbs_b_over_d: float = added(0.75)  # the cut's length
    rbs_c_over_bf: float = added(0.25)  # its depth, on each side of the flange
    panel_zones: Literal["none", "rigid", "krawinkler", "skiadopoulos"] = added("none")
    hinge_overrides: tuple[HingeOverride, ...] = added(())
    design: tuple[tuple[str, Any], ...] = noted(())  # what a code design was made for, by name
    variables: tuple[tuple[str, Value], ...] = noted(())  # varied, sampled or tagged, by name
    variant_of: str = noted("")  # the name of the frame that was varied or sampled
    slab: Literal["none", "composite"] = added("none")
    slab_offset: float = added(0.14)  # from the beams' top to the middle of the solid slab
    fracture_rotations: Literal["asce41", "nist"] = added("asce41")
    gravity_frame: GravityFrame | None = added(None)  # noqa: RUF009
    pinned_base_lines: tuple[int, ...] = added(())  # from 1, where `base` is fixed
    damping_kind: Literal["rayleigh", "stiffness", "mass"] = added("rayleigh")

    def __post_init__(self) -> None:
        label("name", self.name)
        label("family", self.family, empty=True)
        widths = sequence("bay_widths", self.bay_widths, MAX_BAYS)
        grades = [name for name in ("fy_beam", "fy_column") if getattr(self, name) is not None]
        settle(
            self,
            bay_widths=tuple(number("a bay width", width) for width in widths),
            stories=sequence("stories", self.stories, MAX_STORIES, Story),
            fy=number("fy", self.fy),
            e=number("e", self.e),
            hardening=number("hardening", self.hardening, zero=True),
            damping=number("damping", self.damping, zero=True),
            asked=tuple((quantity, float(value)) for quantity, value in self.asked),
            slab_offset=number("slab_offset", self.slab_offset, zero=True),
            design=as_tuples(self.design),
            variables=variables(self.variables),
            basements=sequence("basements", self.basements, MAX_STORIES, Story),
            hinge_overrides=sequence("hinge_overrides", self.hinge_overrides, 10**4, HingeOverride),
            **{name: number(name, getattr(self, name)) for name in (*RBS_FIELDS, *grades)},
            **{name: flag(name, getattr(self, name)) for name in SWITCHES},
            **{name: choice(name, getattr(self, name), CHOICES[name]) for name in CHOICES},
        )
        self._check_units()
        self._check_members()
        self._check_options()

    def _check_units(self) -> None:
        for name in ("fy", "fy_beam", "fy_column", "e"):
            if (getattr(self, name) or self.fy) < 1e6:
                raise FrameError(f"{name} = {getattr(self, name):g} is too small; give it in Pa")
        for name in ("hardening", "damping"):
            if getattr(self, name) >= 1:
                raise FrameError(f"{name} is a ratio below 1: write 0.05 for 5 %")

    def _check_members(self) -> None:
        if not self.stories:
            raise FrameError("a frame needs at least one story")
        bays = len(self.bay_widths)
        for level, story in self.levels.items():
            if (len(story.columns), len(story.beams)) != (bays + 1, bays):
                raise FrameError(
                    f"{story_label(level)} has {len(story.columns)} columns and "
                    f"{len(story.beams)} beams; {bays} bays need {bays + 1} and {bays}"
                )
        check_load_path(self.levels, self.axial_deformation)
        lines = sequence("pinned_base_lines", self.pinned_base_lines, MAX_BAYS + 1)
        pinned = {whole("each of pinned_base_lines", line, 1, bays + 1) for line in lines}
        settle(self, pinned_base_lines=tuple(sorted(pinned)) if self.base == "fixed" else ())
        if all(self._pinned_feet) and not self.basements:
            check_sway(self.stories)
        if self.gravity_frame is not None:
            if not isinstance(self.gravity_frame, GravityFrame):
                raise FrameError("gravity_frame must be a GravityFrame, or None")
            self.gravity_frame.check_stories(len(self.levels))

    def _check_options(self) -> None:
        modes = sequence("damping_modes", self.damping_modes, 2)
        most = 2 if modes == (1, 2) else len(self.stories)  # the default suits one story too
        modes = tuple(sorted(whole("each of damping_modes", mode, 1, most) for mode in modes))
        if len(modes) != 2:
            raise FrameError("damping_modes names two modes, such as [1, 3]")
        settle(self, damping_modes=modes)
        if self.rbs_c_over_bf >= 0.45:
            raise FrameError("rbs_c_over_bf is the cut on each side of a flange, such as 0.25")
        named = {name for override in self.hinge_overrides for name, _ in override.values}
        breaks = self.connection == "pre-northridge" or "theta_fracture" in named
        if not breaks and "theta_loss" in named:
            raise FrameError('theta_loss needs theta_fracture, or connection = "pre-northridge"')
        bilinear = {*STRENGTHS, "loops", *((*FRACTURE, "residual") if breaks else ())}
        if self.hinge_model != "imk" and (unused := named - bilinear):
            raise FrameError(f'a bilinear hinge has no {min(unused)}; set hinge_model = "imk"')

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
    def design_shear(self) -> float | None:
        """The code's base shear in N, before accidental torsion. None if it was not designed."""
        return dict(self.design).get("base_shear")

    @property
    def base_floor(self) -> int:
        """The floor of the supports. Floor 0 is the ground, and story n lies under floor n."""
        return -len(self.basements)

    @property
    def levels(self) -> dict[int, Story]:
        """Every story by its number, lowest first. Basements are 0, -1 and so on."""
        return dict(enumerate(self.basements + self.stories, self.base_floor + 1))

    def pinned_at_base(self, line: int) -> bool:
        """Whether a column line, counted from 0, stands on a pin. Gravity columns always do."""
        beyond = line > len(self.bay_widths)
        return self.base == "pinned" or line + 1 in self.pinned_base_lines or beyond

    @property
    def _pinned_feet(self) -> list[bool]:
        lowest = (self.basements + self.stories)[0]
        return [self.pinned_at_base(at) for at, column in enumerate(lowest.columns) if column.area]

    @property
    def grid_widths(self) -> tuple[float, ...]:
        """The bays in m, then the gap to the gravity frame's equivalent columns, and their bay."""
        if self.gravity_frame is None:
            return self.bay_widths
        usual = fmean(self.bay_widths or [self.stories[0].height])
        own = [self.gravity_frame.bay_width or usual] * (self.gravity_frame.lines - 1)
        return (*self.bay_widths, usual / 2, *own)

    @property
    def slab_stiffening(self) -> float:
        """The factor by which the slab multiplies the inertia of every beam."""
        return COMPOSITE_INERTIA if self.slab == "composite" else 1.0

    @property
    def deteriorates(self) -> bool:
        """Whether the moment frame's hinges can lose strength, by wear or by fracture."""
        named = (name for override in self.hinge_overrides for name, _ in override.values)
        return (
            self.hinge_model == "imk"
            or self.connection == "pre-northridge"
            or "theta_fracture" in named
        )

    @property
    def rho(self) -> float:
        """Blume's beam-to-column stiffness ratio at story ⌊n/2⌋: its columns, the beams above.

        Only the moment frame counts: a quarter of a beam that is pinned at one end, none of one
        pinned at both, and the columns that a moment connection meets. A slab stiffens the beams.
        """
        story = self._middle_story
        beams = sum(
            beam.inertia / width * share
            for bay, (beam, width) in enumerate(zip(story.beams, self.bay_widths, strict=True))
            if (share := SWAY_SHARES[sum(story.pinned(bay))])
        )
        columns = sum(
            column.inertia / story.height
            for line, column in enumerate(story.columns)
            if story.beams_at(line, moment=True)
        )
        return self.slab_stiffening * beams / columns if columns else 0.0

    @property
    def moment_bays(self) -> int:
        """The number of bays with a moment connection, at the story that gives ρ."""
        story = self._middle_story
        return sum(not (b.absent or all(story.pinned(at))) for at, b in enumerate(story.beams))

    @property
    def _middle_story(self) -> Story:
        return self.stories[max(len(self.stories) // 2, 1) - 1]

    @property
    def irregularity(self) -> str:
        """Why one story's ρ does not describe the whole frame, or "" if it does."""
        if not all(story.complete for story in self.stories):
            return "a setback or missing members"
        if len({story.pins for story in self.stories}) > 1:
            return "pinned beam ends that differ from floor to floor"
        if self.bay_widths and not self.moment_bays:
            return "no moment connections"
        return "pinned bases" if any(self._pinned_feet) and not self.basements else ""

    @property
    def regular(self) -> bool:
        return not self.irregularity

    @property
    def plain(self) -> bool:
        """Whether it is a full grid of uniform centreline members on fixed bases, of one steel
        and with bilinear hinges at Z·fy."""
        parts = (self, *self.stories)
        return all(story.complete for story in self.stories) and not any(map(has_added, parts))

    def __repr__(self) -> str:
        stories, bays = len(self.stories), len(self.bay_widths)
        notes = [
            f"{stories} {'story' if stories == 1 else 'stories'}",
            f"{len(self.basements)} below ground" if self.basements else "",
            f"{bays} {'bay' if bays == 1 else 'bays'}",
            f"H = {self.height:.4g} m, W = {self.weight / 1e3:,.0f} kN, ρ = {self.rho:.3g}",
            "IMK hinges" if self.hinge_model == "imk" else "bilinear hinges",
            {"rbs": "RBS", "pre-northridge": "pre-Northridge welds"}.get(self.connection, ""),
            "composite slab" if self.slab == "composite" else "",
            "gravity framing" if self.gravity_frame else "",
            f"{self.panel_zones} panel zones" if self.panel_zones != "none" else "",
            self.irregularity,
        ]
        return f"<Frame {self.name}: {', '.join(filter(None, notes))}>"

    def plot(self, ax: "Axes | None" = None, *, sections: bool = True) -> "Axes":
        """Draw the elevation, with its supports, pins, splices and sections' names."""
        from matplotlib import pyplot

        height = min(max(0.5 * len(self.levels) + 1, 4.8), 14)  # room for the sections' names
        ax = ax or pyplot.subplots(figsize=(6.4, height))[1]
        ax.set_title(self.name.replace("$", r"\$"))
        return draw_elevation(ax, self, sections=sections)

    def to_dict(self) -> dict[str, Any]:
        """Plain data that `from_dict` turns back into an equal frame."""
        return _plain(self)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        def story(fields: dict[str, Any]) -> Story:
            members = {
                key: tuple(Section(**section) for section in fields[key])
                for key in ("columns", "beams")
            }
            return Story(**{**fields, **members})

        parts = {key: tuple(map(story, data.get(key, ()))) for key in ("stories", "basements")}
        overrides = tuple(HingeOverride(**fields) for fields in data.get("hinge_overrides", ()))
        gravity = data.get("gravity_frame") and GravityFrame.from_dict(data["gravity_frame"])
        return cls(**{**data, **parts, "hinge_overrides": overrides, "gravity_frame": gravity})


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {name: _plain(item) for name, item in stored_fields(value).items()}
    return tuple(map(_plain, value)) if isinstance(value, tuple) else value
