"""The methods section: what was run, on what, with which settings, and whose method it is."""

from typing import Any, NamedTuple

from analysis.core import fields
from analysis.core.settings import Setting
from analysis.core.units import with_minus
from analysis.core.words import listed, spans
from analysis.reporting.accounts import ACCOUNTS
from analysis.reporting.contents import Report
from analysis.study.study import Step, Study
from analysis.version import VERSION

REFERENCES = {
    "Bernard et al. 2009": (
        "Bernard, D. R., J. J. Hasbrouck, B. G. Bue, and R. A. Clark. 2009. Estimating risk of management error "
        "from precautionary reference points (PRPs) for non-targeted salmon stocks. Alaska Department of Fish and "
        "Game, Special Publication 09-09."
    ),
    "Bird 1982": (
        "Bird, F. 1982. Preliminary forecast model for Kotzebue Sound, Alaska chum salmon (Oncorhynchus keta). "
        "Alaska Department of Fish and Game, Informational Leaflet 203."
    ),
    "Clark 2001": (
        "Clark, J. H. 2001. Biological escapement goals for Kwiniuk and Tubutulik chum salmon. Alaska Department "
        "of Fish and Game, Regional Information Report 3A01-08."
    ),
    "Clark et al. 2014": (
        "Clark, R. A., D. M. Eggers, A. R. Munro, S. J. Fleischman, B. G. Bue, and J. J. Hasbrouck. 2014. An "
        "evaluation of the percentile approach for establishing sustainable escapement goals in lieu of stock "
        "productivity information. Alaska Department of Fish and Game, Fishery Manuscript 14-06."
    ),
    "Cochran 1977": "Cochran, W. G. 1977. Sampling techniques, 3rd edition. John Wiley and Sons, New York.",
    "Darroch 1961": (
        "Darroch, J. N. 1961. The two-sample capture-recapture census when tagging and sampling are stratified. "
        "Biometrika 48:241–260."
    ),
    "Eggers and Clark 2006": (
        "Eggers, D. M., and J. H. Clark. 2006. Assessment of historical runs and escapement goals for Kotzebue "
        "area chum salmon. Alaska Department of Fish and Game, Fishery Manuscript 06-01."
    ),
    "Fleischman et al. 2013": (
        "Fleischman, S. J., M. J. Catalano, R. A. Clark, and D. R. Bernard. 2013. An age-structured state-space "
        "stock-recruit model for Pacific salmon. Canadian Journal of Fisheries and Aquatic Sciences 70:401–414."
    ),
    "Hamazaki and Liller 2015": (
        "Hamazaki, T., and Z. Liller. 2015. 2014 Kuskokwim River Chinook salmon run reconstruction and model "
        "revisions. Alaska Department of Fish and Game, memorandum."
    ),
    "Schaberg et al. 2012": (
        "Schaberg, K. L., Z. W. Liller, D. B. Molyneaux, B. G. Bue, and L. Stuby. 2012. Estimates of total annual "
        "return of Chinook salmon to the Kuskokwim River, 2002–2007. Alaska Department of Fish and Game, Fishery "
        "Data Series 12-36."
    ),
}
_SURNAMES = ("Beverton", "Chapman", "Darroch", "Hilborn", "Petersen", "Ricker", "Schaberg", "Wald")
_IS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
OPENING = (
    f"The analyses were run with Fishwheel {VERSION}, whose manual gives each method's equations. Settings that were "
    "left blank, or had no effect, are listed only in the workbook that goes with this report."
)


class Account(NamedTuple):
    title: str
    text: str
    analyses: list[str]
    """What is particular to each, where the method was run more than once."""


def accounts(report: Report) -> list[Account]:
    """Each method is told once, with the settings that all its analyses share."""
    by_method: dict[str, list[Step]] = {}
    for step in _told(report):
        by_method.setdefault(step.method.name, []).append(step)
    return [_account(report.study, steps) for steps in by_method.values()]


def _account(study: Study, steps: list[Step]) -> Account:
    method, settings = steps[0].method, [_settings(step) for step in steps]
    cited = listed(f"{work[:-5]} ({work[-4:]})" for work in _works(steps[0]))
    told = [ACCOUNTS[method.name], *[f"The method follows {cited}."] * bool(cited)]
    if len(steps) == 1:
        return Account(steps[0].full_title, " ".join([*told, *_particulars(study, steps[0], settings[0])]), [])
    shared = [text for text in settings[0] if all(text in other for other in settings)]
    told += [f"Settings in each case: {'; '.join(shared)}."] * bool(shared)
    analyses = [
        " ".join([stopped(step.full_title), *_particulars(study, step, [text for text in own if text not in shared])])
        for step, own in zip(steps, settings, strict=True)
    ]
    return Account(method.title, " ".join(told), analyses)


def _particulars(study: Study, step: Step, settings: list[str]) -> list[str]:
    sources = list(dict.fromkeys(f"“{study.title_of(source)}”" for source in step.sources))
    return [f"Data: {listed(sources, most=99)}."] * bool(sources) + [f"Settings: {'; '.join(settings)}."] * bool(
        settings
    )


def _settings(step: Step) -> list[str]:
    values = (
        (item, getattr(step.settings, name))
        for name, item in step.method.described.items()
        if item.applies(step.settings)
    )
    given = [
        f"{_lower(item.label)}{_IS}{_in_words(item, value)}" for item, value in values if value not in (None, "", ())
    ]
    return [*given, *[f"random seed{_IS}{step.seed}"] * step.method.random]


def stopped(title: str) -> str:
    return title if title.endswith(("?", ".")) else f"{title}."


def references(report: Report) -> list[str]:
    return sorted({REFERENCES[work] for step in _told(report) for work in _works(step)})


def _told(report: Report) -> list[Step]:
    return [section.step for section in report.told if section.step]


def _works(step: Step) -> list[str]:
    return list(filter(None, step.method.citation.split("; ")))


def _in_words(item: Setting, value: object) -> str:
    if isinstance(item.field, fields.Flag):
        return item.show(value)
    if not isinstance(item.field, fields.Rows) or not isinstance(value, tuple):
        return _typeset(item.field, value)
    columns = item.field.columns.values()
    rows = [
        [_typeset(field, part) for field, part in zip(columns, row, strict=True)] for row in item.field.tuples(value)
    ]
    return listed((first + f" ({', '.join(filter(None, rest))})" * bool(rest) for first, *rest in rows), most=999)


def _typeset(field: fields.Field, value: Any) -> str:
    """As a printer would set it, and not as it is typed."""
    if isinstance(field, fields.Choice):
        label = field.options[value]
        return label if label.startswith(_SURNAMES) else _lower(label)
    if isinstance(field, fields.Wholes):
        return spans(value)
    if isinstance(field, fields.Number) and field != fields.YEAR:
        return with_minus(f"{100 * value:.4g}%" if field.percent else f"{value:,.10g}")
    return field.to_text(value)


def _lower(label: str) -> str:
    """But not a symbol or an abbreviation."""
    return label[0].lower() + label[1:] if label[1:2].islower() or label[1:2] == " " else label
