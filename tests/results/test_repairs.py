"""What the Repairs page concludes from a file."""

import io
import runpy
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.repair_fleets import Fleet
from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import load, save
from survcore.analysis.settings.repairs import RepairSettings
from survcore.cautions import Weight
from survcore.report.contents import report_of
from survcore.report.formats import FORMATS
from survcore.results.repairs.fleet import fleet_of
from survcore.results.repairs.fleet_averages import fleet_averages
from survcore.results.repairs.gaps_as_lives import RENEWAL_CODES, renewal_cautions
from survcore.results.repairs.growth import growth_of
from survcore.results.repairs.log_checks import share_never_logged
from survcore.results.repairs.mean_curves import group_difference
from survcore.results.repairs.ranked_totals import ranked_totals
from survcore.results.repairs.repair_forecast import forecast_of
from survcore.results.repairs.systems import fleet_ranking, timeline_of
from survcore.results.repairs.trend_verdict import fleet_trend, split_trends
from survcore.sections import repairs
from survcore.sections.catalog import PARTS
from survcore.sections.section import OPEN_REPAIRS
from survcore.sections.tables import life_table_shown
from tests.repairable.histories import GROWTH_AGES, HALFBEAK_AGES
from tests.shown import everything_in, words_of

TOTALS = "Conveyor,Days observed,Failures\nCV-1,1460,6\nCV-2,1095,31\nCV-3,1825,4\nCV-4,700,0\n"


def opened(text, **answers):
    """The analysis of a CSV file, with the likeliest answer to each question."""
    analysis = Analysis(Source.open("log.csv", text.encode(), {"answers": answers}))
    while analysis.reading.questions:
        analysis = analysis.with_mapping(analysis.reading.questions[0].choices[0].mapping)
    return analysis


def meter_log(ages_by_machine, ends):
    rows = [f"M{place},{age},1" for place, ages in enumerate(ages_by_machine) for age in ages]
    rows += [f"M{place},{end},0" for place, end in enumerate(ends)]
    mapping = {"layout": "repair-ages", "roles": {"Machine": "system", "Hours": "repair-age", "Repairs": "failed"}}
    return Analysis(Source.open("log.csv", "\n".join(["Machine,Hours,Repairs", *rows]).encode(), mapping))


def simulated(fleet, seed=0):
    history, _ = fleet.draw(np.random.default_rng(seed))
    return meter_log([history.age[history.system == place] for place in range(fleet.systems)], history.end)


def dated_log(days_by_asset, **answers):
    rows = [(f"Pump {name}", day) for name, days in enumerate(days_by_asset) for day in days]
    log = pd.DataFrame(rows, columns=["Asset", "Failure date"]).sort_values("Failure date")
    log["Failure date"] = (pd.Timestamp("2022-01-01") + pd.to_timedelta(log["Failure date"], "D")).dt.round("min")
    return opened(log.assign(**{"Downtime (hours)": 3}).to_csv(index=False), **answers)


def with_repairs(analysis, **settings):
    return analysis.with_settings(repairs=replace(analysis.settings.repairs, **settings))


def decisive(section):
    return [caution.code for caution in section.decisive_cautions]


@pytest.fixture(scope="module")
def plant():
    return EXAMPLES["plant-log"].open()


def test_the_simulated_plant_gives_up_what_was_put_into_it(plant):
    trend = fleet_trend(plant)
    assert trend.verdict == "deteriorating" and trend.mtbf.value < trend.average.value < trend.earlier
    assert fleet_of(plant).names[fleet_ranking(plant).bad_actors].tolist() == ["P-104"]
    assert {name: own.verdict for name, own in split_trends(plant).items()} == {
        "Conveyor": "no-trend",
        "Pump": "deteriorating",
    }
    by_mode = split_trends(with_repairs(plant, split="mode"))
    assert [name for name, own in by_mode.items() if own.is_shown] == ["Seal leak"]
    assert group_difference(plant).is_shown
    assert fleet_trend(plant.with_settings(groups=("Conveyor",))).verdict == "no-trend"


