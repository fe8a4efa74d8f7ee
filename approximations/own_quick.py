"""storydrift's drift profile for a building that has no model yet, for one or for many at once.

docs/own-formulas.md has the equations.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from approximations.inputs.motion import Motion
from approximations.inputs.summary import FrameSummary
from approximations.ranges import outside
from approximations.references import STORYDRIFT
from approximations.registry import formula
from approximations.training import STANDARD_2_TRAINING
from records import DesignSpectrum, G, Record

Spectrum = Callable[[np.ndarray], np.ndarray]

# The periods at which the spectrum is read: over the first mode's as it softens, and about a
# higher mode's, which is only guessed.
SOFTENED = 2 ** np.linspace(0, 1, 5)
ABOUT = 1.1 ** np.array([-1.0, 0.0, 1.0])
LEAST_DAMPING = 0.005  # any less counts as this, so that an undamped building stays finite


class Quick(NamedTuple):
    e: float = 0.238  # how fast the elastic response grows as damping falls
    c: float = 0.09  # how far the first mode's roof lies beyond that of a straight shape
    k: float = 0.519  # how far yielding lowers it
    p: float = 2.96  # how far P-delta then raises it
    t: float = 1.4  # how far yielding draws the drift down the frame
    f: float = 0.183  # how much the base restrains the ground story
    g: float = 0.632  # how much of that draw the ground story is spared
    q: float = 2.53  # the first period over that at which the second mode is read
    j: float = 0.676  # the factor on the higher modes
    m: float = 0.438  # how fast it grows with the number of stories
    v: float = 1.77  # how fast it grows up the frame
    w: float = 1.104  # the half waves of the second mode's drift, over the height


QUICK = Quick()


def quick_drifts(
    stories: ArrayLike,
    height: ArrayLike,
    period: ArrayLike,
    vy_over_w: ArrayLike,
    sd: Spectrum,
    damping: ArrayLike = 0.03,
    *,
    scale: ArrayLike = 1.0,
    coefficients: Quick = QUICK,
) -> np.ndarray:
    """The median peak drift ratios [building, story] from the ground up, and NaN above each roof.

    Each argument but `sd` is one value, or one a building. No range is checked, and a building
    that needs an ordinate which is NaN gets NaN.

    Args:
        stories: their number. They are taken to be of one height and one mass.
        height: of the roof above the ground, m.
        period: the first one, s.
        vy_over_w: the pushover's yield base shear over the weight.
        sd: gives the 5 %-damped spectral displacement (m) at each of an array of periods (s).
            It is read from 0.18 to 2 times `period`.
        damping: the building's ratio of critical damping.
        scale: a factor on the spectrum.
    """
    counts, *rest = _columns(stories, height, period, vy_over_w, damping, scale)
    drifts = np.full((len(counts), int(counts.max(initial=0))), np.nan)
    for members, profiles in _by_stories(counts, rest, sd, coefficients):
        drifts[members, : profiles.shape[1]] = profiles
    return drifts


def quick_max_drift(
    stories: ArrayLike,
    height: ArrayLike,
    period: ArrayLike,
    vy_over_w: ArrayLike,
    sd: Spectrum,
    damping: ArrayLike = 0.03,
    *,
    scale: ArrayLike = 1.0,
) -> np.ndarray:
    """Each building's largest of `quick_drifts`, which takes the same arguments."""
    counts, *rest = _columns(stories, height, period, vy_over_w, damping, scale)
    peaks = np.empty(len(counts))
    for members, profiles in _by_stories(counts, rest, sd, QUICK):
        peaks[members] = profiles.max(axis=1)
    return peaks


def _columns(*values: ArrayLike) -> list[np.ndarray]:
    columns = np.broadcast_arrays(*(np.asarray(each, dtype=float).ravel() for each in values))
    if not ((columns[0] >= 1) & (columns[0] % 1 == 0)).all():
        raise ValueError("stories must be whole numbers, from 1 up")
    return list(columns)


