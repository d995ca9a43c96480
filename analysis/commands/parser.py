"""The commands and their flags. Nothing heavy is imported, so `--help` answers at once."""

import argparse
from pathlib import Path

from analysis.version import VERSION


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fishwheel",
        usage="fishwheel [FILE]\n       fishwheel COMMAND ...",
        description="With no command, opens the window, on a study, workbook or example if one is named.",
        epilog="Exit status: 0 done, 1 the input or the analysis was refused, 2 wrong usage.",
    )
    parser.add_argument("--version", action="version", version=f"fishwheel {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True, prog="fishwheel")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")

    examples = command("examples", "list the examples, or copy them out")
    examples.add_argument("--copy", metavar="DIR", type=Path, help="write their workbooks and studies here")
    _add_overwrite(examples)

    run = command("run", "run a study, an example or some workbooks, and write the report")
    run.add_argument(
        "sources",
        metavar="SOURCE",
        nargs="+",
        help="a .fishwheel file, an example's name, or workbooks or their folder",
    )
    run.add_argument("--out", metavar="DIR", type=Path, required=True, help="the folder for the report")
    _add_set(run, "STEP.KEY=VALUE")
    run.add_argument(
        "--update", metavar="NAME", help="keep a study's results under this name, then reload its workbooks"
    )
    run.add_argument(
        "--document",
        choices=("report", "appendices", "announcement", "items"),
        help="what report.docx is: the report, the same with appendices, the announcement, or tables and figures alone",
    )
    run.add_argument(
        "--share",
        metavar="STOCK",
        nargs="*",
        help="fit these stocks, or all, in one hierarchical Ricker model, and let it stand for each",
    )
    run.add_argument("--framework", choices=("goal", "benchmarks"), help="what every stock is judged against")
    run.add_argument("--results-only", action="store_true", help="write results.json and nothing else")
    _add_overwrite(run)
    run.add_argument("--sheet", metavar="S", action="append", default=[], help="use only this sheet; may be repeated")
    run.add_argument("--range", metavar="A1:G40", help="read these cells of it as one table, headings included")
    _add_answer(run)

    inspect = command("inspect", "list the tables found in a file")
    inspect.add_argument("file", metavar="FILE", type=Path)
    inspect.add_argument("--json", action="store_true", help="print JSON")

    importing = command("import", "print a table as it was understood, as tidy CSV")
    importing.add_argument("file", metavar="FILE", type=Path)
    _add_selection(importing)

    methods = command("methods", "list the methods, or one method's inputs and settings")
    methods.add_argument("name", metavar="NAME", nargs="?")

    method = command("method", "run one method and print its result as JSON")
    method.add_argument("name", metavar="NAME")
    method.add_argument("files", metavar="FILE", type=Path, nargs="*")
    _add_selection(method)
    method.add_argument("--stock", default="", help="the stock to analyse, where the files hold several")
    _add_set(method, "KEY=VALUE")
    method.add_argument("--seed", metavar="N", type=_seed, help="the random seed (default 1)")

    command("self-test", "run every example against its expected values")
    return parser


def _add_overwrite(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace even files that are your own, or were edited")


def _add_selection(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", metavar="S", help="read this sheet only")
    parser.add_argument("--range", metavar="A1:G40", help="read these cells, headings included")
    parser.add_argument("--kind", metavar="K", help="read the table as this kind")
    _add_answer(parser)


def _add_answer(parser: argparse.ArgumentParser) -> None:
    _add_set(parser, "QUESTION=ANSWER", "--answer", "settle a question")
    _add_set(parser, "HEADING=ROLE", "--column", "say what a column holds, such as spawners or recruits")
    _add_set(parser, "HEADING=VALUE", "--where", "keep only the rows that have this value")


def _add_set(parser: argparse.ArgumentParser, form: str, flag: str = "--set", does: str = "change a setting") -> None:
    def assignment(text: str) -> tuple[str, str]:
        key, equals, value = text.partition("=")
        if not equals or ("." in form and "." not in key):
            raise argparse.ArgumentTypeError(f"“{text}” is not of the form {form}")
        return key.strip(), value

    parser.add_argument(
        flag, metavar=form, type=assignment, action="append", default=[], help=f"{does}; may be repeated"
    )


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number of 0 or more")
    return int(text)
