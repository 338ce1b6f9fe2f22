"""`survcore report`: the report of a file, with no browser."""

import argparse
import sys
from pathlib import Path

from survcore.analysis import Analysis
from survcore.analysis.opening import open_path, open_saved
from survcore.basics.whole_files import write_whole
from survcore.basics.wording import listed
from survcore.errors import DataError
from survcore.reading import Question
from survcore.reading.mapping import changed
from survcore.reading.questions import BY_HAND
from survcore.reading.result import details_of

OPEN_QUESTION = 2


def describe(parser: argparse.ArgumentParser) -> None:
    """Add this command's flags to its parser."""
    parser.add_argument("file", type=Path, metavar="FILE", help="a data file or a saved analysis")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="ending in .pdf, .pptx, .html, .xlsx, .py, .json or .txt; default: print",
    )
    parser.add_argument("--like", type=Path, metavar="SAVED", help="use this saved analysis's mapping and settings")
    parser.add_argument(
        "--answer", action="append", default=[], metavar="QUESTION=CHOICE", help="answer a question about the file"
    )
    parser.add_argument("--visible-rows", action="store_true", help="leave out the rows that a workbook hides")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Write the report, or print the open questions. Returns the exit status."""
    from survcore.report.formats import FORMATS  # slow to load, and `survcore --help` has no use for it
    from survcore.report.markup import printable

    output = options.output
    kind = output.suffix.lower().lstrip(".") if output else "txt"
    if kind not in FORMATS:
        suffixes = listed((f".{name}" for name in FORMATS), last="or")
        raise DataError(f"The name {output.name} does not say which format to write. End it in {suffixes}.")
    # The answers are given from the start, since one may steer the reading even where its question is not asked.
    answers = _parsed_answers(options.answer)
    analysis = open_path(options.file, {"answers": answers} if answers else None)
    if output and output.exists() and output.samefile(options.file):
        raise DataError(f"Writing {output} would overwrite the data. Choose another name.")
    if options.like:
        analysis = _like(analysis, options.like)
    if options.visible_rows:
        analysis = analysis.with_mapping(changed(analysis.reading.mapping, hidden_rows="leave-out"))
    analysis, unused = _answered(analysis, answers)
    if analysis.reading.questions:
        print(*map(printable, _asking(analysis.reading.questions)), sep="\n", file=sys.stderr)
        return OPEN_QUESTION
    if unused:
        print(f"survcore: this file asks no question {listed(unused)}, so that answer was not used.", file=sys.stderr)
    content = FORMATS[kind].write(analysis)
    if output:
        _write(output, content)
        for fault in FORMATS[kind].faults(analysis):
            print(f"survcore: {printable(fault)}", file=sys.stderr)
    else:
        sys.stdout.write(content.decode())
    return 0


def _like(analysis: Analysis, saved: Path) -> Analysis:
    model = open_saved(saved)
    if same := model.applied_to(analysis.source):
        return same
    columns = listed((f"“{name}”" for name in model.reading.mapping.get("columns", ())), 12)
    raise DataError(
        f"{analysis.source.name} does not have the column headers of {saved.name}: {columns}. "
        "Give it the same headers, or leave --like out."
    )


def _parsed_answers(flags: list[str]) -> dict[str, str]:
    if malformed := [flag for flag in flags if "=" not in flag]:
        raise DataError(f"Write --answer {malformed[0]} as QUESTION=CHOICE.", "Without it, survcore lists the choices.")
    return {name: choice.strip() for name, _, choice in (flag.partition("=") for flag in flags)}


def _answered(analysis: Analysis, answers: dict[str, str]) -> tuple[Analysis, list[str]]:
    """The analysis with each answer given to its open question, and the names of the answers left unused."""
    left = dict(answers)
    while question := next((asked for asked in analysis.reading.questions if asked.name in left), None):
        analysis = analysis.with_mapping(question.answer(left.pop(question.name)))
    taken, considered = analysis.reading.mapping.get("answers", {}), details_of(analysis.reading).considered
    return analysis, [name for name, choice in left.items() if name not in considered or taken.get(name) != choice]


def _asking(questions: list[Question]) -> list[str]:
    lines = []
    for question in questions:
        choices = {choice.name: choice.label for choice in question.choices if choice.name != BY_HAND}
        if question.typed:
            choices["VALUE"] = question.typed
        width = max(map(len, choices))
        lines += [question.text, *(f"  --answer {question.name}={name:{width}}  {choices[name]}" for name in choices)]
    return [
        *lines,
        "Run this again with one flag for each question.",
        "If no choice is true, point at the columns in the app, download the saved analysis, and give that here.",
    ]


def _write(path: Path, content: bytes) -> None:
    try:
        write_whole(path, content)
    except OSError as error:
        raise DataError(f"{path} cannot be written: {error.strerror}.", "Close it, or choose another place.") from None
