"""Abundance from M marked fish, C examined and R recaptured. Each takes numbers or arrays."""

from typing import Any

import numpy as np


def chapman(marked: Any, examined: Any, recaptured: Any) -> Any:
    return (marked + 1) * (examined + 1) / (recaptured + 1) - 1


def chapman_variance(marked: float, examined: float, recaptured: float) -> float:
    unseen = (marked - recaptured) * (examined - recaptured)
    return (marked + 1) * (examined + 1) * unseen / ((recaptured + 1) ** 2 * (recaptured + 2))


def petersen(marked: Any, examined: Any, recaptured: Any) -> Any:
    return marked * examined / recaptured


def petersen_variance(marked: float, examined: float, recaptured: float) -> float:
    return marked * examined * (marked - recaptured) * (examined - recaptured) / recaptured**3


def minus_one(marked: Any, examined: Any, recaptured: Any) -> Any:
    """The form that Eggers and Clark (2006) used."""
    return (marked - 1) * (examined - 1) / np.maximum(recaptured - 1, 0)
