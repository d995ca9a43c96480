"""How long each step of each example takes: python -m benchmarks.methods"""

import numpy as np
from scipy.stats import ks_2samp

from analysis import load_study, run_method
from analysis.catalogue import examples
from analysis.core.progress import Progress
from analysis.study.runner import run_steps, run_study
from benchmarks.measure import report, seconds
from benchmarks.simulated import table


def selectivity() -> None:
    """At the size of the Kuskokwim's largest year, beside the same bootstrap as a loop over scipy's test."""
    rng = np.random.default_rng(1)
    passage = {"A": 4357, "B": 19_414, "C": 6732, "D": 539, "E": 1700}
    lengths = {site: rng.normal(704, 110, int(fish * 0.041) + 120).round() for site, fish in passage.items()}
    marked, recaptured = rng.normal(728, 100, 444).round(), rng.normal(704, 100, 58).round()
    rows = [(2006, "examined", site, n) for site, own in lengths.items() for n in own]
    rows += [(2006, event, None, n) for event, own in (("marked", marked), ("recaptured", recaptured)) for n in own]
    tables = [
        table("fish-samples", "year event site length", rows),
        table("tags", "year site examined", ((2006, *p) for p in passage.items())),
    ]
    fraction = min(len(lengths[site]) / fish for site, fish in passage.items())

    def with_scipy() -> None:
        for _ in range(1000):
            drawn = np.concatenate(
                [rng.choice(lengths[site], round(fraction * fish)) for site, fish in passage.items()]
            )
            ks_2samp(drawn, marked, method="asymp"), ks_2samp(drawn, recaptured, method="asymp")

    peer = ("scipy, ten times its 1,000 draws", 10 * seconds(with_scipy, 1))
    report("Selectivity, 10,000 draws", seconds(lambda: run_method("selectivity", tables), 3), peer)


def main() -> None:
    for name in examples():
        study = load_study(name)
        outcomes = run_study(study)
        for key, step in study.steps.items():
            others = {outcome.fingerprint: outcome for other, outcome in outcomes.items() if other != key}
            report(
                f"{name} {key} ({step.method.name})",
                seconds(lambda s=study, o=others: list(run_steps(s, o, Progress())), 3),
            )
    selectivity()


if __name__ == "__main__":
    main()
