"""An aggregate goal shared among rivers, in the units of their indices (Eggers and Clark 2006, steps 11 and 12).

river's goal = aggregate goal × area's share of spawners / area's expansion factor × river's share of the area's index
"""

import statistics
from collections.abc import Iterable, Mapping

_MOST_OF_AN_AREA = 0.85


def index_per_spawner(area_share: float, expansion_factor: float, river_share: float = 1) -> float:
    """The fish in a river's index for each spawner of the aggregate."""
    return area_share / expansion_factor * river_share


def yearly_shares(counts: Mapping[int, float], index: Mapping[int, float]) -> list[float]:
    """A river's share of its area's index, in the years that have both."""
    return [count / index[year] for year, count in counts.items() if index.get(year)]


def mean_shares(yearly: Mapping[str, list[float]]) -> dict[str, float]:
    """Each river's mean share, rescaled to add to 1."""
    means = {river: statistics.fmean(shares) for river, shares in yearly.items()}
    # Means over different years rarely add to 1 exactly, but a large shortfall is a river that was not listed.
    whole = sum(means.values()) if sum(means.values()) > _MOST_OF_AN_AREA else 1
    return {river: mean / whole for river, mean in means.items()}


def adds_to_one(shares: Iterable[float]) -> bool:
    return abs(sum(shares) - 1) <= 0.01
