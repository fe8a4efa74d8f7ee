"""Bands of which no part falls as the shaking is scaled up.

A yielding frame can move less under stronger shaking, and so can a model of it. A band is
therefore worked out on a fixed ladder of intensities, and each of its percentiles, and its chance
of running away, is held at the largest value that it has had so far.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analyses.history import COLLAPSE_DRIFT
from comparisons.one_frame.bands.band import Bands
from comparisons.one_frame.bands.network import Law
from comparisons.statistics.bootstrap import Array
from comparisons.statistics.logistic import expit

# A network never gives a chance of quite 0, and an inventory adds up its buildings' chances. So far
# under the first rung, in ln(shaking), the odds of running away start to fall as this power of it.
CALM, FADING = 0.7, 3


class Ladders(NamedTuple):
    """The rungs of several ladders, one ladder after another, and the cases that stand on them."""

    inputs: Array  # [rung, input]
    guess: Array  # of ln(drift), by rung
    number: np.ndarray  # of each rung in its own ladder, from 0
    below: np.ndarray  # the rung under each case
    part: Array  # how far each case lies from there to the next rung
    # How far ln(shaking) lies under the first rung's. The response is in proportion to it there.
    short: Array

    @classmethod
    def joined(cls, ladders: Sequence["Ladders"]) -> "Ladders":
        starts = np.cumsum([0, *(len(each.guess) for each in ladders)])
        moved = (e._replace(below=e.below + at) for e, at in zip(ladders, starts, strict=False))
        return cls(*map(np.concatenate, zip(*moved, strict=True)))

    def at_cases(self, by_rung: Array) -> Array:
        low, high = by_rung[self.below], by_rung[self.below + 1]
        return low + self.part.reshape(-1, *[1] * (by_rung.ndim - 1)) * (high - low)

    def bands(self, law: Law) -> Bands:
        """Of the cases, given the law at each rung."""
        table = np.column_stack([self.guess[:, None] + law.percentiles(), law.runaway])
        for number in range(1, self.number.max(initial=0) + 1):
            on = np.flatnonzero(self.number == number)
            table[on] = np.maximum(table[on], table[on - 1])
        found, ceiling = self.at_cases(table), np.full(len(self.below), COLLAPSE_DRIFT)
        runaway = expit(found[:, -1] - FADING * np.clip(self.short - CALM, 0, 10))
        return Bands.censored(found[:, :-1] - self.short[:, None], ceiling, runaway)


def places_on(overload: Array, first: float, rung: float) -> tuple[np.ndarray, Array, Array]:
    """`below`, `part` and `short`, on a ladder that starts at `first` and rises by `rung`."""
    logs = np.log(overload / first)
    part, below = np.modf(np.maximum(logs, 0) / np.log(rung))
    return below.astype(int), part, np.maximum(-logs, 0)
