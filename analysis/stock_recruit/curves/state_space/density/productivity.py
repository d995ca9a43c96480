"""How broods depart from the curve: as an AR(1) series, or about a productivity that follows a random walk.

Each takes the broods' productivities, which are ln α plus the residuals, and gives the log density with its slope in
each of them.
"""

import numpy as np
from scipy.special import expit

from analysis.stock_recruit.curves.bayesian.priors import VAGUE
from analysis.stock_recruit.curves.state_space.density.layout import Array, Layout, total
from analysis.stock_recruit.curves.state_space.density.level import Level
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings

MOST_SD = 2
"""The random walk's two SDs are uniform up to this."""


class Autocorrelated:
    def __init__(self, layout: Layout, settings: StateSpaceSettings, broods: int, lag: int) -> None:
        """`lag` is the number of broods between neighbors, which are a generation apart where lines never mix."""
        self._settings, self._lag, self._level = settings, lag, Level(settings)
        self._phi, self._sigma = layout.add_one(0.2), layout.add_one(np.log(0.5), held=0.15)
        self._neighbors: Array = (np.eye(broods, k=lag) + np.eye(broods, k=-lag)).astype(layout.dtype)
        self._inner: Array = self._neighbors.sum(axis=0) - 1  # 1 for a brood with neighbors on both sides
        self._inner_only = np.diag(self._inner)

    def parameters(self, x: Array, broods: Array, rng: np.random.Generator) -> dict[str, Array]:
        """`next` is the productivity that is expected of the brood after the last."""
        phi, sigma = self._settings.phi_max * np.tanh(x[self._phi]), self._settings.sigma_min + np.exp(x[self._sigma])
        weight, weighted = self._evidence(broods, phi)
        ln_alpha = self._level.draw(weight / sigma**2, weighted / sigma**2, rng)
        return {
            "ln_alpha": ln_alpha,
            "phi": phi,
            "sigma": sigma,
            "next": ln_alpha + phi * (broods[-self._lag] - ln_alpha),
        }

    def __call__(self, x: Array, broods: Array, gradient: Array, valued: bool) -> tuple[Array | float, Array]:
        lag, most, power = self._lag, self._settings.phi_max, len(broods) + 1 + 2 * VAGUE
        tanh, excess = np.tanh(x[self._phi]), np.exp(x[self._sigma])
        phi, sigma = most * tanh, self._settings.sigma_min + excess
        precision, stationary = 1 / (sigma * sigma), 1 - phi * phi
        weight, weighted = self._evidence(broods, phi)
        level = self._level.moments(weight * precision, weighted * precision, valued)
        residual = broods - level.mean
        # The pull is the residuals times their precision matrix, which has three diagonals.
        carried = phi * self._inner_only.dot(residual)
        beside = self._neighbors.dot(residual) - carried
        pull = residual - phi * beside
        squares, by_phi = total(pull * residual) + 2 * VAGUE, total((beside - carried) * residual) / 2
        by_phi += level.variance * (len(broods) - lag - (len(broods) - 2 * lag) * phi)
        gradient[self._phi] = (precision * by_phi - lag * phi / stationary) * (most - phi * tanh) - 2 * tanh
        gradient[self._sigma] = ((squares + weight * level.variance) * precision - power) * excess / sigma + 1
        pull *= -precision
        if not valued:
            return 0, pull
        value = np.log((1 - tanh**2) * stationary ** (lag / 2)) + x[self._sigma] + level.value
        return value - power * np.log(sigma) - squares * precision / 2, pull

    def _evidence(self, broods: Array, phi: Array) -> tuple[Array, Array]:
        """The precision of ln α and its weighted mean, both for σ = 1. Broods at the ends count for more."""
        lag, rest = self._lag, 1 - phi
        weight = rest * (len(broods) - (len(broods) - 2 * lag) * phi)
        return weight, rest * (total(broods) - phi * self._inner.dot(broods))


class RandomWalk:
    """The walk is integrated out, or its steps would have to shrink and swell with their SD. ln α is the first
    brood's. Along the eigenvectors of the walk's covariance, the residuals are independent."""

    def __init__(self, layout: Layout, settings: StateSpaceSettings, broods: int) -> None:
        self._sds, self._level = layout.add([-1.2, -2.2], held=0.4), Level(settings)
        self._least = layout.fixed([settings.sigma_min, 0])
        variances, vectors = np.linalg.eigh(np.minimum.outer(np.arange(broods), np.arange(broods)))
        self._variances, self._vectors = layout.fixed(np.maximum(variances, 0)), layout.fixed(vectors)[..., 0]
        self._ones = layout.fixed(vectors.sum(axis=0))

    def parameters(self, x: Array, broods: Array, rng: np.random.Generator) -> dict[str, Array]:
        """`ln_alpha` is the mean over the broods, and `next` the productivity of the one after the last."""
        sigma, sigma_w = self._least + (MOST_SD - self._least) * expit(x[self._sds])
        turned, precision = self._vectors.T @ broods, 1 / (sigma**2 + self._variances * sigma_w**2)
        first = self._level.draw(*self._evidence(turned, precision), rng)
        share = np.maximum(1 - sigma**2 * precision, 0)
        noise = rng.standard_normal(broods.shape) * sigma * np.sqrt(share)
        walk = first + self._vectors @ (share * (turned - self._ones * first) + noise)
        found = {"ln_alpha": walk.mean(axis=0), "sigma": sigma, "sigma_w": sigma_w, "walk": walk}
        return found | {"next": walk[-1] + rng.normal(0, sigma_w)}

    def __call__(self, x: Array, broods: Array, gradient: Array, valued: bool) -> tuple[Array | float, Array]:
        share, span = expit(x[self._sds]), MOST_SD - self._least
        sds, turned = self._least + span * share, self._vectors.T @ broods
        precision = 1 / (sds[0] ** 2 + self._variances * sds[1] ** 2)
        level = self._level.moments(*self._evidence(turned, precision), valued)
        turned -= self._ones * level.mean
        weighted = turned * precision
        excess = weighted * weighted + level.variance * (self._ones * precision) ** 2 - precision
        by_sd = np.array([excess.sum(axis=0), (excess * self._variances).sum(axis=0)]) * sds
        gradient[self._sds] = by_sd * span * share * (1 - share) + 1 - 2 * share
        pull = -(self._vectors @ weighted)
        if not valued:
            return 0, pull
        value = np.log(share * (1 - share)).sum(axis=0) + level.value
        return value + (np.log(precision) - weighted * turned).sum(axis=0) / 2, pull

    def _evidence(self, turned: Array, precision: Array) -> tuple[Array, Array]:
        weights = self._ones * precision
        return (weights * self._ones).sum(axis=0), (weights * turned).sum(axis=0)