def test_planned_stops_are_no_failures(plant):
    rows = pd.read_csv(io.BytesIO(plant.source.content))
    failures, averages = rows[rows["Work type"] == "Breakdown"], fleet_averages(plant)
    assert (averages.failures, averages.planned_stops) == (len(failures), len(rows) - len(failures))
    assert averages.mttr.value == pytest.approx(failures["Downtime (hours)"].mean())
    running_days = 13 * 1095 - rows["Downtime (hours)"].sum() / 24
    assert averages.mtbf.value == pytest.approx(running_days / len(failures), rel=1e-4)


def test_the_timeline_puts_each_stop_on_its_date(plant):
    drawn = timeline_of(plant)
    first_planned = drawn.place(drawn.planned_system, drawn.planned_age).min()
    assert pd.Timestamp(first_planned, unit="D").round("min") == pd.Timestamp(
        plant.source.content.split(b"\n")[1].split(b",")[2].decode()
    )
    assert drawn.history.names[np.argmin(drawn.row)] == "P-104"


def test_the_age_at_a_target_is_where_the_law_and_its_bounds_reach_it():
    test = meter_log([GROWTH_AGES], [620])
    growth = growth_of(with_repairs(test, target_mtbf=60.0))
    age, law = growth.target.age, growth.law
    assert age.value == pytest.approx(620 * (60 / 45.883004) ** (1 / (1 - 0.6142104)), rel=1e-5)
    assert (age.lower, law.mtbf_interval(age.upper, 0.9)[0]) == pytest.approx((620, 60))
    met = growth_of(with_repairs(test, target_mtbf=40.0)).target
    assert (met.state, met.is_shown) == ("reached", False)
    assert growth_of(with_repairs(simulated(Fleet(1, 30)), target_mtbf=500.0)).target.state == "not-growing"


def test_a_rate_that_is_no_power_law_is_doubted_beside_the_headline():
    rng = np.random.default_rng(0)
    bathtub = [
        np.concatenate([rng.uniform(0, 150, 8), rng.uniform(0, 1000, 4), rng.uniform(850, 1000, 8)]) for _ in range(6)
    ]
    assert decisive(repairs.trend(meter_log(bathtub, [1000] * 6))) == ["rate-misfit"]
    assert "rate-misfit" in [caution.code for caution in repairs.trend(meter_log([HALFBEAK_AGES], [25.5181])).cautions]


def test_assets_that_joined_late_or_left_early_are_noticed():
    rng = np.random.default_rng(0)
    steady = [rng.uniform(0, 900, 25) for _ in range(5)]
    assert decisive(repairs.trend(dated_log(steady))) == []
    assert "silent-at-start" in decisive(
        repairs.trend(dated_log([*steady, *(rng.uniform(600, 900, 14) for _ in range(3))]))
    )
    assert "silent-at-end" in decisive(
        repairs.trend(dated_log([*steady, *(rng.uniform(0, 300, 14) for _ in range(3))]))
    )


def test_a_sparse_log_is_taken_to_miss_the_assets_that_never_failed():
    rng = np.random.default_rng(0)
    counts = rng.poisson(0.7, 400)
    log = dated_log([rng.uniform(0, 900, count) for count in counts])
    assert share_never_logged(log) == pytest.approx(np.mean(counts == 0), abs=0.07)
    assert "systems-not-logged" in decisive(repairs.availability(log))
    assert share_never_logged(EXAMPLES["valve-seats"].open()) == 0


def test_the_repair_that_begins_a_record_is_not_counted():
    log = dated_log([[0, 100, 200, 300], [50, 150, 250]], **{"record-end": "own"})
    assert fleet_averages(log).mtbf.value == pytest.approx(100, rel=2e-3)
    assert timeline_of(log).history.total_repairs == 7


@pytest.mark.parametrize(
    ("fleet", "code"),
    [
        (Fleet(10, 12), "gaps-as-lives"),
        (Fleet(10, 12, bursts=0.2), "gaps-as-lives"),
        (Fleet(10, 20, shape=2), "trend-in-gaps"),
        (Fleet(15, 12, spread=0.9), "gaps-of-unlike-systems"),
    ],
)
def test_the_other_pages_are_told_what_their_lives_are(fleet, code):
    (caution,) = renewal_cautions(simulated(fleet))
    assert (caution.code, caution.weight == Weight.DECISIVE) == (code, code != "gaps-as-lives")


