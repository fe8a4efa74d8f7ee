"""Pulse or no pulse, by the wavelet method of Shahi and Baker (2014).

The five largest separate db4 coefficients are the candidates, each in its own best direction. Ten
wavelets of a candidate's scale make its pulse. The indicator weighs the peak velocity against the
shares of peak and energy that remain without the pulse. A pulse is early if it reaches 5 % of its
energy before the record reaches 17 % of its own.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from records.pulses.pulse import coarse_velocity

_PERIODS = np.geomspace(0.25, 15.0, 60)
_PERIOD_OVER_SCALE = 1.4  # db4's centre frequency is 5/7
_SUPPORT = 7.0  # of db4, in scales
_CANDIDATES, _WAVELETS = 5, 10
_NEIGHBOURHOOD = 0.4  # in scales: where a pulse's wavelets may sit, and other candidates may not


@dataclass(frozen=True)
class Classification:
    """The first candidate that is a pulse, or else the strongest candidate."""

    indicator: float  # positive for a pulse
    early: bool  # the pulse arrives before the bulk of the motion
    tp: float  # wavelet period, s; it runs longer than a fitted pulse's
    time: float  # of the main wavelet's middle, s
    angle: float  # of the pulse, from the first component towards the second, degrees
    azimuth: float | None  # of the pulse, if the components' own are known

    @property
    def is_pulse(self) -> bool:
        return self.indicator > 0 and self.early


def classify_velocities(exact: np.ndarray, dt: float, scale_applied: float) -> Classification:
    """Classify velocities [component, time]: one, or a pair at right angles. No azimuth is known.

    The verdict depends on the peak velocity, which is taken as it was before `scale_applied`.
    """
    step = coarse_velocity(exact[0], dt)[1]
    coarse = np.array([coarse_velocity(component, dt)[0] for component in exact])
    scales = _PERIODS / _PERIOD_OVER_SCALE / step
    count = coarse.shape[1]
    size = _quick_length(count + _wavelet(scales[-1]).size)
    transformed = np.fft.rfft(coarse, size)
    coefficients = np.empty((len(exact), scales.size, count))
    for row, scale in enumerate(scales):
        wavelet = _wavelet(scale)
        full = np.fft.irfft(transformed * np.fft.rfft(wavelet[::-1], size), size)
        coefficients[:, row] = full[:, wavelet.size // 2 :][:, :count]
    strength = (coefficients**2).sum(axis=0)

    candidates = []
    for _ in range(_CANDIDATES):
        row, centre = divmod(int(strength.argmax()), count)
        along = coefficients[:, row, centre]
        angle = 0.0 if len(exact) == 1 else math.atan2(along[1], along[0]) % math.pi
        direction = np.array([math.cos(angle), math.sin(angle)])[: len(exact)]
        velocity = direction @ coarse
        scale, centre = _refine(velocity, scales[max(row - 1, 0) : row + 2], centre)
        pulse = _extract(velocity, scale, centre)
        pgv = float(np.abs(direction @ exact).max()) / abs(scale_applied)
        candidates.append(
            Classification(
                indicator=_indicator(velocity, pulse, pgv),
                early=_arrival(pulse, 0.05) < _arrival(velocity, 0.17),
                tp=scale * step * _PERIOD_OVER_SCALE,
                time=centre * step,
                angle=math.degrees(angle),
                azimuth=None,
            )
        )
        if candidates[-1].is_pulse:
            return candidates[-1]
        reach = math.ceil(_NEIGHBOURHOOD * scale)
        strength[:, max(centre - reach, 0) : centre + reach + 1] = 0
    return candidates[0]


def _quick_length(least: int) -> int:
    """A length that the FFT takes quickly. scipy's helper for this is slow to import."""
    return min(odd << ((least - 1) // odd).bit_length() for odd in (1, 3, 5, 9, 15, 25, 27, 45))


@cache
def _mother() -> tuple[np.ndarray, np.ndarray]:
    import pywt

    _, psi, x = pywt.Wavelet("db4").wavefun(level=8)
    return x - _SUPPORT / 2, psi


def _wavelet(scale: float) -> np.ndarray:
    """db4 stretched to `scale` samples, with unit energy and an odd length."""
    half = math.ceil(_SUPPORT / 2 * scale)
    wavelet = np.interp(np.arange(-half, half + 1) / scale, *_mother(), left=0, right=0)
    return wavelet / np.linalg.norm(wavelet)


def _best_near(
    velocity: np.ndarray, wavelet: np.ndarray, centre: int, reach: int
) -> tuple[float, int]:
    """The largest coefficient within `reach` samples of `centre`, and its place."""
    first, last = max(centre - reach, 0), min(centre + reach, velocity.size - 1)
    rest = np.zeros(wavelet.size // 2)
    window = np.concatenate((rest, velocity, rest))[first : last + wavelet.size]
    coefficients = np.correlate(window, wavelet)
    best = int(np.abs(coefficients).argmax())
    return float(coefficients[best]), first + best


def _refine(velocity: np.ndarray, bracket: np.ndarray, centre: int) -> tuple[float, int]:
    """The scale and place of the largest coefficient, between the scales of the coarse search."""
    reach = math.ceil(0.05 * bracket[-1])
    found = {
        float(scale): _best_near(velocity, _wavelet(scale), centre, reach)
        for scale in np.geomspace(bracket[0], bracket[-1], 13)
    }
    scale = max(found, key=lambda scale: abs(found[scale][0]))
    return scale, found[scale][1]


def _extract(velocity: np.ndarray, scale: float, centre: int) -> np.ndarray:
    """The sum of ten wavelets of one scale, each the best fit to what the others leave."""
    wavelet = _wavelet(scale)
    padded = np.zeros(velocity.size + wavelet.size - 1)
    pulse = padded[wavelet.size // 2 :][: velocity.size]
    for _ in range(_WAVELETS):
        weight, at = _best_near(
            velocity - pulse, wavelet, centre, math.ceil(_NEIGHBOURHOOD * scale)
        )
        padded[at : at + wavelet.size] += weight * wavelet
    return pulse


def _indicator(velocity: np.ndarray, pulse: np.ndarray, pgv: float) -> float:
    if not velocity.any():
        return -math.inf
    residual = velocity - pulse
    peak_ratio = np.abs(residual).max() / np.abs(velocity).max()
    energy_ratio = (residual @ residual) / (velocity @ velocity)
    p = (0.63 * peak_ratio + 0.777 * energy_ratio - 1.208421) / 0.2462717
    v = (100 * pgv - 11.58861) / 18.88015
    return float(-7.817 - 0.5679 * p**2 - 0.1516 * v**2 - 3.0253 * p - 1.7396 * v - 2.7156 * p * v)


def _arrival(velocity: np.ndarray, share: float) -> int:
    """The sample at which `share` of the energy has arrived."""
    energy = np.cumsum(velocity**2)
    return int(np.searchsorted(energy, share * energy[-1]))
