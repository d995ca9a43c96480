"""One stock's part of a shared fit, beside what it would be alone and without its capacity."""

from functools import cached_property

import numpy as np

from analysis.numerics.arrays import Array
from analysis.stock_recruit.curves.benchmarks import viable, zone_chances
from analysis.stock_recruit.curves.draws import Curves, corrected
from analysis.stock_recruit.curves.hierarchical.model import PRODUCTIVITIES, Draws, Region, Stock, prior_alone
from analysis.stock_recruit.curves.hierarchical.reading import Member
from analysis.stock_recruit.curves.hierarchical.settings import SharedSettings

_LEAST_VIABLE, _PRESSED = 0.5, 0.05


def likelihood_of(member: Member, priors: str) -> Stock:
    return Stock(member.spawners, member.recruits, member.capacity(priors))


class Benchmarks:
    """Of one set of draws. With most of them not viable, there are none."""

    def __init__(self, stock: Stock, draws: Draws, settings: SharedSettings) -> None:
        self._stock, self.draws, self._settings = stock, draws, settings
        ln_alpha = corrected(draws.ln_alpha, self.sigma, np.zeros(1)) if settings.bias_correction else draws.ln_alpha
        self.curves = Curves("ricker", ln_alpha, draws.beta)
        self.viable = viable(self.curves)
        self.not_viable = 1 - len(self.viable.beta) / len(draws.beta)
        self._limits: dict[str, list[float | None]] = {}
        self.exist = self.not_viable < 1 - _LEAST_VIABLE

    @cached_property
    def sigma(self) -> Array:
        return self._stock.sigma(self.draws)

    def limits(self, name: str) -> list[float | None]:
        """The lower limit, median and upper limit of a parameter or a reference point."""
        if name not in self._limits:
            self._limits[name] = self._quantiles(name)
        return self._limits[name]

    def _quantiles(self, name: str) -> list[float | None]:
        if name in ("ln_alpha", "sigma", "s_max"):
            draws = self.sigma if name == "sigma" else 1 / self.draws.beta if name == "s_max" else self.draws.ln_alpha
        elif self.exist:
            draws = getattr(self.viable, name)
        else:
            return [None] * 3
        return np.interp(
            np.multiply(self._settings.shares, len(draws) - 1), np.arange(len(draws)), np.sort(draws)
        ).tolist()

    def median(self, name: str) -> float | None:
        return self.limits(name)[1]

    def chances(self, spawners: float | None) -> dict[str, float]:
        known = self.exist and spawners is not None
        return zone_chances(self.viable, spawners or 0, self._settings.upper_share) if known else {}


class MemberFit:
    def __init__(self, member: Member, stock: Stock, region: Region, settings: SharedSettings) -> None:
        self.member, self.capacity = member, member.capacity(settings.priors)
        self.prior = region.prior_for(stock)
        self.shared, self.alone = (Benchmarks(stock, own, settings) for own in stock.draws(self.prior, prior_alone()))
        self.vague: Benchmarks | None = None
        if member.has_capacity:
            free = Stock(member.spawners, member.recruits, member.vague_capacity("default"))
            self.vague = Benchmarks(free, free.draws(self.prior)[0], settings)

    @property
    def at_edge(self) -> bool:
        """Whether its productivity presses against an end of the grid."""
        ln_alpha = self.shared.draws.ln_alpha
        return bool(np.mean((ln_alpha < PRODUCTIVITIES[0] + 1) | (ln_alpha > PRODUCTIVITIES[-1] - 1)) > _PRESSED)

    @cached_property
    def zones(self) -> tuple[str, str]:
        """The likeliest zone of its current spawners, with its capacity prior and without. Unknown is empty."""
        with_it, without = (own.chances(self.member.current) if own else {} for own in (self.shared, self.vague))
        return max(with_it, key=with_it.__getitem__, default=""), max(without, key=without.__getitem__, default="")

    @cached_property
    def pull(self) -> float:
        """S_MSY as a multiple of what it would be without the capacity prior."""
        with_it, without = self.shared.median("s_msy"), self.vague and self.vague.median("s_msy")
        return with_it / without if with_it and without else 1.0
