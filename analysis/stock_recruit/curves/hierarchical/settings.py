"""The settings of the hierarchical Ricker model."""

from dataclasses import dataclass

from analysis.core import fields
from analysis.core.settings import setting
from analysis.stock_recruit.curves.benchmarks import UPPER_SHARE, USUAL_SHARE

PRIORS = {"default": "As the CVs state", "foundation": "Pacific Salmon Foundation"}
_STOCK = fields.Name("broods", "stock")


@dataclass(frozen=True)
class SharedSettings:
    priors: str = setting(
        "default",
        "Priors",
        fields.Choice(PRIORS),
        "The Foundation's priors reproduce its benchmarks. They hold each capacity far more tightly than its CV says.",
    )
    upper_share: float = setting(USUAL_SHARE, *UPPER_SHARE)
    bias_correction: bool = setting(
        False,
        "Lognormal correction",
        fields.Flag(),
        "With it, the benchmarks describe mean and not median recruits.",
    )
    first_brood: int | None = setting(
        None, "First brood year", fields.YEAR, "Earlier broods of every stock are left out.", blank="earliest"
    )
    last_brood: int | None = setting(
        None, "Last brood year", fields.YEAR, "Later broods of every stock are left out.", blank="latest"
    )
    periods: tuple[tuple[str, int, int], ...] = setting(
        (),
        "Brood years by stock",
        fields.Rows({"Stock": _STOCK, "First": fields.YEAR, "Last": fields.YEAR}),
        "A shorter period for one stock.",
        blank="all",
        advanced=True,
    )
    omitted: tuple[tuple[str, int], ...] = setting(
        (),
        "Broods left out",
        fields.Rows({"Stock": _STOCK, "Brood": fields.YEAR}, keys=2),
        "Single broods of a stock to leave out of the fit.",
        blank="none",
        advanced=True,
    )
    level: float = setting(0.9, "Interval", fields.LEVEL, "The chance that an interval holds the truth.", advanced=True)

    @property
    def period(self) -> tuple[int | None, int | None]:
        return self.first_brood, self.last_brood

    @property
    def shares(self) -> tuple[float, float, float]:
        """Of the posterior that lie under the lower limit, the median and the upper limit."""
        return 0.5 - self.level / 2, 0.5, 0.5 + self.level / 2
