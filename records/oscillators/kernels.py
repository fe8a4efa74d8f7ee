"""Compiled time stepping of unit-mass oscillators under piecewise-linear ground acceleration."""

import math
from typing import Any

import numpy as np

from records.oscillators.compiling import kernel, subroutine

# A cubic through the ends of a step finds a peak inside it within (ωh)⁴/384 = 0.03 %.
_MAX_STEP_ANGLE = 0.6
# Past this the oscillator follows the ground, whose peaks lie on the samples.
_MAX_SUBSTEPS = 256
_BLOCK = 256
_BILINEAR_STEPS_A_PERIOD = 200
_BILINEAR_FREE_PERIODS = 5


@kernel()
def _transition(omega: float, damping: float, h: float) -> tuple[float, ...]:
    """The exact step: weights of (u, v, ag at the start, ag at the end) in the new u, then v.

    The impulse response y, its slope and its two integrals come from their series over a short
    step, which is then doubled. Unlike the closed form this holds for any damping, and loses no
    digits at long periods.
    """
    k, c = omega * omega, 2 * damping * omega
    t, doublings = h, 0
    while (omega + c) * t > 0.5:
        t, doublings = t / 2, doublings + 1
    y = slope = first = second = 0.0
    before, term = 0.0, t
    for n in range(1, 18):
        y += term
        slope += n * term / t
        first += term * t / (n + 1)
        second += term * t * t / ((n + 1) * (n + 2))
        before, term = term, -(c * t * n * term + k * t * t * before) / (n * (n + 1))
    for _ in range(doublings):
        free = slope + c * y
        second += free * second + (y + t) * first
        first += free * first + y * y
        y, slope = y * (free + slope), slope * slope - k * y * y
        t *= 2
    return (
        slope + c * y, y, second / h - first, -second / h,
        -k * y, slope, first / h - y, -first / h,
    )  # fmt: skip


