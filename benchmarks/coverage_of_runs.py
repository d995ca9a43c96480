"""Bias and coverage of the run reconstructions on simulated rivers: python -m benchmarks.coverage_of_runs [N]"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from analysis import FishwheelError, run_method
from analysis.core.table import Table
from benchmarks.simulated import indexed_river, surveyed_river


def multi_index(
    size: float, likelihood: str, intervals: str, projects: int, rng: np.random.Generator
) -> tuple[Table, np.ndarray]:
    tables, truth = indexed_river(rng, size, likelihood, projects)
    settings = {"likelihood": likelihood, "intervals": intervals, "leave_one_out": False, "retrospective": 0}
    return run_method("multi-index-run", tables, settings).tables["runs"], truth


def weighted(size: float, residuals: str, rng: np.random.Generator) -> tuple[Table, np.ndarray]:
    tables, settings, truth = surveyed_river(rng, size)
    return run_method("weighted-run", tables, {**settings, "residuals": residuals}).tables["terminal"], truth


def measure(name: str, trial: Callable[[np.random.Generator], tuple[Table, np.ndarray]], rivers: int) -> None:
    held, errors = [], []
    for seed in range(rivers):
        try:
            runs, truth = trial(np.random.default_rng(seed))
        except FishwheelError:
            continue
        held.append(np.mean((runs.numbers("run_lower") <= truth) & (truth <= runs.numbers("run_upper"))))
        errors.append(runs.numbers("run") / truth - 1)
    print(
        f"{name}: {len(held)} of {rivers} fitted, bias {np.nanmean(errors):+.1%}, held {np.mean(held):.1%}", flush=True
    )


if __name__ == "__main__":
    number = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    for likelihood in ("lognormal", "negative-binomial"):
        cases = [(size, "wald", 20) for size in (2000, 200_000, 20_000_000)]
        for size, intervals, projects in (*cases, (200_000, "profile", 20), (200_000, "wald", 10)):
            name = f"{likelihood}, {size:,} fish, {intervals}, {projects} projects"
            measure(name, partial(multi_index, size, likelihood, intervals, projects), number)
    for residuals in ("raw", "log"):
        for size in (2000, 20_000_000):
            measure(f"weighted, {residuals}, {size:,}", partial(weighted, size, residuals), number)
