"""What the headline's network is told of a frame and its shaking, at each rung of a ladder."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from analyses.history import COLLAPSE_DRIFT
from analyses.time_step import elastic_step, parts, step_for, tail_for
from approximations import FrameSummary, Motion
from approximations.modal import elastic_drifts, srss
from approximations.softened_spectrum import ADDED_DAMPING
from comparisons.one_frame.bands.backbone import MECHANISM_DRIFT, backbone_of
from comparisons.one_frame.bands.ladders import Ladders, places_on
from comparisons.statistics.bootstrap import Array
from records import DesignSpectrum, Record
from records.oscillators.superposition import oscillator_histories, peaks_of_sums

# The ladder's overloads. At 1, a story first drifts further than any pushover showed it to be
# elastic. Oscillators climb the usual rungs whatever is asked, for that finds their collapse.
FIRST_RUNG, RUNG, USUAL_RUNGS = 0.7, 2 ** (1 / 6), 44
MULTIPLES = 1.1 ** np.arange(-3, 13)  # of the first period, at which the spectrum is read
OWN = 3  # the place of the first period among them
SUMMED_MODES = 20

Signs = dict[str, Any]  # each a number, or an array by rung


def ladder_of(
    frame: FrameSummary, shaking: Record | DesignSpectrum, scales: Sequence[float]
) -> tuple[Ladders, tuple[str, ...]]:
    """With the names of its inputs. The frame needs three modes and a pushover's story drifts."""
    backbone, pushover = backbone_of(frame), frame.pushover()
    modal = np.abs(elastic_drifts(frame, Motion(shaking), 3))
    elastic = _summed_modes(frame, shaking) if isinstance(shaking, Record) else srss(modal)
    unscaled = float((elastic / _elastic_limits(frame)).max())
    places = places_on(np.abs(scales) * unscaled, FIRST_RUNG, RUNG)
    count = places[0].max() + 2
    overloads = FIRST_RUNG * RUNG ** np.arange(max(count, USUAL_RUNGS))
    rungs = overloads / unscaled  # the scale at each

    sd = shaking.sd(frame.period, frame.damping)
    elastic_roof = rungs * frame.roof_participation * sd
    ratio = elastic_roof / pushover.first_yield
    damped, told = _damped_spectrum(frame, shaking)
    softened = _softened(frame, damped - math.log(sd), ratio)
    roof = elastic_roof * np.exp(softened)
    signs = _of_frame(frame) | _of_elastic(frame, shaking, modal, elastic)
    signs["damped at the period"] = damped[OWN] - math.log(sd)
    signs["spectral drift"] = np.log(backbone.drift_at(roof))
    if isinstance(shaking, Record):
        roof, found = _of_oscillators(frame, shaking, rungs, elastic_roof)
        signs |= found | _of_record(frame, shaking)
    else:
        signs |= _of_spectrum(damped) | _of_peaks(frame, shaking) | {"reach of the table": told}

    # The first mode's share follows that roof through the pushover, and the rest fades.
    largest, first = rungs * elastic.max(), rungs * min(modal[:, 0].max(), elastic.max())
    plastic = np.minimum(roof, 2 * frame.modal_yield.uy)
    gathering = backbone.drift_at(plastic) / plastic / _unevenness(frame, pushover.first_yield)
    rest = np.sqrt(largest**2 - first**2) * np.maximum(ratio, 1) ** -0.25
    guess = np.log(np.hypot(first * roof / elastic_roof * gathering**0.7, rest))
    guess = np.maximum.accumulate(guess)
    critical = np.abs(pushover.drifts_at(pushover.first_yield))
    at_hinge = rungs * elastic[critical.argmax()] / critical.max()
    signs |= {
        "guess": guess,
        "guess over elastic": guess - np.log(largest),
        "overload": np.log(overloads),
        "yielding": _onset(overloads),
        "yielding at once": np.tanh(5 * np.log(overloads)),
        "yielding in the first mode": _onset(ratio),
        "yielding at the first hinge": np.tanh(5 * np.log(at_hinge)),
        "strength ratio": np.log(elastic_roof / frame.modal_yield.uy),
        "softening": softened,
        "strength left": backbone.force_at(np.maximum(1.3 * roof, pushover.peak_roof)).clip(0)
        / backbone.force_at(pushover.peak_roof),
    }
    inputs = np.empty((len(rungs), len(signs)))
    for column, values in enumerate(signs.values()):
        inputs[:, column] = values
    return Ladders(inputs[:count], guess[:count], np.arange(count), *places), tuple(signs)


