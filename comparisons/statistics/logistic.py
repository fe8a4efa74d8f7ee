"""The logistic function and its inverse, as in scipy.special, which is slow to import."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def expit(scores: ArrayLike) -> NDArray[np.float64]:
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(np.negative(scores)))


def logit(chances: ArrayLike) -> NDArray[np.float64]:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(np.divide(chances, np.subtract(1.0, chances)))
