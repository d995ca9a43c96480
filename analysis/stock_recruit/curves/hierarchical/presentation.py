"""The tables and headlines of a shared fit."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from analysis.core.columns import Column
from analysis.core.result import Headline, Quantity, Result
from analysis.core.table import Table
from analysis.core.units import Unit, show, three_digits
from analysis.core.words import caption, counted, period, slug, unused
from analysis.salmon.results import SHARED_FIT
from analysis.salmon.zones import ZONES
from analysis.stock_recruit.curves.draws import correction_note
from analysis.stock_recruit.curves.hierarchical import figures
from analysis.stock_recruit.curves.hierarchical.figures import MODEL
from analysis.stock_recruit.curves.hierarchical.member_fit import MemberFit
from analysis.stock_recruit.curves.hierarchical.model import Region
from analysis.stock_recruit.curves.hierarchical.settings import SharedSettings
from analysis.stock_recruit.phrases import percent

_STOCK = Column("stock", "Stock", Unit.TEXT)
ENDS = ("_lower", "", "_upper")
_MEANINGS = "S_gen is the escapement that returns S_MSY fish in one generation with no fishing."


def present(fits: Sequence[MemberFit], region: Region, settings: SharedSettings) -> Result:
    broods = Table.stack([own.member.broods for own in fits])
    years, level = f"brood years {period(broods.years)}", f"{settings.level:.0%} interval"
    found = {name: region.quantiles(getattr(region, name), settings.shares) for name in ("mu", "tau")}
    labels = {"mu": "Mean ln α of the stocks (μ)", "tau": "SD of ln α among stocks (τ)"}
    quantities = [
        Quantity("stocks", "Stocks", len(fits), Unit.WHOLE),
        Quantity("n", "Broods", len(broods), Unit.WHOLE),
        *(
            Quantity(name + end, labels[name] + end.replace("_", ", "), value, Unit.FACTOR)
            for name, limits in found.items()
            for end, value in zip(ENDS, limits, strict=True)
        ),
    ]
    headlines = [
        Headline(labels[name], show(middle, Unit.FACTOR), f"{level} {lower:.3f} to {upper:.3f}")
        for name, (lower, middle, upper) in found.items()
    ]
    headlines.append(
        Headline("Stocks fitted", str(len(fits)), f"{counted(len(broods), 'brood')}, {period(broods.years)}")
    )
    shown = figures.productivity_figures(fits, found["mu"][1], settings.level, years)
    for fit in fits:
        curve = figures.curve_figure(fit, settings)
        shown[unused(f"curve-{slug(fit.member.name)}", shown)] = figures.among_others(curve, fit, "Curves")
    for fit in fits:
        capacity = figures.among_others(figures.capacity_figure(fit), fit, "Capacities")
        shown[unused(f"capacity-{slug(fit.member.name)}", shown)] = capacity
    tables = {
        "benchmarks": _rounded(exact := _benchmarks(fits, settings, years)),
        "stocks": replace(exact, title=""),
        "status": _chances(fits, settings),
        "parameters": _parameters(fits, settings, years),
        "alone": _alone(fits, settings, years),
        "broods": broods,
        "shared": Table.of_values(SHARED_FIT, {name: getattr(region, name).tolist() for name in SHARED_FIT.key}),
    }
    return Result(headlines, quantities, tables, shown)


def _with_limits(name: str, label: str, level: float, unit: Unit = Unit.FISH) -> list[Column]:
    lower, upper = (f"{100 * (0.5 + sign * level / 2):g}%" for sign in (-1, 1))
    words = (("", "Median"), ("_lower", lower), ("_upper", upper))
    return [Column(name + end, f"{label}: {word}", unit, signed=unit is not Unit.FISH) for end, word in words]


def _row(fit: MemberFit, *names: str) -> dict[str, Any]:
    limits = {name + end: value for name in names for end, value in zip(ENDS, fit.shared.limits(name), strict=True)}
    return {"stock": fit.member.name, "broods": len(fit.member.broods), **limits}


def _benchmarks(fits: Sequence[MemberFit], settings: SharedSettings, years: str) -> Table:
    columns = [_STOCK, Column("broods", "Broods", Unit.WHOLE)]
    columns += [*_with_limits("s_gen", "S_gen", settings.level), *_with_limits("s_msy", "S_MSY", settings.level)]
    return Table.build(
        [*columns, Column("not_viable", "Not viable", Unit.PERCENT)],
        ({**_row(own, "s_gen", "s_msy"), "not_viable": own.shared.not_viable} for own in fits),
        title="Benchmarks",
        caption=caption(f"S_gen and S_MSY of each stock in {MODEL}, with {settings.level:.0%} intervals", years),
        notes=(
            f"{_MEANINGS} Draws in which a stock cannot replace itself are not viable, and are left out.",
            correction_note(settings.bias_correction),
        ),
    )


def _rounded(table: Table) -> Table:
    in_fish = [column.name for column in table.columns if column.unit is Unit.FISH]
    return replace(table, values={**table.values, **{name: tuple(map(three_digits, table[name])) for name in in_fish}})


def _chances(fits: Sequence[MemberFit], settings: SharedSettings) -> Table:
    rows = [
        {"stock": own.member.name, "current_spawners": own.member.study.cell("current_spawners"), **chances}
        | {"zone": own.zones[0], "zone_without_capacity": own.zones[1] or None}
        for own in fits
        if own.member.study and (chances := own.shared.chances(own.member.current))
    ]
    columns = [
        _STOCK,
        Column("current_spawners", "Current spawners"),
        *(Column(zone, f"Chance: {zone.title()}", Unit.PERCENT) for zone in ZONES),
        Column("zone", "Likeliest zone: As fitted", Unit.TEXT),
        Column("zone_without_capacity", "Likeliest zone: No capacity prior", Unit.TEXT),
    ]
    meaning = f"Red is at or below S_gen, and green is above both S_gen and {percent(settings.upper_share)} of S_MSY."
    text = f"Chance that each stock's current spawners are in each zone, by {MODEL}"
    return Table.build(columns, rows, title="Chances", caption=text, notes=(meaning,))


def _parameters(fits: Sequence[MemberFit], settings: SharedSettings, years: str) -> Table:
    columns = [
        _STOCK,
        *_with_limits("ln_alpha", "ln α", settings.level, Unit.FACTOR),
        Column("capacity", "S_max: Prior"),
        *_with_limits("s_max", "S_max", settings.level),
        Column("sigma", "σ", Unit.FACTOR),
    ]
    rows = (
        _row(own, "ln_alpha", "s_max", "sigma")
        | {"capacity": own.member.study.cell("s_max") if own.member.study else None}
        for own in fits
    )
    return Table.build(
        columns, rows, title="Parameters", caption=caption(f"Parameters of each stock in {MODEL}", years)
    )


def _alone(fits: Sequence[MemberFit], settings: SharedSettings, years: str) -> Table:
    compared = {"ln_alpha": ("ln α", Unit.FACTOR), "s_gen": ("S_gen", Unit.FISH), "s_msy": ("S_MSY", Unit.FISH)}
    pairs = [(name, fit) for name in compared for fit in ("alone", "shared")]
    columns = [
        Column(f"{name}_{fit}", f"{compared[name][0]}: {fit.title()}", compared[name][1], signed=True)
        for name, fit in pairs
    ]
    rows = (
        {"stock": own.member.name, **{f"{name}_{fit}": getattr(own, fit).median(name) for name, fit in pairs}}
        for own in fits
    )
    return Table.build(
        [_STOCK, *columns],
        rows,
        title="Alone and shared",
        caption=caption(f"Posterior medians for each stock when fitted alone and in {MODEL}", years),
        notes=("A stock has the same prior on its capacity in both.", correction_note(settings.bias_correction)),
    )
