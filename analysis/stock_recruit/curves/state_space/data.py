"""The state-space model's observations, from a table of runs or else from the counts and catches themselves."""

import re
from dataclasses import replace

import numpy as np

from analysis.core.errors import ChoiceNeeded, FishwheelError
from analysis.core.messages import Message, note, warning
from analysis.core.method import Tables, require_known
from analysis.core.words import listed, spans
from analysis.numerics.arrays import Array
from analysis.salmon.ages import ages_in
from analysis.salmon.broods import doubts_about, whole_runs
from analysis.salmon.exploitation import without_a_curve
from analysis.stock_recruit.curves.bayesian.covariates import lagged_values
from analysis.stock_recruit.curves.state_space.ages import read_ages
from analysis.stock_recruit.curves.state_space.fisheries import UNNAMED, fishery, in_order, recorded, with_priors
from analysis.stock_recruit.curves.state_space.river import Fishery, RunData, Series, by_year
from analysis.stock_recruit.curves.state_space.series import ESCAPEMENT, counted, linked, settled
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings

_LEAST_BROODS, _PRECISE = 8, 0.15
_CATCHES = {"harvest": "harvest", "harvest_above": "harvest"}
_ABOVE = re.compile(r"(?<![a-z])(above|upstream)(?![a-z])", re.IGNORECASE)


def read(tables: Tables, settings: StateSpaceSettings, stock: str = "") -> tuple[RunData, list[Message]]:
    said, described = list[Message](), "series" in tables and "runs" not in tables
    runs = whole_runs(tables["runs"]) if "runs" in tables else None
    samples = runs if runs and ages_in(runs) else tables.get("ages")
    known = _years_known(tables, settings, described)
    years = list(range(min(known), max(known) + 1))
    ages, aged = read_ages(samples, years, settings, not described, said)
    lines = {year % ages[0] for year in _years_with_fish(tables) if year in years}
    if len(ages) == 1 and len(lines) == 1:  # such as odd-year pink salmon
        years = [year for year in years if year % ages[0] in lines]
        aged = {"": np.zeros((1, len(years)))}
    elif ages == [2]:
        text = "Odd and even years share one curve here, though pink salmon of the two lines never interbreed."
        said.append(warning(text, "Fit each as a stock of its own if they differ in size."))
    said += _beyond(tables, years, settings)
    series, fisheries = (_from_runs if runs else _from_parts)(tables, years, settings, said)
    series = settled(series, years, [own.name for own in fisheries], settings, described, said)
    _require_enough(tables, series, fisheries, len(years) - (ages[-1] if years[1:2] == [years[0] + 1] else 1))
    rates = settings.harvest_rates
    pooled = rates == "pooled" or (rates == "auto" and lacks_counts(series, fisheries))
    if rates != "auto":  # the choice overrules a table's uniform or pooled priors
        fisheries = [replace(own, prior=np.where(own.given, own.prior, 0)) for own in fisheries]
    broods = sum(year + ages[0] <= years[-1] for year in years)
    covariates = _covariates(tables, settings, stock, years[: broods + 1], said)
    data = RunData(years, ages, series, with_priors(fisheries, pooled), aged, covariates)
    return data, [*said, *_gaps(data)]


def lacks_counts(series: list[Series], fisheries: list[Fishery]) -> bool:
    """Whether a uniform prior on harvest rates would have a say. Its pull on one year is slight, but an index adds up
    the pulls of all the years that share its q."""
    loosest = _PRECISE if any(not own.absolute for own in series) else np.inf
    precise = np.any([(own.fish > 0) & (own.cv <= loosest) & own.absolute for own in series], axis=0)
    return not precise.all() or any(np.any(own.open & ~own.informed & np.isnan(own.catch)) for own in fisheries)


def _years_known(tables: Tables, settings: StateSpaceSettings, described: bool) -> list[int]:
    if "runs" in tables:
        known = [row["year"] for row in tables["runs"] if (row["escapement"], row["harvest"]) != (None, None)]
    else:
        counts = (row for name in ("absolute", "counts") for row in tables.get(name, ()))
        known = [row["year"] for row in counts if row["count"] is not None]
        if not known:
            raise FishwheelError("The state-space model needs a table of runs, or else counts beside the harvest.")
        known += [year for name in ("harvest", "ages") if described and name in tables for year in tables[name].years]
    if within := [year for year in known if (settings.first_year or 0) <= year <= (settings.last_year or 9999)]:
        return within
    raise FishwheelError("No year between the first and the last has a count or a catch.")


def _years_with_fish(tables: Tables) -> set[int]:
    columns = {"runs": "escapement"} if "runs" in tables else {"absolute": "count", "counts": "count", **_CATCHES}
    return {row["year"] for name, column in columns.items() for row in tables.get(name, ()) if row[column]}


def _beyond(tables: Tables, years: list[int], settings: StateSpaceSettings) -> list[Message]:
    first, last = settings.first_year or 0, settings.last_year or 9999
    outside = [year for year in _years_with_fish(tables) if first <= year < years[0] or years[-1] < year <= last]
    return [note(f"The catches of {spans(outside)} are before or after all the counts, and are not used.")] * bool(
        outside
    )


