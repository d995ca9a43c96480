"""A test for one shift in productivity, at a known or unknown brood."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from analysis.numerics.arrays import Array

LEAST_EACH_SIDE = 5
_SIMULATIONS = 4000


class Shift(NamedTuple):
    at: int
    """The index of the later period's first brood."""
    change: float
    """In ln α, with one β for both periods."""
    p_value: float


def find_shift(spawners: Array, y: Array, at: int | None = None) -> Shift:
    """The best of all splits looks better than any one would by chance, so its p-value is simulated."""
    n = len(y)
    basis = np.linalg.qr(np.column_stack([np.ones(n), spawners]))[0]
    rest = np.eye(n) - basis @ basis.T
    splits = np.arange(LEAST_EACH_SIDE, n - LEAST_EACH_SIDE + 1) if at is None else np.array([at])
    steps = (np.arange(n) >= splits[:, np.newaxis]) @ rest
    lengths = np.maximum((steps**2).sum(axis=1), 1e-9)

    def explained(series: Array) -> Array:
        return (series @ steps.T) ** 2 / lengths / (((series @ rest) ** 2).sum(axis=1, keepdims=True) + 1e-12)

    (shares,) = explained(y[np.newaxis])
    best = int(np.argmax(shares))
    if at is None:
        by_chance = explained(np.random.default_rng(0).standard_normal((_SIMULATIONS, n))).max(axis=1)
        p_value = (1 + np.sum(by_chance >= shares[best])) / (1 + _SIMULATIONS)
    else:
        p_value = fdtrc(1, n - 3, (n - 3) * shares[best] / max(1 - shares[best], 1e-12))
    return Shift(int(splits[best]), float(y @ steps[best] / lengths[best]), float(p_value))
