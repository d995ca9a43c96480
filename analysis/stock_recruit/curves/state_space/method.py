"""The age-structured state-space model as an analysis."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.core.columns import Column
from analysis.core.figure import Axis, Band, ErrorBars, Figure, Layer, Line, Points, Tone, year_axis
from analysis.core.method import Context, Input, Method, Stage, Tables
from analysis.core.result import Headline, Message, Quantity, Result, warning
from analysis.core.table import Table
from analysis.core.units import Unit
from analysis.core.words import caption, period
from analysis.numerics.arrays import Array
from analysis.salmon.citations import FLEISCHMAN_2013
from analysis.salmon.columns import BROOD_YEAR, YEAR
from analysis.salmon.kinds import AGES, COUNTS, POSTERIOR, RUNS
from analysis.stock_recruit.curves.bayesian.posterior import WITHOUT_A_CURVE, Posterior
from analysis.stock_recruit.curves.bayesian.priors import pressure
from analysis.stock_recruit.curves.state_space.data import read
from analysis.stock_recruit.curves.state_space.projection import next_run
from analysis.stock_recruit.curves.state_space.sampling import CHAINS, MOST_RHAT, Sample, sample
from analysis.stock_recruit.curves.state_space.settings import StateSpaceSettings

_LABELS = {"ln_alpha": "ln α", "beta": "β", "phi": "φ", "sigma": "σ", "s_msy": "S_MSY", "d": "D"}


def fit(tables: Tables, settings: StateSpaceSettings, context: Context) -> Result:
    data, messages = read(tables, settings)

    def report(done: float, text: str, so_far: Callable[[], Sample] | None) -> None:
        context.progress.update(
            done, text, so_far and (lambda: _result(so_far(), settings, context.stock, messages, False))
        )

    return _result(sample(data, settings, context.rng, report), settings, context.stock, messages, True)


def _result(found: Sample, settings: StateSpaceSettings, stock: str, messages: list[Message], final: bool) -> Result:
    density, data = found.density, found.density.data
    draws = {name: values.reshape(*values.shape[:-2], -1) for name, values in found.draws.items()}
    more = [("sigma0", "σ of the first broods", Unit.FACTOR, draws["sigma0"]), ("d", "D", Unit.RATIO, draws["d"])]
    more += [
        (f"maturity_{a}", f"Maturity at age {a}", Unit.PERCENT, p)
        for a, p in zip(data.ages, draws["maturity"], strict=True)
    ]
    more.append(
        ("next_run", f"Run of {data.years[-1] + 1}", Unit.FISH, next_run(found, np.random.default_rng(0)).sum(axis=0))
    )
    named = {name: draws[name] for name in ("ln_alpha", "beta", "phi", "sigma")}
    subject = caption(stock, f"runs of {period(data.years)}")
    posterior = Posterior("ricker", named, settings, density.largest, subject, stock, more)
    state = density.state(np.hstack(found.whole))
    spawners, harvest, run, recruits = (
        posterior.limits(density.unit * np.exp(logs.T.astype(float)))
        for logs in (state.ln_spawners, state.ln_harvest, state.ln_run, state.ln_recruits)
    )
    broods = np.arange(recruits.shape[1]) + data.years[0] - data.ages[-1]
    whole = len(data.years) - data.ages[-1]
    own = recruits[:, data.ages[-1] :][:, :whole]
    points: list[Layer] = [
        ErrorBars(spawners[1, :whole], own[0], own[2], tone=Tone.MUTED),
        Points(spawners[1, :whole], own[1], "Brood", years=data.years[:whole]),
    ]
    flat = settings.beta_min == 0 and pressure(named["beta"], 0) > 0.9
    doubted = "Sampling…" if not final else "Not converged" if not found.converged else "None" if flat else ""
    result = posterior.summarise(points, doubted)
    diagnostics = Table.from_columns(
        [
            Column("parameter", "Parameter", Unit.TEXT),
            Column("r_hat", "R-hat", Unit.FACTOR),
            Column("ess", "Effective draws"),
        ],
        [map(_LABELS.__getitem__, found.r_hats), found.r_hats.values(), found.sizes.values()],
        title="Convergence",
        caption=f"Convergence of {CHAINS} chains of {found.common.shape[1]:,} draws",
    )
    runs = _limits_table(YEAR, data.years, {"escapement": spawners, "harvest": harvest, "run": run}, settings, subject)
    figures = {
        "escapement": _series_figure("Escapement", data.years, spawners, data.escapement.fish, subject),
        "run": _series_figure("Run", data.years, run, data.escapement.fish + data.harvest.fish, subject),
        "trace": _trace_figure(found),
    }
    checks = [
        Quantity("max_rhat", "Largest R-hat", found.worst_r_hat, Unit.FACTOR),
        Quantity("min_ess", "Least effective draws", found.least_size, Unit.WHOLE),
        Quantity("converged", "Converged", found.converged, Unit.WHOLE),
        Quantity("divergences", "Divergent moves", found.divergences, Unit.WHOLE),
    ]
    by_brood = _limits_table(BROOD_YEAR, broods.tolist(), {"recruits": recruits}, settings, subject)
    cautions = [*_cautions(found, flat), *result.messages] if final else []
    return replace(
        result,
        headlines=[
            *result.headlines,
            Headline("R-hat", f"{found.worst_r_hat:.3f}", f"{found.least_size:,.0f} effective draws"),
        ],
        quantities=[*result.quantities, *checks],
        tables={**result.tables, "runs": runs, "recruits": by_brood, "convergence": diagnostics},
        figures={**result.figures, **figures},
        messages=[*cautions, *messages],
    )


def _cautions(found: Sample, flat: bool) -> list[Message]:
    messages = []
    if not found.converged:
        text = f"The sampler has not converged: R-hat must be under {MOST_RHAT} with {found.wanted:,} effective draws."
        advice = "Allow more draws, pool rare ages, or set a least σ such as 0.15."
        messages.append(warning(f"{text} Do not use these tables.", advice))
    elif flat:
        messages.append(warning("The data show no density dependence, so there is no S_MSY.", WITHOUT_A_CURVE))
    if (share := found.divergences / found.draws["d"].size) > 0.01:
        messages.append(warning(f"{share:.1%} of moves diverged, so a tail of the posterior may be missing."))
    if found.sizes["d"] < 100:
        messages.append(
            warning("The age samples say little about D, how alike the broods' maturity is.", "Do not quote it.")
        )
    spawners = found.density.data.escapement.fish
    if (contrast := np.nanmax(spawners) / np.nanmin(spawners)) < 4:
        messages.append(warning(f"Contrast in escapement is {contrast:.1f}: under 4, expect a poor estimate of S_MSY."))
    return messages


def _limits_table(
    key: Column, years: list[int], series: dict[str, Array], settings: StateSpaceSettings, subject: str
) -> Table:
    ends = {"": 1, "_lower": 0, "_upper": 2}
    columns = [
        Column(name + end, f"{name.title()}: {(end[1:] or 'median').title()}") for name in series for end in ends
    ]
    entries = [limits[at] for limits in series.values() for at in ends.values()]
    text = caption(f"Posterior medians and {settings.level:.0%} intervals by {key.label.lower()}", subject)
    return Table.from_columns(
        [key, *columns], [years, *entries], title="Runs" if key is YEAR else "Recruits", caption=text
    )


def _series_figure(label: str, years: list[int], limits: Array, observed: Array, subject: str) -> Figure:
    seen = ~np.isnan(observed)
    layers: list[Layer] = [
        Band(years, limits[0], limits[2], "Interval"),
        Line(years, limits[1], "Posterior median"),
        Points(np.array(years)[seen], observed[seen], "Observed"),
    ]
    return Figure(
        label, caption(f"{label} as observed and as estimated", subject), year_axis(), Axis(f"{label} (fish)"), layers
    )


def _trace_figure(found: Sample) -> Figure:
    draws = found.draws["ln_alpha"]
    moves = np.arange(len(draws))[:: len(draws) // 200 + 1]
    tones = (Tone.MAIN, Tone.ACCENT, Tone.THIRD)
    layers = [Line(moves + 1, draws[moves, chain], f"Chain {chain + 1}", tone) for chain, tone in enumerate(tones)]
    axes = Axis("Draw", Unit.WHOLE), Axis("ln α", Unit.RATIO, from_zero=False)
    return Figure("Trace", f"ln α in three of the {CHAINS} chains", *axes, layers)


METHOD = Method(
    "state-space",
    "State-space model",
    "An AR(1) Ricker curve fitted together with the errors in escapement, harvest and ages.",
    Stage.STOCK_RECRUIT,
    fit,
    StateSpaceSettings,
    (
        Input("runs", "Runs", (RUNS,)),
        Input("ages", "Age composition", (AGES,), optional=True),
        Input("counts", "Index series", (COUNTS,), optional=True, many=True, shared=True),
    ),
    {"posterior": POSTERIOR},
    per_stock=True,
    random=True,
    question="What is the curve, allowing for error in the counts, catches and ages?",
    account="A Ricker curve with autocorrelated productivity was fitted together with the errors in escapement, "
    "harvest and age composition, by Markov chain Monte Carlo. Estimates are posterior medians.",
    citations=(FLEISCHMAN_2013,),
    compared_figures=("curve",),
)
