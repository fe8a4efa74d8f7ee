"""The bands of every method for one frame under one motion."""

import numpy as np

from analyses.outside import Building
from approximations import FrameSummary, Method, Motion, Unavailable
from comparisons.one_frame.bands.band import Bands
from comparisons.one_frame.bands.headline import (
    as_shaken,
    bands_and_doubts,
    headline_network,
    leading_method,
)
from comparisons.one_frame.bands.model import ErrorModel, published_models, shaking_kind
from comparisons.one_frame.bands.variables import Variables, variables_of
from comparisons.one_frame.bands.whole import published_spreads, widened
from frames import Frame
from records.errors import OutsideSpectrum

# A logistic scale of ln(drift), for a band of ±3 %. The elastic band of storydrift's own frames is
# far narrower than another solver's time step, or its gradual yielding, would allow.
OTHER_SOLVER = 0.01


class CaseBands:
    """`outside` lists the case's traits that lie beyond the calibration's."""

    def __init__(
        self, building: Building, frame: FrameSummary, motion: Motion, outside: list[str]
    ) -> None:
        self._motion = motion
        self._shaking, self._models = shaking_kind(motion), published_models()
        self._analyses: list[str] = []  # those that have bands
        self.doubts: list[str] = []  # why the headline's band may not hold
        self._leader = self.no_headline = ""
        try:
            if outside:
                raise Unavailable("the case is outside the benchmark's range")
            _require(frame, "modes")
            self._case = Variables(*np.array(variables_of(frame, motion), float)[:, None])
            self._analyses.append("elastic")
            _require(frame, "yield_point", "pushover_drifts")
            self._headline, doubts = bands_and_doubts(
                as_shaken(building, frame), motion.record, [motion.scale]
            )
            # Damping by mass alone leaves the higher modes ringing, and the time step errs more.
            rings = isinstance(building, Frame) and building.damping_kind == "mass"
            if frame.from_outside or rings or doubts:
                self._headline = widened(self._headline, OTHER_SOLVER)
            self._leader = leading_method(frame, motion)
            self._analyses.append("nonlinear")
            self.doubts = doubts
        except (Unavailable, OutsideSpectrum) as reason:
            self.no_headline = str(reason)

    def whole_building(self) -> Bands | None:
        """The headline's band, widened for the error of a bare frame's model."""
        if self.no_headline:
            return None
        return widened(self._headline, published_spreads()[self._shaking])

    def is_headline(self, method: Method, quantity: str) -> bool:
        return (method.name, quantity) == (self._leader, "max_drift")

    def model_of(self, method: Method, quantity: str) -> ErrorModel | None:
        """None if the method has no band here."""
        if method.analysis not in self._analyses:
            return None
        return self._models.get((method.name, quantity, self._shaking))

    def runs_behind(self, method: Method, quantity: str) -> int:
        if self.is_headline(method, quantity):
            return headline_network(self._motion).runs
        return self._models[method.name, quantity, self._shaking].runs

    def of(self, method: Method, quantity: str, estimate: float) -> Bands:
        if self.is_headline(method, quantity):
            return self._headline
        model = self.model_of(method, quantity)
        assert model is not None
        collapsed = self._headline.collapsed if model.bounded else np.zeros(1)
        return model.bands(self._case, np.array([estimate]), collapsed)


def _require(frame: FrameSummary, *needs: str) -> None:
    for need in needs:
        if not frame.has(need):
            raise Unavailable(frame.missing[need])
