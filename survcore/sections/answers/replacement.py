"""When should we replace?"""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.arrays import rounded
from survcore.basics.wording import counted, listed, number, percent
from survcore.cautions import Caution, Weight
from survcore.charts.axes import age_title
from survcore.charts.decisions import cost_rates
from survcore.decisions import Replacement
from survcore.decisions.extrapolation import ages_watched
from survcore.results.answers.group_fits import GroupFit, answered_units
from survcore.results.answers.group_replacements import (
    MARGIN,
    NEVER_PAYS,
    NO_FAILURE_COST,
    PAYS,
    GroupReplacement,
    best_replacement,
    cost_curve,
    has_costs,
    nearly_best_ages,
    replace_groups,
    replacement_fits,
    units_overdue,
    yearly_usage,
)
from survcore.results.answers.rival_fits import better_fits
from survcore.sections.answers.answer_words import (
    FIRST_LOOK,
    actions_for,
    any_group_words,
    beyond_words,
    fit_words,
    group_cautions,
    proviso,
    rival_labels,
    scope_cautions,
    scope_words,
    under_group_names,
)
from survcore.sections.many_groups import MAX_DETAILED_GROUPS
from survcore.sections.phrases import (
    at_age,
    group_in_sentence,
    group_words,
    life_words,
    per_stretch,
    rate_stretch,
    refusal_cautions,
)
from survcore.sections.section import Chart, Figure, Section, Table, part

TITLE = "When should we replace?"
_METHOD = (
    "Age replacement: a unit is replaced by a new one at that age, or when it fails if that is sooner. The cost rate "
    "is the expected cost of a cycle over its expected length. Its bounds are from seeded draws of the fit."
)
_AT_FAILURE = "only at failure"


@part("replacement", TITLE, usual=True)
def replacement(analysis: Analysis) -> Section | None:
    """The report's section, which it holds only once the costs are given."""
    return replacement_shown(analysis) if has_costs(analysis) else None


def _preview(analysis: Analysis) -> Section | None:
    if not has_costs(analysis):
        return None
    groups = [group for group in replacement_fits(analysis).values() if group.fit]
    bests = [(group, best_replacement(analysis, group)) for group in groups]
    sentence = "The answer follows once the bounds are worked out."
    return Section(FIRST_LOOK, sentence, charts=[_chart(analysis, bests, shaded=False)]) if bests else None


@part("replacement-shown", TITLE, preview=_preview)
def replacement_shown(analysis: Analysis) -> Section:
    if not has_costs(analysis):
        return Section(
            TITLE,
            "Type the cost of a planned replacement and the cost of a failure, to get the age that costs least. "
            "Rough figures will do, since only their ratio sets the age.",
        )
    results, refusals = replace_groups(analysis)
    first, alone = next(iter(results.values())), len(answered_units(analysis)) == 1
    groups = [each.group for each in results.values()]
    doubts = {name: list(_cautions(analysis, each)) for name, each in results.items()}
    cautions = [
        *refusal_cautions(analysis, refusals, among=len(answered_units(analysis))),
        *under_group_names(analysis, doubts),
        *scope_cautions(analysis),
        *_discount_note(analysis),
    ]
    return Section(
        TITLE,
        _sentence_for_one(analysis, first) if alone else _sentence_for_several(analysis, results),
        _figures(analysis, first) if alone else (),
        [_chart(analysis, [(each.group, each.best) for each in results.values()], shaded=True)],
        [*([] if alone else [_group_table(analysis, results)]), *_overdue_table(analysis, results)],
        cautions,
        f"{fit_words(analysis, ((group, group.method) for group in groups))}. {_METHOD}",
        "open" if alone and first.finding not in (PAYS, NEVER_PAYS, NO_FAILURE_COST) else "plain",
        actions=actions_for(analysis, groups, cautions),
        compared=[figure for each in results.values() for figure in _compared(analysis, each, alone)][:4],
    )


def _age_words(analysis: Analysis, age: float) -> str:
    return life_words(rounded(age, 3), analysis.unit) if age < math.inf else _AT_FAILURE


