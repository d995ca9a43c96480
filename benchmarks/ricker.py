"""The Ricker step beside the same bootstrap as a statsmodels loop: python -m benchmarks.ricker"""

import numpy as np
import statsmodels.api as sm
from scipy.special import lambertw

from analysis import load_study, run_method, run_study
from benchmarks.measure import report, seconds


def main() -> None:
    broods = run_study(load_study("moses-point"))["kwiniuk-broods"].tables["broods"]
    fitted = run_method("ricker", [broods]).tables["residuals"]
    design, response = sm.add_constant(fitted.numbers("spawners")), np.log(fitted.numbers("recruits_per_spawner"))

    def with_statsmodels() -> list[float]:
        line, rng = sm.OLS(response, design).fit(), np.random.default_rng(1)
        refits = (sm.OLS(line.fittedvalues + rng.choice(line.resid, len(fitted)), design).fit() for _ in range(1000))
        return [(1 - lambertw(np.exp(1 - f.params[0] - f.scale / 2)).real) / -f.params[1] for f in refits]

    ours = seconds(lambda: run_method("ricker", [broods]))
    report("Ricker with 1,000 draws, tables and figures", ours, ("statsmodels", seconds(with_statsmodels)))


if __name__ == "__main__":
    main()
