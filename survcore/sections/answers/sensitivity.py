"""Does the verdict depend on my choices, or hang on a few rows?"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.estimate import without_bounds
from survcore.basics.wording import MISSING, b_life, counted, listed, number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.decisions import NO_BOUNDS, OPTIMISTIC, OUTCOMES, Range, life_axis, ranges, ranges_key
from survcore.charts.marks import Rule
from survcore.decisions.alternatives import MAX_RESAMPLED, PLAUSIBLE
from survcore.decisions.estimates import estimate_or_lower_bound
from survcore.life_data import LifeData
from survcore.parametric import LocationScaleFit
from survcore.results.answers.group_fits import GroupFit, answered_units, confidence_of, fraction_of, requirement_of
from survcore.results.answers.sensitivity import (
    LifeByChoice,
    Sensitivity,
    alternatives_of,
    examined_group,
    influence_of,
    sensitivity_of,
)
from survcore.sections.answers.answer_words import (
    beyond_words,
    curve_cautions,
    no_fit_cautions,
    scope_cautions,
    verdict_curve_words,
)
from survcore.sections.fit.fit_words import fitted_life_words, method_words
from survcore.sections.phrases import AICC, at_age, capitalized, group_in_sentence, life_words
from survcore.sections.section import Chart, Section, Table, part
from survcore.sections.stress import use_words

TITLE, ROWS_TITLE = "Does the verdict depend on my choices?", "Does it hang on a few rows?"


def _preview(analysis: Analysis) -> Section | None:
    """The estimates alone, while every choice's bounds are worked out."""
    group, fraction = examined_group(analysis), fraction_of(analysis)
    if group.fit is None or group.is_bound:
        return None
    alternatives, _ = alternatives_of(analysis, group)
    rows = [Range(each.label, without_bounds(each.fit.quantile(fraction)), NO_BOUNDS) for each in alternatives]
    sentence = _for_group(analysis, group, "The answer follows once every choice has its bounds.")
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
        _for_group(analysis, group, sentence, answer),
        charts=[_chart(analysis, rows, ranges_key(confidence))],
        tables=[_table(rows, name, unit, judged=requirement_of(analysis) is not None)],
        cautions=[*scope_cautions(analysis), *_cautions(analysis, group, compared)],
        method=_method(group, compared.ruled_out),
        tone="open" if len(verdicts) > 1 else "plain",
    )


def _for_group(analysis: Analysis, group: GroupFit, sentence: str, answer: str = "") -> str:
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


@part("influential-rows", ROWS_TITLE)
def influence(analysis: Analysis) -> Section | None:
    group, name = examined_group(analysis), b_life(fraction_of(analysis))
    if group.fit is None or (influential := influence_of(analysis, group)) is None:
        return None
    rows, places, data = influential.rows, influential.rows["row"].to_numpy(), group.data
    sentence = _largest_change(rows, f"the lower bound on {name}" if group.is_bound else name, analysis.unit)
    frame = pd.DataFrame(
        {
            "Row": analysis.reading.source_rows[data.position[places]],
            "What it says": [_row_words(data, place, analysis.unit) for place in places],
            "Units": data.count[places],
            age_title(analysis.unit, f"{name}{' bound' if group.is_bound else ''} without it"): rows["life"],
            "Change": rows["change"],
        }
    )
    if influential.outcomes:
        frame["Verdict without it"] = [OUTCOMES[each] if each else "No fit is left" for each in influential.outcomes]
        changed = influential.changed or "none"
        sentence += f" Of the {counted(len(rows), 'row')} that move it most, {changed} would change the verdict."
    caption = "A row that weighs much is worth checking against the records. That alone is no reason to remove it."
    return Section(
        ROWS_TITLE,
        _for_group(analysis, group, sentence),
        tables=[Table("The rows that move it most", frame, {"Row": str, "Change": _signed}, caption, private=True)],
        method=(
            f"{method_words(group.fit, group.settings)}, fitted again without each row and all its units. Of more "
            "than 40 rows, only those that first-order influence picks out are tried."
        ),
        tone="open" if influential.changed else "plain",
    )


def _largest_change(rows: pd.DataFrame, name: str, unit: str) -> str:
    """The sentence. It names no row, since a report may hold it without the data."""
    life, change = rows["life"].iloc[0], rows["change"].iloc[0]
    if not np.isfinite(change):
        return f"Without one of the rows, {'no fit is left' if np.isnan(life) else f'{name} is never reached'}."
    way = "raises" if change > 0 else "lowers"
    return (
        f"Leaving out the most influential row {way} {name} by {percent(abs(change), 2)}, to {life_words(life, unit)}."
    )


def _row_words(data: LifeData, row: int, unit: str) -> str:
    age = at_age(data.age[row], unit)
    if not data.is_interval[row]:
        return f"{'Failed' if data.is_failure[row] else 'Suspended'} at {age}"
    return f"Failed between {number(data.lower[row])} and {age}" if data.lower[row] > 0 else f"Failed by {age}"


def _signed(change: float) -> str:
    return f"{'+' if change > 0 else '−'}{percent(abs(change), 2)}" if np.isfinite(change) else MISSING