def _saving_words(saving: float) -> str:
    """As in "39%", or "−12%" for a loss. A loss of over ten times the cost is not worth its digits."""
    return percent(saving, 2).replace("-", "−") if saving > -10 else "a heavy loss"


def _sentence_for_one(analysis: Analysis, result: GroupReplacement) -> str:
    best, group, scope = result.best, result.group, scope_words(analysis, result.group)
    condition = f", {proviso(group)}" if group.is_bound else ""
    if result.finding == NO_FAILURE_COST:
        return "Replacing early never pays, since a failure costs no more than a planned replacement."
    if result.finding == NEVER_PAYS:
        return f"Replacing early never pays{scope}{condition}: run the units to failure."
    age, saving = at_age(rounded(best.age, 3), analysis.unit), _saving_words(best.saving)
    if result.finding == PAYS:
        earliest, latest = nearly_best_ages(best)
        span = f"from {number(earliest)} {f'to {number(latest)}' if latest < math.inf else 'on'}"
        near = f" Anything {span} is within {percent(MARGIN)} of that." if earliest < latest else ""
        return f"Replace at {age}{scope}: {saving} cheaper than running to failure{condition}.{near}"
    opening = f"The data do not show that replacing early pays{scope}{condition}."
    if best.age == math.inf:
        return f"{opening} By the best estimate it does not, but it could save up to {percent(result.saving.upper, 2)}."
    risk = ", but it could cost more than it saves" if result.saving.lower <= 0 else ""
    return f"{opening} By the best estimate, replacing at {age} saves {saving}{risk}."


def _sentence_for_several(analysis: Analysis, results: Mapping[str, GroupReplacement]) -> str:
    findings = {each.finding for each in results.values()}
    if findings <= {NEVER_PAYS, NO_FAILURE_COST}:
        return f"Replacing early never pays, for {any_group_words(analysis)}: run the units to failure."
    paying = sorted((each.best.age, name) for name, each in results.items() if each.finding == PAYS)
    if not paying:
        return f"The data do not show that replacing early pays, for {any_group_words(analysis)}."
    ages = [f"{at_age(rounded(age, 3), analysis.unit)} for {group_in_sentence(analysis, name)}" for age, name in paying]
    sentence = (
        f"Replace at {listed(ages)}."
        if len(ages) <= MAX_DETAILED_GROUPS
        else f"Replace at ages from {ages[0]} to {ages[-1]}."
    )
    assumed = [results[name].group for _, name in paying if results[name].group.is_bound]
    if assumed:
        sentence = f"{sentence[:-1]}, {proviso(assumed[0])} where it is assumed."
    rest = [group_in_sentence(analysis, name) for name, each in results.items() if each.finding != PAYS]
    return (
        f"{sentence} The data do not show that it pays for {listed(rest, most=MAX_DETAILED_GROUPS)}."
        if rest
        else sentence
    )


def _stretch(analysis: Analysis) -> float:
    """The stretch of age for which a cost rate is quoted."""
    return rate_stretch(10 * max(ages_watched(data)[1] for data in answered_units(analysis).values()))


def _figures(analysis: Analysis, result: GroupReplacement) -> list[Figure]:
    best, saving, stretch = result.best, result.saving, _stretch(analysis)
    per = per_stretch(stretch, analysis.unit)
    running_on = Figure("Cost of running to failure", number(stretch * best.run_to_failure_rate, 3), per)
    if best.age == math.inf or result.finding == NEVER_PAYS:
        return [running_on] if best.run_to_failure_rate > 0 else []
    within = f"{percent(analysis.level, 4)} bounds {_saving_words(saving.lower)} to {_saving_words(saving.upper)}"
    figures = [
        Figure("Best age", _age_words(analysis, best.age), "extrapolated" if result.beyond else "best estimate"),
        Figure("Saving", _saving_words(saving.value), within),
        Figure("Cost at the best age", number(stretch * best.cost_rate, 3), per),
        running_on,
    ]
    if overdue := units_overdue(analysis, result):
        figures.append(Figure("Already past that age", f"{overdue.units:,}", "running units"))
    return figures


