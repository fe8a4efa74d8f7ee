"""The settings of an incremental dynamic analysis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from comparisons.errors import CampaignError
from comparisons.inputs.values import as_list, check_whole, positive

MAX_IDA_STEPS = 500
LEAST_GROWTH = 1.01


@dataclass(frozen=True, kw_only=True)
class Ida:
    """Step each record up in 5 %-damped Sa(T1) until a story drift reaches `drift_limit`.

    The first step is `step_g`. Each later one adds as much again, or with `growth` is that many
    times the last, up to `max_sa_g`. The gap below the first failure is then halved `bisections`
    times, or until it is within the share `precision` of its lower end. With `suite_period_s`
    the records are scaled together, and the steps are in their geometric mean Sa at that period.
    """

    step_g: float = 0.1
    max_sa_g: float = 5.0
    drift_limit: float = 0.10
    bisections: int = 3
    growth: float | None = None
    precision: float | None = None
    suite_period_s: float | None = None
    fragility_drifts: Sequence[float] | None = None  # by default 1, 2.5 and 5 %, and the limit

    def __post_init__(self) -> None:
        for name, most in (("step_g", 100), ("max_sa_g", 100), ("drift_limit", 0.5)):
            object.__setattr__(self, name, positive(name, getattr(self, name), most))
        for name, most in (("growth", 10), ("precision", 1), ("suite_period_s", 20)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, positive(name, getattr(self, name), most))
        if (drifts := self.fragility_drifts) is not None:
            listed = as_list(drifts) or [drifts]  # an empty list is refused too
            checked = (positive("fragility_drifts", each, self.drift_limit) for each in listed)
            object.__setattr__(self, "fragility_drifts", tuple(checked))
        check_whole("bisections", self.bisections, 20)
        if self.growth is not None and self.growth < LEAST_GROWTH:
            raise CampaignError(
                f"growth must be at least {LEAST_GROWTH} (1.2 raises each step by 20 %), "
                f"not {self.growth:g}"
            )
        if self.step_g > self.max_sa_g or self._regular_steps > MAX_IDA_STEPS:
            reach = f"from 1 to {MAX_IDA_STEPS} times step_g"
            if self.growth:
                reach = f"at least step_g, and within {MAX_IDA_STEPS} steps of it"
            raise CampaignError(
                f"max_sa_g must be {reach}, not {self.max_sa_g / self.step_g:.3g} times"
            )

    @property
    def most_steps(self) -> int:
        return self._regular_steps + self.bisections

    def step(self, number: int) -> float:
        """The intensity, in g, of a regular step. They are numbered from 1."""
        times = self.growth ** (number - 1) if self.growth else number
        return min(times * self.step_g, self.max_sa_g)

    def steps(self) -> list[float]:
        """Every regular step, in g."""
        return [self.step(number + 1) for number in range(self._regular_steps)]

    @property
    def _regular_steps(self) -> int:
        span = min(self.max_sa_g / self.step_g, 1e300)
        return math.ceil((1 + math.log(span, self.growth) if self.growth else span) - 1e-9)
