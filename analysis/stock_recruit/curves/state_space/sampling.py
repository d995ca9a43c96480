"""Sampling the state-space model until its main parameters have converged."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.linalg import helmert

from analysis.numerics.arrays import Array
from analysis.numerics.convergence import bulk_ess, r_hat
from analysis.numerics.funnel import Straightened
from analysis.numerics.hamiltonian import Sampler, normal_approximation
from analysis.stock_recruit.curves.draws import Curves, corrected
from analysis.stock_recruit.curves.state_space.model import Calendar, Density, NonCentred, State
from analysis.stock_recruit.curves.state_space.river import RunData
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings

CHAINS, MOST_RHAT = 16, 1.01
GATE = ("ln_alpha", "beta", "phi", "sigma", "sigma_w", "s_msy", "q", "sds", "trends")
_BULKY = ("residuals", "walk")
_WELL_SEEN = 1 / 0.3**2
_BATCH, _FIRST_CHECK, _MOST_STATES, _PATIENCE = 10, 80, 250, 300
_QUICK, _THOROUGH = (6, 12, 8), (10, 20, 40, 30)
Report = Callable[[float, str, Callable[[], "Sample"] | None], None]
Key = tuple[str, int]
"""A parameter's name, and its place among those of that name."""


@dataclass(frozen=True)
class Sample:
    density: Density
    settings: StateSpaceSettings
    batches: list[dict[str, Array]]
    """The parameters of every draw."""
    whole: list[Array]
    """Every coordinate, for an evenly spaced part of the draws."""
    divergences: int

    @cached_property
    def draws(self) -> dict[str, Array]:
        """Move after move along the last axis, each with all its chains."""
        draws = {name: np.concatenate([own[name] for own in self.batches], axis=-1) for name in self.batches[0]}
        mean = corrected(draws["ln_alpha"], draws["sigma"], draws.get("phi", np.zeros(1)))
        return draws | {"s_msy": Curves(self.settings.curve, mean, draws["beta"]).s_msy}

    @cached_property
    def state(self) -> State:
        return self.density.state(np.hstack(self.whole))

    @cached_property
    def with_states(self) -> dict[str, Array]:
        """The parameters of the draws whose states were kept."""
        return self.density.parameters(np.hstack(self.whole), np.random.default_rng(0))

    @cached_property
    def passage(self) -> tuple[Array, Array]:
        """The fish left after each fishery, and the catch of each, by year and draw."""
        data = self.density.data
        fish = data.unit * np.exp(self.state.passage.astype(float))
        left, caught = np.split(fish, [len(data.fisheries) + 1])
        return left, caught * np.array([own.open for own in data.fisheries])[..., np.newaxis]

    @property
    def moves(self) -> int:
        return len(self.draws["beta"]) // CHAINS

    @cached_property
    def judged(self) -> dict[Key, Array]:
        """Those that must converge, by draw and chain. An S_MSY that is mostly 0 has no ranks to judge."""
        names = (name for name in GATE if name != "s_msy" or np.mean(self.draws["s_msy"] > 0) > 0.5)
        return {key: own for name in names for key, own in self._by_chain(name).items()}

    @cached_property
    def r_hats(self) -> dict[Key, float]:
        return {key: r_hat(own) for key, own in (self.judged | self._by_chain("d")).items()}

    @cached_property
    def sizes(self) -> dict[Key, float]:
        return {key: bulk_ess(own) for key, own in (self.judged | self._by_chain("d")).items()}

    @property
    def worst_r_hat(self) -> float:
        return max(self.r_hats[key] for key in self.judged)

    @property
    def least_size(self) -> float:
        return min(self.sizes[key] for key in self.judged)

    @cached_property
    def converged(self) -> bool:
        least = self.settings.effective_draws
        judged = map(self.judged.__getitem__, sorted(self.judged, key=lambda key: key[0] != "phi"))  # it is the slowest
        return all(r_hat(own) < MOST_RHAT and bulk_ess(own) >= least for own in judged)

    @cached_property
    def size_of_d(self) -> float:
        return min(map(bulk_ess, self._by_chain("d").values()), default=np.inf)

    def _by_chain(self, name: str) -> dict[Key, Array]:
        rows = self.draws[name].reshape(-1, self.moves, CHAINS) if name in self.draws else ()
        return {(name, at): own for at, own in enumerate(rows)}


