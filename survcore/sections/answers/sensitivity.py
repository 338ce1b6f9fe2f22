"""Does the verdict depend on my choices?"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import without_bounds
from survcore.basics.wording import b_life, counted, listed, number
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.decisions import NO_BOUNDS, OPTIMISTIC, OUTCOMES, Range, life_axis, ranges, ranges_key
from survcore.charts.marks import Rule
from survcore.decisions.alternatives import MAX_RESAMPLED, PLAUSIBLE
from survcore.decisions.estimates import estimate_or_lower_bound
from survcore.parametric import LocationScaleFit
from survcore.results.answers.group_fits import GroupFit, answered_units, confidence_of, fraction_of, requirement_of
from survcore.results.answers.sensitivity import (
    LifeByChoice,
    Sensitivity,
    alternatives_of,
    examined_group,
    sensitivity_of,
)
from survcore.sections.answers.answer_words import (
    beyond_words,
    curve_cautions,
    no_fit_cautions,
    scope_cautions,
    verdict_curve_words,
)
from survcore.sections.fit.fit_words import fitted_life_words
from survcore.sections.phrases import AICC, capitalized, group_in_sentence, life_words
from survcore.sections.section import Chart, Section, Table, part
from survcore.sections.stress import use_words

TITLE = "Does the verdict depend on my choices?"


def _preview(analysis: Analysis) -> Section | None:
    """The estimates alone, while every choice's bounds are worked out."""
    group, fraction = examined_group(analysis), fraction_of(analysis)
    if group.fit is None or group.is_bound:
        return None
    alternatives, _ = alternatives_of(analysis, group)
    rows = [Range(each.label, without_bounds(each.fit.quantile(fraction)), NO_BOUNDS) for each in alternatives]
    sentence = with_scope(analysis, group, "The answer follows once every choice has its bounds.")
    return Section("Trying every choice", sentence, charts=[_chart(analysis, _own_marked(rows), "Dot: the estimate.")])


@part("choices", TITLE, preview=_preview)
def choices_compared(analysis: Analysis) -> Section:
    group, name, unit = examined_group(analysis), b_life(fraction_of(analysis)), analysis.unit
    compared, confidence = sensitivity_of(analysis, group), confidence_of(analysis)
    choices = [*compared.fitted, compared.observed] if compared.observed else compared.fitted
    rows = [
        Range(each.label, each.life, _verdict_words(each) if requirement_of(analysis) else name) for each in choices
    ]
    rows = _own_marked(rows) if group.fit else rows
    verdicts = Counter(OUTCOMES[each.outcome].lower() for each in compared.fitted if each.outcome)
    sentence = f"{_agreement(verdicts)} {_spread(compared.fitted, name, unit)}".strip()
    answer = ""
    if verdicts:
        answer = "Yes" if len(verdicts) > 1 else "No"
    return Section(
        TITLE,
        with_scope(analysis, group, sentence, answer),
        charts=[_chart(analysis, rows, ranges_key(confidence))],
        tables=[_table(rows, name, unit, judged=requirement_of(analysis) is not None)],
        cautions=[*scope_cautions(analysis), *_cautions(analysis, group, compared)],
        method=_method(group, compared.ruled_out),
        tone="open" if len(verdicts) > 1 else "plain",
    )


def with_scope(analysis: Analysis, group: GroupFit, sentence: str, answer: str = "") -> str:
    """The sentence, with the conditions or the group that it is for. An `answer`, "Yes" or "No", comes first."""
    if group.is_carried:
        scope = f"at {use_words(analysis)}"
    elif len(answered_units(analysis)) > 1:
        scope = f"for {group_in_sentence(analysis, group.name)}"
    else:
        return f"{answer}: {sentence}" if answer else sentence
    if answer:
        return f"{answer}: {scope}, {sentence}"
    return f"{capitalized(scope)}: {sentence}"


def _own_marked(rows: list[Range]) -> list[Range]:
    return [Range(f"{rows[0].label} (yours)", rows[0].figure, rows[0].name), *rows[1:]]


