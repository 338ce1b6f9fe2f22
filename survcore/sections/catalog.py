"""Every part that a report may hold."""

from survcore.analysis import Analysis
from survcore.analysis.settings.report import ReportSettings
from survcore.sections import answers, curves, data, fit, modes, plan, repairs, stress, tables
from survcore.sections.section import Part

PAGES = {
    "Data": (data.overview,),
    "Repairs": repairs.PARTS,
    "Survival curves": curves.PARTS,
    "Probability plot": fit.PARTS,
    "Failure modes": modes.PARTS,
    "Life tables": tables.PARTS,
    "Stress": stress.PARTS,
    "Answers": answers.PARTS,
    "Test plan": plan.PARTS,
}
PARTS = {part.name: part for parts in PAGES.values() for part in parts}
HEADLINES = {
    "repairs": "Are repairs becoming more frequent?",
    "totals": "How often do they fail?",
    "requirement": "Is the requirement met?",
    "replacement": "When should we replace?",
    "warranty-lengths": "What would each warranty cost?",
    "stress": "At the conditions of use",
    "bad-actors": "Which systems are the trouble?",
    "availability": "How much time is lost?",
    "repairs-forecast": "How many repairs are coming?",
    "failure-modes": "Which failure mode matters?",
    "probability-plot": "By the fitted distribution",
    "forecast": "How many will fail?",
    "survival-curves": "As observed, with no distribution supposed",
    "back-test": "Would the forecast have held?",
    "test-plan": "What test to run",
    "period-table": "At one period's failure rates",
    "warranty-table": "Warranty returns",
}
"""The parts that a summary quotes, and its heading for each. What the user has asked to decide comes first."""
_OF_EACH_GROUP = {part.name for part in (*curves.PARTS, *fit.PARTS, *tables.PARTS)}
_DISPLACES = {
    "repairs": {*_OF_EACH_GROUP, "calculator", "forecast", *(part.name for part in modes.PARTS)},
    "stress": _OF_EACH_GROUP,
}
"""Where one of these parts has an answer, the usual report leaves out those that treat the file as plain lives."""
CLOSING = data.how_read


def ticked(settings: ReportSettings) -> list[Part]:
    names = settings.sections
    return [part for name, part in PARTS.items() if (part.usual if names is None else name in names)]


def reported_parts(analysis: Analysis) -> list[Part]:
    """The parts that the user has ticked, or else the usual ones for this kind of file."""
    parts = ticked(analysis.settings.report)
    if analysis.settings.report.sections is None:
        for name, displaced in _DISPLACES.items():
            if (section := PARTS[name](analysis)) and section.tone != "refused":
                parts = [part for part in parts if part.name not in displaced]
    return parts
