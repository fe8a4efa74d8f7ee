"""The plain data in which a building's modes and pushovers are stored."""

from dataclasses import is_dataclass
from typing import Any, Self

import numpy as np

from analyses import Bilinear, EquivalentSdof, HingeEvent, Modes, Pushover
from analyses.outside import Building
from analyses.push_curve import PUSH_REVISION
from analyses.results import HigherModePush
from comparisons.buildings.analysed import AnalysedBuilding

_STORED = ("modes", "pushover", "first_mode_pushover", "higher_modes")


class StoredFrame(AnalysedBuilding):
    """An analysed building that a databank can hold."""

    def properties(self) -> dict[str, Any]:
        """What `from_properties` reads."""
        data = {key: _plain(getattr(self, key)) for key in _STORED}
        pushes = filter(None, (data["pushover"], data["first_mode_pushover"]))
        return data | ({"push_revision": PUSH_REVISION} if any(map(_ended_early, pushes)) else {})

    @classmethod
    def from_properties(cls, frame: Building, properties: dict[str, Any]) -> Self:
        pushover, first_mode = properties["pushover"], properties.get("first_mode_pushover")
        higher = properties.get("higher_modes")
        return cls(
            frame,
            Modes(**_arrays(properties["modes"])),
            _pushover(pushover) if pushover else None,
            _pushover(first_mode) if first_mode else None,
            None if higher is None else tuple(HigherModePush(**_arrays(push)) for push in higher),
        )


def needs_new_pushovers(properties: dict[str, Any]) -> bool:
    """Whether a pushed frame was stored with no higher modes, or with a curve that now goes on."""
    pushes = filter(None, (properties["pushover"], properties.get("first_mode_pushover")))
    if properties.get("push_revision") != PUSH_REVISION and any(map(_ended_early, pushes)):
        return True
    return properties["pushover"] is not None and properties.get("higher_modes") is None


def _ended_early(pushover: dict[str, Any]) -> bool:
    return "the curve ends at" in pushover["message"]


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {name: _plain(each) for name, each in vars(value).items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _arrays(data: dict[str, Any]) -> dict[str, Any]:
    return {
        name: np.array(value) if isinstance(value, list) else value for name, value in data.items()
    }


def _pushover(data: dict[str, Any]) -> Pushover:
    fields = _arrays(data | {"hinges": None})
    fields["hinges"] = tuple(HingeEvent(**event) for event in data["hinges"])
    fields["fit"] = data["fit"] and Bilinear(**data["fit"])
    fields["sdof"] = data["sdof"] and EquivalentSdof(**data["sdof"])
    return Pushover(**fields)
