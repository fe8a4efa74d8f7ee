"""Nonlinear histories by Newmark's average acceleration, in the elastic frame's modes.

While no hinge flows the modes are uncoupled, and a step costs a few operations a mode. Hinge
moments and peaks are linear in the modes, so by Cauchy-Schwarz none can reach its limit while the
frame stays within a ball around the state at which they were last looked at. Most steps do.
"""

from typing import NamedTuple

import numpy as np

from analyses.engine import Shaking
from analyses.fast.condensed import ModalFrame, modal_frame
from analyses.fast.hinges import Hinges, commit, hinges_at_rest, kernel, settle, update_moments
from analyses.results import Array, Response, Status
from analyses.structure import Structure

FINISHED, COLLAPSED, FAILED = range(3)


class Stepper(NamedTuple):
    """Δy = compliance · (hinge force − excitation · üg − ω²y + momentum · ẏ + ÿ), by mode."""

    time_step: float
    beta: float
    compliance: Array
    excitation: Array
    momentum: Array


class Gauges(NamedTuple):
    """The floor displacements, then the story drifts, and their peaks so far."""

    by_mode: Array  # [mode, gauge]
    reach: Array  # the least move, in the energy norm, that changes a gauge by 1
    readings: Array
    peaks: Array


def shake(structure: Structure, shaking: Shaking) -> Response:
    frame, dt = modal_frame(structure), shaking.time_step
    alpha, beta = shaking.rayleigh
    damping = alpha + beta * frame.frequencies_squared
    stepper = Stepper(
        time_step=dt,
        beta=beta,
        compliance=1 / (4 / dt**2 + 2 * damping / dt + frame.frequencies_squared),
        excitation=structure.masses @ frame.shapes,
        momentum=4 / dt + damping,
    )
    amplification = 1 + 2 * beta / dt
    hinges = hinges_at_rest(
        frame, frame.sway_moments * (amplification * stepper.compliance), amplification
    )
    by_mode = np.ascontiguousarray(np.hstack([frame.shapes.T, structure.drifts(frame.shapes.T)]))
    gauges = Gauges(by_mode, _reach(frame, by_mode), *np.zeros((2, by_mode.shape[1])))
    outcome, step, base_shear = _integrate(
        frame,
        hinges,
        _reach(frame, frame.sway_moments_by_mode),
        stepper,
        gauges,
        shaking.acceleration,
        float(shaking.collapse_drift),
        np.zeros((6, len(damping))),
    )
    endings: dict[int, tuple[Status, str]] = {
        FINISHED: ("ok", ""),
        COLLAPSED: ("collapsed", shaking.collapse_message(step * dt)),
        FAILED: ("not_converged", shaking.failure_message((step - 1) * dt)),
    }
    status, message = endings[outcome]
    at_rest = frame.shapes @ (hinges.rotation @ frame.sway_moments / frame.frequencies_squared)
    floor_peaks, drift_peaks = gauges.peaks.reshape(2, -1)
    return Response(
        status=status,
        floor_displacements=floor_peaks,
        drifts=drift_peaks,
        residual_drifts=structure.drifts(at_rest),
        base_shear=base_shear,
        yielded=bool(hinges.rotation.any()),
        time_step=dt,
        message=message,
    )


def _reach(frame: ModalFrame, by_mode: Array) -> Array:
    return 1 / np.sqrt((1 / frame.frequencies_squared) @ by_mode**2 + 1e-300)


@kernel
def _integrate(
    frame: ModalFrame,
    hinges: Hinges,
    hinge_reach: Array,
    stepper: Stepper,
    gauges: Gauges,
    ground: Array,
    collapse_drift: float,
    state: Array,
) -> tuple[int, int, float]:
    squares, dt, beta = frame.frequencies_squared, stepper.time_step, stepper.beta
    modes = len(squares)
    y, velocity, acceleration, sway = state[0], state[1], state[2], state[3]
    hinge_centre, gauge_centre = state[4], state[5]
    hinge_radius = gauge_radius = -1.0  # both squared
    flowing = len(y[:0])  # numba would compile `settle` a second time for a literal 0
    peak_shear = 0.0
    for step in range(1, len(ground)):
        hinge_distance = 0.0
        for mode in range(modes):
            load = hinges.modal_force[mode] - stepper.excitation[mode] * ground[step]
            load += stepper.momentum[mode] * velocity[mode] + acceleration[mode]
            move = stepper.compliance[mode] * (load - squares[mode] * y[mode])
            sway[mode] = y[mode] + hinges.slip_per_rotation * move - beta * velocity[mode]
            hinge_distance += squares[mode] * (sway[mode] - hinge_centre[mode]) ** 2

        if flowing == 0 and not hinge_distance < hinge_radius:
            update_moments(frame, hinges, sway)
            hinge_radius = _radius(hinges.moment, frame.plastic_moments, hinge_reach)
            for mode in range(modes):
                hinge_centre[mode] = sway[mode]
        if hinge_radius < 0:
            flowing = settle(frame, hinges, sway, flowing)
            if flowing < 0:
                return FAILED, step, peak_shear
            commit(frame, hinges, flowing)

        shear = gauge_distance = 0.0
        for mode in range(modes):
            move = (sway[mode] - y[mode] + beta * velocity[mode]) * (1 / hinges.slip_per_rotation)
            gain = move * (2 / dt) - 2 * velocity[mode]
            y[mode] += move
            velocity[mode] += gain
            acceleration[mode] = gain * (2 / dt) - acceleration[mode]
            shear += stepper.excitation[mode] * (
                squares[mode] * sway[mode] - hinges.modal_force[mode]
            )
            gauge_distance += squares[mode] * (y[mode] - gauge_centre[mode]) ** 2
        peak_shear = max(peak_shear, abs(shear))

        if not gauge_distance < gauge_radius:
            if not np.isfinite(gauge_distance):
                return FAILED, step, peak_shear
            if _read_gauges(gauges, y) > collapse_drift:
                return COLLAPSED, step, peak_shear
            gauge_radius = _radius(gauges.readings, gauges.peaks, gauges.reach)
            for mode in range(modes):
                gauge_centre[mode] = y[mode]
    return FINISHED, len(ground) - 1, peak_shear


@kernel
def _radius(values: Array, limits: Array, reach: Array) -> float:
    """The squared distance within which no value can pass its limit; negative if one has."""
    radius = np.inf
    for index in range(len(values)):
        radius = min(radius, (limits[index] - abs(values[index])) * reach[index])
    return radius * abs(radius)


@kernel
def _read_gauges(gauges: Gauges, y: Array) -> float:
    """Update the readings and the peaks, and return the largest drift so far."""
    readings, peaks = gauges.readings, gauges.peaks
    for gauge in range(len(readings)):
        readings[gauge] = 0.0
    for mode in range(len(y)):
        amplitude = y[mode]
        for gauge in range(len(readings)):
            readings[gauge] += gauges.by_mode[mode, gauge] * amplitude
    for gauge in range(len(readings)):
        peaks[gauge] = max(peaks[gauge], abs(readings[gauge]))
    largest = 0.0
    for story in range(len(y)):
        largest = max(largest, peaks[len(y) + story])
    return largest
