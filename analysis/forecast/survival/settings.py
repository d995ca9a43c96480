"""The choices of the survival forecast."""

from dataclasses import dataclass

from analysis.core import fields
from analysis.core.settings import setting

_AGE, _EGGS = fields.Number(1, 20, whole=True), fields.Number(1, 100_000)


@dataclass(frozen=True)
class SurvivalSettings:
    year: int | None = setting(
        None, "Forecast year", fields.YEAR, "Returns from this year on are ignored.", blank="the next run"
    )
    ages: tuple[int, ...] = setting(
        (), "Total ages", fields.Wholes(_AGE, "3-5"), "Others are dropped, and these are not rescaled.", blank="all"
    )
    female_share: str = setting(
        "",
        "Female share from",
        fields.Name("covariates", "name"),
        "A series of each year's share of females. Without one, survival is per spawner.",
        blank="none",
    )
    fecundity: float | None = setting(
        None, "Eggs per female", _EGGS, "One value for all ages cancels out of the forecast.", blank="count females"
    )
    left_out: tuple[tuple[int, str], ...] = setting(
        (),
        "Broods left out",
        fields.Rows({"Brood": fields.YEAR, "Why": fields.Text()}),
        "They enter no regression or mean. The result shows how much that moves the answer.",
        blank="none",
    )
    ratio: float = setting(
        1,
        "Calibration ratio",
        fields.Number(0.01, 1000),
        "A sonar count over the aerial count of the same year.",
        advanced=True,
    )
    calibrated_years: tuple[int, ...] = setting(
        (),
        "Years to calibrate",
        fields.Wholes(),
        "Their escapements are multiplied by the ratio.",
        blank="all",
        advanced=True,
    )
    age_source: str = setting(
        "",
        "Ages of the run",
        fields.Name("ages", "source"),
        "The samples of both sexes.",
        blank="the only ones",
        advanced=True,
    )
    female_source: str = setting(
        "",
        "Ages of females",
        fields.Name("ages", "source"),
        "Needed only for fecundity by age.",
        blank="none",
        advanced=True,
    )
    fecundity_by_age: tuple[tuple[int, float], ...] = setting(
        (),
        "Eggs by age",
        fields.Rows({"Age": _AGE, "Eggs": _EGGS}),
        "In place of one value.",
        blank="none",
        advanced=True,
    )
