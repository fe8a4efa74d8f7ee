"""Nonlinear histories by Newmark's average acceleration, in the elastic frame's modes.

While no hinge flows the modes are uncoupled, and a step costs a few operations a mode. Hinge
moments and peaks are linear in the modes, so by Cauchy-Schwarz none can reach its limit while the
frame stays within a ball around the state at which they were last looked at. Most steps do.
"""

from typing import NamedTuple

import numpy as np

from analyses.fast.compiled import kernel, subroutine
from analyses.fast.effects import block_of_effects, room, sway_to, wake_all
from analyses.fast.hinges import settle
from analyses.fast.state import Hinges
from analyses.results import Array
from records.oscillators.lanes import (
    LANES,
    WIDE,
    filled,
    greater,
    least,
    load,
    load_wide,
    magnitude,
    store,
    total,
)

FINISHED, COLLAPSED, FAILED = range(3)


class Modes(NamedTuple):
    """Δy = compliance · (hinge force − excitation · üg − ω²y + momentum · ẏ + ÿ)"""

    square: Array  # ω²
    compliance: Array
    excitation: Array
    momentum: Array
    y: Array
    velocity: Array
    acceleration: Array
    absolute: Array  # the acceleration with the ground's
    sway: Array


class Gauges(NamedTuple):
    """Readings that are linear in a modal state, and their peaks so far."""

    weights: Array  # [mode, gauge]
    reach: Array  # the least move of that state that changes a gauge by 1
    peaks: Array
    centre: Array  # the state at which they were last read


class Log(NamedTuple):
    """The state at every step. It has no rows unless the history is traced."""

    modes: Array  # [step, (y, ẏ, ÿ), mode]
    rotations: Array
    effects: Array


@kernel
def integrate(
    hinges: Hinges,
    hinge_reach: Array,
    modes: Modes,
    sways: Gauges,
    accelerations: Gauges,
    log: Log,
    ground: Array,
    dt: float,
    beta: float,
    collapse_drift: float,
) -> tuple[int, int, float]:
    hinge_radius = sway_radius = acceleration_radius = -1.0  # all squared
    flowing = len(ground[:0])  # numba would compile `settle` a second time for a literal 0
    floors, peak_shear = len(sways.weights), 0.0
    for step in range(1, len(ground)):
        hinge_distance = _advance(modes, hinges, ground[step], dt, beta)
        if not hinge_distance < hinge_radius:
            sway_to(hinges, modes.sway)
            if flowing == 0:
                hinge_radius = _hinge_radius(hinges, hinge_reach)
            if hinge_radius < 0:
                flowing = settle(hinges, flowing)
                if flowing < 0:
                    return FAILED, step, peak_shear
                _give_way(modes, hinges, dt)
                if flowing == 0:
                    wake_all(hinges)

        shear, sway_distance, acceleration_distance = _measure(
            modes, hinges, sways, accelerations, ground[step]
        )
        peak_shear = max(peak_shear, abs(shear))
        if len(log.modes):
            _write(log, step, hinges, modes)
        if not acceleration_distance < acceleration_radius:
            acceleration_radius = _read(accelerations, modes.absolute)
        if not sway_distance < sway_radius:
            if not np.isfinite(sway_distance):
                return FAILED, step, peak_shear
            sway_radius = _read(sways, modes.y)
            for story in range(floors):
                if sways.peaks[floors + story] > collapse_drift:
                    return COLLAPSED, step, peak_shear
    return FINISHED, len(ground) - 1, peak_shear


@subroutine
def _advance(modes: Modes, hinges: Hinges, shaken: float, dt: float, beta: float) -> float:
    """Step as if no hinge slipped. Gives the squared distance from the sway last looked at."""
    distance = filled(0.0)
    for at in range(0, len(hinges.sway), LANES):
        y, velocity = load(modes.y, at), load(modes.velocity, at)
        acceleration, square = load(modes.acceleration, at), load(modes.square, at)
        force = load(hinges.modal_force, at) - load(modes.excitation, at) * shaken
        force += load(modes.momentum, at) * velocity + acceleration - square * y
        move = load(modes.compliance, at) * force
        sway = y + hinges.slip_per_rotation * move - beta * velocity
        gain = move * (2 / dt) - 2.0 * velocity
        store(modes.y, at, y + move)
        store(modes.velocity, at, velocity + gain)
        store(modes.acceleration, at, gain * (2 / dt) - acceleration)
        store(modes.sway, at, sway)
        away = sway - load(hinges.sway, at)
        distance += square * away * away
    return total(distance)


@subroutine
def _give_way(modes: Modes, hinges: Hinges, dt: float) -> None:
    """Add to the step what the hinges' slips have moved the modes."""
    for at in range(0, len(hinges.sway), LANES):
        sway = load(hinges.sway, at)
        move = (sway - load(modes.sway, at)) * (1 / hinges.slip_per_rotation)
        store(modes.y, at, load(modes.y, at) + move)
        store(modes.velocity, at, load(modes.velocity, at) + move * (2 / dt))
        store(modes.acceleration, at, load(modes.acceleration, at) + move * (4 / dt**2))
        store(modes.sway, at, sway)


@subroutine
def _measure(
    modes: Modes, hinges: Hinges, sways: Gauges, accelerations: Gauges, shaken: float
) -> tuple[float, float, float]:
    """The base shear, and the squared distances from the centres of the two sets of gauges."""
    shear = sway_distance = acceleration_distance = filled(0.0)
    for at in range(0, len(hinges.sway), LANES):
        square, excitation = load(modes.square, at), load(modes.excitation, at)
        shear += excitation * (square * load(modes.sway, at) - load(hinges.modal_force, at))
        away = load(modes.y, at) - load(sways.centre, at)
        sway_distance += square * away * away
        absolute = load(modes.acceleration, at) + excitation * shaken
        store(modes.absolute, at, absolute)
        away = absolute - load(accelerations.centre, at)
        acceleration_distance += away * away
    return total(shear), total(sway_distance), total(acceleration_distance)


@subroutine
def _hinge_radius(hinges: Hinges, reach: Array) -> float:
    """The squared distance within which no moment can pass a bound; negative if one has."""
    radius = np.inf
    for at in range(0, len(hinges.moment), WIDE):
        radius = min(radius, least(room(hinges, at) * load_wide(reach, at)))
    return radius * abs(radius)


@subroutine
def _read(gauges: Gauges, state: Array) -> float:
    """Update the peaks, and return the squared distance within which none can be passed."""
    modes, radius = len(gauges.weights), np.inf
    for at in range(0, len(gauges.peaks), WIDE):
        reading = state[0] * load_wide(gauges.weights[0], at)
        for mode in range(1, modes):
            reading += state[mode] * load_wide(gauges.weights[mode], at)
        peak = greater(magnitude(reading), load_wide(gauges.peaks, at))
        store(gauges.peaks, at, peak)
        radius = min(radius, least((peak - magnitude(reading)) * load_wide(gauges.reach, at)))
    for at in range(0, modes, LANES):
        store(gauges.centre, at, load(state, at))
    return radius * radius


@subroutine
def _write(log: Log, step: int, hinges: Hinges, modes: Modes) -> None:
    for mode in range(len(hinges.mode_rows)):
        log.modes[step, 0, mode] = modes.y[mode]
        log.modes[step, 1, mode] = modes.velocity[mode]
        log.modes[step, 2, mode] = modes.acceleration[mode]
    for index in range(len(hinges.states)):
        log.rotations[step, index] = hinges.states[index].rotation
    for at in range(0, len(hinges.effects), WIDE):
        store(log.effects[step], at, block_of_effects(hinges, at // WIDE))
