"""Compiled sums of the waves that travel up and down a shear beam."""

import math

import numpy as np

from records.oscillators.compiling import kernel


@kernel()
def rising_wave(
    acceleration: np.ndarray,
    velocity: np.ndarray,
    displacement: np.ndarray,
    dt: float,
    step: float,
    delay: int,
    echo: float,
    weight: float,
    out: np.ndarray,
) -> None:
    """Fill `out` with W(t) = v + weight · z − echo · W(t − delay · step), after `delay` zeros.

    The ground motion is evaluated exactly at steps that divide the delay. Interpolating W instead
    would add damping at every reflection.
    """
    last, rate = acceleration.size - 1, 1 / dt
    out[:delay] = 0.0
    for k in range(out.size - delay):
        i = min(int(k * step * rate), last)
        s = k * step - i * dt
        a = acceleration[i] if i < last else 0.0
        jerk = (acceleration[i + 1] - a) * rate if i < last else 0.0
        v = velocity[i] + s * (a + s * jerk / 2)
        z = displacement[i] + s * (velocity[i] + s * (a / 2 + s * jerk * (1 / 6)))
        out[k + delay] = v + weight * z - echo * out[k]


@kernel(fastmath={"nnan", "nsz"})  # which lets the maximum use SIMD
def peak_difference(wave: np.ndarray, delay: int, echo: float, level: float) -> float:
    """The largest |rising wave − falling wave| at `level`, a share of the height."""
    rising, falling = echo ** (level / 2), echo ** (1 - level / 2)
    lag = delay * (1 - level)  # of the falling wave behind the rising one, in steps
    whole = min(math.floor(lag), delay - 1)
    far = falling * (lag - whole)
    near = falling - far
    now, later, earlier = wave[whole + 1 :], wave[1:], wave
    peak = 0.0
    for k in range(now.size):
        peak = max(peak, abs(rising * now[k] - near * later[k] - far * earlier[k]))
    return peak
