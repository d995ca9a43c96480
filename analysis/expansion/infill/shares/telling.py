"""How a report tells of indices expanded by shares."""

from analysis.core.method import Recipe
from analysis.core.telling import Equation, Finding, Telling
from analysis.core.words import counted, period, spans
from analysis.expansion.infill.shares.reading import UNGROUPED
from analysis.expansion.sentences import compact, named, percent
from analysis.salmon.citations import EGGERS_CLARK_2006

_SHARES = {
    "ratio-of-sums": "the ratio of its summed counts to the summed totals of the group",
    "mean-of-ratios": "the mean of its annual shares",
    "regression": "the slope through the origin of its count on the total of the group",
}


def tell(recipe: Recipe) -> Telling:
    result, settings = recipe.result, recipe.settings
    rules = [
        f"No index was expanded for {group} in years when {area} was not counted." for group, area in settings.required
    ]
    rules += [
        f"The index for {group} was the unexpanded sum in years with at least {counted(least, 'area')} counted."
        for group, least in settings.plain_sum
    ]
    rules += [
        f"Counts for {group} in {spans(years)} were accepted as complete."
        for group, years in settings.accepted
        if years
    ]
    methods: list[str | Equation] = [
        (
            f"The escapement index for a group of survey areas was the sum of their counts. In years when only some "
            f"areas were counted, it was estimated following {EGGERS_CLARK_2006.authors} ({EGGERS_CLARK_2006.year}) as"
        ),
        Equation(r"\hat{I}_y = \frac{\sum_a c_{ay}}{\sum_a p_a},"),
        " ".join(
            [
                (
                    f"where $c_{{ay}}$ is the count in area $a$ in year $y$, $p_a$ is that area’s share of the group, "
                    f"and the sums are over the areas counted. An area’s share was {_SHARES[settings.shares]} in "
                    f"years when all areas were counted. Standard errors came from predicting each of those years "
                    f"from the others."
                ),
                *rules,
            ]
        ),
    ]
    indices, expanded, worst = result.tables["indices"], int(result.values["expanded"] or 0), result.values["loo_error"]
    known = indices.take(row.index for row in indices if row["count"] is not None)
    groups = named([name for name in known.distinct("site") if name != UNGROUPED], "the areas surveyed")
    text = (
        f"Escapement indices were compiled for {groups} from counts in {period(known.years)}, and "
        f"{expanded or 'none'} of the annual values {'was' if expanded < 2 else 'were'} expanded for areas that were "
        f"not counted."
    )
    errors = []
    if worst is not None:
        errors.append(
            f"The mean absolute error in predicting a fully counted year from only some of its areas was at most "
            f"{percent(worst)}."
        )
    return Telling(
        methods,
        [
            Finding(text),
            Finding("Each area’s share was taken from the years in which all were counted.", compact(result, "shares")),
            *map(Finding, errors),
        ],
        [EGGERS_CLARK_2006],
    )
