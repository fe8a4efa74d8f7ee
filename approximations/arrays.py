"""Arrays that formulas share."""

import numpy as np
from numpy.typing import ArrayLike


def read_only(values: ArrayLike) -> np.ndarray:
    """A copy that one formula cannot change under the next."""
    array = np.array(values, dtype=float)
    array.setflags(write=False)
    return array