def test_the_leading_section_of_every_other_page_carries_the_caution(plant):
    for part in (PARTS["survival-curves"], PARTS["probability-plot"], life_table_shown, PARTS["calculator"]):
        section = part(plant)
        assert (decisive(section).count("trend-in-gaps"), section.actions.count(OPEN_REPAIRS)) == (1, 1), part.name
    assert not [caution for caution in repairs.trend(plant).cautions if caution.code in RENEWAL_CODES]
    assert renewal_cautions(EXAMPLES["fans"].open()) == []


def test_totals_are_ranked_by_their_rate():
    ranked = ranked_totals(opened(TOTALS))
    assert ranked.rows["name"].tolist() == ["CV-2", "CV-1", "CV-3", "CV-4"]
    assert ranked.mtbf.value.tolist() == pytest.approx([1095 / 31, 1460 / 6, 1825 / 4, np.inf])
    assert ranked.is_worse.tolist() == [True, False, False, False]
    assert (ranked.pooled_mtbf.value, ranked.units_a_year) == pytest.approx((5080 / 41, 365.25))


def test_totals_lead_their_report_and_reopen():
    analysis = opened(TOTALS)
    assert report_of(analysis).findings[0].sentence == repairs.totals(analysis).sentence
    assert everything_in(repairs.totals(load(save(analysis)))) == everything_in(repairs.totals(analysis))
    assert all(FORMATS[name].write(analysis) for name in ("txt", "xlsx", "py"))


def test_the_settings_are_saved_and_the_script_gives_the_same_figures(plant, tmp_path, monkeypatch, capsys):
    chosen = RepairSettings(measure="cost", split="mode", period="quarter", periods=3, bounds="poisson")
    analysis = load(save(plant.with_settings(repairs=chosen, groups=("Pump",))))
    assert analysis.settings.repairs == chosen
    assert report_of(analysis).findings[0].sentence == repairs.trend(analysis).sentence

    (tmp_path / analysis.source.name).write_bytes(analysis.source.content)
    (tmp_path / "script.py").write_bytes(FORMATS["py"].write(analysis))
    monkeypatch.setattr(sys, "argv", ["script.py"])
    with pd.option_context("display.max_rows", 60, "display.max_columns", 0, "display.width", 80):
        runpy.run_path(str(tmp_path / "script.py"))
    printed, trend, averages = capsys.readouterr().out, fleet_trend(analysis), fleet_averages(analysis)
    figures = [trend.mtbf.value, trend.mtbf.lower, averages.availability.lower, averages.mttr.upper]
    for figure in (*figures, forecast_of(analysis).prediction.cumulative.value[-1]):
        assert f"{figure:.6f}" in printed


def test_one_long_record_among_short_ones_keeps_its_poisson_bounds():
    mtbf = fleet_trend(meter_log(*ODD_LOGS["one long record"])).average
    assert 0.1 * mtbf.value < mtbf.lower < mtbf.upper < 20 * mtbf.value


ODD_LOGS = {
    "no repair": ([[], []], [500, 700]),
    "one repair": ([[40], []], [500, 700]),
    "all at one age": ([[300, 300, 300, 300], [300]], [300, 300]),
    "at age 0": ([[0, 0, 5, 9], [0, 7], [], [3]], [10, 10, 0, 10]),
    "like clockwork": ([[100, 200, 300, 400]] * 5, [500] * 5),
    "all at the very end": ([[999.7, 999.8, 999.9, 999.95, 999.99]], [1000]),
    "all at the very start": ([[1e-9, 1e-7, 1e-5, 1e-4, 0.001]] * 4, [1000] * 4),
    "one long record": ([[1e5, 4e5, 5e5, 9e5], [1], [2], [], [1, 2]], [1e6, 2, 3, 1, 4]),
}


@pytest.mark.parametrize("name", ODD_LOGS)
@pytest.mark.parametrize("settings", [{}, {"bounds": "poisson", "rate": "power-law", "target_mtbf": 1e7}])
def test_odd_logs_get_an_answer_or_a_reason(name, settings):
    analysis = with_repairs(meter_log(*ODD_LOGS[name]), **settings)
    sections = [section for part in repairs.PARTS if (section := part(analysis))]
    assert sections[0].tone != "refused" and len(sections) >= 5
    words = {word.strip(".,()") for section in sections for text in words_of(section) for word in text.split()}
    assert not words & {"nan", "inf", "None"}
