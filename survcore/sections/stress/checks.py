"""The checks of the extrapolation: three tests, the answer under rival models, and the residuals."""

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, listed, number, p_value, percent, with_unit
from survcore.charts.axes import age_title
from survcore.charts.decisions import Range, life_axis, ranges
from survcore.charts.stress import residual_plot
from survcore.errors import DataError, NotEstimable
from survcore.results.stress import StressModel, stress_model
from survcore.results.stress.checks import (
    PLAUSIBLE_AIC,
    Check,
    highest_check,
    law_check,
    life_over_longest_run,
    rivals_of,
    shape_check,
)
from survcore.results.stress.model import life_at_use, takes_long
from survcore.results.stress.plot_data import residuals
from survcore.sections.section import Chart, Section, Table
from survcore.sections.stress.doubts import doubts_of, reach_words, rival_words

TITLE = "Can the extrapolation be trusted?"

_METHOD = (
    "Likelihood-ratio tests: one shape against one for each level; the law against a life for each level; and the "
    "highest level's own fit against the model. Under a continuous stress, bands of life and a bend in the law stand "
    "in for levels. The p-values are corrected for small samples."
)


def checks_section(analysis: Analysis) -> Section | None:
    """Nothing where there is no model: the opening section gives the reason."""
    try:
        model = stress_model(analysis)
    except (NotEstimable, DataError):
        return None
    checks = {
        "Do the levels share a shape?": (shape_check(model.fit), "The shapes differ"),
        "Does the law fit?": (law_check(model.fit), "The law does not fit"),
        "Is the highest level like the rest?": (highest_check(model).check, "The highest level differs"),
    }
    rival_charts, rival_tables = _rivals(model, analysis) if model.has_use else ([], [])
    doubts = doubts_of(model, analysis)
    return Section(
        TITLE,
        f"{_verdict(list(checks.values()))} {_reach(model, analysis) if model.has_use else ''}".strip(),
        charts=[*rival_charts, _residuals(model, analysis)],
        tables=[_tests_table(checks), *rival_tables],
        actions=[doubt.action for doubt in doubts if doubt.action and not doubt.is_decisive],
        method=_METHOD,
    )


def checks_preview(analysis: Analysis) -> Section | None:
    """The residuals, where the other models and their bounds take long."""
    model = stress_model(analysis)
    if not takes_long(model, analysis):
        return None
    return Section("A first look", "Testing the model, and trying others.", charts=[_residuals(model, analysis)])


def _verdict(checks: list[tuple[Check, str]]) -> str:
    if faults := [finding for check, finding in checks if check.fails]:
        return listed([faults[0], *(fault.lower() for fault in faults[1:])]) + "."
    made = sum(check.test is not None for check, _ in checks)
    if made == len(checks):
        return "None of the three tests found a fault in the model."
    return (
        "The data allow only some of the tests, which found no fault."
        if made
        else "The data are too few to test the model."
    )


def _reach(model: StressModel, analysis: Analysis) -> str:
    reach = reach_words(model) or "the use conditions lie within the range in which units failed"
    times = life_over_longest_run(model, analysis.settings.b_life)
    name = b_life(analysis.settings.b_life)
    longer = f", and {name} is {number(float(f'{times:.2g}'))} times the longest run on test"
    return f"{reach[0].upper()}{reach[1:]}{longer if times > 1.05 else ''}."


def _tests_table(checks: dict[str, tuple[Check, str]]) -> Table:
    rows: list[dict[str, object]] = []
    for question, (check, finding) in checks.items():
        if check.test is None:
            rows.append({"Question": question, "Finding": f"Not tested. {check.reason}"})
            continue
        rows.append(
            {
                "Question": question,
                "Finding": f"{finding if check.fails else 'No fault was shown'} ({p_value(check.p_value)})",
                "Likelihood ratio": check.test.statistic,
                "Degrees of freedom": check.test.degrees_of_freedom,
            }
        )
    return Table("Tests of the model", pd.DataFrame(rows))


def _rivals(model: StressModel, analysis: Analysis) -> tuple[list[Chart], list[Table]]:
    rivals, name = rivals_of(model), b_life(analysis.settings.b_life)
    shown = [rival for rival in rivals if rival.is_plausible or rival.is_chosen]
    rows = [
        Range(rival_words(rival) + (" (chosen)" if rival.is_chosen else ""), life_at_use(rival.model, analysis), name)
        for rival in with_progress(shown, "Bounding each model")
    ]
    lives = [row.figure.value for row in rows]
    spread = f"{name} runs from {number(min(lives))} to {with_unit(max(lives), analysis.unit)}. "
    caption = (
        f"{spread if len(rows) > 1 else ''}Dot: the estimate. Bar: its {percent(analysis.level, 4)} bounds. Models "
        f"whose AIC is over {number(PLAUSIBLE_AIC)} above the best are left out."
    )
    spec = ranges(rows, life_axis(analysis.unit, f"{name} in use", rows))
    frame = pd.DataFrame(
        {
            "Model": [rival_words(rival) for rival in rivals],
            age_title(analysis.unit, f"{name} in use"): [
                rival.model.life(model.use, analysis.settings.b_life) for rival in rivals
            ],
            "AIC above the best": [round(rival.aic_gap, 1) for rival in rivals],
            "Plausible": [rival.is_plausible for rival in rivals],
        }
    )
    table = Table(
        "Every model tried", frame, caption="The first is the one chosen. A lower AIC fits better.", folded=True
    )
    return [Chart(f"{name} in use, under each plausible law and distribution", spec, caption)], [table]


def _residuals(model: StressModel, analysis: Analysis) -> Chart:
    quantiles = {fraction: model.standard_quantile(fraction) for fraction in (0.05, 0.5, 0.95)}
    caption = "If the model holds, lives scatter alike all the way across, with nine in ten between the outer lines."
    if model.units.suspensions:
        caption = (
            "The lines mark where the model has 5%, 50% and 95% of units failed. A suspension's life lies somewhere "
            "above its ring, so where many are suspended the failures are the shortest lives, and rightly lie low."
        )
    return Chart("Residuals", residual_plot(residuals(model), quantiles, analysis.unit), caption)
