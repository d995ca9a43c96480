"""A report's account of the benchmarks and the rapid status."""

from analysis.core.method import Recipe
from analysis.core.table import Row
from analysis.core.telling import Finding, Telling, about
from analysis.core.units import fish
from analysis.core.words import counted, in_words, listed
from analysis.salmon.yearly import numbers
from analysis.salmon.zones import LISTED, TYPED, ZONES
from analysis.stock_recruit.citations import DFO_2024, HOLT_2009
from analysis.stock_recruit.phrases import of

_METRICS = (
    f"Status was assessed with the metrics of Canada’s Wild Salmon Policy ({HOLT_2009}), each from the data up to its "
    "year. The generational mean was the geometric mean of the spawners of one generation. The long-term trend was "
    "that mean as a percentage of the geometric mean of all years, and the short-term trend was the change along a "
    "line fitted to the logarithms of three generations of spawners. Missing years were not filled."
)
_RULES = (
    f"A rapid status was assigned by the rules of {DFO_2024.authors} ({DFO_2024.year}), and is provisional until "
    "experts have reviewed it. Where spawners were a true total, a generational mean under 1,500 was red, and one "
    "under 10,000 could not be green. A stock with benchmarks was red below the lower one, green at 1.1 times the "
    "upper one or more, and otherwise amber. A stock without them was red if its long-term trend was under 79%, and "
    "failing that was amber if it had under 10,000 spawners. Any other was red if its short-term trend was a fall of "
    "over 70%, green if its long-term trend was at least 233%, and otherwise amber."
)


def tell(recipe: Recipe) -> Telling:
    values, latest = recipe.result.values, recipe.result.tables["latest"]
    if len(latest) > 1:
        parts = (f"{zone} for {in_words(int(values[zone] or 0))}" for zone in ZONES if values[zone])
        text = f"Among the stocks that could be rated, the latest rapid status was {listed(parts) or 'known for none'}."
        grids = tuple(name for name, own in recipe.result.figures.items() if not own.group)
        findings = [Finding(text, ("latest",), grids)]
    else:
        row = next(iter(latest))
        findings = [Finding(_status(row, recipe), figures=("status",)), Finding(_benchmarks(row))]
    return Telling([_METRICS, _RULES], findings, [HOLT_2009, DFO_2024])


def _status(row: Row, recipe: Recipe) -> str:
    stock, last = recipe.stock, max(numbers(recipe.result.tables["status"], "spawners"))
    if not row["status"]:
        return f"The data were too few to give a rapid status{of(stock)} in any year."
    mean = row["generational_mean"]
    aged = " (the mean age of the returns)" * ("broods" in recipe.read and "broods" not in recipe.result.unused)
    spawners = f" The mean over a generation of {counted(row['generation'], 'year')}{aged} was {about(mean)} spawners."
    stale = f" The data gave no status for any later year, though they run to {last}." * (last > row["year"])
    return (
        f"The rapid status{of(stock)} in {row['year']} was {row['status']}, with {row['confidence']} confidence "
        f"({row['rule'][0].lower()}{row['rule'][1:]}).{spawners * (mean is not None)}{stale}"
    )


def _benchmarks(row: Row) -> str:
    if row["lower"] is None:
        return "No benchmarks were used."
    if row["basis"] not in (TYPED, LISTED):
        basis = row["basis"].replace("Percentiles", "percentiles")
        return f"The lower and upper benchmarks were {about(row['lower'])} and {about(row['upper'])} ({basis})."
    return f"The lower and upper benchmarks were supplied, and were {fish(row['lower'])} and {fish(row['upper'])}."
