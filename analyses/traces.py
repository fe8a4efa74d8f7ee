"""One history in full: the floors, the hinges and the energy at every step."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from analyses import plots
from analyses.energy import Energy, energy_balance
from analyses.engine import Motion, load_engine
from analyses.history import (
    COLLAPSE_DRIFT,
    absolute_accelerations,
    checked_shaking,
    elastic_history,
    modal_oscillators,
    own_rules,
)
from analyses.modes import damping_matrix, modal
from analyses.outside import Building, OutsideBuilding
from analyses.results import Array, Modes, Place, Response, story_drifts
from analyses.structure import structure_of
from frames import Frame
from frames.units import g
from records import Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Quantity = Literal["drifts", "floor_displacements", "floor_accelerations", "base_shear", "energy"]


@dataclass(frozen=True, eq=False, repr=False)
class HingeTrace:
    """A hinge's moment, counter-clockwise on its member, and its plastic rotation, at each step."""

    place: Place
    yield_moment: float  # if its directions differ, that of the one which is worked harder
    moment: Array
    rotation: Array
    yield_time: float | None  # None if it never yields

    def __repr__(self) -> str:
        if self.yield_time is None:
            return f"HingeTrace({self.place.label}: never yields)"
        peak = np.abs(self.rotation).max()
        return f"HingeTrace({self.place.label}: yields at {self.yield_time:.2f} s, {peak:.4f} rad)"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the loops of moment against plastic rotation."""
        labels = "Plastic rotation (rad)", "Moment (kN m)"
        ax = plots.lines(ax, self.rotation, {self.place.label: self.moment / 1e3}, *labels)
        plots.title(ax, self.place.label)
        return ax


@dataclass(frozen=True, eq=False, repr=False)
class Traces:
    """Every step of a history, in SI units, up to its end, its collapse or its last equilibrium."""

    response: Response  # the status and the peaks
    time: Array
    ground_acceleration: Array
    floor_displacements: Array  # [step, floor], relative to the ground
    drifts: Array  # [step, story]
    floor_accelerations: Array  # [step, floor], absolute
    base_shear: Array
    hinges: tuple[HingeTrace, ...]  # every hinge, whether it yields or not
    energy: Energy | None  # None for a script, whose elements do not tell theirs

    @property
    def yielded_hinges(self) -> list[HingeTrace]:
        """In the order in which they form."""
        formed = [hinge for hinge in self.hinges if hinge.yield_time is not None]
        return sorted(formed, key=lambda hinge: hinge.yield_time or 0.0)

    def __repr__(self) -> str:
        hinges = f", {len(self.yielded_hinges)} of {len(self.hinges)} hinges yield"
        steps = f"{len(self.time):,} steps to {self.time[-1]:.2f} s"
        return f"Traces({steps}{hinges if self.energy else ''})\n{self.response!r}"

    def plot(self, ax: "Axes | None" = None, quantity: Quantity = "drifts") -> "Axes":
        """Draw one quantity against time."""
        choices = {
            "drifts": (plots.by_level("story", 100 * self.drifts), "Story drift (%)"),
            "floor_displacements": (
                plots.by_level("floor", self.floor_displacements),
                "Floor displacement (m)",
            ),
            "floor_accelerations": (
                plots.by_level("floor", self.floor_accelerations / g),
                "Absolute floor acceleration (g)",
            ),
            "base_shear": ({"base shear": self.base_shear / 1e3}, "Base shear (kN)"),
        }
        if self.energy:
            energies = {name: joules / 1e3 for name, joules in vars(self.energy).items()}
            choices["energy"] = energies, "Energy (kJ)"
        if quantity not in choices:
            raise ValueError(f"there is no trace {quantity!r}: choose one of {', '.join(choices)}")
        curves, label = choices[quantity]
        ax = plots.lines(ax, self.time, curves, "Time (s)", label)
        return self.response.marked_if_stopped(ax)


class _Run(NamedTuple):
    response: Response
    motion: Motion
    ground: Array
    base_shear: Array
    energy: Energy


def traced_history(
    frame: Building,
    record: Record,
    *,
    scale: float = 1.0,
    engine: str = "opensees",
    elastic: bool = False,
    collapse_drift: float = COLLAPSE_DRIFT,
    time_step: float | None = None,
    refine: int = 1,
) -> Traces:
    """The run of `nonlinear_history`, or with `elastic` of `elastic_history`, at every step.

    An elastic history takes neither `collapse_drift` nor `time_step`.

    Args:
        scale: the factor on the record.
        engine: "opensees" or "fast".
        collapse_drift: the story drift ratio that counts as collapse; 0.1 is 10 %.
        time_step: the longest step, in s.
        refine: into how many parts the time step is cut, from 1 to 64.
    """
    if isinstance(frame, OutsideBuilding):
        rules = own_rules(record, scale, elastic, collapse_drift, time_step, refine)
        own = frame.traces(record, **rules)
        heights = [story.height for story in frame.stories]
        drifts = story_drifts(own.floor_displacements, heights)
        return Traces(**own._asdict(), drifts=drifts, hinges=(), energy=None)
    if elastic:
        run = _elastic_run(frame, record, scale, engine, refine)
    else:
        run = _nonlinear_run(frame, record, scale, engine, collapse_drift, time_step, refine)
    structure, motion = structure_of(frame), run.motion

    def hinge(row: int) -> HingeTrace:
        rotation = motion.plastic_rotations[:, row]
        yield_time = float(motion.time[(rotation != 0).argmax()]) if rotation.any() else None
        moment, (positive, negative) = motion.end_moments[:, row], structure.strengths[:, row]
        strength = float(
            positive if moment.max() / positive >= -moment.min() / negative else negative
        )
        return HingeTrace(structure.places[row], strength, moment, rotation, yield_time)

    return Traces(
        response=run.response,
        time=motion.time,
        ground_acceleration=run.ground,
        floor_displacements=motion.displacement,
        drifts=structure.drifts(motion.displacement),
        floor_accelerations=motion.acceleration,
        base_shear=run.base_shear,
        hinges=tuple(hinge(row) for row, law in enumerate(structure.hinges) if law),
        energy=run.energy,
    )


def _nonlinear_run(
    frame: Frame,
    record: Record,
    scale: float,
    engine: str,
    collapse_drift: float,
    time_step: float | None,
    refine: int,
) -> _Run:
    shaking = checked_shaking(frame, record, scale, engine, collapse_drift, time_step, refine)
    structure, (alpha, beta) = structure_of(frame), shaking.rayleigh
    response, motion = load_engine(engine).trace(structure, shaking)
    ground = shaking.ground_at(motion.time)
    base_shear = -(motion.acceleration + alpha * motion.velocity) @ structure.masses
    energy = energy_balance(structure, motion, ground, alpha * np.diag(structure.masses), beta)
    return _Run(response, motion, ground, base_shear, energy)


def _elastic_run(frame: Frame, record: Record, scale: float, engine: str, refine: int) -> _Run:
    from analyses.fast.condensed import condense

    response = elastic_history(frame, record, scale=scale, engine=engine, refine=refine)
    structure, modes = structure_of(frame), modal(frame, engine=engine)
    ground, motion = superposed_motion(modes, record, scale, refine)
    condensed, sway = condense(structure), motion.displacement
    moments = condensed.gravity_moments + sway @ condensed.sway_moments.T
    motion = motion._replace(end_moments=moments, plastic_rotations=np.zeros_like(moments))
    energy = energy_balance(structure, motion, ground, damping_matrix(modes, structure.masses), 0.0)
    return _Run(response, motion, ground, sway @ condensed.stiffness.sum(axis=1), energy)


def superposed_motion(
    modes: Modes, record: Record, scale: float, refine: int
) -> tuple[Array, Motion]:
    """The ground's acceleration, and the elastic motion of the floors alone."""
    oscillators, step = modal_oscillators(modes, record, refine)
    floors = scale * (modes.shapes * modes.participation).T
    time = np.arange(oscillators.shape[1], dtype=float) * step
    samples = np.append(record.acceleration, 0.0)
    ground = scale * np.interp(time, np.arange(len(samples)) * record.dt, samples)
    sway = oscillators.T @ floors
    acceleration = absolute_accelerations(modes, oscillators, step).T @ floors
    # The second term cancels the leading error of a central difference.
    velocity = np.gradient(sway - step**2 / 6 * (acceleration - ground[:, None]), step, axis=0)
    velocity[0] = 0.0
    no_hinges = np.zeros((len(time), 0))
    return ground, Motion(time, sway, velocity, acceleration, no_hinges, no_hinges)
