"""The Bayesian models beside JAGS, in CPU time: python -m benchmarks.bayesian

The peer needs Debian's jags and r-cran-rjags. It runs four chains until the gate that Fishwheel uses, R-hat under 1.01
with 1,000 effective draws. Fishwheel's times are for the whole analysis, tables and figures included.
"""

import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from analysis import load_study, run_method, run_study
from analysis.numerics.convergence import bulk_ess, r_hat
from analysis.stock_recruit.curves.draws import Curves, corrected
from analysis.stock_recruit.curves.state_space.data import read
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings
from benchmarks.measure import peak_megabytes, r_list, report

PRIORS = {"ln_alpha_min": 0, "ln_alpha_max": 3}


def jags(name: str, data: dict[str, Any], start: dict[str, Any], burn_in: int, batch: int) -> float:
    script, draws = Path(__file__).parent.resolve() / "peers" / "spawner_recruit.R", defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        text = (
            f"name <- '{name}'; burn_in <- {burn_in}; batch <- {batch}\nd <- {r_list(data)}\nstart <- {r_list(start)}"
        )
        Path(folder, "data.R").write_text(text, encoding="utf-8")
        with subprocess.Popen(["Rscript", script], cwd=folder, stdout=subprocess.PIPE, text=True) as peer:
            for key, *numbers in map(str.split, peer.stdout or ()):
                if key != "seconds":
                    draws[key].append(np.array(numbers, float).reshape(4, -1).T)
                    continue
                own = {key: np.vstack(parts) for key, parts in draws.items()}
                own["s_msy"] = Curves(
                    "ricker", corrected(own["ln_alpha"], own["sigma"], own.get("phi", 0)), own["beta"]
                ).s_msy
                if all(r_hat(each) < 1.01 and bulk_ess(each) >= 1000 for each in own.values()):
                    peer.kill()
                    print(
                        f"JAGS, {name}: median beta {np.median(own['beta']):.4g} "
                        f"after {len(own['beta']):,} draws a chain"
                    )
                    return float(numbers[0])
    raise RuntimeError("JAGS stopped before it converged.")


def ours(method: str, table: Any, settings: dict[str, Any]) -> list[float]:
    times = []
    for seed in range(11):
        began = time.process_time()
        run_method(method, [table], PRIORS | settings, seed=seed)
        times.append(time.process_time() - began)
    return times


def main() -> None:
    broods = run_study(load_study("moses-point"))["kwiniuk-broods"].tables["broods"]
    broods = broods.take(row.index for row in broods if row["recruits_per_spawner"])
    spawners = broods.numbers("spawners")
    data = {"n": len(broods), "S": spawners, "y": np.log(broods["recruits_per_spawner"]), "largest": spawners.max()}
    for name in ("constant", "ar1", "random-walk"):
        peer = jags(name, data, {}, 100, 500)
        report(
            f"{name}, 10,000 independent draws",
            statistics.median(ours("bayesian-ricker", broods, {"productivity": name})),
            ("JAGS", peer),
        )
    table = load_study("kotzebue").datasets["published-runs"].table
    runs = read({"runs": table}, StateSpaceSettings())[0]
    sampled, (s, h) = np.flatnonzero(runs.aged.any(axis=0)), (runs.escapement, runs.harvest)
    aged, broods_in_all = runs.aged.T[sampled].round(), len(runs.years) + len(runs.ages) - 1
    data = {
        "Y": len(runs.years),
        "A": len(runs.ages),
        "K": runs.ages[-1],
        "largest": s.fish.max(),
        "sampled": sampled + 1,
    }
    data |= {"aged": aged, "size": aged.sum(axis=1), "ln_S": np.log(s.fish), "ln_H": np.log(h.fish)}
    data |= {"S_precision": 1 / np.log1p(s.cv**2), "H_precision": 1 / np.log1p(h.cv**2)}
    start = {"ln_R": np.full(broods_in_all, np.log(np.median(s.fish + h.fish))), "mu0": 13, "spread": 0.25}
    peer, times = jags("state-space", data, start, 4000, 1000), ours("state-space", table, {})
    report(f"State-space, median of 11 seeds (slowest {max(times):.2f} s)", statistics.median(times), ("JAGS", peer))
    print(f"Peak memory: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
