"""A stock: who it is, the series that play each part in its story, and what has been decided about it."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from analysis.core.columns import Kind
from analysis.salmon import kinds
from analysis.study.links import Link

SPECIES = ("Chinook", "sockeye", "coho", "chum", "pink", "steelhead", "Atlantic")
PINK_AGE = 2


class Part(StrEnum):
    ESCAPEMENT = "escapement"
    HARVEST = "harvest"
    AGES = "ages"
    RUNS = "runs"
    RETURNS = "returns"
    RECRUITS = "recruits"
    GOALS = "goals"
    PREDICTORS = "predictors"
    PUBLISHED = "published"

    @property
    def label(self) -> str:
        return _PARTS[self][0]

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of table that can play it."""
        return _PARTS[self][1]

    @property
    def many(self) -> bool:
        return self in (Part.ESCAPEMENT, Part.HARVEST, Part.PREDICTORS)


_PARTS = {
    Part.ESCAPEMENT: ("Escapement", (kinds.COUNTS, kinds.RUNS, kinds.BROODS, kinds.SPAWNERS_RECRUITS)),
    Part.HARVEST: ("Harvest", (kinds.HARVEST,)),
    Part.AGES: ("Ages", (kinds.AGES, kinds.RUNS_BY_AGE)),
    Part.RUNS: ("Runs", (kinds.RUNS, kinds.RUN_ESTIMATES)),
    Part.RETURNS: ("Returns by age", (kinds.BROODS, kinds.RUNS_BY_AGE)),
    Part.RECRUITS: ("Spawners and recruits", (kinds.SPAWNERS_RECRUITS, kinds.BROODS)),
    Part.GOALS: ("Past goals", (kinds.GOALS,)),
    Part.PREDICTORS: ("Predictors", (kinds.COVARIATES,)),
    Part.PUBLISHED: ("Past forecasts", (kinds.PAST_FORECASTS,)),
}


class Role(StrEnum):
    """A place in a stock's chain of analyses, in the order of the work."""

    ESCAPEMENT = "escapement"
    HARVEST = "harvest"
    RUNS = "runs"
    BROODS = "broods"
    FIT = "fit"
    RANGE = "range"
    """The analysis that suggests a goal, where that is not the fit."""
    GOAL = "goal"
    STATUS = "status"
    """Benchmarks and rapid status, for a stock that has those in place of a goal."""
    FORECAST = "forecast"


class Framework(StrEnum):
    """What a stock's escapements are judged against."""

    GOAL = "goal"
    BENCHMARKS = "benchmarks"

    @property
    def label(self) -> str:
        return "An escapement goal" if self is Framework.GOAL else "Lower and upper benchmarks"

    @property
    def role(self) -> Role:
        return Role.GOAL if self is Framework.GOAL else Role.STATUS


@dataclass(frozen=True)
class Series:
    """A table, or some of it, playing one part. A fishery's link holds the years in which it existed."""

    part: Part
    link: Link
    index: bool = False
    """For escapement: whether it sees only some of the fish."""
    share: float = 1
    """For a fishery: how much of its catch is of this stock."""
    above_count: bool = False
    assumed: bool = False
    """Whether a fishery's first year, or the scaling of fish at age to the run, is still to be confirmed."""

    @property
    def identity(self) -> tuple[object, ...]:
        """What stays the same when its share or years are changed."""
        cut = self.link.narrowing
        return self.part, self.link.whole, cut.stock, cut.names, cut.mixed

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "link": self.link.to_json()}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Series":
        flags = {name: bool(saved[name]) for name in ("index", "above_count", "assumed")}
        return cls(Part(saved["part"]), Link.from_json(saved["link"]), share=float(saved["share"]), **flags)


class Adoption(NamedTuple):
    day: str
    lower: float
    upper: float | None
    basis: str


@dataclass(frozen=True)
class Stock:
    """The brood years are settings of the fit that stands, and the adopted goal is a setting of the goal's analysis,
    so each is held once and a script can change it."""

    name: str
    species: str = ""
    place: str = ""
    series: tuple[Series, ...] = ()
    line: str = "all"
    """`odd` or `even` for one line of pink salmon."""
    age_at_return: int | None = None
    """For a stock whose fish all come back at one age. Pink salmon need not say."""
    fill: bool = False
    """Whether uncounted years are filled from its indices."""
    completes_broods: bool = True
    """Whether a new brood table supplies ages that were not observed."""
    chain: Mapping[Role, str] = field(default_factory=dict)
    """The step that stands in each role."""
    adoptions: tuple[Adoption, ...] = ()
    settled: frozenset[str] = frozenset()
    """The questions about it that have been answered."""
    found_as: str = ""
    """The name that importing gave it, by which a revised import finds it again."""
    prefix: str | None = None
    """What its steps' ids begin with, if not its name."""

    framework: Framework = Framework.GOAL

    @property
    def aliases(self) -> set[str]:
        """What its tables may call it, in lower case."""
        names = (self.name, self.found_as, *(own.link.narrowing.stock for own in self.series))
        return {name.casefold() for name in names if name}

    @property
    def return_age(self) -> int | None:
        return self.age_at_return or (PINK_AGE if self.species == "pink" else None)

    @property
    def sources(self) -> set[str]:
        return {series.link.source for series in self.series}

    def playing(self, part: Part) -> list[Series]:
        return [series for series in self.series if series.part is part]

    def link(self, part: Part) -> Link | None:
        return next((series.link for series in self.series if series.part is part), None)

    def with_part(self, part: Part, series: Iterable[Series]) -> "Stock":
        return replace(self, series=(*(own for own in self.series if own.part is not part), *series))

    def with_role(self, role: Role, step_id: str | None) -> "Stock":
        chain = {**self.chain, role: step_id}
        return replace(self, chain={own: step for own in Role if (step := chain.get(own))})

    def without(self, source: str) -> "Stock":
        series = tuple(own for own in self.series if own.link.source != source)
        chain = {role: step for role, step in self.chain.items() if step != source}
        return self if (series, chain) == (self.series, self.chain) else replace(self, series=series, chain=chain)

    def to_json(self) -> dict[str, Any]:
        plain = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return {**plain, "series": [series.to_json() for series in self.series], "settled": sorted(self.settled)}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Stock":
        if saved["line"] not in ("all", "odd", "even"):
            raise ValueError(saved["line"])
        return cls(
            str(saved["name"]),
            str(saved["species"]),
            str(saved["place"]),
            tuple(map(Series.from_json, saved["series"])),
            saved["line"],
            saved["age_at_return"] and int(saved["age_at_return"]),
            bool(saved["fill"]),
            bool(saved["completes_broods"]),
            {Role(role): str(step) for role, step in saved["chain"].items()},
            tuple(Adoption(str(d), float(a), b and float(b), str(basis)) for d, a, b, basis in saved["adoptions"]),
            frozenset(map(str, saved["settled"])),
            str(saved["found_as"]),
            None if saved["prefix"] is None else str(saved["prefix"]),
            Framework(saved.get("framework", Framework.GOAL)),
        )


def common_name(species: str) -> str:
    return f"{species} salmon" if species in SPECIES and species != "steelhead" else species