def _onset(overload: Array) -> Array:
    return 1 - 1 / np.maximum(overload, 1)


def _unevenness(frame: FrameSummary, roof: float) -> float:
    return float(backbone_of(frame).drift_at(roof)) / roof


@lru_cache(maxsize=256)
def _elastic_limits(frame: FrameSummary) -> Array:
    """The largest drift of each story at the first yield of any mode's pushover."""
    pushes = (each for each in frame.pushovers if each.drifts is not None)
    return np.max([np.abs(each.drifts_at(each.first_yield)) for each in pushes], axis=0) + 1e-9


def _summed_modes(frame: FrameSummary, record: Record) -> Array:
    """Each story's peak drift if the frame stayed elastic."""
    periods, damping = frame.periods[:SUMMED_MODES], frame.modal_damping[:SUMMED_MODES]
    substeps = parts(record.dt, elastic_step(periods))
    histories = oscillator_histories(
        record, periods, damping, substeps=substeps, tail=tail_for(periods)
    )
    return peaks_of_sums(frame.modal_drifts[:, :SUMMED_MODES], histories)


@lru_cache(maxsize=256)
def _of_frame(frame: FrameSummary) -> Signs:
    backbone, pushover, point = backbone_of(frame), frame.pushover(), frame.modal_yield
    at_yield, peak = _unevenness(frame, pushover.first_yield), backbone.force_at(pushover.peak_roof)
    shape = np.abs(pushover.drifts_at(float(backbone.roof_at(MECHANISM_DRIFT))))
    signs: Signs = {
        "stories": math.log(frame.stories),
        "lowness": 1 / frame.stories,
        "period": math.log(frame.period),
        "damping": math.log(max(frame.damping, 1e-3)),
        "deteriorates": float(frame.deteriorates),
        "P-delta": math.log(backbone.p_delta),
        "drift at first yield": math.log(at_yield * pushover.first_yield),
        "reserve after first yield": math.log(point.uy / pushover.first_yield),
        "peak over yield": math.log(peak / point.uy),
        "unevenness": math.log(at_yield * frame.height),
        "level of the mechanism": shape**2 @ _levels(frame) / (shape @ shape),
        "end of the pushover": min(backbone.drift_at(pushover.roof[-1]).item(), COLLAPSE_DRIFT),
    }
    for drift in (0.025, 0.05, COLLAPSE_DRIFT):
        roof = float(backbone.roof_at(drift))
        signs[f"gathering at {drift:g}"] = math.log(_unevenness(frame, roof) / at_yield)
    for drift in (0.03, 0.05, 0.07, COLLAPSE_DRIFT):
        signs[f"strength at {drift:g}"] = max(backbone.force_at(backbone.roof_at(drift)) / peak, 0)
    return signs


def _levels(frame: FrameSummary) -> Array:
    return (np.arange(frame.stories) + 0.5) / frame.stories


def _of_elastic(
    frame: FrameSummary, shaking: Record | DesignSpectrum, modal: Array, elastic: Array
) -> Signs:
    largest, higher = srss(modal).max(), srss(modal[:, 1:]).max()
    second = float(frame.periods[:2].min())
    damping = float(frame.modal_damping[:2][-1])
    softer = min(1.2 * second, frame.period)
    weights = (elastic / elastic.max()) ** 8
    return {
        "higher modes": higher / (higher + modal[:, 0].max()),
        "overlap": math.log(modal.sum(axis=1).max() / largest - 0.995),
        "largest over the first mode's": math.log(elastic.max() / modal[:, 0].max()),
        "level of the largest drift": weights @ _levels(frame) / weights.sum(),
        "softening of the second mode": math.log(
            shaking.sd(softer, frame.damping + ADDED_DAMPING) / shaking.sd(second, damping)
        ),
    }