def _compared(analysis: Analysis, result: GroupReplacement, alone: bool) -> Iterator[Figure]:
    """The best age by the group's own fit, and by each that the data favour."""
    whose = "" if alone else f" for {group_words(analysis, result.group.name)}"
    for rival in [] if result.group.is_bound else better_fits(analysis, result.group):
        for group, how in zip((result.group, rival.group), rival_labels(result.group, rival), strict=True):
            yield Figure(f"Best age{whose}, {how}", _age_words(analysis, best_replacement(analysis, group).age))


def _chart(analysis: Analysis, bests: list[tuple[GroupFit, Replacement]], shaded: bool) -> Chart:
    ends = [3 * best.age if best.age < math.inf else 1.5 * ages_watched(group.data)[1] for group, best in bests]
    level, stretch = analysis.level if shaded else None, _stretch(analysis)
    curves = {group.name: (best, *cost_curve(group, best, max(ends), level)) for group, best in bests}
    title = f"Cost {per_stretch(stretch, analysis.unit)}"
    spec = cost_rates(curves, stretch, analysis.unit, title, list(answered_units(analysis)))
    shading = f" Shading: {percent(analysis.level, 4)} bounds." if shaded else ""
    diamond = " Diamond: the best age." if any(best.age < math.inf for _, best in bests) else ""
    caption = f"The long-run cost of one position, if its unit is replaced at each age.{shading}{diamond}"
    return Chart("Cost against the age of replacement", spec, f"{caption} Level line: running to failure.")


def _group_table(analysis: Analysis, results: Mapping[str, GroupReplacement]) -> Table:
    findings = {PAYS: "Pays", NEVER_PAYS: "Never pays", NO_FAILURE_COST: "Never pays"}
    age, savings = age_title(analysis.unit, "Best age"), ["Saving", "Lower bound", "Upper bound"]
    rows = [
        [
            group_words(analysis, name),
            findings.get(each.finding, "Not shown"),
            math.inf if each.finding == NEVER_PAYS else each.best.age,
            *vars(each.saving).values(),
        ]
        for name, each in results.items()
    ]
    frame = pd.DataFrame(rows, columns=["Group", "Replacing early", age, *savings]).replace([np.inf, -np.inf], np.nan)
    caption = f"The saving on running to failure, with {percent(analysis.level, 4)} bounds."
    return Table("Replacement by group", frame, dict.fromkeys(savings, _saving_words), caption)


def _overdue_table(analysis: Analysis, results: Mapping[str, GroupReplacement]) -> Iterator[Table]:
    age, frames = age_title(analysis.unit, "Age now"), []
    for name, each in results.items():
        if units := units_overdue(analysis, each):
            rows = analysis.reading.source_rows[units.position]
            columns = {"Row": rows, "Group": group_words(analysis, name), age: units.lower, "Units": units.count}
            frames.append(pd.DataFrame(columns))
    if frames:
        frame = pd.concat(frames).sort_values(age, ascending=False, ignore_index=True)
        yield Table(
            "Running units already past the best age",
            frame if len(answered_units(analysis)) > 1 else frame.drop(columns="Group"),
            {"Row": str},
            f"{counted(frame['Units'].sum(), 'unit')}, the oldest first. The row is that of the file.",
            private=True,
            folded=True,
        )


def _cautions(analysis: Analysis, result: GroupReplacement) -> Iterator[Caution]:
    yield from group_cautions(analysis, result.group)
    if result.beyond and result.finding != NEVER_PAYS:
        text = f"The best age is {beyond_words(result.group, result.beyond, analysis.unit)}."
        yield Caution(f"{text} It holds only if the distribution does.", "extrapolation")
    if result.group.is_bound:
        text = "Weibayes has no best estimate. Its 50% bound stands in, so the age errs towards early."
        yield Caution(text, "replacement-from-bound")


def _discount_note(analysis: Analysis) -> Iterator[Caution]:
    if (discount := analysis.settings.answers.discount) and (usage := yearly_usage(analysis)):
        ageing = f"{life_words(usage, analysis.unit)} of use a year"
        if usage == 1 and analysis.unit in ("", "years"):
            ageing = "ages in years"
        text = (
            f"Costs are discounted continuously at {percent(discount)} a year, with "
            f"{ageing}. A cost rate is the steady spending of the same present value."
        )
        yield Caution(text, "discounted", Weight.NOTE)
