"""Exact responses of a frame: its modes, its pushover and its time histories."""

from analyses.errors import EngineError
from analyses.results import Bilinear, EquivalentSdof, HingeEvent, Modes, Pushover, Response

__all__ = [
    "Bilinear",
    "EngineError",
    "EquivalentSdof",
    "HingeEvent",
    "Modes",
    "Pushover",
    "Response",
]
