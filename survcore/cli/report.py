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

OPEN_QUESTION = 2


def describe(parser: argparse.ArgumentParser) -> None:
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
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from survcore.report.formats import FORMATS  # slow to load, and `survcore --help` has no use for it
    from survcore.report.markup import printable

    output = options.output
    kind = output.suffix.lower().lstrip(".") if output else "txt"
    if kind not in FORMATS:
        suffixes = listed((f".{name}" for name in FORMATS), last="or")
        raise DataError(f"The name {output.name} does not say which format to write. End it in {suffixes}.")
    analysis = open_path(options.file)
    if output and output.exists() and output.samefile(options.file):
        raise DataError(f"Writing {output} would overwrite the data. Choose another name.")
    analysis, unused = _answered(_like(analysis, options.like) if options.like else analysis, options.answer)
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


def _answered(analysis: Analysis, flags: list[str]) -> tuple[Analysis, list[str]]:
    """The analysis with each answer given as its question comes up, and the names of those that never did."""
    if malformed := [flag for flag in flags if "=" not in flag]:
        raise DataError(f"Write --answer {malformed[0]} as QUESTION=CHOICE. Without it, survcore lists the choices.")
    answers = dict(flag.split("=", 1) for flag in flags)
    while question := next((asked for asked in analysis.reading.questions if asked.name in answers), None):
        analysis = analysis.with_mapping(question.answer(answers.pop(question.name)))
    return analysis, list(answers)


def _asking(questions: list[Question]) -> list[str]:
    lines = []
    for question in questions:
        choices = {choice.name: choice.label for choice in question.choices}
        choices |= {"VALUE": question.typed} if question.typed else {}
        width = max(map(len, choices))
        lines += [question.text, *(f"  --answer {question.name}={name:{width}}  {choices[name]}" for name in choices)]
    return [*lines, "Run this again with one flag for each question."]


def _write(path: Path, content: bytes) -> None:
    try:
        write_whole(path, content)
    except OSError as error:
        raise DataError(f"{path} cannot be written: {error.strerror}.", "Close it, or choose another place.") from None
