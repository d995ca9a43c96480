"""The 2014 Kuskokwim model beside R's optim and TMB: python -m benchmarks.multi_index

The peers need Debian's r-base-core, r-cran-tmb and g++. All three begin at the same start, have the same bounds, and
give standard errors. Compiling the TMB model is not timed.
"""

import shutil
import subprocess
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

from analysis import load_study, run_method
from analysis.reconstruction.multi_index.fitting import Fit, fit
from analysis.reconstruction.multi_index.observations import positions
from analysis.reconstruction.multi_index.reading import read
from benchmarks.measure import r_list, report, seconds
from benchmarks.simulated import indexed_river


def as_r(found: Fit) -> str:
    model, data = found.model, found.model.data
    vectors = {
        "harvest": model.harvest,
        "year": model.year + 1,
        "project": model.project + 1,
        "fish": model.fish,
        "total_year": model.total_year + 1,
        "total": model.total,
        "total_se": model.total_se,
        "week_year": positions([week.year for week in data.weeks], data.years) + 1,
        "gear": positions([week.series for week in data.weeks], data.gears) + 1,
        "needed": [week.catch / week.timing for week in data.weeks],
        "effort": [week.effort for week in data.weeks],
    }
    points = dict(zip(("start", "lower", "upper"), model.start(), strict=True))
    for x in points.values():  # the peers work in ln run, as the agency does
        x[: model.n_years] = np.log(np.exp(x[: model.n_years]) + model.harvest)
    points["lower"][: model.n_years] += 0.002  # room for optim's finite differences
    return f"d <- {r_list(vectors)}\ninvisible(list2env({r_list(points)}, globalenv()))"


def peers(found: Fit) -> list[tuple[str, float]]:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(Path(__file__).parent / "peers", folder, dirs_exist_ok=True)
        Path(folder, "data.R").write_text(as_r(found), encoding="utf-8")
        output = subprocess.run(["Rscript", "multi_index.R"], cwd=folder, stdout=subprocess.PIPE, text=True, check=True)
    lines = (line.split() for line in output.stdout.splitlines() if line.startswith("timed"))
    return [(f"{name} (NLL {nll})", float(time)) for _, name, time, nll in lines]


def main() -> None:
    study = load_study("kuskokwim-2014")
    step = study.steps["runs"]
    tables = {name: study.datasets[link.source].table for name, (link,) in step.inputs.items()}
    data = read(tables, step.settings).observations
    found = fit(data, step.settings, 1)
    for peer in peers(found):
        report(f"One fit (NLL {found.best.value:.6f})", seconds(lambda: fit(data, step.settings, 1).se, 101), peer)
    report("Profile limits, 39 years", seconds(lambda: [found.profile(at) for at in range(39)], 3))
    plain = {"likelihood": "negative-binomial", "leave_one_out": False, "retrospective": 0}
    for projects in (20, 200):
        river = indexed_river(np.random.default_rng(1), 200_000, "negative-binomial", projects, 39)[0]
        for name, settings in (("five starts", plain), ("with diagnostics", {"likelihood": "negative-binomial"})):
            time = seconds(lambda: run_method("multi-index-run", river, settings), 1)  # noqa: B023
            tracemalloc.start()
            run_method("multi-index-run", river, settings)
            report(f"{projects} projects, {name}, {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB", time)
            tracemalloc.stop()


if __name__ == "__main__":
    main()