def sample(data: RunData, settings: StateSpaceSettings, rng: np.random.Generator, report: Report) -> Sample:
    """A quick try in calendar coordinates suits most rivers. If D mixes slowly they may have cut off its tail, so the
    other coordinates are tried. If something else does, the sampler starts again with a longer warm-up."""
    calendar = Calendar(data, settings, np.float32)
    first = _run(calendar, settings, rng, lambda done, *rest: report(0.5 * done, *rest), quick=True)
    gave_up = not first.converged and first.moves < settings.most_draws
    slow_d = first.size_of_d < min(first.moves * CHAINS / 10, first.least_size / 2)
    if not (gave_up or slow_d):
        return first
    density = NonCentred(data, settings) if slow_d or first.size_of_d < first.moves / 2 else calendar
    second = _run(density, settings, rng, lambda done, *rest: report(0.5 + 0.5 * done, *rest), quick=False)
    return max(first, second, key=lambda each: (each.converged, each.size_of_d))


def _is_stuck(found: Sample) -> bool:
    return found.moves > _PATIENCE and (found.size_of_d < found.moves / 2 or found.least_size < found.moves)


def _run(
    density: Density, settings: StateSpaceSettings, rng: np.random.Generator, report: Report, *, quick: bool
) -> Sample:
    exact = type(density)(density.data, settings)  # differences need double precision
    centre, covariance = normal_approximation(exact, density.guess(), density.held)
    straightened = _straightened(density, exact, centre, covariance)
    sampler = Sampler(straightened or density, centre, covariance, CHAINS, rng, density.dtype)
    sampler.warm_up(_QUICK if quick else _THOROUGH, lambda done: report(0.3 * done, "Warming up", None))
    batches, batch, whole, spacing, check = list[dict[str, Array]](), list[Array](), list[Array](), 1, _FIRST_CHECK
    so_far: Callable[[], Sample] | None = None
    for moves in range(1, settings.most_draws + 1):
        sampler.move()
        batch.append(straightened.original(sampler.x) if straightened else sampler.x)
        if moves % spacing == 0:
            whole.append(batch[-1])
        if len(whole) == _MOST_STATES:
            whole, spacing = whole[1::2], 2 * spacing
        if len(batch) == _BATCH or moves == settings.most_draws:
            drawn, batch = density.parameters(np.hstack(batch), rng), []
            batches.append({name: own for name, own in drawn.items() if name not in _BULKY})
            so_far = partial(Sample, density, settings, batches[:], whole[:], sampler.divergences)
        report(0.3 + 0.7 * moves / (moves + 150), "Sampling", so_far)
        if so_far and not batch and moves >= check:
            found, check = so_far(), int(1.04 * moves)
            if found.converged or (quick and _is_stuck(found)):
                return found
    assert so_far
    return so_far()


def _straightened(density: Density, exact: Density, centre: Array, covariance: Array) -> Straightened | None:
    """For a river whose first years are poorly seen, so that its first broods may all have been alike."""
    if density.sigma0 is None:
        return None
    first, nudge = density.data.first_broods, 1e-5
    points = centre[:, np.newaxis] + nudge * np.eye(len(centre), len(centre) + 1)
    contrasts = helmert(first) @ exact.state(points).ln_recruits[:first]
    slopes = (contrasts[:, :-1] - contrasts[:, -1:]).T / nudge
    found = Straightened(density, centre, covariance, density.sigma0, contrasts[:, -1], slopes, density.dtype)
    return found if np.median(found.precision) < _WELL_SEEN else None
