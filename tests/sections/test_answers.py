import json
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from survcore.analysis import Analysis
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.source import Source
from survcore.charts.plot import standalone
from survcore.sections.answers import PARTS, page_parts
from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.forecast import failure_forecast, forecast_shown
from survcore.sections.answers.requirement import demonstration, requirement_verdict
from survcore.sections.answers.sensitivity import choices_compared, influence

TWENTY = "Hours,Status,Count\n1000,Running,20\n"
STAGGERED = "Hours,Status,Count\n200,Failed,2\n500,Failed,3\n700,Failed,4\n400,Running,10\n1000,Running,30\n"
# The Nevada chart of ReliaSoft's warranty example.
RETURNS = "Ship month,Shipped,2025-07,2025-08,2025-09\n2025-06,100,3,3,5\n2025-07,140,,2,4\n2025-08,150,,,4\n"


def opened(text, **answers):
    analysis = Analysis(Source.open("units.csv", text.encode()))
    while analysis.reading.data is None:
        analysis = analysis.with_mapping(analysis.reading.questions[0].choices[0].mapping)
    return asking(analysis, **answers)


def asking(analysis, **answers):
    return analysis.with_settings(answers=replace(analysis.settings.answers, **answers))


def fitting(analysis, **fit):
    return analysis.with_settings(fit=replace(analysis.settings.fit, **fit))


def preview(analysis):
    return page_parts(analysis)[0].previewed(analysis)


def words(section):
    figures = [f"{figure.label} {figure.value} {figure.detail}" for figure in section.figures]
    tables = [str(table.worded().rows) for table in section.tables]
    return " ".join([section.sentence, *figures, *section.cautions, *tables, section.method])


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_gets_answers(example):
    analysis = EXAMPLES[example].open()
    analysis = asking(analysis, required_age=float(analysis.data.age.max()) / 4, view="choices")
    sections = [part(analysis) for part in (requirement_verdict, calculator, forecast_shown)] + [preview(analysis)]
    for section in sections:
        assert section.tone != "refused"
        assert not re.search(r"\b(nan|inf|None)\b", words(section))
        json.dumps(standalone(section.charts[0].spec), allow_nan=False)


def test_nothing_is_reported_that_nobody_set_up():
    analysis = opened(STAGGERED)
    assert [part.name for part in PARTS if part.usual and part(analysis)] == ["calculator"]
    assert "in their next 40 hours" in forecast_shown(analysis).sentence
    assert "at 100 hours a month" in failure_forecast(asking(analysis, usage=100.0)).sentence


def test_no_failure_gives_claims_with_and_without_a_shape():
    sentence = calculator(opened(TWENTY)).sentence
    assert "at least 89.1% survive to 1,000 hours, whatever the distribution" in sentence  # 0.1 ** (1 / 20)
    assert "B10 is at least 956.6 hours if the Weibull shape is 2" in sentence  # 1000 √(20 ln 0.9 / ln 0.1)


def test_a_requirement_left_open_gets_its_test():
    analysis = opened(TWENTY, required_age=1000.0)
    assert "only 87.8% confidence" in requirement_verdict(analysis).sentence  # 1 - 0.9 ** 20
    assert re.search(r"22 units to 1,000 hours.* 6 units to 2,000 hours.* 45.4 hours", demonstration(analysis).sentence)
    assert demonstration(asking(analysis, required_age=500.0)) is None


def test_a_verdict_says_when_it_rests_on_a_shape():
    free = requirement_verdict(opened(TWENTY.replace(",20", ",22"), required_age=1000.0))
    assert (free.tone, free.sentence[:4]) == ("good", "Met.")

    analysis = opened(TWENTY.replace(",20", ",100"), required_age=2000.0)
    assumed = requirement_verdict(analysis)
    assert assumed.sentence.startswith("Met, if the Weibull shape is 2.")
    assert "extrapolation" in assumed.sentence
    assert (assumed.tone, assumed.cautions[0]) == ("open", "The verdict would be another at a shape of 3 or 4.")
    assert requirement_verdict(fitting(analysis, model="weibayes")).tone == "good"


def test_the_requirement_is_one_sided_and_the_calculator_two_sided():
    analysis = fitting(opened(STAGGERED, required_age=300.0), bounds="calibrated")
    claimed = requirement_verdict(analysis).figures[1].value
    assert calculator(analysis.with_settings(level=0.8)).figures[0].detail.split()[2] == claimed.split()[0]
    assert calculator(analysis).figures[0].detail.split()[2] != claimed.split()[0]


