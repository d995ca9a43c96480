"""The kinds of table, each with its columns, units and limits. Importer, editor and methods all read these."""

from dataclasses import dataclass, replace

from analysis.core.ages import age_label, is_age_column
from analysis.core.units import Unit


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    unit: Unit = Unit.FISH
    help: str = ""
    required: bool = False
    signed: bool = False

    def titled(self, label: str) -> "Column":
        return replace(self, label=label)


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    help: str
    columns: tuple[Column, ...] = ()
    key: tuple[str, ...] = ()
    """The columns that tell one row from another."""
    by_age: Column | None = None
    """The pattern for the kind's age columns, if it has any."""

    def declares(self, name: str) -> bool:
        return any(column.name == name for column in self.columns) or (self.by_age is not None and is_age_column(name))

    def __getitem__(self, name: str) -> Column:
        for column in self.columns:
            if column.name == name:
                return column
        if self.by_age is not None and is_age_column(name):
            return replace(self.by_age, name=name, label=f"Age {age_label(name)}")
        raise KeyError(f"{self.name} has no column {name}")

    def pick(self, *names: str) -> list[Column]:
        return [self[name] for name in names]


YEAR = Column("year", "Year", Unit.YEAR, "The year of the run.", required=True)
BROOD_YEAR = Column("brood_year", "Brood year", Unit.YEAR, "The year the parents spawned.", required=True)
STOCK = Column("stock", "Stock", Unit.TEXT, "Leave blank if the row serves every stock.")
SITE = Column("site", "Site", Unit.TEXT, "The stream, area or project.")
NOTE = Column("note", "Note", Unit.TEXT, "Anything worth remembering. It changes no result.")
SE = Column("se", "SE", Unit.FISH, "Standard error in fish, if known.")
RATING = Column("rating", "Rating", Unit.TEXT, "Survey conditions, such as 1 good, 2 fair, 3 poor.")
SPAWNERS = Column("spawners", "Spawners", Unit.FISH, "Escapement in the brood year.")
RECRUITS = Column("recruits", "Recruits", Unit.FISH, "All returns from the brood. Blank until it is complete.")
SAMPLE_SIZE = Column("sample_size", "Fish aged", Unit.AMOUNT, "The number of fish aged.")
LOWER = Column("lower", "Lower bound", Unit.FISH, "The lower bound, in fish.")
UPPER = Column("upper", "Upper bound", Unit.FISH, "The upper bound, in fish.")
_SHARE_AT_AGE = Column("age", "Age", Unit.AMOUNT, "Fish, percent or proportion at this age.")

SURVEYS = Kind(
    "surveys",
    "Dated surveys",
    "One row for each flight or walk.",
    (
        SITE,
        Column("date", "Date", Unit.DATE, "The day of the survey.", required=True),
        RATING,
        Column("count", "Survey count", Unit.FISH, "Fish seen.", required=True),
        Column(
            "reference_to_date",
            "Reference count to date",
            Unit.FISH,
            "Fish past the reference tower, weir or sonar by that day.",
        ),
        Column("lookalikes", "Look-alike count", Unit.FISH, "Fish of a species easily mistaken for this one."),
        Column("exclude", "Exclude because", Unit.TEXT, "Any text here drops the survey, with that reason."),
        NOTE,
    ),
    key=("site", "date"),
)
COUNTS = Kind(
    "counts",
    "Annual counts",
    "One season total or index for each site and year.",
    (YEAR, SITE, Column("count", "Count", Unit.FISH, "Fish counted or estimated.", required=True), SE, NOTE),
    key=("site", "year"),
)
HARVEST = Kind(
    "harvest",
    "Harvest",
    "One catch for each fishery and year. Write 0 for no catch and leave an unknown one blank.",
    (
        YEAR,
        Column("fishery", "Fishery", Unit.TEXT, "Such as commercial, subsistence or sport."),
        replace(STOCK, help="Leave blank for a mixed-stock catch."),
        Column("harvest", "Harvest", Unit.FISH, "Fish caught.", required=True),
        SE,
        NOTE,
    ),
    key=("stock", "fishery", "year"),
)
AGES = Kind(
    "ages",
    "Age composition",
    "One row for each sampled year, and a column for each age.",
    (YEAR, STOCK, Column("source", "Source", Unit.TEXT, "Where the fish were sampled."), SAMPLE_SIZE, NOTE),
    key=("stock", "year", "source"),
    by_age=_SHARE_AT_AGE,
)
RUNS = Kind(
    "runs",
    "Runs",
    "Escapement with harvest or total run by year of return, and the run's ages if known.",
    (
        YEAR,
        STOCK,
        Column("escapement", "Escapement", Unit.FISH, "Fish that reached the spawning grounds."),
        Column("harvest", "Harvest", Unit.FISH, "Fish of this stock caught in all fisheries."),
        Column("run", "Total run", Unit.FISH, "Escapement plus harvest."),
        SAMPLE_SIZE,
        NOTE,
    ),
    key=("stock", "year"),
    by_age=_SHARE_AT_AGE,
)
BROODS = Kind(
    "broods",
    "Brood table",
    "Spawners by brood year, and their offspring by age at return.",
    (BROOD_YEAR, STOCK, SPAWNERS, RECRUITS, NOTE),
    key=("stock", "brood_year"),
    by_age=Column("age", "Age", Unit.FISH, "Fish of the brood that returned at this age."),
)
SPAWNERS_RECRUITS = Kind(
    "spawner-recruit",
    "Spawners and recruits",
    "Spawners and total recruits by brood year.",
    (BROOD_YEAR, STOCK, replace(SPAWNERS, required=True), replace(RECRUITS, required=True), NOTE),
    key=("stock", "brood_year"),
)
VISIBILITY = Kind(
    "visibility",
    "Visibility",
    "The share of the fish present that a survey of each rating sees.",
    (
        replace(RATING, required=True),
        Column("visibility", "Visibility", Unit.PERCENT, "Fish seen over fish present.", required=True),
        Column("visibility_se", "SE", Unit.PERCENT, "Its standard error, if known."),
    ),
    key=("rating",),
)
GOAL_RANGES = Kind(
    "goal-ranges",
    "Goal ranges",
    "Candidate escapement goals, each with the rule that gave it.",
    (STOCK, Column("rule", "Rule", Unit.TEXT, "How the range was found.", required=True), LOWER, UPPER),
    key=("stock", "rule"),
)
PLAIN = Kind("plain", "Plain columns", "Columns that no method reads.")

KINDS = {
    kind.name: kind
    for kind in (SURVEYS, COUNTS, HARVEST, AGES, RUNS, BROODS, SPAWNERS_RECRUITS, VISIBILITY, GOAL_RANGES, PLAIN)
}
