"""Next year's run by age, from the state-space model's own broods."""

import numpy as np

from analysis.numerics.arrays import Array
from analysis.stock_recruit.curves.state_space.sampling import Sample


def next_run(found: Sample, rng: np.random.Generator) -> Array:
    """Age by draw. Older ages are the rest of broods already seen; the youngest is of a brood drawn from the curve."""
    density, x = found.density, np.hstack(found.whole)
    state, draws, ages = density.state(x), density.parameters(x), density.data.ages
    spawners = density.unit * np.exp(state.ln_spawners[[-ages[0] - 1, -ages[0]]].astype(float))
    expected = np.log(spawners / density.unit) + draws["ln_alpha"] - draws["beta"] * spawners
    carried = draws["phi"] * (state.ln_recruits[-1] - expected[0])
    recruits = np.exp(expected[1] + carried + rng.normal(0, draws["sigma"]))
    youngest = rng.beta(draws["d"] * draws["maturity"][0], draws["d"] * (1 - draws["maturity"][0]))
    older = [np.exp(state.ln_cells[a, -a]) for a in range(1, len(ages))]
    return density.unit * np.array([recruits * youngest, *older])
