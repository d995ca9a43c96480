"""A change of coordinates that straightens the funnel between a few deviations and their own unknown SD.

Where the data say little of the deviations, they must shrink and swell with the SD, and no one step size suits a
sampler. Along each direction with the data's precision λ, the deviation's SD is 1 / √(1 / σ² + λ). The new coordinates
divide that out, to a linear approximation. The Jacobian is exact, so the approximation costs only speed.
"""

import numpy as np

from analysis.numerics.hamiltonian import Array, Density

_LEAST_PRECISION = 2  # so that a huge SD does not stretch the approximation too far


class Straightened:
    def __init__(
        self, density: Density, center: Array, covariance: Array, sd: int, deviations: Array, slopes: Array, dtype: type
    ) -> None:
        """`sd` is the coordinate of the log SD, which the covariance takes as fixed. The deviations and their slopes,
        as (coordinate, deviation), are those at the center."""
        variances, turn = np.linalg.eigh(slopes.T @ covariance @ slopes)
        slopes, prior = slopes @ turn, np.exp(-2 * center[sd])
        precision = np.maximum(1 / variances - prior, _LEAST_PRECISION)
        self._density, self._sd, self.precision = density, sd, precision
        self._slopes, self._shifts, self._origin, self._usual, self._precision, self._total = (
            _columns(own, dtype)
            for own in (
                slopes,
                covariance @ slopes / variances,
                slopes.T @ center,
                turn.T @ deviations,
                precision,
                precision + prior,
            )
        )

    def original(self, y: Array) -> Array:
        return self._mapped(y)[0]

    def __call__(self, y: Array, valued: bool) -> tuple[Array, Array]:
        x, offsets, scale, prior_share = self._mapped(y)
        value, gradient = self._density(x, valued)
        along = self._shifts.T.dot(gradient)
        gradient += self._slopes.dot((scale - 1) * along)
        gradient[self._sd] += ((along * scale * (2 * self._usual * scale + offsets) + 1) * prior_share).sum(axis=0)
        return (value + np.log(scale).sum(axis=0) if valued else value), gradient

    def _mapped(self, y: Array) -> tuple[Array, Array, Array, Array]:
        prior = np.exp(-2 * y[self._sd])
        total, offsets = prior + self._precision, self._slopes.T.dot(y) - self._origin
        scale = np.sqrt(self._total / total)
        x = y + self._shifts.dot((scale - 1) * (self._usual * (scale + 1) + offsets))
        return x, offsets, scale, prior / total


def _columns(values: Array, dtype: type) -> Array:
    return np.array(values, dtype).reshape(len(values), -1)
