"""The law of the largest drift, and the small neural networks that give its five numbers."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from comparisons.one_frame.bands.band import SCORES
from comparisons.statistics.bootstrap import Array

FOLDER = Path(__file__).with_name("networks")
Layers = list[tuple[Array, Array]]  # weights [input, output] and biases; any axis before is members


class Law(NamedTuple):
    """A frame may run away to collapse. If not, ln(drift/guess) is a reshaped logistic variable.

    It is spread × (shift + sinh(skew + tails × asinh(score/2))), where the score is the logarithm
    of the odds of a lower value. That is the sinh-arcsinh form of Jones and Pewsey.
    """

    shift: Array
    log_spread: Array
    skew: Array
    log_tails: Array
    runaway: Array  # the logarithm of its odds

    @property
    def tails(self) -> Array:
        return np.exp(np.tanh(self.log_tails))

    def percentiles(self) -> Array:
        """Of ln(drift/guess) [case, score], for a frame that does not run away."""
        shape = np.sinh(self.skew[:, None] + self.tails[:, None] * np.arcsinh(SCORES / 2))
        return np.exp(self.log_spread)[:, None] * (self.shift[:, None] + shape)

    def adjusted(self, widening: float, odds: float) -> "Law":
        """Wider by a factor about its median, and with `odds` added to those of running away."""
        middle = np.sinh(self.skew)
        return self._replace(
            shift=(self.shift + middle) / widening - middle,
            log_spread=self.log_spread + np.log(widening),
            runaway=self.runaway + odds,
        )


def activities(layers: Layers, inputs: Array) -> list[Array]:
    """The inputs, then each layer's outputs."""
    found = [inputs]
    for number, (weights, biases) in enumerate(layers, 1):
        total = found[-1] @ weights + biases
        found.append(np.tanh(total) if number < len(layers) else total)
    return found


@dataclass(frozen=True, eq=False)
class Network:
    """Several members, whose outputs are averaged. An input is held within the calibration's."""

    names: tuple[str, ...]  # of the inputs
    low: Array
    high: Array
    mean: Array
    deviation: Array
    layers: Layers
    runs: int = 0  # to which it was fitted
    widening: float = 1.0
    odds: float = 0.0

    def scaled(self, inputs: Array) -> Array:
        return (np.clip(inputs, self.low, self.high) - self.mean) / self.deviation

    def law(self, inputs: Array) -> Law:
        outputs = activities(self.layers, self.scaled(inputs))[-1].mean(axis=0)
        return Law(*outputs.T).adjusted(self.widening, self.odds)

    def write(self, name: str) -> None:
        """As JSON, with a line for each field."""

        def plain(value: object) -> object:
            if isinstance(value, np.ndarray | list | tuple):
                return [plain(each) for each in value]
            return float(f"{value:.4g}") if isinstance(value, float | np.floating) else value

        lines = (f'"{key}": {json.dumps(plain(value))}' for key, value in vars(self).items())
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        (FOLDER / f"{name}.json").write_text(text, encoding="utf-8", newline="\n")
        published_network.cache_clear()


@cache
def published_network(name: str) -> Network:
    data = json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    data |= {key: np.array(data[key]) for key in ("low", "high", "mean", "deviation")}
    data["layers"] = [(np.array(weights), np.array(biases)) for weights, biases in data["layers"]]
    return Network(**data | {"names": tuple(data["names"])})
