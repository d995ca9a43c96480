"""The residual bootstrap of S_MSY (Clark 2001, step 11).

Spawners stay fixed. Resampled log residuals, not rescaled, are added to the fitted values, and the line, its
variance and S_MSY are all estimated again.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from analysis.core.result import Quantity
from analysis.core.units import Unit
from analysis.numerics.arrays import Array
from analysis.numerics.regression import LineFit, fit_lines
from analysis.numerics.resampling import percentile_limits

_SLICE = 250


@dataclass(frozen=True)
class Bootstrap:
    draws: Array
    """A draw with β ≤ 0 has no upper bound and is held as infinity; one with α ≤ 1 is held as zero.

    They stay in the ranking because dropping them would make the interval look narrower than it is.
    """
    level: float

    @property
    def valid(self) -> Array:
        return self.draws[np.isfinite(self.draws) & (self.draws > 0)]

    @property
    def failed(self) -> int:
        return len(self.draws) - len(self.valid)

    @property
    def limits(self) -> tuple[float | None, float | None]:
        lower, upper = percentile_limits(self.draws, self.level)
        return (lower if np.isfinite(lower) else None), (upper if np.isfinite(upper) else None)

    def quantities(self, estimate: float) -> list[Quantity]:
        mean, sd = (self.valid.mean(), self.valid.std(ddof=1)) if len(self.valid) > 1 else (np.nan, np.nan)
        lower, upper = self.limits
        return [
            Quantity("draws", "Draws", len(self.draws), Unit.WHOLE),
            Quantity("failed_draws", "Draws with no S_MSY", self.failed, Unit.WHOLE),
            Quantity("s_msy_mean", "Mean", mean),
            Quantity("s_msy_sd", "Standard deviation", sd),
            Quantity("s_msy_cv", "CV", sd / mean, Unit.PERCENT),
            Quantity("s_msy_lower", f"Lower {self.level:.0%} limit", lower),
            Quantity("s_msy_upper", f"Upper {self.level:.0%} limit", upper),
            Quantity("s_msy_bias", "Bias (fish)", mean - estimate),
            Quantity("s_msy_relative_bias", "Relative bias", mean / estimate - 1, Unit.PERCENT),
        ]


def resample(
    line: LineFit, s_msy: Callable[[Array, Array], Array], corrected: bool, draws: int, rng: np.random.Generator
) -> Iterator[Array]:
    """The draws so far, after each short slice of work."""
    fitted, residuals, found = line.predict(line.x), line.residuals, np.empty(draws)
    for start in range(0, draws, _SLICE):
        size = min(_SLICE, draws - start)
        ln_alpha, slope, variance = fit_lines(line.x, fitted + rng.choice(residuals, (size, len(fitted))))
        if corrected:
            ln_alpha = ln_alpha + variance / 2
        found[start : start + size] = np.where(slope >= 0, np.inf, np.nan_to_num(s_msy(ln_alpha, -slope)))
        yield found[: start + size]
