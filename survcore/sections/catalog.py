"""Every part that a report may hold."""

from collections.abc import Callable

from survcore.analysis import Analysis
from survcore.analysis.settings.report import ReportSettings
from survcore.nonparametric import needs_turnbull
from survcore.results.answers.backtest import can_backtest
from survcore.results.answers.forecast_inputs import is_set_up
from survcore.results.curves import entered_late
from survcore.results.fit_alternatives import typed_parameters
from survcore.results.life_tables import table_kind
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
    "survival-curves": "With no distribution supposed",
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
"""Where one of these parts has a chart, the usual report leaves out those that treat the file as plain lives."""
CLOSING = data.how_read


def _has_groups(analysis: Analysis) -> bool:
    return len(analysis.groups) > 1


def _has_cohort_table(analysis: Analysis) -> bool:
    reading = analysis.reading
    return reading.period_counts is None and (reading.shipments is None or table_kind(analysis) == "actuarial")


_QUICK_TESTS: dict[str, Callable[[Analysis], bool]] = {
    "group-comparison": _has_groups,
    "late-entry": lambda analysis: entered_late(analysis.shown),
    "estimators": lambda analysis: not needs_turnbull(analysis.shown),
    "fit-comparison": _has_groups,
    "other-tool": lambda analysis: bool(typed_parameters(analysis)),
    "modes-by-group": _has_groups,
    "actuarial-table": _has_cohort_table,
    "interval-failure-rate": _has_cohort_table,
    "interval-density": _has_cohort_table,
    "period-table": lambda analysis: not (analysis.reading.period_counts is None and analysis.reading.register is None),
    "warranty-table": lambda analysis: analysis.reading.shipments is not None,
    "forecast": is_set_up,
    "back-test": can_backtest,
}
"""A part whose test fails has no section. The tests fit nothing, so they can be made for parts that are not ticked."""


def may_apply(part: Part, analysis: Analysis) -> bool:
    """Whether the part could have a section for these data, as far as can be told without building it."""
    return part.needs.is_met(analysis) and (part.name not in _QUICK_TESTS or _QUICK_TESTS[part.name](analysis))


def headline_order(analysis: Analysis) -> list[str]:
    """The names in `HEADLINES`. A forecast that the user has costed comes before the warranties compared."""
    names, settings = list(HEADLINES), analysis.settings.answers
    if settings.claim_cost is not None:
        names.remove("forecast")
        names.insert(names.index("warranty-lengths"), "forecast")
    return names


def ticked(settings: ReportSettings) -> list[Part]:
    names = settings.sections
    return [part for name, part in PARTS.items() if (part.usual if names is None else name in names)]


def reported_parts(analysis: Analysis) -> list[Part]:
    """The parts that the user has ticked, or else the usual ones for this kind of file."""
    parts = ticked(analysis.settings.report)
    if analysis.settings.report.sections is None:
        for name, displaced in _DISPLACES.items():
            if (section := PARTS[name](analysis)) and section.charts:
                parts = [part for part in parts if part.name not in displaced]
    return parts