def _chart(analysis: Analysis, rows: list[Range], caption: str) -> Chart:
    name, unit, required = b_life(fraction_of(analysis)), analysis.unit, analysis.settings.answers.required_age
    line = Rule(x=required, label=f"Required: {life_words(required, unit)}") if required else None
    spec = ranges(rows, life_axis(unit, name, rows, required or np.nan), line)
    return Chart(f"{name} under each choice", spec, caption)


def _agreement(verdicts: Counter[str]) -> str:
    if len(verdicts) < 2:
        return f"the verdict is “{next(iter(verdicts))}” under all {verdicts.total()} fits." if verdicts else ""
    tally = listed(f"“{name}” under {count}" for name, count in verdicts.most_common())
    return f"of {verdicts.total()} ways to fit these data, the verdict is {tally}."


def _verdict_words(choice: LifeByChoice) -> str:
    if choice.outcome:
        return OUTCOMES[choice.outcome]
    return NO_BOUNDS if np.isnan(choice.life.lower) else OPTIMISTIC


def _spread(choices: list[LifeByChoice], name: str, unit: str) -> str:
    """How far the estimates range or, at assumed shapes, the lower bounds."""
    lives = [life for each in choices if not np.isnan(life := estimate_or_lower_bound(each.life))]
    if not lives or min(lives) == np.inf:
        return f"{name} is never reached under any of them." if lives else ""
    what = "lower bound on" if np.isnan(choices[0].life.value) else "fitted"
    return f"The {what} {name} runs from {number(min(lives))} to {fitted_life_words(max(lives), unit)}."


def _table(rows: list[Range], name: str, unit: str, judged: bool) -> Table:
    headers = [age_title(unit, header) for header in (name, "Lower bound", "Upper bound")]
    cells = [[row.label, *vars(row.figure).values(), row.name] for row in rows]
    frame = pd.DataFrame(cells, columns=["Choice", *headers, "Verdict"])
    return Table("The figures under each choice", frame if judged else frame.drop(columns="Verdict"), folded=True)


def _cautions(analysis: Analysis, group: GroupFit, compared: Sensitivity) -> Iterator[Caution]:
    fraction, unit = fraction_of(analysis), analysis.unit
    yield from no_fit_cautions(group)
    if group.fit and group.fit.label in compared.ruled_out:
        yield Caution(
            f"Your distribution, {group.fit.label}, is not a plausible one for these data. The Probability plot page "
            "ranks them.",
            "implausible-distribution",
        )
    if beyond := group.extrapolation(estimate_or_lower_bound(compared.fitted[0].life), fraction):
        yield Caution(
            f"{b_life(fraction)} is {beyond_words(group, beyond, unit)}. Choices that agree within the data can all "
            "be wrong beyond it.",
            "extrapolation",
        )
    if isinstance(group.fit, LocationScaleFit) and not group.is_bound and len(group.data) > MAX_RESAMPLED:
        text = f"With more than {counted(MAX_RESAMPLED, 'row')}, the other fitting methods have no bounds here."
        yield Caution(text, "too-many-rows-to-resample", Weight.NOTE)
    yield from curve_cautions(group, unit)


def _method(group: GroupFit, ruled_out: list[str]) -> str:
    if group.is_bound:
        shapes = "from a constant failure rate (shape 1) to steep wear-out (shape 4)"
        return f"Weibayes {shapes}. {verdict_curve_words([group])}"
    left_out = f" That leaves out {listed(ruled_out, most=9)}." if ruled_out else ""
    if group.is_carried:
        return "Each distribution, with each change of one law of stress, that the Stress page finds plausible."
    if group.fit and not isinstance(group.fit, LocationScaleFit):
        return (
            f"The same model with the Weibull, the lognormal and the loglogistic, if within {number(PLAUSIBLE)} of the "
            f"best AIC.{left_out} {verdict_curve_words([group])}"
        )
    return (
        f"Every distribution within {number(PLAUSIBLE)} of the best AICc, unless it has over 1% failing before age 0: "
        "by maximum likelihood, with calibrated bounds where they apply and likelihood-ratio bounds elsewhere. The "
        f"exponential must also pass a test of its constant failure rate.{left_out} Then your distribution with each "
        "other kind of bounds, and by each other method that takes these data, with bootstrap bounds. "
        "Those pass a design too easily, so they cannot alone make a verdict “met”. "
        f"{AICC} {verdict_curve_words([group])}"
    )
