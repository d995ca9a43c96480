"""The places of the parameters, which come before the states in a point's coordinates."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


class Layout:
    def __init__(self, dtype: type) -> None:
        self.dtype = dtype
        self.guesses: list[float] = []
        self.held: dict[int, float] = {}
        """The SD to start with, for each that has no useful mode."""

    def add(self, guesses: ArrayLike, held: float | None = None) -> slice:
        first = len(self.guesses)
        self.guesses += np.ravel(guesses).tolist()
        self.held |= dict.fromkeys(range(first, len(self.guesses)), held) if held else {}
        return slice(first, len(self.guesses))

    def add_one(self, guess: float, held: float | None = None) -> int:
        return self.add(guess, held).start

    def fixed(self, values: ArrayLike) -> Array:
        """Data, shaped to broadcast over the chains."""
        return np.asarray(values, self.dtype)[..., np.newaxis]


def log_shares(logits: Array) -> Array:
    """Along the first axis."""
    return logits - np.log(total(np.exp(logits)))


def total(values: Array) -> Array:
    """Along the first axis. For arrays this small, a product with ones takes a third of the time of numpy's sum."""
    ones = _ones(len(values), values.dtype)
    sums: Array = ones.dot(values) if values.ndim == 2 else ones.dot(values.reshape(len(values), -1))
    return sums if values.ndim == 2 else sums.reshape(values.shape[1:])


@cache
def _ones(size: int, dtype: np.dtype[Any]) -> Array:
    return np.ones(size, dtype)
