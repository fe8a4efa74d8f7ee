"""What the analyses return, in SI units. Floors and stories run from the ground up."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analyses import plots
from frames.bilinear import Bilinear as Bilinear
from frames.story import story_label
from frames.units import g

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Array = NDArray[np.float64]
Status = Literal["ok", "collapsed", "not_converged", "crashed", "timed_out"]
Element = Literal["beam", "column", "panel", "gravity column", "shear tab"]
End = Literal["left", "right", "bottom", "top", "centre"]


def story_drifts(floor_displacements: ArrayLike, story_heights: ArrayLike) -> Array:
    """Signed drift ratios, with the floors along the last axis."""
    sways = np.array(floor_displacements, dtype=float)
    sways[..., 1:] -= sways[..., :-1]  # np.diff takes several times as long
    return sways / np.asarray(story_heights, dtype=float)


@dataclass(frozen=True, eq=False, repr=False)
class Modes:
    """Every lateral mode, longest period first. Participation times shape is scale-free."""

    periods: Array
    shapes: Array  # [floor, mode]; the first mode is 1 at the roof, the others peak at 1
    participation: Array  # Γ of each shape
    damping: Array  # the ratio of each mode in an elastic history

    def __repr__(self) -> str:
        periods = ", ".join(f"{period:.3f}" for period in self.periods[:3])
        more = f" and {len(self.periods) - 3} more" if len(self.periods) > 3 else ""
        return f"Modes(periods {periods} s{more})"

    def plot(self, ax: "Axes | None" = None, count: int = 3) -> "Axes":
        """Draw the shapes of the first `count` modes."""
        ax = plots.by_height(ax, "Mode shape", "Floor")
        for mode, shape in enumerate(self.shapes.T[:count]):
            label = f"mode {mode + 1}, {self.periods[mode]:.3f} s"
            ax.plot([0, *shape], range(len(shape) + 1), marker="o", markersize=3, label=label)
        ax.legend(frameon=False)
        return ax


@dataclass(frozen=True, eq=False, repr=False)
class Response:
    """The peaks of one time history. Unless the status is "ok" they are not results."""

    status: Status
    floor_displacements: Array  # peak of each floor, relative to the ground
    drifts: Array  # peak drift ratio of each story
    residual_drifts: Array  # signed drift ratios once the frame is at rest
    base_shear: float
    yielded: bool
    time_step: float
    message: str = ""  # why the status is not "ok"
    floor_accelerations: Array | None = None  # absolute peaks; None from an older databank

    @property
    def roof(self) -> float:
        return float(self.floor_displacements[-1])

    @property
    def ground_drift(self) -> float:
        return float(self.drifts[0])

    @property
    def max_drift(self) -> float:
        return float(self.drifts.max())

    def __repr__(self) -> str:
        facts = [
            f"max drift {self.max_drift:.2%} in story {self.drifts.argmax() + 1}",
            f"roof {self.roof:.3g} m",
        ]
        if self.floor_accelerations is not None:
            facts.append(f"floor acceleration {self.floor_accelerations.max() / g:.2f} g")
        if self.status != "ok":
            return f"Response({self.status}: {self.message}; until then {', '.join(facts)})"
        return f"Response({'yielded' if self.yielded else 'elastic'}: {', '.join(facts)})"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the peak drift of each story."""
        ax = plots.by_height(ax, "Peak story drift (%)", "Story")
        ax.plot(100 * self.drifts, range(1, len(self.drifts) + 1), marker="o", markersize=3)
        return self.marked_if_stopped(ax)

    def marked_if_stopped(self, ax: "Axes") -> "Axes":
        """Title a picture of this run, so that one cut short is not taken for a result."""
        if self.status != "ok":
            plots.title(ax, f"{self.status}: {self.message}")
        return ax


@dataclass(frozen=True)
class Place:
    """Where a hinge is. Stories, bays and column lines count from 1, and basements down from 0.

    The lines of a gravity frame's equivalent columns follow the frame's own.
    """

    member: Element
    story: int  # a beam or a panel belongs to the story below it
    position: int  # the bay of a beam, the line of a column or a panel
    end: End
    x: float  # from the left column line
    y: float  # above the ground

    @property
    def label(self) -> str:
        where = "bay" if self.end in ("left", "right") else "line"
        end = "" if self.member == "panel" else f", {self.end}"
        return f"{self.member} of {story_label(self.story)}, {where} {self.position}{end}"


@dataclass(frozen=True)
class HingeEvent:
    """The first yield of one hinge, whose place is counted as in `Place`."""

    member: Element
    story: int
    position: int
    end: End
    roof: float
    rotation: float | None = None  # plastic, at a pushover's target; None from an older databank


@dataclass(frozen=True)
class EquivalentSdof:
    """The single-degree-of-freedom system of a pushover, with the shape 1 at the roof."""

    participation: float  # Γ = Σmφ / Σmφ²
    mass: float  # m* = Σmφ
    period: float  # T* = 2π √(m* uy / Vy)


@dataclass(frozen=True, eq=False, repr=False)
class Pushover:
    """A capacity curve and what is read from it. With no fit, `message` says why."""

    roof: Array
    base_shear: Array
    hinges: tuple[HingeEvent, ...]  # in the order in which they form
    fit: Bilinear | None
    sdof: EquivalentSdof | None
    target_roof: float
    drifts_at_target: Array
    message: str = ""
    floor_displacements: Array | None = None  # [point, floor]; None from an older databank
    story_heights: Array | None = None

    @property
    def drifts(self) -> Array | None:
        """The story drift ratios at every point of the curve, [point, story]."""
        if self.floor_displacements is None or self.story_heights is None:
            return None
        return story_drifts(self.floor_displacements, self.story_heights)

    @property
    def post_yield_ratio(self) -> float | None:
        """The slope from the yield point to the curve at the target, over the elastic slope.

        Unlike the second line of a fit that ends at the peak, this shows a frame that softens.
        """
        if self.fit is None:
            return None
        if self.target_roof <= self.fit.end_roof:
            return self.fit.post_yield_ratio
        shear = float(np.interp(self.target_roof, self.roof, self.base_shear))
        return Bilinear(self.fit.vy, self.fit.uy, shear, self.target_roof).post_yield_ratio

    def __repr__(self) -> str:
        fit = f"Vy {self.fit.vy / 1e3:,.0f} kN at uy {self.fit.uy:.3g} m, " if self.fit else ""
        return (
            f"Pushover({fit}peak {self.base_shear.max() / 1e3:,.0f} kN, {len(self.hinges)} hinges "
            f"by {self.roof[-1]:.3g} m{'; ' if self.message else ''}{self.message})"
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the capacity curve and its bilinear fit."""
        ax = plots.lines(ax, self.roof, {"pushover": self.base_shear / 1e3}, *plots.PUSH_LABELS)
        if fit := self.fit:
            shears = np.array([0, fit.vy, fit.end_shear]) / 1e3
            ax.plot([0, fit.uy, fit.end_roof], shears, "o--", markevery=[1], label="bilinear fit")
            ax.legend(frameon=False)
        return ax


@dataclass(frozen=True, eq=False)
class HigherModePush:
    """A push by the floor forces mφ of one mode, from rest, with the roof moving forward."""

    roof: Array
    base_shear: Array  # its magnitude
    drifts: Array  # [point, story], signed
