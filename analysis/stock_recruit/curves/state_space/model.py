"""The state-space model's whole log density, in two systems of coordinates.

A cell is the fish of one brood at one age: brood b at the a-th of A ages is in the run of year b + a − (A − 1). The
density is written for ln recruits, each brood's maturity log-ratios and each logit harvest rate. A closed fishery
keeps a coordinate, which is standard normal and touches nothing.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from analysis.stock_recruit.curves.state_space.density.layout import Array, Layout, log_shares, total
from analysis.stock_recruit.curves.state_space.density.maturity import AgeSamples, Maturity
from analysis.stock_recruit.curves.state_space.density.observations import Counts, Rates
from analysis.stock_recruit.curves.state_space.density.recruitment import Recruitment
from analysis.stock_recruit.curves.state_space.river import RunData
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings


class State(NamedTuple):
    passage: Array
    """The log of the fish left after each fishery, from the run to the spawners, and then of each catch."""
    ln_age_shares: Array
    ln_recruits: Array
    ln_maturity: Array


class Slopes(NamedTuple):
    passage: Array
    ln_age_shares: Array
    ln_recruits: Array
    ln_maturity: Array


class Density(ABC):
    def __init__(self, data: RunData, settings: StateSpaceSettings, dtype: type = np.float64) -> None:
        self.data, self.dtype, layout = data, dtype, Layout(dtype)
        self._a, self._y, self.last = len(data.ages), len(data.years), len(data.fisheries)
        self._b = self._y + self._a - 1
        self._inside = np.concatenate([a * self._b + self._a - 1 - a + np.arange(self._y) for a in range(self._a)])
        self._open = layout.fixed([own.open for own in data.fisheries])
        self._closed = None if self._open.all() else 1 - self._open
        spawners, catches = data.rough
        left = spawners + np.cumsum(catches[::-1], axis=0)[::-1]
        self._recruitment = Recruitment(layout, data, settings)
        self.sigma0 = self._recruitment.sigma0
        self._maturity = Maturity(layout, data, settings.maturity_trend) if self._a > 1 else None
        self._samples = AgeSamples(layout, data)
        self.counts, self._rates = Counts(layout, data), Rates(layout, data, catches / left)
        self._guesses, self.held, self._at = layout.guesses, layout.held, len(layout.guesses)

    @abstractmethod
    def __call__(self, x: Array, valued: bool) -> tuple[Array, Array]: ...

    @abstractmethod
    def state(self, x: Array) -> State: ...

    @abstractmethod
    def guess(self) -> Array: ...

    def parameters(self, x: Array, rng: np.random.Generator) -> dict[str, Array]:
        """With fresh draws of those that were integrated out."""
        state, x = self.state(x), x[: self._at].astype(float)
        return {
            **self._recruitment.parameters(x, state.passage[self.last], state.ln_recruits, rng),
            **(self._maturity.parameters(x) if self._maturity else {}),
            **self._samples.parameters(x),
            **self.counts.parameters(x, state.passage, rng),
            **self._rates.parameters(x),
        }

    def _rough(self) -> tuple[Array, Array, Array]:
        """ln spawners, each ln catch, and every cell's log."""
        data, (spawners, catches) = self.data, self.data.rough
        aged, mean = sum(data.aged.values()), data.mean_ages
        run = np.log((spawners + catches.sum(axis=0)) / data.unit)
        cells = np.repeat(np.log(mean) + run.mean(), self._b)
        cells[self._inside] = (run + np.log((aged + 10 * mean[:, np.newaxis]) / (np.sum(aged, axis=0) + 10))).ravel()
        ln_catches = np.log(np.where(catches > 0, catches / data.unit, 1))
        return np.log(spawners / data.unit), ln_catches, cells.reshape(self._a, self._b)

    def _terms(self, x: Array, state: State, gradient: Array, valued: bool) -> tuple[Array, Slopes]:
        passage = state.passage
        counted, slopes = self.counts(x, passage, gradient, valued)
        rates = self._rates(x, passage, slopes, gradient, valued)
        bred, by_spawners, by_recruits = self._recruitment(x, passage[self.last], state.ln_recruits, gradient, valued)
        slopes[self.last, : len(by_spawners)] += by_spawners
        aged, by_share = self._samples(x, state.ln_age_shares, gradient, valued)
        matured, by_maturity = (
            self._maturity(x, state.ln_maturity, gradient, valued) if self._maturity else (0, 0 * by_share)
        )
        value = np.asarray(counted + rates + bred + aged + matured if valued else 0)
        return value, Slopes(slopes, by_share, by_recruits, by_maturity)

    def _idle(self, own: Array, slopes: Array, value: Array) -> Array:
        """The value, with the coordinates of closed fisheries, whose slopes are set here."""
        if self._closed is None:
            return value
        idle = own * self._closed
        slopes -= idle
        return value - (idle * idle).sum(axis=(0, 1)) / 2 if value.ndim else value


