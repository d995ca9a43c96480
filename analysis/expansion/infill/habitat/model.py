"""Escapement to unmonitored streams from watershed area (Schaberg et al. 2012, step 5).

    S_MSY = exp(ln a + b ln(area) + σ²/2)          (Parken et al. 2006)
    N_U   = N_M (area_U / area_M)^b

for an unmonitored stream U and its monitored surrogate M.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

Causes = dict[str | None, float]
"""The SD in fish that each independent cause gives to a total. A stream goes by its name, and the slope by None."""


class Stream(NamedTuple):
    """One stream in one year."""

    name: str
    source: str
    """The stream whose count it rests on: itself or its surrogate."""
    fish: float
    se: float
    """From that count alone."""
    log_ratio: float | None = None
    """ln(area_U / area_M), if it was scaled."""


@dataclass(frozen=True)
class HabitatLine:
    intercept: float
    slope: float
    slope_variance: float
    residual_variance: float

    def s_msy(self, area: float) -> float:
        """In fish, for an area in km²."""
        return math.exp(self.intercept + self.slope * math.log(area) + self.residual_variance / 2)

    def ratio(self, area: float, surrogate_area: float) -> float:
        return (area / surrogate_area) ** self.slope

    def scale(self, name: str, area: float, surrogate: Stream, surrogate_area: float) -> Stream:
        ratio = self.ratio(area, surrogate_area)
        return Stream(
            name, surrogate.name, surrogate.fish * ratio, surrogate.se * ratio, math.log(area / surrogate_area)
        )

    def error_causes(self, streams: Sequence[Stream]) -> dict[str, Causes]:
        """By each rule for the variance, apart from the errors of the counts."""
        scaled = [stream for stream in streams if stream.log_ratio is not None]
        scatter = math.sqrt(self.residual_variance)
        gradients = {stream.name: stream.fish * stream.log_ratio for stream in streams if stream.log_ratio is not None}
        slope: Causes = {None: sum(gradients.values()) * math.sqrt(self.slope_variance)} if scaled else {}
        # Each stream has its own departure from the line, and a surrogate passes its own to all that it stands for.
        departures: Causes = {stream.name: stream.fish * scatter for stream in scaled}
        for stream in scaled:
            departures[stream.source] = departures.get(stream.source, 0) - stream.fish * scatter
        printed: Causes = {name: gradient * scatter for name, gradient in gradients.items()}
        return {
            "with-stream-scatter": slope | departures,
            "slope-only": slope,
            "as-printed": printed,
            "as-computed": {name: sd * self.slope for name, sd in printed.items()},
        }

    def standard_errors(self, streams: Sequence[Stream]) -> dict[str, float]:
        """Of the total, by each rule."""
        # Streams that rest on one count are wrong together, so their SEs add.
        by_source: dict[str, float] = {}
        for stream in streams:
            by_source[stream.source] = by_source.get(stream.source, 0) + stream.se
        rules = self.error_causes(streams)
        return {rule: math.hypot(*causes.values(), *by_source.values()) for rule, causes in rules.items()}


def total(streams: Sequence[Stream]) -> float:
    return sum(stream.fish for stream in streams)


def unmonitored_share(streams: Sequence[Stream]) -> float | None:
    whole = total(streams)
    return total([stream for stream in streams if stream.log_ratio is not None]) / whole if whole else None