def test_only_figures_beyond_the_data_are_called_extrapolations():
    def notes(**asked):
        return calculator(opened(STAGGERED, **asked)).tables[0].frame()["Note"].astype(bool).tolist()

    assert notes(age=1000.0, unit_age=600.0, mission=400.0) == [False, False, False, True]
    assert notes(age=1001.0, unit_age=600.0, mission=401.0) == [False, True, True, True]


def test_the_distribution_free_mission_is_from_the_units_that_got_there():
    table = calculator(opened(STAGGERED, unit_age=450.0, mission=300.0)).tables[0].frame()
    assert table["Distribution-free"][2] == pytest.approx(100 * 30 / 37)


def test_each_group_has_its_verdict_and_can_be_pooled():
    analysis = asking(EXAMPLES["capacitors"].open(), required_age=500.0)
    section = requirement_verdict(analysis)
    assert section.tone == "bad"
    assert section.tables[0].frame().set_index("Group")["Verdict"][["200 V", "350 V"]].tolist() == ["Met", "Not met"]
    pooled = calculator(asking(analysis, pooled=True))
    assert pooled.figures[0].value == calculator(analysis).figures[-1].value
    assert "can hide a weak group" in pooled.cautions[0]


def test_the_choices_are_previewed_until_their_bounds_are_in():
    cracks = asking(EXAMPLES["turbine-cracks"].open(), required_age=400.0, view="choices")
    assert preview(cracks).charts
    section = choices_compared(cracks)
    assert preview(cracks) is None
    rows = section.tables[0].frame().set_index("Choice")
    assert rows.index[0] == "Weibull, likelihood-ratio bounds (yours)"
    assert rows["Verdict"].iloc[0] in requirement_verdict(cracks).sentence
    assert {"Lognormal", "Weibull, Fisher bounds", "By rank regression", "Distribution-free"} <= set(rows.index)
    assert section.sentence.startswith("Yes")


def test_influential_rows_are_named_only_in_a_private_table():
    section = influence(opened(STAGGERED.replace("200,Failed", "3,Failed")))
    assert section.tables[0].private
    assert [2, "Failed at 3 hours", 2] in section.tables[0].frame().iloc[:, :3].to_numpy().tolist()
    assert "3 hours" not in section.sentence


def test_warranty_returns_open_on_next_months_forecast():
    analysis = opened(RETURNS)
    assert page_parts(analysis) == (forecast_shown,)
    section = failure_forecast(analysis)
    assert "Among the 369 units still running, expect 15 failures in the next month" in section.sentence
    assert "that gives 29 in the next month" in words(section)

    ages, running = np.array([3, 2, 1]), np.array([89, 134, 146])
    lives = stats.CensoredData(np.repeat(ages, [5, 7, 9]), right=np.repeat(ages, running))
    weibull = stats.weibull_min(*stats.weibull_min.fit(lives, floc=0))
    by_scipy = running @ (1 - weibull.sf(ages + 1) / weibull.sf(ages))
    at_ends = failure_forecast(asking(analysis, within_period=False))
    assert at_ends.tables[0].frame()["Expected"][0] == pytest.approx(by_scipy, rel=1e-3)
    assert "likely too high" in words(at_ends)


def test_the_user_says_which_units_still_run():
    assert "the 40 units still running" in forecast_shown(opened(STAGGERED)).sentence
    assert "the 30 units still running" in forecast_shown(opened(STAGGERED, running="oldest")).sentence
    assert "Among 7 units" in forecast_shown(opened(STAGGERED, running="stated", stated_units=7)).sentence


def test_units_removed_from_a_register_are_not_running():
    rows = [f"2020-01-0{day},2022-0{day}-01,,2024-12-31" for day in range(1, 5)]
    rows += ["2020-02-01,,2023-05-01,2024-12-31"] * 3 + ["2021-02-01,,,2024-12-31"] * 5
    analysis = opened("\n".join(["In service date,Failure date,Removal date,Cut-off date", *rows]))
    assert "the 5 units still running" in failure_forecast(analysis).sentence
    assert "the 8 units still running" in failure_forecast(asking(analysis, running="suspended")).sentence


def test_units_that_failed_by_another_mode_are_not_running():
    rows = ["100,Failed,Wear", "200,Failed,Wear", "350,Failed,Wear", "150,Failed,Leak", "400,Running,", "500,Running,"]
    analysis = opened("\n".join(["Hours,Status,Failure mode", *rows]))
    wear = analysis.with_mapping(analysis.reading.mapping | {"modes": ["Wear"]})
    assert wear.data.suspensions == 3
    assert "the 2 units still running" in forecast_shown(wear).sentence


def test_period_counts_are_no_fleet():
    analysis = asking(EXAMPLES["period-counts"].open(), running="suspended")
    assert "no fleet" in forecast_shown(analysis).cautions[0]
    assert failure_forecast(asking(analysis, running=None)) is None
