"""Modal analysis, damping, and whether a frame stands under gravity."""

from functools import lru_cache

import numpy as np

from analyses.engine import Elastic, Rayleigh, load_engine
from analyses.results import Array, Modes
from analyses.structure import column_gravity_forces, structure_of
from frames import Frame, FrameError


def modal(frame: Frame, *, engine: str = "opensees") -> Modes:
    """Every lateral mode of the frame under gravity, P-delta included if it is switched on."""
    return _modes(frame, engine)


def rayleigh(damping: float, periods: Array) -> Rayleigh:
    """The coefficients that give `damping` in modes 1 and 2, or in the only mode."""
    first, second = 2 * np.pi / periods[[0, min(1, len(periods) - 1)]]
    stiffness = float(2 * damping / (first + second))
    return Rayleigh(mass=float(stiffness * first * second), stiffness=stiffness)


def check_gravity(frame: Frame, *, engine: str = "opensees") -> None:
    """Raise FrameError if gravity alone topples the frame or yields one of its members."""
    _check_gravity(frame, engine)


@lru_cache(maxsize=256)
def elastic_state(frame: Frame, engine: str) -> Elastic:
    return load_engine(engine).elastic(structure_of(frame))


@lru_cache(maxsize=256)
def _modes(frame: Frame, engine: str) -> Modes:
    masses = structure_of(frame).masses
    root = np.sqrt(masses)
    squares, vectors = np.linalg.eigh(elastic_state(frame, engine).stiffness / np.outer(root, root))
    if not squares[0] > 0:
        raise FrameError(
            f"frame {frame.name!r} is unstable under gravity: P-delta takes all of its lateral "
            "stiffness. Use stiffer members or less gravity load"
        )
    shapes = vectors / root[:, None]
    shapes /= shapes[np.abs(shapes).argmax(axis=0), np.arange(len(masses))]
    shapes[:, 0] /= shapes[-1, 0]
    frequencies = np.sqrt(squares)
    periods = 2 * np.pi / frequencies
    if frame.elastic_damping == "modal":
        damping = np.full(len(masses), float(frame.damping))
    else:
        coefficients = rayleigh(frame.damping, periods)
        damping = (coefficients.mass / frequencies + coefficients.stiffness * frequencies) / 2
    participation = masses @ shapes / (masses @ shapes**2)
    for array in (periods, shapes, participation, damping):
        array.flags.writeable = False  # every caller gets these same arrays
    return Modes(periods, shapes, participation, damping)


@lru_cache(maxsize=256)
def _check_gravity(frame: Frame, engine: str) -> None:
    _modes(frame, engine)
    _check_squashing(frame)
    end_moments = elastic_state(frame, engine).gravity_moments.reshape(-1, 2)
    for member, (start, end) in zip(structure_of(frame).members, end_moments, strict=True):
        midspan = member.span_load * member.length**2 / 8 - (start - end) / 2
        strengths = [*member.plastic_moments, max(member.plastic_moments)]
        demand = max(np.abs([start, end, midspan]) / strengths)
        if demand >= 1:
            raise FrameError(
                f"frame {frame.name!r} yields under gravity alone: the {member.label} carries "
                f"{demand:.2f} times its plastic moment. Use a larger section or less gravity load"
            )


def _check_squashing(frame: Frame) -> None:
    areas = np.array([[column.area for column in story.columns] for story in frame.stories])
    demands = column_gravity_forces(frame) / (frame.fy * areas)
    story, line = np.unravel_index(demands.argmax(), demands.shape)
    if demands.max() >= 1:
        raise FrameError(
            f"frame {frame.name!r} is unstable under gravity: the column of story {story + 1}, "
            f"line {line + 1} carries {demands.max():.2f} times its squash load. "
            "Use a larger section or less gravity load"
        )