def _damped_spectrum(frame: FrameSummary, shaking: Record | DesignSpectrum) -> tuple[Array, float]:
    """ln Sd at MULTIPLES with added damping, and the logarithm of the last multiple that is given.

    Beyond the ends of a table, the pseudo-velocity is taken to stay as it is there.
    """
    periods, damping = frame.period * MULTIPLES, frame.damping + ADDED_DAMPING
    if isinstance(shaking, Record):
        from records.oscillators.bank import sampled_peaks

        dampings = np.full_like(periods, damping)
        peaks = sampled_peaks(shaking.acceleration, shaking.dt, periods, dampings)
        return np.log(peaks), math.log(MULTIPLES[-1])
    given = np.clip(periods, shaking.shortest_period, shaking.longest_period)
    found = [shaking.sd(period, damping) for period in given.tolist()] * (periods / given)
    return np.log(found), math.log(given[-1] / frame.period)


def _softened(frame: FrameSummary, damped: Array, ratio: Array) -> Array:
    """ln(roof/elastic roof), much as `storydrift_spectral_drift` has it."""
    means = np.cumsum(damped[OWN:]) / np.arange(1, len(damped) - OWN + 1)
    overload = np.maximum(ratio, 1)
    band = np.interp(overload ** (0.46 * frame.period**-0.28), MULTIPLES[OWN:], means)
    return (band + math.log(1.24)) * (1 - overload**-1.65)


def _of_spectrum(damped: Array) -> Signs:
    """Its shape. A record needs none of this, for its oscillators tell more."""
    return {
        "peak at the period": damped[OWN] - (damped[OWN - 1] + damped[OWN + 1]) / 2,
        "roughness": math.log(np.abs(np.diff(damped, 2)).mean() + 0.01),
        **{
            f"spectrum near {MULTIPLES[at + 1]:.1f} T": damped[at : at + 3].mean() - damped[OWN]
            for at in (0, 4, 7, 10, 13)
        },
    }


def _of_peaks(frame: FrameSummary, spectrum: DesignSpectrum) -> Signs:
    """A peak of a 5 %-damped spectrum grows more than a valley does as the damping falls."""
    signs = {}
    for name, mode in (("first", 0), ("second", min(frame.stories, 2) - 1)):
        around = frame.periods[mode] * 1.06 ** np.arange(-2, 3)
        given = np.clip(around, spectrum.shortest_period, spectrum.longest_period)
        logs = np.log([spectrum.psa(period) for period in given.tolist()] * (given / around))
        lightness = math.log(0.05 / max(frame.modal_damping[mode], 1e-3))
        signs[f"lightness of the {name} mode's damping"] = lightness
        signs[f"its peak, in the {name} mode"] = lightness * (logs[2] - logs.mean())
    return signs


def _of_record(frame: FrameSummary, record: Record) -> Signs:
    steps = step_for(frame.periods, frame.damping), elastic_step(frame.periods)
    stepped, read = (record.dt / parts(record.dt, step) for step in steps)
    return {
        "duration": math.log(record.significant_duration),
        "peak ground acceleration": math.log(record.pga / record.psa(frame.period, frame.damping)),
        # All that is left of an elastic run's error comes from these two.
        "step of the history": math.log(stepped / frame.periods[:2].min()),
        "step at which peaks are read": math.log(read / frame.period),
    }


def _of_oscillators(
    frame: FrameSummary, record: Record, rungs: Array, elastic_roof: Array
) -> tuple[Array, Signs]:
    """The roof displacement that the tough one gives, and the signs of all three."""
    backbone, signs = backbone_of(frame), {}
    shaken = backbone.shaken(record, rungs)
    for sort, (roofs, _) in shaken.items():
        drifts = backbone.drift_at(roofs)
        signs[f"{sort} drift"] = np.log(drifts)
        # The rungs at which it stands, with a part for each that is near the collapse drift.
        stands = np.clip(np.log(COLLAPSE_DRIFT / drifts[:USUAL_RUNGS]) / 0.6 + 0.4, 0, 1).sum()
        margin = (np.arange(len(rungs)) - stands) * math.log(RUNG)
        signs[f"{sort} margin"] = np.tanh(margin)
    roofs, travel = shaken["tough"]
    signs["plastic travel"] = np.log(0.01 + travel / backbone.roof_at(COLLAPSE_DRIFT))
    # At the first rung it is elastic, and there its coarse step is put right.
    return roofs * (elastic_roof[0] / roofs[0]), signs
