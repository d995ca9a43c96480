"""Benchmarks from a curve: S_gen below, and a share of S_MSY above (Holt et al. 2009)."""

import numpy as np

from analysis.core import fields
from analysis.stock_recruit.curves.draws import Curves

USUAL_SHARE = 0.8
UPPER_SHARE = (
    "Share of S_MSY",
    fields.Number(0.5, 1, percent=True),
    "The upper benchmark. Fisheries and Oceans Canada uses 80%, and the Pacific Salmon Foundation 100%.",
)


def viable(curves: Curves) -> Curves:
    """The draws in which the stock can replace itself. The rest have no benchmarks."""
    kept = curves.ln_alpha > 0
    return Curves(curves.shape, curves.ln_alpha[kept], curves.beta[kept])


def zone_chances(curves: Curves, spawners: float, upper_share: float) -> dict[str, float]:
    """Over viable draws. S_gen can be the higher benchmark in an unproductive stock, and then red comes first."""
    red = spawners <= curves.s_gen
    green = ~red & (spawners > upper_share * curves.s_msy)
    return {"red": float(red.mean()), "amber": float(np.mean(~red & ~green)), "green": float(green.mean())}
