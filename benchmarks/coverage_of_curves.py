"""Coverage of S_MSY and convergence on simulated stocks: python -m benchmarks.coverage_of_curves [usual|hard] [N]"""

import statistics
import sys
import time
from typing import Any

import numpy as np

from analysis import FishwheelError, run_method
from benchmarks.simulated import aged_stock


def usual(rng: np.random.Generator) -> dict[str, Any]:
    ranges = {"cv": (0.03, 0.5), "sigma": (0.3, 0.8), "phi": (0, 0.7)}
    return {
        "years": int(rng.integers(20, 51)),
        "aged": rng.choice([25, 100]),
        **{k: rng.uniform(*v) for k, v in ranges.items()},
    }


def hard(rng: np.random.Generator) -> dict[str, Any]:
    """Counting error far above process error."""
    return {"cv": 0.5, "sigma": 0.12}


def measure(kind: Any, stocks: int, method: str, settings: dict[str, Any]) -> None:
    held, errors, times, converged = [], [], [], 0
    for seed in range(stocks):
        rng, began = np.random.default_rng(seed), time.process_time()
        runs, truth = aged_stock(rng, **kind(rng))
        try:
            values = run_method(method, [runs], settings).values
        except FishwheelError:
            continue
        times.append(time.process_time() - began)
        converged += values["max_rhat"] < 1.01 and values["min_ess"] >= 1000
        if values["s_msy"] is not None:
            held.append(values["s_msy_lower"] <= truth <= values["s_msy_upper"])
            errors.append(values["s_msy"] / truth - 1)
    print(f"{method} {settings}: {converged} of {stocks} converged; {sum(held)} of {len(held)} intervals held")
    print(f"  median error {statistics.median(errors):+.1%}")
    print(f"  median {statistics.median(times):.2f} s, slowest {max(times):.1f} s", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["hard"]:
        for floor in (0, 0.1, 0.15):
            measure(hard, int(sys.argv[2]) if len(sys.argv) > 2 else 12, "state-space", {"sigma_min": floor})
    else:
        for method, settings in (("bayesian-ricker", {"productivity": "ar1"}), ("state-space", {})):
            measure(usual, int(sys.argv[2]) if len(sys.argv) > 2 else 100, method, settings)
