"""Bilinear idealisations of a capacity curve that starts at the origin."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SECANT_SHARE = 0.6
STRAIGHT = 1e-6  # a curve whose area exceeds its chord's by less than this share has not yielded
TARGET_SPACING = 1.12


@dataclass(frozen=True)
class Bilinear:
    """Two straight lines from the origin, through (uy, vy), to the end of the fit."""

    vy: float
    uy: float
    end_shear: float
    end_roof: float

    @property
    def post_yield_ratio(self) -> float:
        """The second slope over the first."""
        return (self.end_shear - self.vy) / (self.end_roof - self.uy) * self.uy / self.vy


Fit = Callable[[Array, Array, float], Bilinear | None]


def fema_fit(roof: Array, shear: Array, target: float) -> Bilinear | None:
    """FEMA 356/440: equal areas, with the first line through the curve at 0.6 Vy.

    The second line ends on the curve at `target`, or at peak strength if that comes first. A curve
    that is straight up to its peak yields there, and its second line is the branch that follows.
    Returns None if the curve is straight up to the target.
    """
    peak = peak_roof(roof, shear)
    fit = _equal_areas(*_up_to(roof, shear, min(target, peak)))
    if fit or min(target, roof[-1]) <= peak:
        return fit
    roof, shear = _up_to(roof, shear, min(target, roof[-1]))
    roof, shear = roof[roof >= peak], shear[roof >= peak]
    slopes = (shear[1:] - shear[0]) / (roof[1:] - peak)
    straight = np.abs(slopes - slopes[0]) <= STRAIGHT * shear[0] / peak
    end = int(np.argmin(np.append(straight, False)))
    return Bilinear(float(shear[0]), peak, float(shear[end]), float(roof[end]))


def _equal_areas(roof: Array, shear: Array) -> Bilinear | None:
    end_roof, end_shear = float(roof[-1]), float(shear[-1])
    bulge = 2 * _area(roof, shear) - end_shear * end_roof
    if bulge <= STRAIGHT * end_shear * end_roof:
        return None
    # The areas are equal where Vy·u_end − uy·V_end = bulge, and 0.6·(uy, Vy) lies on the curve.
    # That is linear along each segment, so the first crossing is found exactly.
    surplus = shear * end_roof - roof * end_shear - SECANT_SHARE * bulge
    after = int((surplus >= 0).argmax())  # a bulge this large puts some point that high
    share = float(surplus[after] / (surplus[after] - surplus[after - 1]))
    uy, vy = (
        float(values[after] - share * (values[after] - values[after - 1])) / SECANT_SHARE
        for values in (roof, shear)
    )
    return Bilinear(vy, uy, end_shear, end_roof) if uy < end_roof else None


def eurocode_fit(roof: Array, shear: Array, target: float) -> Bilinear | None:
    """EN 1998-1 Annex B: elastic-perfectly plastic, with the energy of the curve.

    The mechanism is taken at `target`, or at peak strength if that comes first.
    """
    mechanism = _up_to(roof, shear, min(target, peak_roof(roof, shear)))
    end_roof, vy = float(mechanism[0][-1]), float(mechanism[1][-1])
    uy = 2 * (end_roof - _area(*mechanism) / vy)
    if uy > (1 - STRAIGHT) * end_roof:  # straight up to there: its peak is its yield point
        end_roof = min(target, float(roof[-1]))
    return Bilinear(vy, uy, vy, end_roof) if 0 < uy < (1 - STRAIGHT) * end_roof else None


def peak_roof(roof: Array, shear: Array) -> float:
    """Where the strength peaks; at the far end, if the peak is a plateau."""
    return float(roof[shear >= shear[shear.argmax()] * (1 - 1e-12)][-1])


def fits_by_target(roof: Array, shear: Array, fit: Fit) -> Array:
    """Rows of (target, vy, uy, post-yield ratio), from first yield to the end of the curve.

    The post-yield slope runs to the curve at the target, so it is negative far down a falling
    branch. The first row is the point of first yield itself.
    """
    first, last = float(roof[1]), float(roof[-1])
    count = math.ceil(math.log(last / first, TARGET_SPACING))
    targets = np.geomspace(first, last, count + 1)[1:]
    rows = []
    for target, end in zip(targets.tolist(), np.interp(targets, roof, shear).tolist(), strict=True):
        if bilinear := fit(roof, shear, target):
            slope = Bilinear(bilinear.vy, bilinear.uy, end, target).post_yield_ratio
            rows.append((target, bilinear.vy, bilinear.uy, min(slope, 1.0)))
    return np.array([(first, shear[1], first, rows[0][3] if rows else 1.0), *rows])


def _up_to(roof: Array, shear: Array, end: float) -> tuple[Array, Array]:
    before = roof < end
    last = np.interp([end], roof, shear)
    return np.concatenate([roof[before], [end]]), np.concatenate([shear[before], last])


def _area(roof: Array, shear: Array) -> float:
    return float((shear[1:] + shear[:-1]) @ (roof[1:] - roof[:-1])) / 2
