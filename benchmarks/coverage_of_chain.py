"""Coverage of S_MSY on simulated survey programmes: python -m benchmarks.coverage_of_chain [N [KIND...]]"""

import statistics
import sys

import numpy as np

from analysis.study.runner import run_study
from benchmarks.survey_programme import KINDS, programme


def main(programmes: int, kind: str) -> None:
    found = []
    for seed in range(1000, 1000 + programmes):
        study, truth = programme(np.random.default_rng(seed), kind)
        if not (outcome := run_study(study)["chain"]).error:
            found.append((outcome.result.values, truth))
        else:
            print(seed, outcome.error)
    for label, name in (("Ordinary bootstrap", "s_msy_usual"), ("Whole chain", "s_msy")):
        limits = [((v[f"{name}_lower"] or 0) / truth, (v[f"{name}_upper"] or np.inf) / truth) for v, truth in found]
        errors = [v[name] / truth - 1 for v, truth in found if v[name]]
        print(
            f"{kind.title()}. {label}: "
            f"held in {sum(low <= 1 <= high for low, high in limits)} of {len(found)}; "
            f"truth above it in {sum(high < 1 for _, high in limits)}; "
            f"median width {statistics.median(high - low for low, high in limits):.0%} of S_MSY; "
            f"median error {statistics.median(errors):+.1%}, absolute {statistics.median(map(abs, errors)):.1%}"
        )


if __name__ == "__main__":
    for kind in sys.argv[2:] or KINDS:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 300, kind)
