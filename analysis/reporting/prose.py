"""The text of a report: its abstract, Results and limits, from each method's own account."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from analysis.core.telling import S_MSY, about
from analysis.core.words import in_a_sentence, in_words, listed, stopped
from analysis.reporting.assumptions import assumption, without_cells
from analysis.reporting.blocks import Block, Piece, Text, citing, fluent, heading, text
from analysis.reporting.contents import Item, Report
from analysis.reporting.naming import aims_of, stock_name, subject_of
from analysis.reporting.sections import SUMMARY, UPDATE, Section
from analysis.salmon.goals import UNKNOWN
from analysis.salmon.results import FORECAST_LEVEL, PROJECTION
from analysis.salmon.zones import ZONES
from analysis.study.cautions import Caution, Cautions
from analysis.study.planning.adding import role_for
from analysis.study.providers import data_read
from analysis.study.standing import Standing, totals
from analysis.study.stock import Role

LIMITS = "Limits of the Data"
_MOST_IN_ABSTRACT = 2
_HAVE = (" stock has", " stocks have")


class Prose:
    def __init__(self, report: Report) -> None:
        self._report, self._study = report, report.study
        self._told = {section.key: section for section in report.told}
        self._cautions = Cautions(report.study, report.outcomes)
        stocks = [name for name, own in self._study.stocks.items() if self._told.keys() & set(own.chain.values())]
        self._standings = [Standing(report.study, report.outcomes, name) for name in stocks]

    def abstract(self) -> Iterator[Block]:
        subject = subject_of(self._study)
        if len(self._standings) > _MOST_IN_ABSTRACT:
            yield text(" ".join([self._scope(), *self._goals(), *self._ratings(), *self._forecasts()]))
        else:
            lead = f"This report gives the {aims_of(self._study)} for {subject}. " * bool(subject)
            stocks = "\n".join(" ".join(answers) for answers in map(self._answers, self._decisive()) if answers)
            yield from map(text, (lead + _spelt_out_once(stocks)).splitlines())
        asked = any(own.questions for own in self._standings)
        if asked or any(own.message.is_open for own in self._raised(self._told.values())):
            doubted = [own.title for own in self._standings if own.doubts or own.questions] * (len(self._standings) > 1)
            which = f"Some results for {listed(doubted, most=12)}" if doubted else "Some of these results"
            yield text(f"{which} are uncertain, for reasons given under Results and {LIMITS}.")

    def results(self) -> Iterator[Block]:
        by_key = {section.key: section for section in self._report.sections}
        summary, opening = by_key[SUMMARY], list[Piece]()
        for sentences, table in (
            (self._goals(), "stocks"),
            (self._ratings(), "benchmarks"),
            (self._forecasts(), "forecasts"),
        ):
            if said := " ".join(sentences):
                opening += [*citing(said, self._report.cited(summary, [table], [])), " "]
        if grids := self._report.cited(summary, [], summary.result.figures):
            opening += [*citing("The status of each stock is shown by year.", grids), " "]
        for item in (own for own in self._all_of(summary) if own not in opening):
            opening += [*citing(f"The {item.content.title.lower()} are set side by side.", [item]), " "]
        if opening and len(self._standings) > 1:
            yield Text(opening)
        if UPDATE in by_key and (changes := self._all_of(by_key[UPDATE])):
            yield Text(citing(f"The data and results are set beside those of “{self._study.plan.baseline}”.", changes))
        warned = False
        for title, own in groupby(self._told.values(), self._heading_of):
            sections = list(own)
            yield heading(title, 2)
            for section in sections:
                if findings := self.findings(section):
                    yield findings
                yield from self._doubts(section)
                yield from self._other_fits(section)
            # Once is enough for one stock, and the last section needs no pointer to the one that follows it.
            inherited = list(self._inherited(sections, is_last=sections[-1] is list(self._told.values())[-1]))
            yield from () if warned else inherited
            warned = warned or (bool(inherited) and len(self._standings) < 2)

    def findings(self, section: Section, compared: bool = True) -> Text | None:
        assert section.step
        if error := next((own.finding for own in section.result.messages if own.level == "error"), ""):
            blocked = self._report.outcomes[section.key].blocked
            why = "It rests on an analysis that could not be made." if blocked else error
            return text(f"The {section.step.method.topic.lower()} could not be completed. {why}")
        pieces: list[Piece] = (
            [] if section.main or not compared else ["For comparison only, a further analysis was made. "]
        )
        cited = []
        for finding in section.telling.findings:
            items = [own for own in self._report.cited(section, finding.tables, finding.figures) if own not in cited]
            pieces += [*citing(fluent(finding.text.replace(S_MSY, "S_MSY")), items), " "]
            cited += items
        if others := [
            own for own in self._report.items if own.section is section and own not in cited and not own.series
        ]:
            pieces += citing("Further detail is given below.", others)
        return Text(pieces) if pieces else None

    def cautions_of(self, section: Section) -> Iterator[Block]:
        if ours := [own.message for own in self._raised([section]) if own.source == section.key]:
            yield text(
                f"Caution. {' '.join(own.with_reason if own.accepted else own.finding for own in ours)}", "Caution"
            )

    def limits(self) -> Iterator[Block]:
        """Assumptions that were not confirmed, doubts about the data, and the cautions that were accepted."""
        assumed = dict.fromkeys(assumption(question) for own in self._standings for question in own.questions)
        raised = self._raised(self._told.values())
        of_data = [own for own in raised if own.message.is_open and own.source not in self._told]
        reasons: dict[tuple[str, str], list[str]] = {}
        for caution in (own for own in raised if own.key and own.message.accepted):
            assert caution.key
            reasons.setdefault((caution.message.finding, caution.message.accepted), []).append(caution.key[0])
        if assumed or of_data:
            yield text("The following assumptions and limitations apply to the data.", "Lead")
            yield from (text(own, "List Bullet") for own in (*assumed, *self._by_stocks(of_data)))
        if reasons:
            yield text("These limits were considered, and accepted for the reasons given.", "Lead")
            bullets: dict[tuple[str, str], list[str]] = {}
            for (finding, reason), stocks in reasons.items():
                whose = f"{listed(stocks)}: " if all(stocks) and len(set(stocks)) < len(self._study.stocks) else ""
                bullets.setdefault((whose, reason), []).append(finding)
            for (whose, reason), findings in bullets.items():
                yield text(fluent(f"{whose}{' '.join(findings)} {stopped(reason)}"), "List Bullet")
        if any(own.message.is_open and own.source in self._told for own in raised):
            yield text("Other cautions are given under Results.")
        elif not (assumed or of_data or reasons):
            yield text("The checks made on the data and the fits raised no caution.")

    def _heading_of(self, section: Section) -> str:
        assert section.step
        if section.stock and len(self._study.stocks) > 1:
            return stock_name(self._study, section.stock)
        return section.step.method.topic

    def _all_of(self, section: Section) -> list[Item]:
        return [item for item in self._report.items if item.section is section and not item.covers]

    def _by_stocks(self, cautions: list[Caution]) -> Iterator[str]:
        """The doubts about tables. Those that only some stocks rest on are gathered under their names."""
        gathered: dict[str, list[str]] = {}
        for caution in cautions:
            ours = [own.title for own in self._standings if caution.key in (other.key for other in own.doubts)]
            words = fluent(without_cells(caution.message.finding))
            if 0 < len(ours) < len(self._standings):
                gathered.setdefault(listed(ours), []).append(words)
            else:
                yield words
        yield from (f"{whose}: {' '.join(findings)}" for whose, findings in gathered.items())

    def _decisive(self) -> Iterator[list[Section]]:
        """For each stock, the analyses that give its answers. With no stock, those that feed no other."""
        for own in self._standings:
            chain = own.stock.chain
            widening = [key for key, told in self._told.items() if told.main and _widens(told, chain.get(Role.FIT))]
            keys = [chain.get(own.stock.framework.role), chain.get(Role.FIT), *widening, chain.get(Role.FORECAST)]
            keys += [
                step.id for step in self._study.steps_of(own.stock.name) if PROJECTION in step.method.outputs.values()
            ]
            yield [self._told[key] for key in (keys if any(keys) else chain.values()) if key in self._told]
        if not self._standings:
            feeding = {source for own in self._told.values() if own.step for source in own.step.sources}
            last = [own for own in self._told.values() if own.key not in feeding and own.main]
            yield [own for own in last if own.step and own.step.method.outputs][-4:] or last

    def _answers(self, sections: list[Section]) -> list[str]:
        """The first finding of each, and all those of the one that comes first."""
        answers = []
        for section in sections:
            if findings := section.telling.findings:
                answers += [fluent(own.text) for own in findings[: None if section is sections[0] else 1]]
                if self._forecasts_the_past(section):
                    raised = (own for own in self._raised([section]) if own.source == section.key)
                    answers += [own.message.finding for own in raised if own.message.is_open]
            elif (failure := self.findings(section)) and not self._report.outcomes[section.key].blocked:
                answers.append(failure.plain)
        return answers

    def _forecasts_the_past(self, section: Section) -> bool:
        """Which needs its reason beside it."""
        ours = (own for own in self._standings if own.stock.chain.get(Role.FORECAST) == section.key)
        return any(own.forecast and own.forecast.year <= (own.latest or 0) for own in ours)

    def _raised(self, sections: Iterable[Section]) -> list[Caution]:
        """The cautions on these analyses and on all that they rest on, each once."""
        found = (own for section in sections for own in self._cautions.of_step(section.key) if own.key)
        return list({own.key: own for own in found}.values())

    def _doubts(self, section: Section) -> Iterator[Block]:
        ours = [own.message for own in self._raised([section]) if own.source == section.key]
        if findings := " ".join(own.finding for own in ours if own.is_open and not own.told):
            yield text(fluent(f"Caution. {findings}"), "Caution")

    def _other_fits(self, section: Section) -> Iterator[Block]:
        """A reader should know if the fit that stands was one of several."""
        stock = self._study.stocks.get(section.stock)
        if stock and stock.chain.get(Role.FIT) == section.key:
            rivals = (
                own
                for own in self._report.sections
                if own.step and own.step.is_of(stock.name) and own not in self._told.values()
            )
            fits = [own for own in rivals if own.step and role_for(own.step.method) is Role.FIT]
            if fits := [own for own in fits if own.result.values.get("s_msy")]:
                lead = "Other fits were made only for comparison."
                words = " ".join([lead, *(self._rival(own, section) for own in fits)])
                yield text(words.replace(S_MSY, "S_MSY"))

    def _rival(self, fit: Section, standing: Section) -> str:
        """The same model on other data must not read as a second answer."""
        assert fit.step and standing.step
        told, theirs = fit.telling.findings[0].text, fit.step.inputs.get(fit.step.method.inputs[0].name, ())
        if fit.step.method is not standing.step.method:  # and so is not in the Methods
            return f"{told} {fit.telling.in_brief}".strip()
        if set(theirs) <= set(standing.step.links):
            return told
        return (
            f"Fitted instead to the {in_a_sentence(data_read(self._study, list(theirs)))}, {told[0].lower()}{told[1:]}"
        )

    def _inherited(self, sections: Sequence[Section], is_last: bool) -> Iterator[Block]:
        """A goal or forecast says that it is in doubt, even if the reason is told elsewhere."""
        keys, chains = {own.key for own in sections}, [stock.chain for stock in self._study.stocks.values()]
        decisive = any(chain.get(role) in keys for chain in chains for role in (Role.GOAL, Role.STATUS, Role.FORECAST))
        sources = {own.source for own in self._raised(sections) if own.message.is_open} - keys
        places = {self._heading_of(self._told[key]) if key in self._told else LIMITS for key in sources}
        if decisive and places and not (is_last and places == {LIMITS}):
            where = listed(sorted(places))
            yield text(f"These results share the uncertainties noted under {where}.")

    def _scope(self) -> str:
        subject, count = subject_of(self._study), in_words(len(self._standings))
        if self._standings[0].title in subject:
            return f"This report covers {subject}."
        return f"This report covers {count} stocks{subject and f' of {subject}'}."

    def _goals(self) -> Iterator[str]:
        stocks = self._standings
        if with_goal := [own for own in stocks if own.goal]:
            adopted = sum(own.adopted for own in with_goal)
            counts = {
                "an adopted goal": adopted,
                "a suggested goal that has not been adopted": len(with_goal) - adopted,
            }
            whole = "both stocks have" if len(stocks) == 2 else f"all {in_words(len(stocks))} stocks have"
            parts = (
                f"{whole if n == len(stocks) > 1 else in_words(n) + _HAVE[n > 1]} {what}"
                for what, n in counts.items()
                if n
            )
            yield f"{listed(parts).capitalize()}."
            if without := [own.title for own in stocks if not own.goal and Role.GOAL in own.stock.chain]:
                yield f"No goal could be derived for {listed(without, most=12)}."
        year = max((own.latest or 0 for own in with_goal), default=0)
        if judged := [own for own in with_goal if own.statuses.get(year) not in (None, UNKNOWN)]:
            below = [own.title for own in judged if own.statuses[year] == "below"]
            met = [own.title for own in judged if own.title not in below]
            goal = {len(with_goal): "the adopted goal", 0: "the suggested goal"}.get(
                adopted, "the adopted or suggested goal"
            )
            sides = (
                f"{side} for {listed(own, most=12)}"
                for side, own in ((f"met or exceeded {goal}", met), (f"was below {goal}", below))
                if own
            )
            yield f"In {year}, escapement {', and '.join(sides)}."

    def _ratings(self) -> Iterator[str]:
        rated = [(own.title, own.rating) for own in self._standings if own.rating]
        year = max((rating.year or 0 for _, rating in rated), default=0)
        zones = {zone: [name for name, own in rated if (own.year, own.status) == (year, zone)] for zone in ZONES}
        if parts := [f"{zone} for {listed(names, most=12)}" for zone, names in zones.items() if names]:
            yield f"In {year}, the provisional rapid status was {'; '.join(parts)}."
        if others := [name for name, own in rated if own.year != year]:
            yield f"The data gave no status{f' in {year}' * bool(year)} for {listed(others, most=12)}."

    def _forecasts(self) -> Iterator[str]:
        if (sums := totals(self._standings)).get("forecast", (0, 0))[1] > 1:
            (total, count), year = sums["forecast"], int(sums["forecast_year"][0])
            which = "the " * (count == len(self._standings)) + in_words(count)
            limits = [about(sums[name][0]) for name in ("forecast_lower", "forecast_upper") if name in sums]
            interval = f" ({FORECAST_LEVEL:.0%} interval {'–'.join(limits)})" * bool(limits)
            yield f"The {year} forecasts of {which} stocks add to {about(total)} fish{interval}."


def _spelt_out_once(words: str) -> str:
    """S_MSY is explained where it first comes, which may be within brackets."""
    before, symbol, after = words.replace(S_MSY, "S_MSY").partition("S_MSY")
    if symbol and before.count("(") > before.count(")"):
        return f"{before.replace('× ', 'times ')}{S_MSY.replace(' (S_MSY)', ', S_MSY')}{after}"
    return f"{before}{S_MSY * bool(symbol)}{after}"


def _widens(section: Section, fit: str | None) -> bool:
    """Whether it gives this fit's S_MSY another interval."""
    return bool(section.step and fit in section.step.sources and "s_msy_lower" in section.result.values)
