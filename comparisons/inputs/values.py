"""Checks of single values that a user gave."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from comparisons.errors import CampaignError
from frames.errors import nearest


def positive(name: str, value: Any, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or not value <= most:
        hint = " (a ratio: 0.02 is 2 %)" if most <= 1 else ""
        raise CampaignError(
            f"{name} must be a number above 0 and at most {most:g}{hint}, not {value!r}"
        )
    return float(value)


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        near = nearest(str(value), choices)
        hint = f". Did you mean {near!r}?" if near else ""
        raise CampaignError(f"{name} must be one of {', '.join(choices)}, not {value!r}{hint}")


def check_whole(name: str, value: object, most: int, least: int = 0) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or not least <= value <= most:
        raise CampaignError(f"{name} must be a whole number from {least} to {most}, not {value!r}")


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range | np.ndarray) else [value]
