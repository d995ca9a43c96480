"""What an import would come to, in a few sentences, to be read before it is made."""

import re
from itertools import groupby

from analysis.core.words import counted, listed, period
from analysis.study.choosing.proposal import Proposal
from analysis.study.planning.parts import Parts
from analysis.study.series_options import series_years
from analysis.study.stock import Part, Series, Stock
from analysis.study.study import Study

_MOST_DESCRIBED = 2


def summary(before: Study, after: Study, proposal: Proposal) -> list[str]:
    found = {stock.found_as or stock.name for stock in proposal.record.stocks}
    stocks = [stock for stock in after.stocks.values() if (stock.found_as or stock.name) in found]
    steps = [step for key, step in after.steps.items() if key not in before.steps]
    names = listed((after.stock_title(stock.name) for stock in stocks), most=12)
    lines = [f"{counted(len(stocks), 'stock')}: {names}." if stocks else "No stock."]
    if len(stocks) <= _MOST_DESCRIBED:
        lines += [_described(after, stock, named=len(stocks) > 1) for stock in stocks]
    titles = listed(dict.fromkeys(step.method.title for step in steps), most=12)
    lines.append(
        f"{len(steps):,} new {'analysis' if len(steps) == 1 else 'analyses'}: {titles}."
        if steps
        else "No new analysis."
    )
    lines += dict.fromkeys(
        need for stock in stocks[:_MOST_DESCRIBED] for need in Parts(after, stock).lacking().values()
    )
    if proposal.reasons:
        lines.append(f"Not used: {counted(len(proposal.reasons), 'table')}.")
    return lines


def _described(study: Study, stock: Stock, named: bool) -> str:
    parts = []
    for (part, index), series in groupby(sorted(stock.series, key=_order), lambda own: (own.part, own.index)):
        playing = list(series)
        years = period({year for own in playing for year in series_years(study, own)})
        places = listed(dict.fromkeys(_place(study, own.link.source) for own in playing), most=3)
        parts.append(f"{'index' if index else part.label.lower()} {years} from {places}")
    text = "; ".join(parts)
    return f"{stock.name}: {text}." if named else f"{text[:1].upper()}{text[1:]}."


def _order(series: Series) -> tuple[int, bool]:
    return list(Part).index(series.part), series.index


def _place(study: Study, source: str) -> str:
    about = study.datasets[source].about if source in study.datasets else None
    if about is None:
        return study.title_of(source)
    return f"“{about.file if re.fullmatch(r'(Sheet ?[0-9]*)?', about.sheet) else about.sheet}”"
