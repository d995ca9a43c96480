"""The methods section: what was run, on what, with which settings, and whose method it is."""

from analysis.core import fields
from analysis.core.settings import Setting
from analysis.core.words import listed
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
OPENING = (
    f"The analyses were run with Fishwheel {VERSION}, whose manual gives each method's equations. Settings that were "
    "left blank are listed only in the workbook that goes with this report."
)


def describe_step(study: Study, step: Step) -> str:
    method = step.method
    cited = listed(f"{work[:-5]} ({work[-4:]})" for work in _works(step))
    sentences = [method.summary, *[f"The method follows {cited}."] * bool(cited)]
    if sources := list(dict.fromkeys(f"“{study.title_of(source)}”" for source in step.sources)):
        sentences.append(f"It used {listed(sources, most=99)}.")
    values = ((item, getattr(step.settings, name)) for name, item in method.described.items())
    if given := [
        f"{_lower(item.label)}, {_in_words(item, value)}" for item, value in values if value not in (None, "", ())
    ]:
        sentences.append(f"Settings: {'; '.join(given)}.")
    return " ".join([*sentences, *[f"The random seed was {step.seed}."] * method.random])


def references(report: Report) -> list[str]:
    return sorted({REFERENCES[work] for step, _ in report.analyses for work in _works(step)})


def _works(step: Step) -> list[str]:
    return list(filter(None, step.method.citation.split("; ")))


def _in_words(item: Setting, value: object) -> str:
    if not isinstance(item.field, fields.Rows) or not isinstance(value, tuple):
        return item.show(value)
    columns = item.field.columns.values()
    rows = [[field.to_text(part) for field, part in zip(columns, row, strict=True)] for row in item.field.tuples(value)]
    return listed((first + f" ({', '.join(rest)})" * bool(rest) for first, *rest in rows), most=999)


def _lower(label: str) -> str:
    """But not a symbol or an abbreviation."""
    return label[0].lower() + label[1:] if label[1:2].islower() or label[1:2] == " " else label
