"""Escapement and total run, as a report tells of them."""

from analysis.core.method import Recipe
from analysis.core.table import Row, Table
from analysis.core.telling import Equation, Finding, Telling, about
from analysis.core.words import in_a_sentence, listed, period
from analysis.reconstruction.run_summary import years_with

_MOST_SIDE_BY_SIDE = 4


def tell(recipe: Recipe) -> Telling:
    return Telling(_methods(recipe), _findings(recipe))


def _methods(recipe: Recipe) -> list[str | Equation]:
    settings, several = recipe.settings, len(recipe.result.tables["means"]) > 1
    opening = "Escapement and total run were calculated from the inriver run and the harvest"
    if settings.above_count:
        equation = r"S_y = I_y - A_y, \text{ and } N_y = I_y + B_y,"
        harvests = "$I_y$ is the inriver run, and $A_y$ and $B_y$ are the harvests above and below the counting site."
        harvests += f" The share taken above the site was {_shares(settings.above_count, 'fishery')}."
    else:
        opening, equation = "The total run was calculated from the escapement and the harvest", "N_y = S_y + H_y,"
        harvests = "and $H_y$ is the harvest, all of which was taken to occur below the counting site."
    rest = [f"where $S_y$ is the escapement in year $y$, $N_y$ is the total run, {harvests}"]
    if settings.fishery_shares:
        rest.append(f"The share of the harvest included was {_shares(settings.fishery_shares, 'fishery')}.")
    if several and any(not row["stock"] for row in recipe.read["harvest"]):
        rest.append("Mixed-stock harvest was apportioned among the stocks in proportion to their inriver runs.")
        if settings.river_shares and settings.above_count:
            rest.append("Above the counting site, fixed shares were used instead.")
    rest.append("The harvest rate was the harvest divided by the total run.")
    return [f"{opening} as", Equation(equation), " ".join(rest)]


def _shares(rows: tuple[tuple[str, float], ...], noun: str) -> str:
    return listed(
        (f"{share * 100:.3g}% for the {in_a_sentence(name).removesuffix(f' {noun}')} {noun}" for name, share in rows),
        most=20,
    )


def _findings(recipe: Recipe) -> list[Finding]:
    result = recipe.result
    runs, means = result.tables["runs"], result.tables["means"]
    largest = sorted(means, key=lambda row: -(row["run"] or 0))[:_MOST_SIDE_BY_SIDE]
    sentences = [_mean_run(row, runs.where("stock", row["stock"]), row["stock"] or recipe.stock) for row in largest]
    if len(means) > 1:
        return [Finding(" ".join(sentences), ("by_year" if len(means) <= _MOST_SIDE_BY_SIDE else "means",))]
    if known := [row for row in runs if None not in (row["run"], row["escapement"])]:
        last = known[-1]
        sentences.append(
            f"In {last['year']}, the run was {about(last['run'])} and the escapement was {about(last['escapement'])}."
        )
    own = tuple(name for name in result.figures if name in result.tables)
    return [Finding(" ".join(sentences), ("summary",), own if known else ())]


def _mean_run(means: Row, runs: Table, stock: str) -> str:
    subject = f"The {stock} total run" if stock else "The total run"
    if not (years := years_with(runs, "run")):
        return f"{subject} could not be estimated in any year."
    verb = "averaged" if len(years) > 1 else "was"
    rate = "" if means["exploitation"] is None else f", and the harvest rate {verb} {means['exploitation']:.0%}"
    return f"{subject} {verb} {about(means['run'])} fish in {period(years)}{rate}."
