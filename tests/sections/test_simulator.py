import json
import re
from dataclasses import asdict, replace

import numpy as np
import pytest

from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.settings.rules import Shape, checked
from survcore.analysis.settings.simulator import STUDIES, SimulatorSettings
from survcore.life_data import describe
from survcore.sections.simulator import like_my_data, sample_file, simulator_sections
from survcore.simulation.sampling_plans import PLANS, Random
from survcore.simulation.scenario import Scenario
from survcore.simulation.truth import Truth


def answer(**settings):
    return list(simulator_sections(SimulatorSettings(**settings)))[-1]


def words(section):
    cells = [cell for table in section.tables for row in table.worded().rows for cell in row]
    figures = [f"{figure.value} {figure.detail}" for figure in section.figures]
    return " ".join([section.sentence, section.method, *section.cautions, *figures, *cells])


def test_the_default_scenario():
    settings = SimulatorSettings()
    assert settings.scenario() == Scenario(Truth("weibull", (0.7, 2.0)), 50, Random(0.2))
    assert settings.level == 0.95


def test_an_empty_box_follows_the_true_distribution():
    assert SimulatorSettings(scale=2000.0).scenario().plan == Random(0.0002)
    assert SimulatorSettings(scale=2000.0, suspension_rate=0.2).scenario().plan == Random(0.2)


def test_one_sample_marks_as_many_misses_as_it_speaks_of():
    section = answer()
    times = int(re.search(r"leaves the 95% interval (\d+) times", section.sentence)[1])
    drawn = [frame for frame in section.charts[0].spec["datasets"].values() if "name" in frame]
    assert [len(frame) for frame in drawn if set(frame["name"]) == {"Outside the interval"}] == [times, times]
    assert section.figures[1].value == "0.0803"  # 2 × (-ln 0.9)^(1 / 0.7)
    assert answer(sample=2).sentence != section.sentence


@pytest.mark.parametrize("plan", PLANS)
def test_every_view_answers_under_every_plan(plan):
    sections = [answer(plan=plan), *(answer(plan=plan, units=12, view="many", study=s, samples=6) for s in STUDIES)]
    for section in sections:
        assert (section.tone, bool(section.charts)) == ("plain", True)
        assert not re.search(r"\b(nan|inf)\b", words(section))
        assert len(section.cautions) <= 6


@pytest.mark.parametrize("study", STUDIES)
def test_every_figure_has_its_simulation_error(study):
    for table in answer(units=12, view="many", study=study, samples=6).tables:
        shares = [name for name, text in table.formats.items() if not name.endswith("±")]
        assert shares
        assert all(f"{name} ±" in table.frame() for name in shares)
        assert {name for name in table.frame().select_dtypes(float) if name != "Age"} == set(table.formats)


def test_with_five_failures_it_says_to_trust_calibrated_bounds_and_not_fishers():
    section = answer(plan="none", units=5, view="many", study="life-bounds", level=0.8, samples=140)
    assert section.tables[0].frame()["Samples"].tolist() == [140, 140, 70]
    assert section.sentence.startswith("For a lower bound on B10, trust calibrated bounds")
    assert re.search(r"Fisher matrix bounds were too high in \S+\s±\s\S+: do not sign off", section.sentence)


def test_a_wrong_model_is_trusted_in_nothing():
    settings = {"plan": "none", "units": 300, "fitted": "exponential", "view": "many", "study": "life-bounds"}
    assert answer(**settings, samples=20).sentence.startswith("No kind of lower bound on B10 keeps its word")


def test_before_the_first_failures_only_beta_product_is_trusted():
    section = answer(units=15, view="many", age=0.02, level=0.8, samples=30)
    assert section.sentence.startswith("At age 0.02, trust the Beta-product interval")


