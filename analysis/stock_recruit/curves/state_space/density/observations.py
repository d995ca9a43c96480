"""The counts and catches, and the priors on the harvest rates.

Both read the passage: the log of the fish left after each fishery, from the whole run to the spawners, and then the log
of each catch. It is shaped (place, year, chain).
"""

import numpy as np
from scipy.special import betaln, digamma, expit

from analysis.stock_recruit.curves.state_space.density.layout import Array, Layout
from analysis.stock_recruit.curves.state_space.river import RunData

ERROR_PRIOR = 0.1
"""Shape and rate of the gamma prior on the precision of an estimated error."""


class Counts:
    """Lognormal. Each index's ln q is flat, and is integrated out."""

    def __init__(self, layout: Layout, data: RunData) -> None:
        years, levels = len(data.years), len(data.fisheries) + 1
        sources = [(own.level, own.fish, own.cv) for own in data.series]
        sources += [(levels + at, own.catch, own.cv) for at, own in enumerate(data.fisheries)]
        places, fish, cvs = map(np.array, zip(*sources, strict=True))
        self.source, self.year = np.nonzero(fish > 0)
        self._at = places[self.source] * years + self.year
        self._logs = layout.fixed(np.log(fish[fish > 0] / data.unit))
        self._variances = layout.fixed(np.log1p(cvs[fish > 0] ** 2))
        self._spread = np.equal.outer(np.arange((2 * levels - 1) * years), self._at).astype(layout.dtype)

        def members(groups: list[list[int]]) -> Array:
            return np.array([np.isin(self.source, own) for own in groups], layout.dtype).reshape(-1, len(self.source))

        self._indices = members([[at] for at, own in enumerate(data.series) if not own.absolute])
        self._groups = members([[at for at, own in enumerate(data.series) if own.group == g] for g in data.groups])
        self._sds = layout.add(np.full(len(data.groups), np.log(0.4)), held=0.2)

    def parameters(self, x: Array, passage: Array, rng: np.random.Generator) -> dict[str, Array]:
        """`residuals` are in standard deviations."""
        misses, weights = self._misses(x, passage)
        totals = self._indices @ weights
        ln_q = rng.normal(self._indices @ (weights * misses) / totals, totals**-0.5)
        residuals = (misses - self._indices.T @ ln_q) * np.sqrt(weights)
        return {"q": np.exp(ln_q), "sds": np.exp(x[self._sds]), "residuals": residuals}

    def __call__(self, x: Array, passage: Array, gradient: Array, valued: bool) -> tuple[Array | float, Array]:
        misses, weights = self._misses(x, passage)
        leverage, value = 0.0, 0.0
        if self._indices.size:
            totals = self._indices.dot(weights)
            misses -= self._indices.T.dot(self._indices.dot(weights * misses) / totals)
        pulls = weights * misses
        if self._groups.size:
            if self._indices.size:
                leverage = weights * self._indices.T.dot(1 / totals)
                value = -np.log(totals).sum(axis=0) / 2 if valued else 0
            variances = np.exp(2 * x[self._sds])
            by_variance = self._groups.dot(pulls * pulls + weights * (leverage - 1))
            gradient[self._sds] = by_variance * variances + 2 * ERROR_PRIOR * (1 / variances - 1)
            if valued:
                value += np.log(weights).sum(axis=0) / 2 - ERROR_PRIOR * (2 * x[self._sds] + 1 / variances).sum(axis=0)
        if valued:
            value -= (pulls * misses).sum(axis=0, dtype=float) / 2
        return value, self._spread.dot(pulls).reshape(passage.shape)

    def _misses(self, x: Array, passage: Array) -> tuple[Array, Array]:
        extra = self._groups.T.dot(np.exp(2 * x[self._sds])) if self._groups.size else 0
        return self._logs - passage.reshape(-1, x.shape[1]).take(self._at, 0), 1 / (self._variances + extra)


class Rates:
    """Beta(a, b) for each year in which a fishery was open, as a density of the rate's logit. Where the years are
    pooled, the mean a / (a + b) is uniform, and so is 1 / √(a + b)."""

    def __init__(self, layout: Layout, data: RunData, rates: Array) -> None:
        self._levels = len(data.fisheries) + 1
        a, b = (layout.fixed([np.nan_to_num(own.prior[end]) * own.open for own in data.fisheries]) for end in (0, 1))
        self._given: Array = np.zeros((2 * self._levels - 1, len(data.years), 1), layout.dtype)
        self._given[: self._levels - 1] -= a + b
        self._given[1 : self._levels] += b
        self._given[self._levels :] = a
        self._pools = [
            (self._sums(at, own.pooled), layout.add_one(np.log(mean / (1 - mean))), layout.add_one(2.5, held=0.3))
            for at, own in enumerate(data.fisheries)
            if own.pooled.any() and (mean := rates[at, own.pooled].mean())
        ]

    def _sums(self, fishery: int, pooled: Array) -> tuple[Array, float]:
        """The matrix that takes the passage to the sums of ln U and ln(1 − U), and the years that it sums."""
        signs = np.zeros((2, *self._given.shape[:2]), self._given.dtype)
        signs[0, self._levels + fishery] = signs[1, fishery + 1] = pooled
        signs[:, fishery] -= pooled
        return signs.reshape(2, -1), float(pooled.sum())

    def parameters(self, x: Array) -> dict[str, Array]:
        return {"rates": expit(x[[mean for _, mean, _ in self._pools]])}

    def __call__(self, x: Array, passage: Array, slopes: Array, gradient: Array, valued: bool) -> Array | float:
        """It adds to the slopes in the passage."""
        slopes += self._given
        value = (self._given * passage).sum(axis=(0, 1), dtype=float) if valued else 0
        for (signs, years), of_mean, of_size in self._pools:
            mean, excess = expit(x[of_mean]), np.exp(x[of_size])
            size = 1 + excess
            shapes = np.array([mean * size, size - mean * size])
            logs = signs.dot(passage.reshape(-1, x.shape[1]))
            slopes += signs.T.dot(shapes).reshape(slopes.shape)
            by_a, by_b = logs - years * (digamma(shapes) - digamma(size))
            gradient[of_mean] = (by_a - by_b) * shapes[0] * (1 - mean) + 1 - 2 * mean
            gradient[of_size] = (by_b + (by_a - by_b) * mean - 1.5 / size) * excess + 1
            if valued:
                value += (shapes * logs).sum(axis=0, dtype=float) - years * betaln(*shapes.astype(float))
                value += np.log(mean * (1 - mean)) + x[of_size] - 1.5 * np.log(size)
        return value
