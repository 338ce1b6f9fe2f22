"""Analyses for tests, from a table's text or from one of the simulated files in `tests/claims`."""

from dataclasses import replace
from pathlib import Path

from survcore.analysis import Analysis, Source

CLAIMS = Path(__file__).with_name("claims")
TWENTY = "Hours,Status,Count\n1000,Running,20\n"
STAGGERED = "Hours,Status,Count\n200,Failed,2\n500,Failed,3\n700,Failed,4\n400,Running,10\n1000,Running,30\n"
# The Nevada chart of ReliaSoft's warranty example.
RETURNS = "Ship month,Shipped,2025-07,2025-08,2025-09\n2025-06,100,3,3,5\n2025-07,140,,2,4\n2025-08,150,,,4\n"


def opened(text, **answers):
    """The table, with the likeliest answer to each of the reader's questions, and these settings of Answers."""
    analysis = Analysis(Source.open("units.csv", text.encode()))
    while analysis.reading.data is None:
        analysis = analysis.with_mapping(analysis.reading.questions[0].choices[0].mapping)
    return asking(analysis, **answers)


def claim(name, **answers):
    return opened((CLAIMS / f"{name}.csv").read_text(), **answers)


def asking(analysis, **answers):
    return analysis.with_settings(answers=replace(analysis.settings.answers, **answers))


def fitting(analysis, **fit):
    return analysis.with_settings(fit=replace(analysis.settings.fit, **fit))
