"""What a formula may know of the shaking: a record or a design spectrum, times a scale."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from approximations.arrays import read_only
from approximations.errors import FormulaError, MissingInput
from approximations.inputs.needs import NO_PULSE, NO_RECORD
from approximations.inputs.variables import Variables
from records import DesignSpectrum, Pulse, Record, RecordError

AVERAGE_SA_PERIODS = 29  # from 0.2 T to 3 T, one every 0.1 T
# A campaign gives each method this many cases in a row, so what methods share must last as long.
CASES_AT_ONCE = 96
_NUMBER = (float, int)
Periods = TypeVar("Periods", float, np.ndarray)


@dataclass(frozen=True, eq=False)
class Motion:
    """A scaled ground motion in SI units. Every scale shares the record's measures and spectra.

    Made from a design spectrum, it has `sd`, `psv`, `psa`, `average_sa`, `pga` and `corner_period`
    alone.
    """

    record: Record | DesignSpectrum  # as it is before `scale`
    scale: float = 1.0

    def __post_init__(self) -> None:
        if self.scale == 0 or not math.isfinite(self.scale):
            raise RecordError(f"{self.name}: the scale must be a non-zero number, not {self.scale}")

    def sd(self, period: Periods, damping: float = 0.05) -> Periods:
        """Spectral displacement (m) at one period (s), or at each of an array or a list."""
        return self._ordinates(self.record.sd, period, damping)

    def psv(self, period: Periods, damping: float = 0.05) -> Periods:
        """Pseudo-velocity, m/s."""
        return self.psa(period, damping) * period / (2 * math.pi)

    def psa(self, period: Periods, damping: float = 0.05) -> Periods:
        """Pseudo-acceleration, m/s²."""
        return self._ordinates(self.record.psa, period, damping)

    def average_sa(self, period: float, low: float = 0.2, high: float = 3.0) -> float:
        """The geometric mean of the 5 %-damped pseudo-acceleration, m/s².

        It is taken at evenly spaced periods from `low` to `high` times `period` (s).
        """
        if not (period > 0 and 0 <= low <= high):
            raise FormulaError("average_sa takes a period in s, then two rising multiples of it")
        return abs(self.scale) * _average_sa(self.record, low * period, high * period)

    def _ordinates(self, at: Callable[[float, float], float], period: Any, damping: Any) -> Any:
        if isinstance(period, _NUMBER) and isinstance(damping, _NUMBER):
            return abs(self.scale) * at(period, _ratio(damping))
        pairs = np.broadcast(np.asarray(period, dtype=float), damping)
        ordinates = [at(float(each), _ratio(float(ratio))) for each, ratio in pairs]
        return abs(self.scale) * np.array(ordinates).reshape(pairs.shape)

    @cached_property
    def is_record(self) -> bool:
        return not isinstance(self.record, DesignSpectrum)

    @property
    def recording(self) -> Record:
        """The record before scaling. A method that asks for it declines a design spectrum."""
        if not isinstance(self.record, Record):
            raise MissingInput(NO_RECORD)
        return self.record

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def dt(self) -> float:
        return self.recording.dt

    @property
    def duration(self) -> float:
        return self.recording.duration

    @property
    def pga(self) -> float:
        return abs(self.scale) * self.record.pga

    @property
    def pgv(self) -> float:
        return abs(self.scale) * self.recording.pgv

    @property
    def pgd(self) -> float:
        return abs(self.scale) * self.recording.pgd

    @property
    def arias_intensity(self) -> float:
        """π/2g ∫a² dt, m/s. It grows as the square of the scale."""
        return self.scale**2 * self.recording.arias_intensity

    @property
    def significant_duration(self) -> float:
        """D5-95, s."""
        return self.recording.significant_duration

    @cached_property
    def variables(self) -> Variables:
        """The record's tags."""
        return Variables(self.record.tags if isinstance(self.record, Record) else {})

    @property
    def corner_period(self) -> float:
        return self.record.corner_period

    @property
    def peak_velocity_period(self) -> float:
        return self.recording.peak_velocity_period

    @cached_property
    def pulse(self) -> Pulse | None:
        pulse = self.recording.pulse if self.is_record else None
        return pulse if pulse is None or self.scale == 1 else pulse.scaled(self.scale)

    @property
    def tp(self) -> float:
        return self._pulse().tp

    @property
    def vp(self) -> float:
        return self._pulse().vp

    @property
    def ap(self) -> float:
        return self._pulse().ap

    @cached_property
    def acceleration(self) -> np.ndarray:
        return read_only(self.scale * self.recording.acceleration)

    @cached_property
    def velocity(self) -> np.ndarray:
        return read_only(self.scale * self.recording.velocity)

    @cached_property
    def displacement(self) -> np.ndarray:
        return read_only(self.scale * self.recording.displacement)

    def _pulse(self) -> Pulse:
        if self.pulse is None:
            raise MissingInput(NO_PULSE if self.is_record else NO_RECORD)
        return self.pulse


@lru_cache(maxsize=2**14)
def _average_sa(record: Record | DesignSpectrum, shortest: float, longest: float) -> float:
    periods = np.linspace(shortest, longest, AVERAGE_SA_PERIODS).tolist()
    return math.exp(np.log([record.psa(period, 0.05) for period in periods]).mean())


def _ratio(damping: float) -> float:
    if damping >= 1:
        raise FormulaError(
            f"damping is a ratio under 1 (0.05 is 5 %), not {damping:g}; "
            "for an overdamped mode use motion.record.sd, times the scale"
        )
    return damping
