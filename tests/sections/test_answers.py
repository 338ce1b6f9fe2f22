"""The words and charts of the Answers page. Its numbers are tested in `tests/results`."""

import json
import re

import pytest

from survcore.analysis.examples import EXAMPLES
from survcore.analysis.settings.rules import with_value
from survcore.charts.plot import standalone
from survcore.sections.answers import PARTS, page_parts
from survcore.sections.answers.calculator import calculator
from survcore.sections.answers.demonstration_test import demonstration
from survcore.sections.answers.forecast import failure_forecast, forecast_shown
from survcore.sections.answers.influential_rows import influence
from survcore.sections.answers.replacement import replacement, replacement_shown
from survcore.sections.answers.requirement import requirement_verdict
from tests.analyses import RETURNS, STAGGERED, TWENTY, asking, claim, fitting, opened
from tests.shown import words_of

DECIDING = (requirement_verdict, calculator, forecast_shown, replacement_shown)
COSTS = {"planned_cost": 1, "failure_cost": 10, "claim_cost": 50}


def preview(analysis):
    return page_parts(analysis)[0].previewed(analysis)


def is_sound(section):
    for chart in section.charts:
        json.dumps(standalone(chart.spec), allow_nan=False)
    return section.tone != "refused" and not re.search(r"\b(nan|inf|None)\b", " ".join(words_of(section)))


@pytest.mark.parametrize("example", ["fans", "aml", "turbine-cracks", "nevada", "register", "late-entry", "device-g"])
def test_every_kind_of_data_gets_answers_in_two_sentences(example):
    analysis = EXAMPLES[example].open()
    analysis = fitting(asking(analysis, required_age=float(analysis.data.age.max()) / 4, **COSTS), bounds="fisher")
    for part in DECIDING:
        assert is_sound(part.previewed(analysis))
        assert is_sound(part(analysis))
        assert len(re.findall(r"\.(?: [A-Z]|$)", part(analysis).sentence)) <= 2


@pytest.mark.parametrize("model", ["defective", "mixture"])
def test_a_life_that_is_never_reached_reads_well(model):
    analysis = fitting(claim("three-percent-defective", required_age=24, **COSTS), model="defective")
    analysis = analysis if model == "defective" else fitting(asking(EXAMPLES["device-g"].open(), **COSTS), model=model)
    assert all(is_sound(section) for part in PARTS if part is not influence and (section := part(analysis)))


@pytest.mark.parametrize("scale", ["e-300", "e+200"])
def test_extreme_ages_are_charted(scale):
    rows = "".join(f"{age}{scale},{status}\n" for age, status in zip(range(1, 10), "FFSFFSFSS", strict=True))
    analysis = opened(f"Hours,Status\n{rows}", required_age=float(f"1{scale}"), **COSTS)
    assert all(is_sound(part(analysis)) for part in DECIDING)


def test_nothing_is_reported_that_nobody_set_up():
    analysis = opened(STAGGERED)
    assert [part.name for part in PARTS if part.usual and part(analysis)] == ["calculator"]
    assert "in their next 480 hours" in forecast_shown(analysis).sentence
    assert "at 100 hours a month" in failure_forecast(asking(analysis, usage=100.0)).sentence
    assert replacement(asking(analysis, planned_cost=1)) is None


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("found-at-inspections", "rounded-ages"),
        ("survivors-at-1-hour", "stand-in-age"),
        ("three-percent-defective", "other-model"),
    ],
)
def test_a_doubt_stands_beside_every_answer(name, code):
    analysis = claim(name, required_age=5, **COSTS)
    for part in DECIDING:
        assert part(analysis).decisive_cautions[0].code == code, part.name
        assert part(analysis).actions, part.name


def test_one_click_adopts_the_number_that_stood_beside_the_plain_one():
    analysis = claim("three-percent-defective")
    section = forecast_shown(analysis)
    settings = analysis.settings
    for path, value in section.actions[0].changes.items():
        settings = with_value(settings, path, value)
    switched = forecast_shown(analysis.with_settings(**vars(settings)))
    assert [figure.value for figure in section.compared] == [section.figures[1].value, switched.figures[1].value]
    assert not switched.decisive_cautions


def test_a_verdict_gives_one_figure_to_claim_and_says_when_it_rests_on_a_shape():
    section = requirement_verdict(claim("eight-failures", required_age=290))
    assert f"at least {section.figures[1].value}, short of the 290 hours required" in section.sentence
    assumed = requirement_verdict(opened(TWENTY.replace(",20", ",100"), required_age=2000))
    assert (assumed.tone, assumed.sentence.partition(". ")[0]) == ("open", "Met, if the Weibull shape is 2")
    assert assumed.decisive_cautions[0].code == "verdict-depends-on-shape"


def test_a_verdict_says_whose_bounds_it_used():
    section = requirement_verdict(fitting(claim("eight-failures", required_age=290), method="mpp"))
    assert "judged-by-likelihood" in [caution.code for caution in section.cautions]


def test_a_test_that_would_show_it_links_to_the_test_plan():
    assert demonstration(opened(TWENTY, required_age=1000)).actions[0].page == "test-plan"


def test_influential_rows_are_named_only_in_a_private_table():
    section = influence(opened(STAGGERED.replace("200,Failed", "3,Failed")))
    assert section.tables[0].private
    assert [2, "Failed at 3 hours", 2] in section.tables[0].frame().iloc[:, :3].to_numpy().tolist()
    assert "at 3 hours" not in section.sentence


def test_warranty_returns_open_on_their_forecast():
    assert page_parts(opened(RETURNS))[0] is forecast_shown


def test_a_log_of_repairs_says_that_its_lives_are_gaps():
    rows = [f"Pump {pump},{hours + 7 * pump}" for pump in range(1, 6) for hours in (400, 650, 800, 880, 930, 960)]
    analysis = opened("\n".join(["System,Operating hours at repair", *rows]), required_age=50, **COSTS)
    assert analysis.reading.holds == "repairs"
    for part in DECIDING:
        assert part(analysis).cautions[0].code in ("gaps-as-lives", "trend-in-gaps")
    assert forecast_shown(analysis).actions[-1].page == "repairs"


@pytest.mark.parametrize("asked", [{"required_age": 100}, {}, {"view": "forecast"}, {"view": "replacement", **COSTS}])
def test_a_first_look_gives_a_chart_and_no_figure_until_the_answer_is_in(asked):
    analysis = opened(STAGGERED, **asked)
    look = preview(analysis)
    assert (len(look.charts), look.tone, look.figures) == (1, "plain", ())
    assert page_parts(analysis)[0](analysis).title != look.title
    assert preview(analysis) is None


def test_the_verdict_names_the_worst_group_first():
    rows = [f"{scale * life},F,{plant}" for plant, scale in enumerate((900, 30, 20), 1) for life in range(5, 15)]
    section = requirement_verdict(opened("\n".join(["Hours,Status,Plant", *rows]), required_age=1000))
    assert section.sentence.startswith("Not met by Plant 3 and Plant 2; met by Plant 1.")
