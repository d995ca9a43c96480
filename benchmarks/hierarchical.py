"""The hierarchical Ricker beside JAGS, and its growth with the stocks: python -m benchmarks.hierarchical

The peer needs Debian's jags and r-cran-rjags. It runs four chains until μ, τ and every stock's ln α and S_max pass the
gate of Fishwheel's other samplers: R-hat under 1.01 with 1,000 effective draws. Fishwheel's times are for the whole
analysis, with the fits alone and without capacities, the tables and the figures.
"""

import statistics
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from analysis import load_study, run_method
from analysis.numerics.convergence import bulk_ess, r_hat
from analysis.stock_recruit.curves.hierarchical.reading import Member, read_members
from benchmarks.measure import peak_megabytes, r_list, report, seconds
from benchmarks.simulated_regions import simulated_region


def jags(members: list[Member], seed: int) -> float:
    capacities = [own.capacity("default") for own in members]
    data = {
        "stock": np.repeat(np.arange(len(members)) + 1, [len(own.broods) for own in members]),
        "S": np.concatenate([own.spawners for own in members]),
        "y": np.concatenate([np.log(own.recruits / own.spawners) for own in members]),
        "centre": [np.log(own.median) for own in capacities],
        "spread": [own.spread for own in capacities],
    }
    script, batches, spent = Path(__file__).parent.resolve() / "peers" / "hierarchical.R", [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "data.R").write_text(f"seed <- {seed}\nd <- {r_list(data)}", encoding="utf-8")
        with subprocess.Popen(["Rscript", script], cwd=folder, stdout=subprocess.PIPE, text=True) as peer:
            for took, *numbers in map(str.split, peer.stdout or ()):
                spent += float(took)
                batches.append(np.array(numbers, float).reshape(2 * len(members) + 2, 4, -1).transpose(0, 2, 1))
                if all(bulk_ess(own) >= 1000 and r_hat(own) < 1.01 for own in np.concatenate(batches, axis=1)):
                    peer.kill()
                    return spent
    raise RuntimeError("JAGS stopped before it converged.")


def main() -> None:
    skeena = [data.table for data in load_study("skeena").datasets.values()]
    recipe = run_method("hierarchical-ricker", skeena).recipe
    peer = statistics.median(jags(read_members(recipe.read, recipe.settings)[0], seed) for seed in range(3))
    report("Skeena, 21 stocks", seconds(partial(run_method, "hierarchical-ricker", skeena)), ("JAGS", peer))
    times = {}
    for stocks in (20, 200):
        tables = list(simulated_region(np.random.default_rng(1), stocks, (20, 50))[:2])
        times[stocks] = seconds(partial(run_method, "hierarchical-ricker", tables), 3)
    report("200 stocks", times[200], ("20 stocks", times[20]))
    print(f"Peak memory: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
