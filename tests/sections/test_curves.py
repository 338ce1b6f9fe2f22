from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import survcore as sc
from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.charts.axes import age_axis
from survcore.charts.curves import curve_marks
from survcore.charts.plot import standalone
from survcore.sections.curves import PARTS, comparisons, page_parts, survival_curves
from survcore.sections.tables import life_table_shown
from tests.nonparametric.samples import fleet

curves, groups, late_entry, failure_rate, estimators = PARTS
OVERLAPPING = "Start (days),End (days),Count\n0,20,4\n10,30,5\n15,40,6\n25,50,3\n35,,9\n50,,5\n"


def setting(analysis, **changes):
    return analysis.with_settings(curves=replace(analysis.settings.curves, **changes))


def example(name, **changes):
    return setting(EXAMPLES[name].open(), **changes)


def typed(text, **changes):
    return setting(Analysis(Source.open("typed.csv", text.encode())), **changes)


def of_ages(**groups):
    return typed(
        "Hours,Status,Group\n" + "".join(f"{a},Failed,{name}\n" for name, ages in groups.items() for a in ages)
    )


def figures(section):
    return {figure.label: (figure.value, figure.detail) for figure in section.figures}


def y_span(section):
    return section.charts[0].spec["layer"][0]["encoding"]["y"]["scale"]["domain"]


def test_one_group_opens_on_its_b_life_and_reads_any_age_or_percentage():
    assert curves(example("fans")).sentence.startswith(
        "As observed, 10% fail by 2,080 hours (90% bounds 1,150 to 4,600)."
    )
    read = figures(curves(example("fans", age=3100).with_settings(b_life=0.05)))
    assert (read["Reliability at 3,100 hours"][0], read["B5"][0]) == ("87.2%", "1,600 hours")


def test_an_age_past_the_data_is_unknown_and_one_before_any_failure_is_not_certain():
    assert figures(curves(example("fans", age=20_000)))["Reliability at 20,000 hours"][0] == "unknown"
    early = figures(curves(example("fans", age=100)))["Reliability at 100 hours"]
    assert early == ("100%", f"90% bounds {0.05 ** (1 / 70):.1%} to 100%")


def test_a_life_bound_does_not_stop_at_the_first_failure_unless_log_log_is_asked_for():
    five = of_ages(A=[10, 20, 30, 40, 80])
    assert "(90% bounds 0 to 20)" in curves(five).sentence
    asked = curves(setting(five, interval="log-log"))
    assert "(90% bounds 10 to 20)" in asked.sentence
    assert "merely the first failure" in asked.cautions[0]


def test_no_failures_give_the_success_run_bound():
    section = curves(typed("Hours,Status,Count\n1000,Running,20\n"))
    assert section.sentence.endswith(f"reliability at 1,000 hours is at least {0.1 ** (1 / 20):.1%}.")


def test_a_few_failures_among_thousands_fill_the_axis():
    section = curves(typed("Hours,Status,Count\n100,Failed,2\n400,Failed,3\n900,Running,20000\n"))
    assert 0.999 < y_span(section)[0] < 1 - 5 / 20005


def test_the_worst_group_is_named_with_the_evidence():
    assert curves(example("aml")).sentence == (
        "Nonmaintained fares worse, with 11 failures against 7.31 expected. "
        "That is more than chance at 90% "
        "confidence (log-rank p = 0.065)."
    )
    assert curves(example("aml").with_settings(level=0.95)).sentence.startswith("No difference between the groups was")
    alike = of_ages(A=range(21, 40), B=range(1, 20), C=range(2, 21))
    assert curves(alike).sentence.startswith("B fares worst, though it is not shown to be worse than C.")
    clear = of_ages(A=range(21, 40), B=range(1, 20), C=range(22, 41))
    assert curves(clear).sentence.startswith("B fares worst")
    assert curves(clear).sentence.count("worse than each of the others")


def test_the_differences_between_two_groups():
    tables = {table.title: table.frame() for table in groups(example("aml", age=30, mean_age=45)).tables}
    gaps = tables["Differences in reliability and mean life"].iloc[0]
    first, second = (sc.kaplan_meier(group) for group in example("aml").groups.values())
    assert_allclose(gaps["Reliability"], first.survival(30) - second.survival(30))
    assert_allclose(gaps["Mean life"], first.restricted_mean(45) - second.restricted_mean(45))
    assert gaps["Mean life lower"] < 0 < gaps["Mean life upper"]
    assert_allclose(tables["All four tests"]["χ²"], [3.3964, 2.7793, 2.7233, 2.9816], atol=1e-4)


def test_crossing_curves_get_a_caution():
    assert "cross near" in curves(of_ages(A=range(1, 100, 3), B=range(40, 60))).cautions[0]


def test_curves_that_start_at_different_ages_are_not_subtracted():
    rows = [f"0,{age},Failed,Old" for age in range(1, 30)] + [f"15,{age},Failed,New" for age in range(16, 30)]
    analysis = typed("Entry age,Age,Status,Group\n" + "\n".join(rows))
    assert "heights cannot be compared" in curves(analysis).cautions[0]
    assert "percentage points" not in groups(analysis).sentence
    assert "a difference of 0 percentage points" in groups(setting(analysis, given=15)).sentence


