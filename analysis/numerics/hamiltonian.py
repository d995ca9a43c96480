"""Hamiltonian Monte Carlo with every chain in one array, since numpy's cost is in its calls and not its arithmetic."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.numerics.newton import Derivatives, minimise

Array = NDArray[Any]
Density = Callable[[Array, bool], tuple[Array, Array]]
"""From (coordinate, chain) to the log density, which is needed only if the flag is set, and its gradient."""

_ACCEPTANCE, _PATH, _MOST_PAIRS, _DIVERGENT = 0.88, 1.8, 24, 1000
_STEEP = 1.5  # times the median length of the gradients
_END_KICK = 0.42356
"""The two-stage integrator of Blanes et al. (2014). With 0.5 it would be the leapfrog, which errs more for its cost."""


def normal_approximation(density: Density, guess: Array, held: dict[int, float]) -> tuple[Array, Array]:
    """A mode and covariance to start from. `held` gives the SD of each coordinate that is to stay at its guess,
    because a variance has no useful mode."""
    size, nudge = len(guess), 1e-5
    lower, upper = np.full(size, -np.inf), np.full(size, np.inf)
    lower[list(held)] = upper[list(held)] = guess[list(held)]

    def objective(x: Array) -> tuple[float, Derivatives]:
        value, gradient = density(x[:, np.newaxis], True)

        def derivatives() -> tuple[Array, Array]:
            change = (gradient - density(x[:, np.newaxis] + nudge * np.eye(size), False)[1]) / nudge
            return -gradient[:, 0], (change + change.T) / 2

        return -float(value[0]), derivatives

    with np.errstate(all="ignore"):
        mode = minimise(objective, guess, lower, upper, tolerance=0.05, most_steps=40)
    hessian = np.nan_to_num(mode.hessian, nan=0, posinf=0, neginf=0)
    for index, sd in held.items():
        hessian[index] = hessian[:, index] = 0
        hessian[index, index] = sd**-2
    values, vectors = np.linalg.eigh(hessian)
    return mode.x, (vectors / np.maximum(np.abs(values), 0.2)) @ vectors.T


class Sampler:
    def __init__(
        self, density: Density, centre: Array, covariance: Array, chains: int, rng: np.random.Generator, dtype: type
    ) -> None:
        self._density, self._rng, self._dtype = density, rng, dtype
        self._precondition(np.linalg.cholesky(covariance))
        self._step, self.divergences = 0.15, 0
        self.x: Array = (centre[:, np.newaxis] + self._root @ rng.standard_normal((len(centre), chains))).astype(dtype)
        with np.errstate(all="ignore"):
            self._value, self._gradient = density(self.x, True)
            self.x[:, ~np.isfinite(self._value + self._gradient.sum(axis=0))] = centre[:, np.newaxis]
            self._value, self._gradient = density(self.x, True)

    def warm_up(self, windows: Sequence[int], tick: Callable[[float], None]) -> None:
        """The metric is adapted after each window of moves but the last, which settles the step."""
        done = 0
        for number, length in enumerate(windows):
            places, gradients, steps = [], [], []
            for move in range(length):
                tick((done := done + 1) / sum(windows))
                self._step *= np.exp((self.move() - _ACCEPTANCE) * (1.5 if move < 10 else 0.6))
                places.append(self.x)
                gradients.append(self._gradient)
                steps.append(self._step)
            if number < len(windows) - 1:
                self._adapt(np.hstack(places[length // 4 :]), np.hstack(gradients[length // 4 :]))
                self._rescue()
        self._step, self.divergences = float(np.exp(np.mean(np.log(steps[length // 2 :])))), 0

    def move(self) -> float:
        """One move of every chain. Returns their mean chance of acceptance."""
        rng, chains = self._rng, self.x.shape[1]
        # Steps come in pairs, so they are adjusted to make the path as long as was drawn.
        path = _PATH * rng.uniform(0.9, 1.1)
        pairs = int(np.clip(np.ceil(path / (2 * self._step) - 0.3), 1, _MOST_PAIRS))
        longest = min(path / (2 * pairs), 1.2 * self._step)
        step: Array = np.asarray(longest * rng.uniform(0.85, 1.15, chains), self._dtype)
        noise = rng.standard_normal(self.x.shape, dtype=self._dtype)
        stride, pushed = step * (self._root @ noise), _END_KICK * self._gradient
        x, kick, squared = self.x, pushed, np.tile(step * step, (len(noise), 1))  # which is quicker than broadcasting
        with np.errstate(all="ignore"):
            for left in reversed(range(2 * pairs)):
                stride += squared * self._covariance.dot(kick)
                x = x + stride
                value, gradient = self._density(x, not left)
                kick = gradient * (2 - 2 * _END_KICK if left % 2 else 2 * _END_KICK if left else _END_KICK)
                pushed = pushed + kick
            momentum = noise + step * (self._root.T @ pushed)
            gain = value - self._value - 0.5 * (momentum**2 - noise**2).sum(axis=0, dtype=float)
            gain = np.where(np.isfinite(gain), gain, -np.inf)
        accepted = np.log(rng.random(chains)) < gain
        self.x, self._gradient = np.where(accepted, x, self.x), np.where(accepted, gradient, self._gradient)
        self._value = np.where(accepted, value, self._value)
        self.divergences += int((gain < -_DIVERGENT).sum())
        return float(np.exp(np.minimum(gain, 0)).mean())

    def _precondition(self, root: Array) -> None:
        self._root: Array = root.astype(self._dtype)
        self._covariance = self._root @ self._root.T

    def _adapt(self, places: Array, gradients: Array) -> None:
        """The geometric mean of cov(draws) and the inverse of cov(gradients), each shrunk to what it was."""
        root = self._root.astype(float)
        # One chain that is still far out in a tail would make its direction seem stiff for all.
        steepness = np.linalg.norm(slopes := root.T @ gradients, axis=0)
        usual = steepness < _STEEP * np.median(steepness)
        size, n = len(root), usual.sum()
        weight = n / (n + size / 2)
        spread, stiffness = (
            weight * np.cov(whitened[:, usual]) + (1 - weight) * np.eye(size)
            for whitened in (np.linalg.solve(root, places), slopes)
        )
        factor = np.linalg.cholesky(stiffness)
        values, vectors = np.linalg.eigh(factor.T @ spread @ factor)
        self._precondition(root @ np.linalg.solve(factor.T, vectors * values**0.25))

    def _rescue(self) -> None:
        """A chain that began far out in a tail may never move, so in warm-up it joins another."""
        lost = self._value < np.median(self._value) - 6 * np.sqrt(len(self.x))
        donors = self._rng.choice(np.flatnonzero(~lost), lost.sum())
        for held in (self.x, self._gradient, self._value):
            held[..., lost] = held[..., donors]
