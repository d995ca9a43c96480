"""Whole-chain uncertainty and goal simulation: python -m benchmarks.uncertainty"""

from functools import partial

from analysis import load_study
from analysis.study.runner import linked_table, run_study
from benchmarks.measure import peak_megabytes, report, seconds

_STEPS = {"moses-point": ("tubutulik-uncertainty", "kwiniuk-simulation"), "kotzebue": ("uncertainty",)}


def main() -> None:
    for name, keys in _STEPS.items():
        study = load_study(name)
        outcomes = run_study(study)
        for step in map(study.step, keys):
            tables = {key: [linked_table(study, outcomes, link) for link in own] for key, own in step.inputs.items()}
            ours, peers = seconds(partial(step.method.run, tables, step.settings, stock=step.stock), 3), []
            if "curve" in tables:
                curve = tables["curve"][0].recipe
                peers = [("1,000 reruns of the chain, from one", 1000 * _rerun(curve))]
            report(f"{name}, {step.title}", ours, *peers)
    print(f"Peak memory: {peak_megabytes():.0f} MB")


def _rerun(curve) -> float:
    recipes, waiting = set(), [curve]
    while waiting:
        recipes.add(recipe := waiting.pop())
        waiting += [table.recipe for own in recipe.given.values() for table in own if table.recipe]
    return sum(seconds(partial(recipe.run_again, recipe.given), 1) for recipe in recipes)


if __name__ == "__main__":
    main()