@kernel()
def linear_histories(
    ground: np.ndarray,
    dt: float,
    omegas: np.ndarray,
    dampings: np.ndarray,
    rows: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill these `rows` of `out` with relative displacements.

    Each step waits on the one before, so two oscillators are stepped in the time of one.
    """
    for first in range(0, rows.size, 2):
        second = min(first + 1, rows.size - 1)
        uu, uv, ua, ub, vu, vv, va, vb = _transition(omegas[first], dampings[first], dt)
        xx, xy, xa, xb, yx, yy, ya, yb = _transition(omegas[second], dampings[second], dt)
        one, other = out[rows[first]], out[rows[second]]
        u = v = x = y = one[0] = other[0] = 0.0
        for i in range(1, ground.size):
            a, b = ground[i - 1], ground[i]
            u, v = uu * u + uv * v + (ua * a + ub * b), vu * u + vv * v + (va * a + vb * b)
            x, y = xx * x + xy * y + (xa * a + xb * b), yx * x + yy * y + (ya * a + yb * b)
            one[i], other[i] = u, x


@kernel()
def absolute_accelerations(
    histories: np.ndarray, dt: float, omegas: np.ndarray, dampings: np.ndarray, out: np.ndarray
) -> None:
    """−ω²D − 2ζωḊ. Damping is a small share of it, so central differences will do for Ḋ."""
    for row in range(len(histories)):
        d, a = histories[row], out[row]
        spring, drag = -(omegas[row] ** 2), dampings[row] * omegas[row] / dt
        earlier, now, later, inner = d[:-2], d[1:-1], d[2:], a[1:-1]
        for i in range(inner.size):
            inner[i] = spring * now[i] - drag * (later[i] - earlier[i])
        a[0], a[-1] = spring * d[0], spring * d[-1] - 2 * drag * (d[-1] - d[-2])


@kernel()
def combined_peaks(weights: np.ndarray, histories: np.ndarray) -> np.ndarray:
    """Block by block, passing over each sum whose terms are too small to reach its peak."""
    count, steps = histories.shape
    peaks, largest, total = np.zeros(len(weights)), np.empty(count), np.empty(_BLOCK)
    for start in range(0, steps, _BLOCK):
        size = min(_BLOCK, steps - start)
        for term in range(count):
            largest[term] = _largest(histories[term, start : start + size])
        for row in range(len(weights)):
            bound = 0.0
            for term in range(count):
                bound += abs(weights[row, term]) * largest[term]
            if bound <= peaks[row]:
                continue
            total[:] = 0.0
            for term in range(count):
                weight, history = weights[row, term], histories[term, start : start + size]
                for step in range(size):
                    total[step] += weight * history[step]
            peaks[row] = max(peaks[row], _largest(total))
    return peaks


@kernel()
def _largest(values: np.ndarray) -> float:
    # Without their signs, floats rank as their bits do, and a maximum of integers uses SIMD.
    bits, most = values.view(np.int64), 0
    for index in range(bits.size):
        most = max(most, bits[index] & 0x7FFFFFFFFFFFFFFF)
    return float(np.int64(most).view(np.float64))


# No fast math: scales to a given Sa, and so the keys of stored histories, hang on the last digit.
@kernel()
def linear_peak(ground: np.ndarray, dt: float, period: float, damping: float) -> float:
    """The peak |u|, between samples too, and after the ground has come to rest."""
    omega, left = 2 * math.pi / period, _squares(ground)
    step = _stepping(omega, damping, dt)
    u = v = peak = 0.0
    for start in range(0, ground.size, _BLOCK):
        # By Cauchy-Schwarz, the rest of the record can add √(∫a² dt / 4ζω³) to the free vibration.
        room = peak * (1 - 1e-3) - math.hypot(u, v / omega)
        if room > 0 and 4 * damping * omega**3 * room**2 > left * dt:
            return peak
        for i in range(start, min(start + _BLOCK, ground.size)):
            after = ground[i + 1] if i + 1 < ground.size else 0.0
            u, v, peak = _advance(step, ground[i], after, u, v, peak)
        left -= _squares(ground[start : start + _BLOCK])
    step = _stepping(omega, damping, period / 16)
    for _ in range(32):
        u, v, peak = _advance(step, 0.0, 0.0, u, v, peak)
    return peak


@kernel(fastmath={"reassoc"})
def _squares(values: np.ndarray) -> float:
    total = 0.0
    for index in range(values.size):
        total += values[index] ** 2
    return total


@subroutine()
def _stepping(omega: float, damping: float, dt: float) -> tuple[Any, ...]:
    """The parts of a step, their length, whether a cubic fits between them, and their weights."""
    needed = omega * max(1.0, 2 * damping) * dt / _MAX_STEP_ANGLE
    resolved = needed < _MAX_SUBSTEPS
    substeps = int(needed) + 1 if resolved else _MAX_SUBSTEPS
    return (
        substeps,
        1 / substeps,
        dt / substeps,
        resolved,
        _transition(omega, damping, dt / substeps),
    )


@subroutine(forceinline=True)
def _advance(
    step: tuple[Any, ...], before: float, after: float, u: float, v: float, peak: float
) -> tuple[float, float, float]:
    substeps, share, h, resolved, (uu, uv, ua, ub, vu, vv, va, vb) = step
    b, rise = before, (after - before) * share
    for _ in range(substeps):
        a, b, u0, v0 = b, b + rise, u, v
        u, v = uu * u + (uv * v + (ua * a + ub * b)), vu * u + (vv * v + (va * a + vb * b))
        if abs(u) + h * (abs(v0) + abs(v)) > peak:
            peak = max(peak, abs(u))
            if resolved and v0 * v < 0:
                s = v0 / (v0 - v)
                bulge = h * s * (1 - s) * ((1 - s) * v0 - s * v)
                peak = max(peak, abs(u0 + (u - u0) * s * s * (3 - 2 * s) + bulge))
    return u, v, peak


@kernel(fastmath={"contract"})
def bilinear_peak(
    ground: np.ndarray, dt: float, period: float, damping: float, uy: float, hardening: float
) -> float:
    """Peak |u| with kinematic hardening, by central differences."""
    omega = 2 * math.pi / period
    substeps = int(_BILINEAR_STEPS_A_PERIOD * dt / period) + 1
    h, share = dt / substeps, 1 / substeps
    drag = damping * omega * h
    keep, push = (1 - drag) / (1 + drag), h * h / (1 + drag)
    # Side by side stand an elastic spring and an elastoplastic one, which has this `stretch`.
    elastic, plastic = hardening * omega**2 * push, (1 - hardening) * omega**2 * push
    # A softening system has no restoring force left beyond this displacement.
    runaway = (1 - hardening) * uy / -hardening if hardening < 0 else math.inf
    u = stretch = peak = 0.0
    move = -ground[0] * h * h / 2
    for i in range(ground.size + int(_BILINEAR_FREE_PERIODS * period / dt) + 1):
        ag = ground[i] if i < ground.size else 0.0
        rise = ((ground[i + 1] if i + 1 < ground.size else 0.0) - ag) * share
        for _ in range(substeps):
            ag += rise
            # Each step waits on the one before, so the stretch, which is slowest, enters last.
            rest = (keep - elastic) * move - (elastic * u + push * ag)
            u += move
            stretch = min(max(stretch + move, -uy), uy)
            move = rest - plastic * stretch
            peak = max(peak, abs(u))
        if peak > runaway:
            return math.inf
    return peak
