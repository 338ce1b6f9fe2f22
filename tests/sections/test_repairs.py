"""The sentences of the Repairs page."""

from dataclasses import replace

from survcore.analysis.examples import EXAMPLES
from survcore.cautions import with_codes
from survcore.sections.answers.forecast import forecast_shown
from survcore.sections.repairs import bad_actors, trend, two_groups
from tests.results.test_repairs import opened


def test_the_verdict_says_that_it_counts_repairs_when_the_chart_adds_up_downtime():
    analysis = EXAMPLES["plant-log"].open()
    assert not with_codes(trend(analysis).cautions, "untested-measure")
    by_downtime = analysis.with_settings(repairs=replace(analysis.settings.repairs, measure="downtime"))
    assert "by the count of repairs. The chart adds up their downtime" in trend(by_downtime).decisive_cautions[0]


def test_the_trend_explains_its_level_and_speaks_of_as_good_as_new():
    analysis = EXAMPLES["plant-log"].open()
    assert "stricter than the 10%" in trend(analysis).method
    assert "stricter" not in trend(analysis.with_settings(level=0.95)).method
    assert "as good as new" in with_codes(trend(analysis).cautions, "as-good-as-new")[0]


def test_systems_that_tie_are_all_named():
    ages = {"P1": [100, 450], "P2": [150, 400, 800], "P3": [200, 500, 900], "P4": [600]}
    rows = [f"{name},{age},Repair" for name, own in ages.items() for age in own]
    rows += [f"{name},1000,End" for name in ages]
    analysis = opened("System,Hours,Event\n" + "\n".join(rows))
    assert "The nearest are P2 and P3, each with 3 against" in bad_actors(analysis).sentence


def test_the_forecast_of_a_log_as_lives_sends_the_user_to_the_forecast_of_repairs():
    section = forecast_shown(EXAMPLES["plant-log"].open())
    assert "Use the forecast on the Repairs page" in with_codes(section.decisive_cautions, "next-failure-only")[0]
    assert any(action.changes == {"repairs.view": "forecast"} for action in section.actions)


def test_the_gap_between_two_groups_is_put_from_the_higher_whichever_comes_first():
    analysis = EXAMPLES["plant-log"].open()
    for first, second in (("Pump", "Conveyor"), ("Conveyor", "Pump")):
        pair = replace(analysis.settings.repairs, first_group=first, second_group=second)
        sentence = two_groups(analysis.with_settings(repairs=pair)).sentence
        assert sentence.endswith("Pump exceeds Conveyor by 13.1 repairs per system (90% bounds 6.7 to 23).")
