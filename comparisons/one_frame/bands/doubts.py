"""What a network would pass over in silence, for it holds each input within the calibration's."""

import math
from collections.abc import Iterator

import numpy as np

from approximations import FrameSummary
from comparisons.one_frame.bands.network import Network
from comparisons.statistics.bootstrap import Array
from records import DesignSpectrum, Record, RecordError

# How far an input may lie beyond the calibration's, in standard deviations, without a word.
LEEWAY = 0.5
# Between these chances of collapse, a small error in the chance moves the median far.
UNSURE_MEDIAN = (0.2, 0.8)


def check_moves(shaking: Record | DesignSpectrum) -> None:
    if isinstance(shaking, Record) and not shaking.acceleration.any():
        raise RecordError(f"{shaking.name}: every sample is zero, so there is no drift to estimate")


def odd_duration(network: Network, shaking: Record | DesignSpectrum) -> list[str]:
    """A phrase, if the record is longer or shorter than all those of the calibration."""
    if not isinstance(shaking, Record):
        return []
    at, duration = network.names.index("duration"), shaking.significant_duration
    low, high = math.exp(network.low[at]), math.exp(network.high[at])
    if 0.99 * low <= duration <= 1.01 * high:  # the file's figures are rounded
        return []
    risk = ", so the drift and the chance of collapse may be too low" * (duration > high)
    return [
        f"the record's significant duration is {duration:.3g} s, where the calibration spans "
        f"{low:.2g} to {high:.2g} s{risk}"
    ]


def few_modes(frame: FrameSummary, shaking: Record | DesignSpectrum) -> list[str]:
    """Under a record the network trusts the sum of the modes, which the calibration had in full."""
    given, wanted = len(frame.periods), min(math.ceil(frame.stories / 3), 6)
    if given >= wanted or not isinstance(shaking, Record):
        return []
    return [
        f"{given} modes may miss part of the drift of {frame.stories} stories, which need {wanted}"
    ]


def odd_inputs(network: Network, inputs: Array) -> Iterator[str]:
    """A phrase for the other traits of the frame and the shaking that lie far outside.

    `inputs` [rung, input] are those of one ladder. Any that change from rung to rung are left out,
    for they leave the calibration only where collapse is certain, or with one of the others.
    """
    beyond = np.abs(inputs[0] - np.clip(inputs[0], network.low, network.high)) / network.deviation
    odd = (beyond > LEEWAY) & (inputs == inputs[0]).all(axis=0)
    names = [f'"{name}"' for name in np.array(network.names)[odd] if name != "duration"]
    if names:
        yield f"the case lies beyond the calibration in the network's input {', '.join(names)}"