def _from_runs(
    tables: Tables, years: list[int], settings: StateSpaceSettings, said: list[Message]
) -> tuple[list[Series], list[Fishery]]:
    runs, counts = whole_runs(tables["runs"]), tables.get("counts")
    said += doubts_about(tables["runs"])
    harvest = fishery(
        UNNAMED, by_year(runs, "harvest", years), by_year(runs, "harvest_cv", years), settings, years, said
    )
    fisheries = in_order([harvest], {}, years, settings, said)
    escapement = (by_year(runs, name, years) for name in ("escapement", "escapement_cv"))
    require_known(dict(settings.indices), counts.distinct("site") if counts else [], "“Index series”")
    indices = [counted(tables["counts"], site, years, len(fisheries), False, said) for site, _ in settings.indices]
    return [Series(ESCAPEMENT, next(escapement), next(escapement), len(fisheries), True), *indices], fisheries


def _from_parts(
    tables: Tables, years: list[int], settings: StateSpaceSettings, said: list[Message]
) -> tuple[list[Series], list[Fishery]]:
    below, above = (list(recorded(tables.get(name), years, settings, said)) for name in ("harvest", "harvest_above"))
    parts = [tables["harvest"], *tables["harvest"].made_from] if "harvest" in tables else []
    if "series" not in tables and not any(own.narrowing for own in parts):
        above += [own for own in below if _ABOVE.search(own.name)]  # no stock says where they are
        below = [own for own in below if not _ABOVE.search(own.name)]
    fisheries = in_order([*below, *above], tables, years, settings, said)
    names = [own.name for own in fisheries]
    passed = min((names.index(own.name) for own in above), default=len(names))
    series = linked(tables, years, names, passed, settings, said)
    unplaced = [own.name for own in series if own.absolute and own.name not in dict(settings.positions)]
    if unplaced and "series" not in tables:
        if late := [own.name for own in below if names.index(own.name) > passed]:
            raise FishwheelError(
                f"The fisheries are out of order: {listed(late)} is below the count, but comes after {names[passed]}, "
                f"which is above it. Change “Order of fisheries”, or say where {listed(unplaced)} is taken."
            )
        if above or len(names) > 1:
            sides = (("above", names[:passed]), ("below", names[passed:]))
            where = ", and ".join(f"{side} {listed(own, most=12)}" for side, own in sides if own)
            said.append(note(f"{listed(unplaced)} is taken to be {where}.", "“Where counts are taken” changes that."))
    return series, fisheries


def _require_enough(tables: Tables, series: list[Series], fisheries: list[Fishery], spanned: int) -> None:
    if not any(own.absolute for own in series) and not any(np.any(own.informed & (own.catch > 0)) for own in fisheries):
        raise ChoiceNeeded(
            "Nothing sets the scale of the runs, since every series is an index. Name one that sees all the fish "
            "under “Absolute series”, or give the harvest rate of a fishery whose catch is known.",
            "absolute",
        )
    broods = min(int(np.any([own.fish > 0 for own in series], axis=0).sum()), spanned)
    if broods < _LEAST_BROODS:
        raise FishwheelError(
            f"The state-space model needs {_LEAST_BROODS} broods with escapement and returns, and there are "
            f"{max(broods, 0)}. {without_a_curve(tables.get('runs'))[0]}"
        )


def _covariates(
    tables: Tables, settings: StateSpaceSettings, stock: str, broods: list[int], said: list[Message]
) -> Array:
    """The last brood is the next to return. It has no part in the mean and SD."""
    values, notes = lagged_values(tables, settings.covariates, stock, broods)
    said += notes
    for (name, _), own in zip(settings.covariates, values.T, strict=True):
        known = own[:-1][~np.isnan(own[:-1])]
        if len(known) < _LEAST_BROODS or not np.ptp(known):
            raise FishwheelError(f"The covariate {name} never varies, or is known for under {_LEAST_BROODS} broods.")
        if np.isnan(own[-1]):
            said.append(note(f"The projected run takes {name} at its mean, since brood {broods[-1]} lacks it."))
        if gaps := np.array(broods[:-1])[np.isnan(own[:-1])].tolist():
            said.append(warning(f"Broods {spans(gaps)} lack the covariate {name}, which was taken at its mean."))
        own[:] = np.nan_to_num((own - known.mean()) / known.std(ddof=1))
    return values


def _gaps(data: RunData) -> list[Message]:
    years, messages = np.array(data.years), []
    unknown = [~np.any([own.fish > 0 for own in data.series if own.absolute] or [years < 0], axis=0)]
    unknown += [own.open & ~own.informed & np.isnan(own.catch) for own in data.fisheries]
    if gaps := years[np.any(unknown, axis=0)].tolist():
        messages.append(note(f"Escapement or harvest is unknown in {spans(gaps)}, and is estimated by the model."))
    for own in (own for own in data.series if own.absolute):
        relative, what = (
            own.fish / np.nanmedian(own.fish),
            "escapement" if own.name == ESCAPEMENT else f"{own.name} count",
        )
        if odd := years[(relative > 20) | (relative < 1 / 50)].tolist():
            text = f"The {what} of {spans(odd)} is over 20 times, or under a fiftieth of, the median."
            messages.append(warning(text, "Check it."))
    for fished in data.fisheries:
        *rest, most = [0, *np.sort(fished.catch[fished.catch > 0])]
        if len(rest) > _LEAST_BROODS and most > max(8 * np.median(rest), 3 * rest[-1]):
            text = f"The catch of {years[np.nanargmax(fished.catch)]} in {fished.title} is over three times any other."
            messages.append(warning(text, "Check it."))
    return messages
