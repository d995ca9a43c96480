"""Filled harvests, as a report tells of them."""

from analysis.core.method import Recipe
from analysis.core.table import Row
from analysis.core.telling import Equation, Finding, Telling
from analysis.core.words import counted, in_a_sentence, listed, spans
from analysis.salmon.citations import CLARK_2001, EGGERS_CLARK_2006

_SECTORS = ("Commercial", "Subsistence", "Sport", "Recreational", "Personal use", "Tribal")


def tell(recipe: Recipe) -> Telling:
    settings, rules, works = recipe.settings, [], []
    if settings.basis:
        rules.append(f"The years to average were chosen separately for each gap ({CLARK_2001}).")
        works.append(CLARK_2001)
    if settings.other_gaps == "leave":
        rules.append("Other gaps were left unknown." if settings.basis else "No years were chosen, so none was filled.")
    else:
        rules.append(
            f"{'Otherwise, a' if settings.basis else 'A'} one-year gap took the mean of the year on each side, and a "
            f"longer gap, or one at an end of the series, that of up to two reported years on each side "
            f"({EGGERS_CLARK_2006})."
        )
        works.append(EGGERS_CLARK_2006)
    if settings.under_reported:
        ratio = "the ratio of the fishery’s mean harvest in its other years to its mean in those years"
        factor = f"{settings.correction:g}" if settings.correction else ratio
        rules.append(f"Harvests in years judged to be under-reported were first multiplied by {factor}.")
    methods: list[str | Equation] = [
        "A harvest that was not reported was estimated as the mean of other years in the same fishery,",
        Equation(r"\hat{H}_y = \frac{1}{k} \sum_{i=1}^{k} H_i,"),
        r"where $\hat{H}_y$ is the estimate for year $y$ and $H_i$ is the harvest in each of $k$ reported years. "
        + " ".join(rules),
    ]
    return Telling(methods, [_finding(recipe)], works)


def _series(row: Row) -> tuple[str | None, str | None]:
    return row["fishery"], row["stock"]


def _finding(recipe: Recipe) -> Finding:
    values, settings = recipe.result.values, recipe.settings
    reported = [row for row in recipe.read["harvest"] if row["harvest"] is not None]
    known = {(_series(row), row["year"]) for row in reported}
    complete = (row for row in recipe.result.tables["harvest"] if row["harvest"] is not None)
    title = recipe.read["harvest"].title
    sector = f"{title.lower()} " * (title in _SECTORS)
    sentences = ["No gap in the harvest record was filled."]
    if filled := [row for row in complete if (_series(row), row["year"]) not in known]:
        names = listed(dict.fromkeys(in_a_sentence(row["fishery"]) for row in filled if row["fishery"]), most=100)
        which = counted(len(filled), f"unreported annual {sector}harvest")
        which += f" ({names})" * (names not in ("", sector.strip()))
        sentences = [f"Estimates were made for {which} in {spans(row['year'] for row in filled)}."]
    low = [row for row in reported if row["year"] in dict(settings.under_reported).get(row["fishery"], ())]
    if low:
        by = f"multiplied by {values['correction']:.2f}" if len(set(map(_series, low))) == 1 else "scaled up"
        names = listed(dict.fromkeys(row["fishery"] for row in low), most=100)
        when = spans(row["year"] for row in low)
        sentences.append(f"Under-reported {sector}harvests ({names}) in {when} were {by}.")
    if blank := values["blank"]:
        sentences.append(f"No estimate was made for {counted(int(blank), 'other unreported harvest')}.")
    return Finding(" ".join(sentences))
