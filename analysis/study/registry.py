"""Every method, in the order of the work. The window, the command line and the docs all list these."""

from typing import Any

from analysis.core.errors import FishwheelError
from analysis.core.method import Method
from analysis.core.words import listed
from analysis.expansion import regression_infill, timing, visibility
from analysis.forecast import run_forecast
from analysis.reconstruction import allocation, brood_table, harvest_infill
from analysis.stock_recruit import goal_status, ricker

_ALL: tuple[Method[Any], ...] = (
    visibility.METHOD,
    timing.METHOD,
    regression_infill.METHOD,
    harvest_infill.METHOD,
    allocation.METHOD,
    brood_table.METHOD,
    ricker.METHOD,
    goal_status.METHOD,
    run_forecast.METHOD,
)
METHODS = {method.name: method for method in _ALL}


def find_method(name: str) -> Method[Any]:
    if name not in METHODS:
        raise FishwheelError(f"There is no method “{name}”. Choose {listed(METHODS, 'or', most=99)}.")
    return METHODS[name]
