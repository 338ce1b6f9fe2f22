"""The lines of the exported script for each part of a report, by the part's name. One module a page."""

from collections.abc import Callable

from survcore.analysis import Analysis
from survcore.report.script_steps import answers, backtest, curves, fit, modes, repairs, stress, tables
from survcore.report.script_steps.lines import Steps

STEPS: dict[str, Callable[[Analysis], Steps]] = {
    **curves.STEPS,
    **fit.STEPS,
    **modes.STEPS,
    **tables.STEPS,
    **stress.STEPS,
    **answers.STEPS,
    **backtest.STEPS,
    **repairs.STEPS,
}

__all__ = ["STEPS", "Steps"]