def test_inspection_data_give_a_range_for_a_life_and_only_what_can_work():
    analysis = example("turbine-cracks", compare="estimators")
    assert figures(curves(analysis))["B10"][0] == "186 to 606 days"
    assert list(comparisons(analysis)) == ["groups"]
    assert page_parts(analysis)[0] is curves


def test_the_curve_is_previewed_only_until_its_bounds_are_resampled():
    analysis = typed(OVERLAPPING, interval="peto", band="hall-wellner")
    assert survival_curves.previewed(analysis).charts
    section = curves(analysis)
    assert "399 seeded resamples" in section.method
    assert [caution.split(" need")[0] for caution in section.cautions] == ["Peto bounds", "A band"]
    assert survival_curves.previewed(analysis) is None
    assert survival_curves.previewed(example("fans")) is None


def test_bounds_that_are_not_resampled_on_overlapping_intervals_are_called_rough():
    assert any("bounds are rough" in caution for caution in curves(typed(OVERLAPPING, interval="log-log")).cautions)


def test_reliability_given_survival():
    plain = sc.kaplan_meier(example("fans").data)
    section = curves(example("fans", given=2000, age=5000))
    assert section.sentence.startswith("Counting only units that reached 2,000 hours: 10% fail by 4,600")
    assert section.figures[0].value == f"{plain.survival(5000) / plain.survival(2000):.1%}"
    assert curves(typed(OVERLAPPING, given=22, interval="log-log")).charts
    assert curves(example("fans", given=1e6)).tone == "refused"


def test_the_estimators_part_for_the_right_reason():
    assert "only 2 units at risk" in estimators(example("aml")).sentence
    tied = typed("Hours,Status,Count\n1,Failed,400\n2,Failed,300\n2,Running,300\n")
    assert "tied at one age" in estimators(tied).sentence


def test_late_entry_is_set_beside_the_curve_that_ignores_it():
    analysis = example("late-entry", age=50)
    naive = sc.kaplan_meier(sc.LifeData(analysis.data.lower, analysis.data.upper)).survival(50)
    section = late_entry(analysis)
    assert section.sentence.startswith("Ignoring late entry would overstate")
    assert section.figures[0].detail == f"{naive:.1%} if late entry is ignored"
    assert late_entry(example("fans")) is None
    assert late_entry(example("period-counts")) is None


def test_the_failure_rate_is_worded_in_a_round_stretch_of_age():
    analysis = example("fans", age=4000, bandwidth=3000)
    rate = 1000 * sc.smoothed_hazard(analysis.data, 3000).hazard(4000)
    assert f"is {rate:.2%} per 1,000 hours" in failure_rate(analysis).sentence
    assert failure_rate(example("late-entry")).sentence.endswith("It rises with age.")


def test_the_table_keeps_every_row_of_every_group_on_any_page():
    analysis = example("capacitors")
    table = curves(analysis).tables[-1]
    expected = pd.concat(sc.kaplan_meier(group).to_frame(0.9) for group in analysis.groups.values())
    assert_allclose(table.frame()[["Lower", "Its standard error"]], expected[["lower", "se_cumulative_hazard"]])
    assert table.frame(5, 14).equals(table.frame()[5:14].reset_index(drop=True))


def test_a_long_curve_is_thinned_without_moving_a_step_or_losing_the_first_failures():
    curve = sc.kaplan_meier(fleet(100_000, 1))
    (line,) = curve_marks("", curve, age_axis("", [curve.last_age]))
    assert line.x.size < 700
    assert set(curve.ages[:20]) <= set(line.x)
    drawn = line.y[np.searchsorted(line.x, curve.ages, side="right") - 1]
    assert np.abs(drawn - curve.values).max() < 0.005


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.name)
def test_every_part_stands_alone_whatever_the_view(part):
    name = "late-entry" if part is late_entry else "aml"
    section = part(example(name, view="failure-rate", band="equal-precision", log_age=True))
    assert section.tone == "plain"
    for chart in section.charts:
        alt.LayerChart.validate(standalone(chart.spec))


def test_no_life_is_headlined_for_units_at_several_stress_levels():
    rows = "".join(f"{900 - 5 * degrees + unit},Failed,{degrees}\n" for degrees in (80, 100, 120) for unit in range(4))
    analysis = typed("Hours,Status,Temperature (C)\n" + rows)
    pooled = analysis.with_mapping(analysis.reading.mapping | {"group": ""})
    assert len(pooled.groups) == 1
    for section in (curves(pooled), life_table_shown(pooled)):
        assert not section.figures
        assert [action.page for action in section.actions] == ["stress"]
    assert not curves(analysis).actions


def test_a_name_in_lower_case_that_starts_a_sentence_is_quoted():
    assert curves(of_ages(before=range(1, 20), after=range(21, 40))).sentence.startswith("“before” fares worse")


def test_one_age_that_shows_no_difference_is_set_apart_from_the_test():
    analysis = of_ages(A=range(1, 20), B=range(11, 30))
    assert "Over all ages, the test shows a difference." in groups(setting(analysis, age=1)).sentence
    assert "Over all ages" not in groups(setting(analysis, age=15)).sentence
