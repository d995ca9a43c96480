"""Recruits given their parents, and the priors on the curve. The first broods' parents came before the data."""

import numpy as np
from scipy.special import expit

from analysis.stock_recruit.curves.bayesian.priors import VAGUE
from analysis.stock_recruit.curves.state_space.density.layout import Array, Layout, total
from analysis.stock_recruit.curves.state_space.density.productivity import Autocorrelated, RandomWalk
from analysis.stock_recruit.curves.state_space.river import RunData
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings

_LEAST_CROWDING, _USUAL_CROWDING, _SOFTNESS, _EFFECT_SD = 1e-3, 1.5, 0.2, 10


class Recruitment:
    """The crowding is β × the largest escapement. Its coordinate is mapped into the prior's range by a straight line
    with rounded ends. A Beverton-Holt crowding has a long tail, so for that the coordinate is of its logarithm."""

    def __init__(self, layout: Layout, data: RunData, settings: StateSpaceSettings) -> None:
        settings.bounds(data.largest)
        self._data, self._settings, self._first = data, settings, data.first_broods
        self._ricker, self._scale = settings.curve == "ricker", data.unit / data.largest
        crowdings = np.array([settings.beta_min, _USUAL_CROWDING, settings.beta_max])
        low, usual, high = crowdings if self._ricker else np.log(np.maximum(crowdings, _LEAST_CROWDING))
        self._crowding = layout.add_one(np.clip(usual, low + 0.1 * (high - low), (low + 3 * high) / 4))
        self._low, self._bounds = float(low), layout.fixed([low, high])
        self.parents = len(data.years) + len(data.ages) - 1 - self._first
        self._productivity = (
            RandomWalk(layout, settings, self.parents)
            if settings.productivity == "random-walk"
            else Autocorrelated(layout, settings, self.parents, self._first if len(data.ages) == 1 else 1)
        )
        # With one age there are too few first broods to have an SD of their own, and it is taken as 1.
        self.sigma0 = layout.add_one(np.log(0.5), held=0.35) if len(data.ages) > 1 else None
        self._centering: Array = (np.eye(self._first) - 1 / self._first).astype(layout.dtype)
        self._covariates: Array = data.covariates[: self.parents].astype(layout.dtype)
        self._effects = layout.add(np.zeros(self._covariates.shape[1]))

    def parameters(
        self, x: Array, ln_spawners: Array, ln_recruits: Array, rng: np.random.Generator
    ) -> dict[str, Array]:
        """`next_recruits` is the log of those of the first brood that has not yet been seen."""
        crowding, parent = self._bounded(x)[1], ln_spawners[self.parents]
        found = self._productivity.parameters(x, self._broods(x, ln_spawners, ln_recruits, crowding)[0], rng)
        expected = parent + found.pop("next") - self._lost(np.exp(parent) * self._scale * crowding)
        expected += self._data.covariates[self.parents] @ x[self._effects]
        found |= {"beta": crowding / self._data.largest, "next_recruits": expected + rng.normal(0, found["sigma"])}
        return (
            found | {"effects": x[self._effects]} | ({} if self.sigma0 is None else {"sigma0": np.exp(x[self.sigma0])})
        )

    def __call__(
        self, x: Array, ln_spawners: Array, ln_recruits: Array, gradient: Array, valued: bool
    ) -> tuple[Array | float, Array, Array]:
        """With its slopes in ln spawners, for the years that are parents, and in ln recruits."""
        distances, crowding = self._bounded(x)
        broods, crowded = self._broods(x, ln_spawners, ln_recruits, crowding)
        value, pull = self._productivity(x, broods, gradient, valued)
        lost = pull * (crowded if self._ricker else crowded / (1 + crowded))
        by_log = total(lost)
        if guess := self._settings.s_max_guess:
            sd = float(np.sqrt(np.log1p(self._settings.s_max_cv**2)))
            distance = np.log(crowding * (guess / self._data.largest)) / sd
            by_log, value = by_log - distance / sd - 1, value - distance**2 / 2 - np.log(crowding)
        slope, value = (by_log / crowding, value) if self._ricker else (by_log + 1, value + np.log(crowding))
        above, beyond = expit(distances)
        gradient[self._crowding] = slope * (above - beyond) + (1 - above - beyond) / _SOFTNESS
        if self._covariates.size:
            gradient[self._effects] = -(self._covariates.T @ pull) - x[self._effects] / _EFFECT_SD**2
            value -= (x[self._effects] ** 2).sum(axis=0) / (2 * _EFFECT_SD**2)

        early = self._centering.dot(ln_recruits[: self._first])  # their mean is integrated out
        squares = total(early * early) + 2 * VAGUE
        if self.sigma0 is not None:
            precision, power = np.exp(-2 * x[self.sigma0]), self._first - 1 + 2 * VAGUE
            early *= precision
            squares *= precision
            gradient[self.sigma0] = squares - power
            value = value - power * x[self.sigma0] if valued else 0
        if valued:
            value -= squares / 2 + np.logaddexp(0, -distances[0]) + np.logaddexp(0, distances[1])
        return value, lost - pull, np.concatenate([-early, pull])

    def _bounded(self, x: Array) -> tuple[Array, Array]:
        """How far the coordinate is past each bound, and the crowding."""
        distances = (x[self._crowding] - self._bounds) / _SOFTNESS
        past_low, past_high = np.logaddexp(0, distances)
        bounded = self._low + _SOFTNESS * (past_low - past_high)
        return distances, bounded if self._ricker else np.exp(bounded)

    def _broods(self, x: Array, ln_spawners: Array, ln_recruits: Array, crowding: Array) -> tuple[Array, Array]:
        """Each brood's productivity, and β × its parents."""
        parents = ln_spawners[: self.parents]
        crowded = np.exp(parents) * (crowding * self._scale)
        broods = ln_recruits[self._first :] - parents + self._lost(crowded)
        return (broods - self._covariates @ x[self._effects] if self._covariates.size else broods), crowded

    def _lost(self, crowded: Array) -> Array:
        return crowded if self._ricker else np.log1p(crowded)
