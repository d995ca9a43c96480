"""The manual's commands run, its worked examples give the figures that it prints, and each method's page is whole."""

import re
import shlex

import pytest

from analysis.catalogue import COMMANDS, examples
from analysis.commands.parser import build_parser
from analysis.core.page_search import anchor_of
from analysis.study.registry import METHODS
from tests.helpers import ROOT, example, numbers_not_in

DOCS = ROOT / "docs"
PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *DOCS.rglob("*.md"))
}
# A comment that names an example and some of its steps vouches for every number from there to the next heading.
FIGURES = re.compile(r"<!-- figures: ([\w -]+) -->\n(.*?)(?=\n#|\n<!--|\Z)", re.DOTALL)


def held_by(result):
    """What a reader can see of an analysis: its answers, settings, messages and tables, and the data that it read."""
    tables = [*result.shown_tables.values(), *(own for own in result.recipe.read.values() if len(own) < 1000)]
    texts = [*(line[:3] for line in result.headlines), *(own.text for own in result.messages)]
    rows = [
        [own if isinstance(own, int | float) else str(own) for own in row.values()]
        for t in tables
        for row in t.records()
    ]
    return [result.values, dict(result.settings), texts, rows]


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if FIGURES.search(text)])
def test_the_figures_of_a_worked_example_are_the_programs(page):
    for names, text in FIGURES.findall(PAGES[page]):
        source, *steps = names.split()
        results = [example(source)[1][step].result for step in steps]
        assert numbers_not_in(re.sub(r"\]\([^)]*\)", "]", text), list(map(held_by, results))) == []


@pytest.mark.parametrize("name", METHODS)
def test_a_methods_page_opens_with_its_use_a_picture_and_a_worked_example(name):
    text = PAGES[f"docs/methods/{name}.md"]
    opening, worked, *_ = text.split("\n## ")
    assert opening.split("\n\n")[1].startswith("Use ") and f"](../images/methods/{name}.png)" in opening
    source, step, *_ = FIGURES.search(worked)[1].split()
    assert worked.startswith("A worked example") and example(source)[0].steps[step].method.name == name
    assert "\n## Limits\n" in text
    assert f"(`{name}`)" in PAGES["docs/result-names.md"]


def test_each_command_in_the_manual_is_one_that_the_program_takes():
    blocks = (block for text in PAGES.values() for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    lines = [
        line for block in blocks for line in block.replace("\\\n", "").splitlines() if line.startswith("fishwheel ")
    ]
    assert len(lines) > 3
    for words in map(shlex.split, lines):
        assert words[1] in COMMANDS
        parsed = build_parser().parse_args(words[1:])
        if parsed.command == "method":
            METHODS[parsed.name].settings(dict(parsed.set))
        elif parsed.command == "run" and parsed.sources[0] in examples():
            for key, value in parsed.set:
                step, _, name = key.rpartition(".")
                steps = example(parsed.sources[0])[0].steps
                (METHODS.get(step) or steps[step].method).settings({name: value})


def test_every_link_leads_to_a_page_a_picture_or_a_heading():
    links = [(ROOT / page, link) for page, text in PAGES.items() for link in re.findall(r"\]\(([^):]+)\)", text)]
    broken = []
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        headings = (
            re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE) if anchor and target.exists() else []
        )
        if not target.exists() or (anchor and anchor not in map(anchor_of, headings)):
            broken.append((page.name, link))
    assert len(links) > 50 and not broken
