"""The numbers of the Failure modes page."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import survcore as sc
from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.reading.mapping import changed
from survcore.reading.mode_names import merged
from survcore.results.answers.group_forecasts import forecast_groups
from survcore.results.fits import fit_settings
from survcore.results.modes.between_groups import compared_mode, mode_tests
from survcore.results.modes.mode_fit import REST, drawn_modes, incidence_curves, listed_modes, mode_fit, records_modes
from survcore.results.modes.ranking import Priority, fixed_modes, mode_figures, priority, with_mode_bounds
from survcore.results.modes.what_if import failures_to_come, failures_to_come_by_mode, fleet_request
from survcore.sections.modes import PARTS
from tests.analyses import claim
from tests.shown import words_of


def of_rows(**columns):
    return Analysis(Source.open("modes.csv", pd.DataFrame(columns).to_csv(index=False).encode()))


def of_failures(hours, modes, **columns):
    status = np.where(np.asarray(modes) == "", "Running", "Failed")
    return of_rows(Hours=hours, Status=status, **{"Failure mode": modes}, **columns)


@pytest.fixture(scope="module")
def device_g():
    return EXAMPLES["device-g"].open()


def test_device_g_has_an_early_mode_to_fix_first_and_a_wear_out_mode_to_come(device_g):
    surge, wear = mode_figures(device_g)
    assert fit_settings(device_g).model == "by-mode"
    assert mode_fit(device_g).mean == pytest.approx(196, abs=0.05)
    assert [(row.name, row.failures, row.ageing) for row in (surge, wear)] == [
        ("Surge", 15, "early"),
        ("Wearout", 7, "wear-out"),
    ]
    assert (surge.life_without, wear.life_without) == pytest.approx([202.6, 15.71], abs=0.01)
    assert wear.to_come == pytest.approx(1 - surge.to_come) and wear.to_come > 0.8
    assert (priority(device_g), fixed_modes(device_g)) == (Priority("Surge"), ["Surge"])
    assert with_mode_bounds(mode_fit(device_g).without("Surge"), device_g).life(0.1) == wear.life


def test_the_forecast_is_that_of_the_answers_page_and_its_modes_add_up():
    analysis = claim("early-and-wear-modes", periods=12)
    today = failures_to_come(analysis, mode_fit(analysis)).forecast
    assert today.to_frame().equals(forecast_groups(analysis).total.to_frame())
    assert today.expected.sum() == pytest.approx(109.5, abs=0.1)

    analysis = analysis.with_settings(answers=replace(analysis.settings.answers, shipments=(50, 0, 80), until=30))
    request = fleet_request(analysis)
    slow = {name: replace(request, mode=name).expected().sum() for name in ("Bearing", "Electronics")}
    assert failures_to_come_by_mode(analysis) == pytest.approx(slow, rel=1e-3)


def test_two_equal_modes_are_not_ranked():
    chosen = priority(claim("two-equal-modes"))
    assert {chosen.first, chosen.rival} == {"Motor", "Seal"}


def test_free_text_is_gathered_and_names_can_be_merged_and_undone():
    common = [name for name in "ABCDEFGHI" for _ in range(12)]
    modes = [*common, "leak", "Leaking", "leaks", *(f"odd {number}" for number in range(20))]
    analysis = of_failures(np.random.default_rng(0).uniform(10, 900, len(modes)).round(2), modes)
    assert list(listed_modes(analysis)) == [*"ABCDEFGHI", "Other"]
    assert list(drawn_modes(analysis)) == [*"ABCDEFG", REST]
    assert sum(curve.failures for curve in incidence_curves(analysis).values()) == len(modes)

    names = merged(merged({}, ["leak", "Leaking"], "leak"), ["leak", "leaks"], "Leak")
    renamed = analysis.with_mapping(changed(analysis.reading.mapping, mode_names=names))
    assert sc.fit(renamed.data, model="by-mode").components["Leak"].data.failed == 3
    assert "Leak" not in listed_modes(renamed.with_mapping(changed(renamed.reading.mapping, mode_names=None)))


def test_a_mode_that_is_worse_in_one_group_is_found_and_the_other_is_not():
    rng, plant = np.random.default_rng(1), np.repeat(["North", "South"], 150)
    seal, gear = np.where(plant == "South", 500, 1500) * rng.weibull(2, 300), 1200 * rng.weibull(2, 300)
    hours = np.minimum(np.minimum(seal, gear), 800)
    analysis = of_failures(hours.round(2), np.select([hours == seal, hours == gear], ["Seal", "Gear"], ""), Plant=plant)
    assert {test.mode: test.differs for test in mode_tests(analysis)[0]} == {"Seal": True, "Gear": False}
    assert (compared_mode(analysis).mode, compared_mode(analysis).worst[0]) == ("Seal", "South")


def test_the_page_is_for_files_with_two_modes_or_more(device_g):
    assert records_modes(device_g)
    assert not records_modes(EXAMPLES["fans"].open())
    assert not records_modes(device_g.with_mapping(changed(device_g.reading.mapping, modes=["Surge"])))


AWKWARD = {
    "one failure each": lambda: of_failures([10, 20, 50, 60], ["A", "B", "", ""]),
    "all at one age": lambda: of_failures([10] * 6, ["A", "B"] * 3),
    "all dead on arrival": lambda: of_failures([0, 0, 40, 50], ["A", "B", "", ""]),
    "one mode only dead on arrival": lambda: of_failures([0, 0, 5, 19, 33, 50], ["A", "A", "B", "B", "B", ""]),
    "a group with no failure": lambda: of_failures(
        [5, 9, 14, 20, 26, 31, 40, 40], [*"ABABAB", "", ""], Plant=["North"] * 6 + ["South"] * 2
    ),
    "overlapping inspections": lambda: of_rows(
        **{
            "Last good": [0, 5, 8, 12, 20, 3, 30],
            "Found failed": [9, 14, 22, 31, 40, 18, None],
            "Mode": [*"ABABAB", ""],
        }
    ),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_modes_give_an_answer_or_a_reason(name):
    analysis = AWKWARD[name]()
    sections = [section for part in PARTS if (section := part(analysis))]
    assert sections[0].charts and len(sections) >= 4
    for section in sections:
        assert section.sentence
        assert not [text for text in words_of(section) if {"nan", "inf"} & set(text.lower().split())]