class Calendar(Density):
    """Coordinates that follow the data: each year's ln spawners, ln catches and age log-ratios, and the cells outside
    the years observed. The map to the density's own has a Jacobian of 1."""

    def __init__(self, data: RunData, settings: StateSpaceSettings, dtype: type = np.float64) -> None:
        super().__init__(data, settings, dtype)
        self._outside = np.setdiff1d(np.arange(self._a * self._b), self._inside)
        self._ratios = self._at + (self.last + 1) * self._y
        self._end = self._ratios + (self._a - 1) * self._y
        self._order = np.argsort(np.append(self._inside, self._outside))
        # Which of the spawners and the catches are among the fish that are left after each fishery.
        self._among: Array = np.roll(np.triu(np.ones((self.last + 1,) * 2, dtype)), 1, axis=1)

    def guess(self) -> Array:
        spawners, catches, cells = self._rough()
        inside = cells.ravel()[self._inside].reshape(self._a, self._y)
        ratios, outside = (inside[1:] - inside[0]).ravel(), cells.ravel()[self._outside]
        return np.concatenate([self._guesses, spawners, catches.ravel(), ratios, outside])

    def state(self, x: Array) -> State:
        return self._state(x)[0]

    def _state(self, x: Array) -> tuple[State, Array, Array, Array, Array]:
        """With the spawners and catches, the fish left after each fishery, each run's ages and each brood's."""
        a, y, chains = self._a, self._y, x.shape[1]
        logs = x[self._at : self._ratios].reshape(-1, y, chains)
        fates = np.exp(logs)
        if self._closed is not None:
            fates[1:] *= self._open
        left = self._among.dot(fates.reshape(len(fates), -1)).reshape(fates.shape)
        passage = np.concatenate([np.log(left), logs[1:]])
        logits = np.zeros((a, y, chains), x.dtype)
        logits[1:] = x[self._ratios : self._end].reshape(a - 1, y, chains)
        shares = np.exp(logits)
        odds = total(shares)
        shares /= odds
        logits -= np.log(odds)
        cells = np.concatenate([(logits + passage[0]).reshape(-1, chains), x[self._end :]])
        cells = cells.take(self._order, 0).reshape(a, -1, chains)
        maturity = np.exp(cells)
        recruits = total(maturity)
        maturity /= recruits
        ln_recruits = np.log(recruits)
        return State(passage, logits, ln_recruits, cells - ln_recruits), fates, left, shares, maturity

    def __call__(self, x: Array, valued: bool) -> tuple[Array, Array]:
        state, fates, left, shares, maturity = self._state(x)
        chains, gradient, levels = x.shape[1], np.empty_like(x), self.last + 1
        value, slopes = self._terms(x, state, gradient, valued)
        cells = slopes.ln_maturity + maturity * (slopes.ln_recruits - total(slopes.ln_maturity))
        cells = cells.reshape(-1, chains)
        inside = cells.take(self._inside, 0).reshape(shares.shape)
        slopes.passage[0] += total(inside)
        inside += slopes.ln_age_shares
        gradient[self._ratios : self._end] = (inside[1:] - shares[1:] * total(inside)).reshape(-1, chains)
        gradient[self._end :] = cells.take(self._outside, 0)
        fates *= self._among.T.dot((slopes.passage[:levels] / left).reshape(levels, -1)).reshape(fates.shape)
        fates[1:] += slopes.passage[levels:]
        value = self._idle(state.passage[levels:], fates[1:], value)
        gradient[self._at : self._ratios] = fates.reshape(-1, chains)
        return value, gradient


