"""Modal analysis, damping, and whether a frame stands under gravity."""

from functools import lru_cache

import numpy as np

from analyses.engine import Elastic, Rayleigh, load_engine
from analyses.outside import Building, OutsideBuilding
from analyses.results import Array, Modes
from analyses.structure import structure_of
from frames import Frame, FrameError
from frames.model.members import members_of


def modal(frame: Building, *, engine: str = "opensees") -> Modes:
    """Every lateral mode of the frame under gravity, P-delta included if it is switched on."""
    return frame.modes() if isinstance(frame, OutsideBuilding) else _modes(frame, engine)


def rayleigh(damping: float, periods: Array, modes: tuple[int, int] = (1, 2)) -> Rayleigh:
    """The coefficients that give `damping` in two modes, or in the only one."""
    first, second = 2 * np.pi / periods[np.minimum(modes, len(periods)) - 1]
    stiffness = float(2 * damping / (first + second))
    return Rayleigh(mass=float(stiffness * first * second), stiffness=stiffness)


def damping_of(frame: Frame, periods: Array) -> Rayleigh:
    """The frame's own kind of damping. With one term alone, its ratio is the first mode's."""
    if frame.damping_kind == "rayleigh":
        return rayleigh(frame.damping, periods, frame.damping_modes)
    frequency = float(2 * np.pi / periods[0])
    if frame.damping_kind == "mass":
        return Rayleigh(mass=2 * frame.damping * frequency, stiffness=0.0)
    return Rayleigh(mass=0.0, stiffness=2 * frame.damping / frequency)


def damping_matrix(modes: Modes, masses: Array) -> Array:
    """The damping of the floors that gives each mode its ratio."""
    inertias = masses[:, None] * modes.shapes
    modal_masses = (inertias * modes.shapes).sum(axis=0)
    return inertias * (4 * np.pi * modes.damping / modes.periods / modal_masses) @ inertias.T


def check_gravity(frame: Frame, *, engine: str = "opensees") -> None:
    """Raise FrameError if gravity alone topples the frame or yields one of its members."""
    _check_gravity(frame, engine)


@lru_cache(maxsize=256)
def elastic_state(frame: Frame, engine: str) -> Elastic:
    return load_engine(engine).elastic(structure_of(frame))


def lateral_modes(stiffness: Array, masses: Array) -> tuple[Array, Array, Array]:
    """The periods, shapes and participation of `Modes`. A mode with no stiffness has no period."""
    root = np.sqrt(masses)
    squares, vectors = np.linalg.eigh(stiffness / np.outer(root, root))
    shapes = vectors / root[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        shapes /= shapes[np.abs(shapes).argmax(axis=0), np.arange(len(masses))]
        shapes[:, 0] /= shapes[-1, 0]
        return 2 * np.pi / np.sqrt(squares), shapes, masses @ shapes / (masses @ shapes**2)


@lru_cache(maxsize=256)
def _modes(frame: Frame, engine: str) -> Modes:
    masses = structure_of(frame).masses
    periods, shapes, participation = lateral_modes(elastic_state(frame, engine).stiffness, masses)
    if not np.isfinite(periods[0]):
        raise FrameError(
            f"frame {frame.name!r} is unstable under gravity: P-delta takes all of its lateral "
            "stiffness. Use stiffer members or less gravity load"
        )
    frequencies = 2 * np.pi / periods
    if frame.elastic_damping == "modal":
        damping = np.full(len(masses), float(frame.damping))
    else:
        coefficients = damping_of(frame, periods)
        damping = (coefficients.mass / frequencies + coefficients.stiffness * frequencies) / 2
    for array in (periods, shapes, participation, damping):
        array.flags.writeable = False  # every caller gets these same arrays
    return Modes(periods, shapes, participation, damping)


@lru_cache(maxsize=8)
def _check_gravity(frame: Frame, engine: str) -> None:
    members = members_of(frame)
    column = max(members, key=lambda member: member.axial_force / member.squash_load)
    if (demand := column.axial_force / column.squash_load) >= 1:
        raise FrameError(
            f"frame {frame.name!r} is unstable under gravity: the {column.label} carries "
            f"{demand:.2f} times its squash load. Use a larger section or less gravity load"
        )
    _modes(frame, engine)
    structure, moments = structure_of(frame), elastic_state(frame, engine).gravity_moments
    demands = structure.demands(moments)
    worst = []
    for index, (member, element) in enumerate(zip(members, structure.members, strict=True)):
        start, end = moments[2 * index : 2 * index + 2]
        demand = demands[2 * index : 2 * index + 2].max()
        section = member.sections[0]
        if member.span_load and np.isfinite(section.inertia):
            midspan = element.span_load * element.length**2 / 8 - (start - end) / 2
            demand = max(demand, abs(midspan) / (member.fy * section.plastic_modulus))
        worst.append((member.label, demand))
    worst += zip((p.label for p in structure.panels), demands[2 * len(members) :], strict=True)
    for label, demand in worst:
        if demand >= 1:
            raise FrameError(
                f"frame {frame.name!r} yields under gravity alone: the {label} carries "
                f"{demand:.2f} times its plastic moment. Use a larger section or less gravity load"
            )
