"""A frame with its modes and pushover, and the plain data in which these two are stored."""

import json
from dataclasses import dataclass, is_dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from analyses import Bilinear, EquivalentSdof, HingeEvent, Modes, Pushover
from approximations import FrameSummary, YieldPoint
from frames import Frame


@dataclass(frozen=True, eq=False)
class StoredFrame:
    """A campaign with no nonlinear analysis stores no pushover."""

    frame: Frame
    modes: Modes
    pushover: Pushover | None = None

    @cached_property
    def summary(self) -> FrameSummary:
        """All that an approximate method may know of the frame."""
        frame = self.frame
        return FrameSummary(
            name=frame.name,
            story_heights=np.array([story.height for story in frame.stories]),
            masses=np.array([story.mass for story in frame.stories]),
            rho=frame.rho,
            bays=len(frame.bay_widths),
            damping=frame.damping,
            periods=self.modes.periods,
            mode_shapes=self.modes.shapes,
            participation=self.modes.participation,
            modal_damping=self.modes.damping,
            yield_point=self._yield_point(),
        )

    def _yield_point(self) -> YieldPoint | None:
        pushover = self.pushover
        if pushover is None or pushover.fit is None or pushover.post_yield_ratio is None:
            return None
        roof_drift = pushover.target_roof / self.frame.height
        concentration = float(pushover.drifts_at_target.max()) / roof_drift
        return YieldPoint(
            pushover.fit.vy, pushover.fit.uy, pushover.post_yield_ratio, concentration
        )

    @classmethod
    def from_properties(cls, frame: Frame, properties: dict[str, Any]) -> Self:
        modes = Modes(**{name: np.array(value) for name, value in properties["modes"].items()})
        pushover = properties["pushover"]
        return cls(frame, modes, _pushover(pushover) if pushover else None)


def plain_properties(modes: Modes, pushover: Pushover | None) -> dict[str, Any]:
    """What `StoredFrame.from_properties` reads."""
    return {"modes": _plain(modes), "pushover": _plain(pushover) if pushover else None}


def _plain(result: Modes | Pushover) -> dict[str, Any]:
    def convert(value: Any) -> Any:
        return vars(value) if is_dataclass(value) else value.tolist()

    return dict(json.loads(json.dumps(result, default=convert)))


def _pushover(data: dict[str, Any]) -> Pushover:
    fields: dict[str, Any] = {
        name: np.array(value) if isinstance(value, list) else value
        for name, value in data.items()
        if name != "hinges"
    }
    fields["hinges"] = tuple(HingeEvent(**event) for event in data["hinges"])
    fields["fit"] = data["fit"] and Bilinear(**data["fit"])
    fields["sdof"] = data["sdof"] and EquivalentSdof(**data["sdof"])
    return Pushover(**fields)
