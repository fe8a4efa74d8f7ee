"""Compiled time stepping of one wearing oscillator at many intensities."""

import math

import numpy as np

from records.oscillators.compiling import kernel


@kernel(fastmath={"contract", "nnan", "nsz"})
def shaken(
    ground: np.ndarray,
    angle: float,
    damping: float,
    scales: np.ndarray,
    strengths: np.ndarray,
    springs: tuple[float, float, float, float],
    life: float,
) -> np.ndarray:
    """The peak displacement and the plastic travel [2, scale], by central differences.

    Displacements are shares of the one at which a run ends, and forces are over the elastic
    stiffness. `angle` is the step times the circular frequency, and `scales` must rise.

    Two springs stand side by side, and the first yields early. `springs` has its stiffness and its
    yield displacement, the second's stiffness, and the stiffness that P-delta takes. Their total
    force is bounded by `strengths`, at even steps of displacement from −1 to 1. That bound wears
    away to nothing over a plastic travel of `life`.
    """
    early, early_yield, late, p_delta = springs
    drag = damping * angle
    keep, push = (1 - drag) / (1 + drag), angle * angle / (1 + drag)
    middle, wear, give = (strengths.size - 1) / 2, 1 / life, 1 / (early + late)
    state, standing = np.zeros((scales.size, 6)), scales.size
    for acceleration in ground:
        for k in range(standing):
            u, move, stretch, force, peak, travel = state[k]
            if peak >= 1:
                standing = k  # and no stronger shaking is of any further interest
                state[k:, 4] = 1.0
                break
            u += move
            place = middle * (1 + min(max(u, -0.9999), 0.9999))
            at = math.floor(place)
            part, mirror, left = place - at, strengths.size - 1 - at, max(1 - wear * travel, 0.0)
            above = strengths[at] + part * (strengths[at + 1] - strengths[at])
            below = strengths[mirror] + part * (strengths[mirror - 1] - strengths[mirror])
            moved = min(max(stretch + move, -early_yield), early_yield)
            trial = force + early * (moved - stretch) + late * move
            bounded = min(max(trial, -left * below), left * above)
            travel += abs(move - give * (bounded - force))
            move = keep * move - push * (scales[k] * acceleration + bounded - p_delta * u)
            state[k, 0], state[k, 1], state[k, 2] = u, move, moved
            state[k, 3], state[k, 4], state[k, 5] = bounded, max(peak, abs(u)), travel
    return state[:, 4:].T.copy()
