"""One Ricker curve for each of many stocks, with productivity shared among them."""

from dataclasses import replace

from analysis.core.errors import FishwheelError
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Result
from analysis.salmon.kinds import BROODS, RUNS, RUNS_BY_AGE, SPAWNERS_RECRUITS
from analysis.salmon.region_kinds import CAPACITIES
from analysis.salmon.results import SHARED_FIT
from analysis.stock_recruit.curves.hierarchical.cautions import of_region
from analysis.stock_recruit.curves.hierarchical.member_fit import MemberFit, likelihood_of
from analysis.stock_recruit.curves.hierarchical.model import fit_region
from analysis.stock_recruit.curves.hierarchical.presentation import present
from analysis.stock_recruit.curves.hierarchical.reading import read_members
from analysis.stock_recruit.curves.hierarchical.settings import SharedSettings
from analysis.stock_recruit.curves.hierarchical.telling import tell_region


def fit(tables: Tables, settings: SharedSettings, context: Context) -> Result:
    for first, last in (settings.period, *(own[1:] for own in settings.periods)):
        if first and last and first > last:
            raise FishwheelError(f"The first brood year, {first}, is after the last, {last}.")
    members, messages = read_members(tables, settings)
    stocks = [likelihood_of(member, settings.priors) for member in members]
    region, fits = fit_region(stocks, settings.priors), list[MemberFit]()
    for member, stock in zip(members, stocks, strict=True):
        context.progress.update(0.2 + 0.7 * len(fits) / len(members), "Fitting each stock")
        fits.append(MemberFit(member, stock, region, settings))
    # Each stock's own curve raises the doubts that are its own, so that it does not inherit those of all the others.
    return replace(
        present(fits, region, settings), messages=[*of_region(fits, settings), *messages], rests_on={"shared": ()}
    )


METHOD = Method(
    "hierarchical-ricker",
    "Hierarchical Ricker",
    "Ricker curves for many stocks at once. A stock with few broods borrows productivity from the others.",
    Stage.STOCK_RECRUIT,
    fit,
    SharedSettings,
    (
        Input("broods", "Spawners and recruits", (SPAWNERS_RECRUITS, BROODS, RUNS_BY_AGE, RUNS), many=True),
        Input("capacities", "Capacities", (CAPACITIES,), optional=True, many=True),
    ),
    {"shared": SHARED_FIT},
    question="What are the curves of many stocks with short series?",
    topic="Hierarchical spawner-recruit analysis",
    tell=tell_region,
    pools=True,
)