def test_samples_that_cannot_be_fitted_are_counted_and_shown():
    settings = SimulatorSettings(plan="age", stop_age=0.1, units=8, view="many", study="methods", samples=60)
    none = sum(not settings.scenario().sample(index).failed for index in range(60))
    section = list(simulator_sections(settings))[-1]
    assert section.tables[0].frame().set_index("Method")["No estimate"]["Maximum likelihood"] == none > 0
    assert f"no answer in {none} of 60 samples" in section.cautions[0]
    assert any(caution.startswith("Moments: no answer in any sample") for caution in section.cautions)


def test_charts_come_before_the_study_is_done_and_only_then():
    settings = SimulatorSettings(view="many", study="estimators", samples=300, seed=41)
    *early, last = simulator_sections(settings)
    assert [section.sentence.split(" samples")[0] for section in early] == ["30 of 300", "120 of 300"]
    assert all(section.charts for section in early)
    assert list(simulator_sections(settings)) == [last]
    assert next(simulator_sections(replace(settings, samples=400))).sentence.startswith("300 of 400")


def test_bootstrap_bounds_come_last_with_samples_of_their_own():
    settings = SimulatorSettings(plan="inspections", units=20, view="many", samples=20, bootstrap_samples=2)
    *early, last = simulator_sections(settings)
    assert early[-1].sentence.startswith("Bootstrap bounds: 0 of 2 samples")
    assert (early[-1].charts[0].title, last.tables[0].frame()["Interval"].iloc[-1]) == (
        last.charts[0].title,
        "Bootstrap",
    )


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"distribution": "normal"}, "a life below 0"),
        ({"units": 10**9}, "the limit is 20,000"),
        ({"view": "many", "study": "methods", "plan": "age", "stop_age": 1e-12, "samples": 20}, "Fewer than two"),
    ],
)
def test_refusals_are_sections(settings, reason):
    section = answer(**settings)
    assert (section.tone, reason in section.sentence) == ("refused", True)


def test_a_few_failures_among_billions_give_settings_that_can_be_saved():
    source = Source.open("fleet.csv", b"Hours,Status,Count\n1,Failed,1\n20,Failed,1\n1500,Suspended,2000000000\n")
    settings, _ = like_my_data(Analysis(source), "All units")
    assert settings.scale > 1e30
    assert checked(asdict(settings), Shape(SimulatorSettings), "simulator") == settings
    assert "an extrapolation" in words(answer(**asdict(replace(settings, units=10**10))))


def test_a_sample_without_failures_says_so():
    assert answer(plan="age", stop_age=1e-12).sentence.startswith("No unit failed")


@pytest.mark.parametrize("changed", [{}, {"entries": (0.0, 0.5), "unit": "km"}, {"scale": 1e-9}, {"units": 1}])
@pytest.mark.parametrize("plan", PLANS)
def test_the_file_sent_to_the_data_page_reads_as_the_sample_with_no_question(plan, changed):
    settings = SimulatorSettings(plan=plan, sample=3, **changed)
    sample, file = settings.scenario().sample(2), sample_file(settings)
    reading = Source.open(file.name, file.content).reading
    assert not reading.questions
    assert (describe(reading.data), reading.unit) == (describe(sample), settings.unit)
    assert np.sort(reading.data.age) == pytest.approx(np.sort(sample.age), rel=1e-14, abs=0)
    assert np.array_equal(np.sort(reading.data.entry.clip(0)), np.sort(sample.entry.clip(0)))
    assert file.credit.startswith("Simulated data: sample 3 of")


@pytest.mark.parametrize("example", EXAMPLES)
def test_like_my_data_on_every_example(example):
    analysis = EXAMPLES[example].open()
    group, data = next((name, data) for name, data in analysis.groups.items() if data.failed)
    settings, account = like_my_data(analysis, group)
    scenario = settings.scenario()
    assert scenario.failures / scenario.units == pytest.approx(data.failed / data.units, rel=0.15)
    assert (settings.level, settings.unit) == (analysis.level, analysis.unit)
    assert analysis.source.name in account
    assert checked(json.loads(json.dumps(asdict(settings))), Shape(SimulatorSettings), "simulator") == settings
    assert list(simulator_sections(settings))[-1].tone == "plain"
