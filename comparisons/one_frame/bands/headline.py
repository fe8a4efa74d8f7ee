"""The one band that answers the question: that of the largest nonlinear story drift."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analyses import modal
from analyses.outside import Building
from approximations import FrameSummary, Motion, Unavailable, evaluate
from comparisons.one_frame.bands.band import Bands
from comparisons.one_frame.bands.doubts import few_modes, odd_duration, odd_inputs
from comparisons.one_frame.bands.model import shaking_kind
from comparisons.one_frame.bands.network import Network, published_network
from comparisons.one_frame.bands.signs import ladder_of
from frames import Frame
from records import DesignSpectrum, Record

# The band stands in the row of the first of these that answers. They read what it reads, or less.
METHODS = (
    "storydrift_oscillator_drift",
    "storydrift_pushover_drift",  # it alone reaches down to 1 % damping
    "storydrift_spectral_drift",
    "srss_equal_displacement_drift",  # it needs no period longer than the frame's own
)


def headline_bands(
    frame: FrameSummary, shaking: Record | DesignSpectrum, scales: Sequence[float]
) -> Bands:
    """At each scale. No part of them falls as the scale rises."""
    return bands_and_doubts(frame, shaking, scales)[0]


def bands_and_doubts(
    frame: FrameSummary, shaking: Record | DesignSpectrum, scales: Sequence[float]
) -> tuple[Bands, list[str]]:
    """With a phrase for each way in which the network is taken beyond what it has seen."""
    ladder, network = ladder_of(frame, shaking, scales)[0], headline_network(Motion(shaking))
    doubts = [*odd_duration(network, shaking), *odd_inputs(network, ladder.inputs)]
    doubts += few_modes(frame, shaking)
    return ladder.bands(network.law(ladder.inputs)), doubts


def headline_network(motion: Motion) -> Network:
    return published_network(shaking_kind(motion))


def as_shaken(frame: Building, summary: FrameSummary) -> FrameSummary:
    """With the damping that the modes have in a nonlinear history, which is never modal."""
    if not isinstance(frame, Frame) or frame.elastic_damping != "modal":
        return summary
    modes = modal(replace(frame, elastic_damping="rayleigh"), engine="fast")
    return replace(summary, modal_damping=np.array(modes.damping))


def leading_method(frame: FrameSummary, motion: Motion) -> str:
    """It raises `Unavailable` if none of the methods answers."""
    for name in METHODS:
        if (found := evaluate(name, frame, motion)).in_range:
            return name
    raise Unavailable(found.reason)