def _by_stories(
    counts: np.ndarray, columns: list[np.ndarray], sd: Spectrum, coefficients: Quick
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for count in np.unique(counts):
        members = np.flatnonzero(counts == count)
        height, period, strength, damping, scale = (column[members, None] for column in columns)
        spectrum = [np.abs(scale) * each for each in _mean_sds(sd, period, count, coefficients.q)]
        yield (
            members,
            _profiles(int(count), height, period, strength, damping, spectrum, coefficients),
        )


def _mean_sds(sd: Spectrum, period: Any, stories: int, q: float) -> list[np.ndarray]:
    """At the first period; over the softened ones; and about each higher mode that there is."""
    bands = [SOFTENED[:1], SOFTENED, ABOUT / q, ABOUT / (2 * q)][: int(stories) + 1]
    return [np.exp(np.log(sd(period * band)).mean(axis=-1, keepdims=True)) for band in bands]


# Every scale of a record asks for the same, and so does each round of a fit that keeps q.
@lru_cache(maxsize=4096)
def _unscaled_sds(
    source: Record | DesignSpectrum, period: float, stories: int, q: float
) -> list[float]:
    return [each.item() for each in _mean_sds(Motion(source).sd, period, stories, q)]


def _profiles(
    n: int,
    height: Any,
    period: Any,
    strength: Any,
    damping: Any,
    spectrum: Sequence[Any],
    coefficients: Quick,
) -> np.ndarray:
    """Of n stories. Each value is one building's, or a column [building, 1]."""
    e, c, k, p, t, f, g, _, j, m, v, w = coefficients
    at_period, softened, second, third = (*spectrum, 0.0, 0.0)[:4]

    for_damping = (0.05 / np.maximum(damping, LEAST_DAMPING)) ** e
    elastic, sag = for_damping * at_period, G * (period / (2 * np.pi)) ** 2
    participation, mass_share = 3 * n / (2 * n + 1), 1.5 * (n + 1) / (2 * n + 1)
    ratio = np.maximum(mass_share * elastic / (sag * strength), 1)
    y = 1 - 1 / ratio
    roof = participation * elastic ** (1 - y) * softened**y
    roof *= np.exp(c * (1 - 1 / n) - k * y) * ratio ** (p * sag / height)

    x = (np.arange(n) + 0.5) / n
    shape = np.exp(-t * y * x - (f + g * y) * (x == x[0]))
    first = roof * n * shape / shape.sum(axis=-1, keepdims=True)
    modes = np.hypot(second * np.cos(w * np.pi * x), third)
    higher = j * n**m * for_damping * modes * np.exp(v * (x - 0.5))
    return np.hypot(first, higher) / height


def check_like_standard_2(frame: FrameSummary, motion: Motion) -> str:
    return (
        outside("the number of stories", frame.stories, high=20)
        or outside("T", frame.period, 0.2, 5.0, "s")
        or outside("damping", frame.damping, 0.01, 0.05)
    )


def _check(frame: FrameSummary, motion: Motion) -> str:
    if "setback" in frame.irregularity:
        return f"it takes every story to be alike, and the frame has {frame.irregularity}"
    return check_like_standard_2(frame, motion)


@formula(
    quantity="profile",
    analysis="nonlinear",
    title="storydrift, no model",
    source="storydrift, fitted to the training part of standard-2",
    inputs="stories, H, T, Vy/W, damping, the 5 %-damped spectrum",
    needs=["period", "yield_point"],
    validity="a yield point; no setback; up to 20 stories, 0.2 ≤ T ≤ 5 s, damping from 1 to 5 %",
    check=_check,
    references=[STORYDRIFT],
    fitted_to=STANDARD_2_TRAINING,
    peak_weight=0.6,
    collapse_weight=0.6,
    dispersions={0.5: 0.22, 1: 0.22, 2: 0.24, 4: 0.25, 8: 0.26},
)
def storydrift_quick_drift(
    frame: FrameSummary,
    motion: Motion,
    *,
    e: float = QUICK.e,
    c: float = QUICK.c,
    k: float = QUICK.k,
    p: float = QUICK.p,
    t: float = QUICK.t,
    f: float = QUICK.f,
    g: float = QUICK.g,
    q: float = QUICK.q,
    j: float = QUICK.j,
    m: float = QUICK.m,
    v: float = QUICK.v,
    w: float = QUICK.w,
) -> np.ndarray:
    """Three modes of a typical frame, from its height, period and strength alone."""
    n, strength = frame.stories, frame.modal_yield.vy / frame.weight
    spectrum = [abs(motion.scale) * sd for sd in _unscaled_sds(motion.record, frame.period, n, q)]
    coefficients = Quick(e, c, k, p, t, f, g, q, j, m, v, w)
    return _profiles(n, frame.height, frame.period, strength, frame.damping, spectrum, coefficients)
