"""Each brood's ages at maturity, which are Dirichlet(D π), and the samples of each run's ages."""

import numpy as np
from scipy.special import digamma, gammaln

from analysis.stock_recruit.curves.state_space.density.layout import Array, Layout, log_shares, total
from analysis.stock_recruit.curves.state_space.river import RunData


class Maturity:
    """The density is of each brood's log-ratios to its youngest age. 1 / √D is uniform, and so is π."""

    def __init__(self, layout: Layout, data: RunData, trend: bool) -> None:
        self._ages, self._broods = len(data.ages), len(data.years) + len(data.ages) - 1
        self.d = layout.add_one(np.log(20), held=0.25)
        self._ratios = layout.add(np.log(data.mean_ages[1:] / data.mean_ages[0]))
        self._trends = layout.add(np.zeros(self._ages - 1)) if trend else None
        self._over_broods = layout.fixed(np.ones(self._broods)).T
        self._decades = layout.fixed((np.arange(self._broods) - (self._broods - 1) / 2) / 10)

    def parameters(self, x: Array) -> dict[str, Array]:
        found = {"d": 1 + np.exp(x[self.d]), "maturity": np.exp(log_shares(self._middle(x)))}
        found["last_maturity"] = np.exp(log_shares(self.logits(x)[:, -1]))
        return found | ({"trends": x[self._trends]} if self._trends else {})

    def logits(self, x: Array) -> Array:
        """Of π, by age and brood. Without a trend, one brood stands for all."""
        logits = self._middle(x)[:, np.newaxis]
        if self._trends:
            logits = np.repeat(logits, self._broods, axis=1)
            logits[:-1] += x[self._trends, np.newaxis] * self._decades
        return logits

    def add_slopes(self, by_logit: Array, gradient: Array) -> None:
        gradient[self._ratios] += by_logit[1:].sum(axis=1)
        if self._trends:
            gradient[self._trends] += (by_logit[:-1] * self._decades).sum(axis=1)

    def __call__(self, x: Array, ln_maturity: Array, gradient: Array, valued: bool) -> tuple[Array | float, Array]:
        """With D π, which is also its slope in each ln maturity."""
        odds, excess = np.exp(self.logits(x)), np.exp(x[self.d])
        pi, d = odds / total(odds), 1 + excess
        logs, alike = (ln_maturity, 1) if self._trends else (self._over_broods @ ln_maturity, self._broods)
        concentration = d * pi
        by_concentration = concentration * (logs - alike * digamma(concentration))
        by_d = total(by_concentration)
        middle = np.exp(log_shares(self._middle(x))) if self._trends else pi[:, 0]
        gradient[self.d] = ((total(by_d) - 1.5) / d + self._broods * digamma(d)) * excess + 1
        gradient[self._ratios] = 1 - self._ages * middle[1:]
        if self._trends:
            gradient[self._trends] = -x[self._trends]
        self.add_slopes(by_concentration - pi * by_d, gradient)
        if not valued:
            return 0, concentration
        exact = concentration.astype(float)  # large terms nearly cancel
        value = (exact * logs - alike * gammaln(exact)).sum(axis=(0, 1)) + alike * gammaln(exact.sum(axis=0)).sum(
            axis=0
        )
        value += x[self.d] - 1.5 * np.log(d) + np.log(middle).sum(axis=0)
        return value - ((x[self._trends] ** 2).sum(axis=0) / 2 if self._trends else 0), concentration

    def _middle(self, x: Array) -> Array:
        logits = x[self.d : self._ratios.stop].copy()
        logits[0] = 0
        return logits


class AgeSamples:
    """Multinomial. Each source but the first sees the ages with its own log odds against the oldest, N(0, 1)."""

    def __init__(self, layout: Layout, data: RunData) -> None:
        self._first, *self._others = (layout.fixed(aged) for aged in data.aged.values())
        self._offsets = [layout.add(np.zeros(len(data.ages) - 1)) for _ in self._others]

    def parameters(self, x: Array) -> dict[str, Array]:
        return {"offsets": np.concatenate([x[:0], *(x[own] for own in self._offsets)])}

    def __call__(self, x: Array, ln_shares: Array, gradient: Array, valued: bool) -> tuple[Array | float, Array]:
        """With its slope in each ln share of each run."""
        value = (self._first * ln_shares).sum(axis=(0, 1), dtype=float) if valued else 0
        slopes = self._first
        for aged, at in zip(self._others, self._offsets, strict=True):
            logits = ln_shares.copy()
            logits[:-1] += x[at, np.newaxis]
            seen = log_shares(logits)
            misses = aged - aged.sum(axis=0) * np.exp(seen)
            slopes, gradient[at] = slopes + misses, misses[:-1].sum(axis=1) - x[at]
            value += (aged * seen).sum(axis=(0, 1), dtype=float) - (x[at] ** 2).sum(axis=0) / 2 if valued else 0
        return value, slopes
