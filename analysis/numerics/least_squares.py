"""Many small nonlinear least-squares problems at once, by Levenberg and Marquardt's method.

scipy solves one at a time, which is too slow for a bootstrap that is redone on every edit.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from analysis.numerics.arrays import Array

_NUDGE, _LONGEST_STEP = 1e-6, 1.0


def solve(
    residuals: Callable[[Array], Array],
    start: Array,
    weights: Array,
    tolerance: float,
    most_steps: int,
    offsets: Array | float = 0,
) -> tuple[Array, NDArray[np.bool_]]:
    """For each row of `weights`, the parameters with least Σ weight × (residual + offset)², and if they settled.

    `residuals` takes parameters on its last axis, on a scale such as logs, and must broadcast over the others.
    """
    size = len(start)
    x, damping = np.tile(start, (len(weights), 1)), np.full(len(weights), 1e-3)
    settled = np.full(len(weights), size == 0)
    offsets = np.broadcast_to(offsets, weights.shape)
    nudges = np.vstack([np.zeros(size), _NUDGE * np.eye(size)])
    for _ in range(most_steps):
        if not len(going := np.flatnonzero(~settled)):
            break
        roots = np.sqrt(weights[going])
        around = (residuals(x[going, np.newaxis] + nudges) + offsets[going, np.newaxis]) * roots[:, np.newaxis]
        here, jacobian = around[:, 0], (around[:, 1:] - around[:, :1]) / _NUDGE
        normal = jacobian @ jacobian.mT
        ridge = damping[going] * np.trace(normal, axis1=1, axis2=2) / size + 1e-300
        step = -np.linalg.solve(normal + ridge[:, None, None] * np.eye(size), jacobian @ here[..., np.newaxis])[..., 0]
        longest = np.abs(step).max(axis=1)
        trial = x[going] + step / np.maximum(longest / _LONGEST_STEP, 1)[:, np.newaxis]
        better = np.sum(((residuals(trial) + offsets[going]) * roots) ** 2, axis=1) <= np.sum(here**2, axis=1)
        x[going[better]] = trial[better]
        damping[going] = np.clip(damping[going] * np.where(better, 0.2, 8), 1e-9, 1e9)
        settled[going] = longest < tolerance
    return x, settled & (np.abs(x - start).max(axis=1, initial=0) < 8)