class NonCentred(Density):
    """ln recruits, logit harvest rates, and each brood's departure from π times √D. It suits thin age samples, which
    leave D so free that maturity must shrink and swell with it."""

    def __init__(self, data: RunData, settings: StateSpaceSettings, dtype: type = np.float64) -> None:
        super().__init__(data, settings, dtype)
        assert self._maturity
        self._schedule, self._logits = self._maturity, self._at + self._b
        self._departures = self._logits + self.last * self._y

    def guess(self) -> Array:
        (spawners, catches), cells = self.data.rough, self._rough()[2]
        after = spawners + np.cumsum(catches[::-1], axis=0)[::-1] - catches
        start = np.array(self._guesses)[:, np.newaxis]
        departures = cells - self._schedule.logits(start)[..., 0]
        departures = (departures[1:] - departures[0]) * np.sqrt(1 + np.exp(start[self._schedule.d])) / 2
        logits = np.log(np.where(catches > 0, catches / after, 1))
        return np.concatenate([self._guesses, np.log(np.exp(cells).sum(axis=0)), logits.ravel(), departures.ravel()])

    def state(self, x: Array) -> State:
        return self._state(x)[0]

    def _state(self, x: Array) -> tuple[State, Array, Array, Array]:
        """With the logit harvest rates, the departures, and their scale."""
        chains, spread = x.shape[1], (1 + np.exp(x[self._schedule.d])) ** -0.5
        ln_recruits, logits = (
            x[self._at : self._logits],
            x[self._logits : self._departures].reshape(-1, self._y, chains),
        )
        departures = np.zeros((self._a, self._b, chains), x.dtype)
        departures[1:] = x[self._departures :].reshape(self._a - 1, self._b, chains) * spread
        ln_maturity = log_shares(departures + self._schedule.logits(x))
        inside = (ln_maturity + ln_recruits).reshape(-1, chains)[self._inside].reshape(self._a, self._y, chains)
        ln_run = np.log(np.exp(inside).sum(axis=0, keepdims=True))
        left = ln_run - np.cumsum(np.log1p(np.exp(logits)) * self._open, axis=0)
        passage = np.concatenate([ln_run, left, left + logits])
        return State(passage, inside - ln_run, ln_recruits, ln_maturity), logits, departures, spread

    def __call__(self, x: Array, valued: bool) -> tuple[Array, Array]:
        state, logits, departures, spread = self._state(x)
        chains, gradient, levels = x.shape[1], np.empty_like(x), self.last + 1
        value, slopes = self._terms(x, state, gradient, valued)
        by_catch = slopes.passage[levels:]
        beyond = np.cumsum((slopes.passage[1:levels] + by_catch)[::-1], axis=0)[::-1]
        by_logit = by_catch - beyond * self._open / (1 + np.exp(-logits))
        value = self._idle(logits, by_logit, value)
        by_run = slopes.passage[0] + beyond[0] - slopes.ln_age_shares.sum(axis=0)
        cells: Array = np.zeros((self._a * self._b, chains), x.dtype)
        cells[self._inside] = (slopes.ln_age_shares + np.exp(state.ln_age_shares) * by_run).reshape(-1, chains)
        cells = cells.reshape(departures.shape)
        gradient[self._at : self._logits] = slopes.ln_recruits + cells.sum(axis=0)
        cells += slopes.ln_maturity
        cells -= np.exp(state.ln_maturity) * cells.sum(axis=0)
        size = self._b * (self._a - 1)
        self._schedule.add_slopes(cells, gradient)
        gradient[self._schedule.d] -= ((cells * departures).sum(axis=(0, 1)) + size) * (1 - spread**2) / 2
        gradient[self._logits : self._departures] = by_logit.reshape(-1, chains)
        gradient[self._departures :] = cells[1:].reshape(-1, chains) * spread
        return (value + size * np.log(spread) if valued else value), gradient
