"""The `run` command: from a study or some workbooks to results and a report."""

import sys
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from analysis.commands.printing import print_columns, warn
from analysis.core.checks import require_sound
from analysis.core.errors import FishwheelError
from analysis.core.messages import warning
from analysis.core.progress import Progress
from analysis.core.table import Table
from analysis.core.words import counted, listed
from analysis.examples import is_saved, load_study
from analysis.importing.formats.opening import files_in
from analysis.importing.meaning.roles import find_role
from analysis.importing.reading import Choices
from analysis.reporting.contents import assemble
from analysis.reporting.folder import ReportFolder
from analysis.reporting.fonts import missing_letters
from analysis.reporting.results import results_bytes
from analysis.study.cautions import Cautions, Key
from analysis.study.planning.pools import poolable
from analysis.study.questions import open_questions, short_ids
from analysis.study.regions import judged_in, shared
from analysis.study.reload import all_reloaded
from analysis.study.runner import Outcome, run_study, with_baseline
from analysis.study.standing import Standing
from analysis.study.stock import Framework
from analysis.study.study import Study
from analysis.study.unattended import Instructions, idle_answers, import_files, with_answers
from analysis.study.unused import unused_in
from analysis.study.whereabouts import differing_copies, workbooks_of


def run(arguments: Namespace) -> None:
    study = _opened(arguments)
    if arguments.update:
        study = _updated(study, arguments.update)
    if arguments.document:
        study = replace(study, plan=replace(study.plan, document=arguments.document))
    if arguments.framework:
        study = judged_in(study, study.stocks, Framework(arguments.framework))
    if arguments.share is not None:
        study, _ = shared(study, arguments.share or poolable(study), stands=True)
    for key, value in arguments.set:
        step, _, name = key.rpartition(".")
        # A method's name stands for all its steps, unless a step has that for its id.
        alike = [own.id for own in study.steps.values() if own.method.name == step and step not in study.steps]
        for own in alike or [step]:
            study = study.with_settings(own, {name: value})
    if not study.steps and not study.stocks:
        for dataset in study.datasets.values():
            require_sound(dataset.table)
        found = listed(dict.fromkeys(data.table.kind.title.lower() for data in study.datasets.values()))
        raise FishwheelError(
            f"The tables in {listed(arguments.sources)} support no analysis: they are {found or 'empty'}, and a stock "
            "needs escapements, runs or recruits. `fishwheel inspect` lists them, and --column says what one holds."
        )
    outcomes = run_study(study)
    if arguments.results_only:
        ReportFolder(arguments.out, study, arguments.overwrite).write_results(results_bytes(study, outcomes))
    else:
        from analysis.reporting.export import export_report  # matplotlib is slow to load and only needed here

        export_report(
            study, outcomes, arguments.out, Progress(), every_core=True, every_item=True, overwrite=arguments.overwrite
        )
        warn(
            missing_letters(own.content for own in assemble(study, outcomes).kept if not isinstance(own.content, Table))
        )
    _tell_of(study, outcomes)
    print_columns(
        (key, "failed" if outcome.error else "; ".join(f"{h.label} {h.text}" for h in outcome.result.headlines))
        for key, outcome in outcomes.items()
    )
    if failed := [(key, outcome.error) for key, outcome in outcomes.items() if outcome.error]:
        key, cause = failed[0]
        raise FishwheelError(f"{key}: {cause} The report lacks {counted(len(failed), 'step')}.")


def column_choices(arguments: Namespace) -> Choices:
    where: dict[str, str] = {}
    for heading, value in arguments.where:
        where[heading] = f"{where[heading]}|{value}" if heading in where else value
    return Choices(roles={heading: find_role(role) for heading, role in arguments.column}, where=where)


def _opened(arguments: Namespace) -> Study:
    answers, choices = dict(arguments.answer), column_choices(arguments)
    saved = [source for source in arguments.sources if is_saved(source)]
    if not saved:
        paths = [path for source in map(Path, arguments.sources) for path in files_in(source)]
        study = import_files(paths, Instructions(answers, arguments.sheet, arguments.range or "", choices))
    else:
        study = load_study(saved[0])
        if len(arguments.sources) > 1 or arguments.sheet or arguments.range or choices.roles or choices.where:
            raise FishwheelError(f"{saved[0]} is a study, so it takes no other file, sheet, range or column.")
        study = with_answers(study, answers)
    warn(warning(f"Nothing asked “{name}”, so that answer was not used.") for name in idle_answers(study, answers))
    return study


def _updated(study: Study, name: str) -> Study:
    if not (workbooks := workbooks_of(study)):
        raise FishwheelError("No table of this study came from a file, so there is nothing to reload.")
    study = with_baseline(study, run_study(study), name)
    copies = {old: differing_copies(study, old) or [Path(old)] for old in workbooks}
    study, messages = all_reloaded(study, {old: found[0] for old, found in copies.items()})
    for read, *others in (found for found in copies.values() if len(found) > 1):
        text = f"{read} was read, and not {listed(map(str, others), 'or')}, which differs from it."
        messages.append(warning(text, "If that is the wrong one, rename it."))
    for message in messages:
        print(f"{message.level}: {message.text}", file=sys.stderr)
    return study


def _tell_of(study: Study, outcomes: Mapping[str, Outcome]) -> None:
    """On standard error: each doubt, each question with the flag that settles it, and what each stock lacks."""
    questions = open_questions(study)
    cautions, said = Cautions(study, outcomes), set[Key | None]()
    standings = [Standing(study, outcomes, name) for name in study.stocks]
    for caution in (
        *(own for key in study.datasets for own in cautions.of_table(key)),
        *(own for key in outcomes for own in cautions.of_step(key)),
        *(own for standing in standings for own in standing.cautions),
    ):
        if caution.key and caution.key not in said:
            said.add(caution.key)
            warn([caution.message._replace(source="")], f"{caution.source}: ")
    for standing in standings:
        for need in standing.needs.values():
            print(f"note: {standing.title}: {need}", file=sys.stderr)
    ids = short_ids(questions)
    for question in questions:
        flag = f"--answer {ids[question.id]}={'|'.join(question.answers) or '…'}"
        warn([warning(f"{question.caution} ({flag})")])
    if unused := len(unused_in(study)):
        print(f"note: Tables and columns not used: {unused}. results.json says why.", file=sys.stderr)
