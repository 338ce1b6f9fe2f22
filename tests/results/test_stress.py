import runpy
import sys
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest

import survcore as sc
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import load, save
from survcore.analysis.settings.rules import with_value
from survcore.basics.wording import number
from survcore.reading.vocabulary.stress_headers import read_header
from survcore.report.script import script
from survcore.results.stress import NO_USE_CONDITIONS, fit_at_use, is_accelerated, stress_model
from survcore.results.stress.checks import highest_check, reach_of, rivals_of, scatter_grows_toward_use
from survcore.results.stress.model import acceleration_factor, life_at_use, needs_fixed_slope
from survcore.results.stress.plot_data import life_against, residuals
from survcore.results.stress.stresses import is_peck, stresses_of
from survcore.sections.catalog import PARTS
from survcore.sections.stress import at_use, stress_cautions
from tests import stress_files as files
from tests.stress_files import opened


def codes(analysis, weight=1):
    return {caution.code for caution in stress_cautions(analysis) if caution.weight >= weight}


def after(analysis, changes):
    settings = analysis.settings
    for path, value in changes.items():
        settings = with_value(settings, path, value)
    return type(analysis)(analysis.source, settings)


def choosing(analysis, name, **choices):
    return after(analysis, {"stress.stresses": analysis.settings.stress.stresses_with(name, **choices)})


@pytest.mark.parametrize(
    ("header", "label", "kind", "unit", "scale"),
    [
        ("Temp (°C)", "Temperature", "temperature", "", "celsius"),
        ("DegreesC", "Temperature", "temperature", "", "celsius"),
        ("Stress_Temperature_C", "Temperature", "temperature", "", "celsius"),
        ("Temp K", "Temperature", "temperature", "", "kelvin"),
        ("T [ºF]", "T", "temperature", "", "fahrenheit"),
        ("Température", "Température", "temperature", "", None),
        ("Oven", "Oven", "temperature", "", None),
        ("Delta T (°C)", "Delta T", "other", "°C", None),
        ("RH (%)", "Humidity", "humidity", "% RH", None),
        ("Volts", "Voltage", "other", "V", None),
        ("Stress_Voltage_V", "Voltage", "other", "V", None),
        ("voltage_kv_mm", "Voltage", "other", "kV/mm", None),
        ("Stress S [Mpa]", "Stress S", "mechanical", "MPa", None),
        ("C1", "C1", "other", "", None),
        ("Load (kN)", "Load", "mechanical", "kN", None),
    ],
)
def test_what_a_header_says(header, label, kind, unit, scale):
    assert tuple(vars(read_header(header)).values()) == (label, kind, unit, scale)


def test_device_a_opens_on_the_published_answer():
    analysis = EXAMPLES["device-a"].open()
    model = stress_model(analysis)
    assert life_at_use(model, analysis).value == pytest.approx(60_535.7, rel=1e-4)
    assert round(acceleration_factor(model, model.harshest, analysis).value) == 164
    assert [(reach.nearest, reach.distance) for reach in reach_of(model)] == [(40, -30)]
    assert codes(analysis) == {"beyond-tested-stress"}
    assert load(save(analysis)).settings == analysis.settings


def test_the_capacitors_have_both_stresses():
    model = stress_model(EXAMPLES["capacitors"].open())
    assert list(model.fit.laws.values()) == ["arrhenius", "power"]
    assert len(model.conditions) == 8


def test_temperature_with_humidity_is_pecks_model():
    random, celsius, humidity = np.random.default_rng(0), np.repeat([85, 110], 20), np.tile([60, 85], 20)
    lives = files.arrhenius(celsius) * (humidity / 85) ** -3.0 * random.weibull(2, 40)
    assert is_peck(stresses_of(opened(files.as_file(lives, np.inf, {"Temp (C)": celsius, "Humidity (%)": humidity}))))


def test_the_scale_is_asked_for_and_every_scale_gives_one_answer():
    analysis = opened(files.ovens(header="Temperature"), use=[50])
    asked = at_use(analysis)
    assert [action.label for action in asked.actions] == ["°C", "°F", "K"]
    in_celsius = fit_at_use(after(analysis, asked.actions[0].changes)).quantile(0.1)
    data = analysis.data
    for header, convert in {"Temp (°F)": lambda c: c * 1.8 + 32, "Temp K": lambda c: c + 273.15}.items():
        lives = np.where(data.is_failure, data.lower, np.inf)
        other = opened(files.as_file(lives, 5000, {header: convert(data.stress["Temperature"])}), use=[convert(50)])
        assert fit_at_use(other).quantile(0.1) == pytest.approx(in_celsius)


@pytest.mark.parametrize("use", [None, [-300], [-273]])
def test_without_possible_use_conditions_there_is_a_fit_but_no_answer(use):
    analysis = opened(files.ovens(), use)
    with pytest.raises(sc.NotEstimable) as refusal:
        fit_at_use(analysis)
    assert refusal.value.code == NO_USE_CONDITIONS
    assert at_use(analysis).charts


@pytest.mark.parametrize(
    ("broken", "expected"),
    [
        ({}, set()),
        ({"jitter": 0.4}, set()),
        ({"levels": (85, 105, 125, 150), "factors": (1, 1, 1, 0.15)}, {"highest-level-differs"}),
        ({"levels": (85, 105, 125, 150), "shapes": (6, 1, 2, 2)}, {"shapes-differ"}),
        ({"levels": (85, 105, 125, 150), "factors": (1, 0.2, 1, 1)}, {"law-does-not-fit"}),
        ({"factors": (0.01, 0.1, 1)}, {"life-grows-with-stress"}),
    ],
)
def test_each_broken_assumption_is_named_beside_the_headline(broken, expected):
    analysis = opened(files.ovens(**broken), use=[70], fit={"bounds": "likelihood-ratio"})
    assert codes(analysis, weight=2) - {"better-model"} == expected


@pytest.mark.parametrize(("shapes", "grows"), [((1, 2, 4, 8), True), ((8, 4, 2, 1), False)])
def test_scatter_that_grows_toward_use_is_told_from_scatter_that_shrinks(shapes, grows):
    analysis = opened(files.ovens((85, 105, 125, 150), shapes=shapes), use=[50])
    assert scatter_grows_toward_use(stress_model(analysis)) == grows


def test_one_click_leaves_out_the_level_that_misbehaves():
    analysis = opened(files.one_level_misbehaves(), use=[80], fit={"bounds": "likelihood-ratio"})
    highest = highest_check(stress_model(analysis))
    assert highest.is_to_blame
    mended = after(analysis, at_use(analysis).actions[0].changes)
    assert stress_model(mended).units.units == 36
    assert stress_model(mended).fit.slopes["voltage_kv_mm"] == pytest.approx(-4, abs=0.7)
    assert "highest-level-differs" not in codes(mended)
    assert life_against(stress_model(mended), stresses_of(mended)[0], (0.1,)).left_out.count.sum() == 9


def test_laws_that_two_levels_cannot_tell_apart_are_shown_to_disagree():
    random, volts = np.random.default_rng(5), np.repeat([40, 60], 30)
    analysis = opened(files.as_file(1e3 * (volts / 50) ** -6.0 * random.weibull(2, 60), np.inf, {"Volts": volts}), [12])
    model = stress_model(analysis)
    lives = [rival.model.life(model.use, 0.1) for rival in rivals_of(model) if rival.is_plausible]
    assert max(lives) > 10 * min(lives)
    assert "models-disagree" in codes(analysis, weight=2)


def test_failures_at_one_level_need_a_known_slope():
    analysis = opened(files.ovens(levels=(40, 125), stop=600), use=[50])
    assert needs_fixed_slope(analysis)
    assert at_use(analysis).tone == "refused"
    fixed = choosing(analysis, "Temp (°C)", slope=0.7)
    assert fit_at_use(fixed).params["scale"] == pytest.approx(files.arrhenius(50), rel=0.3)
    assert "slope-fixed" in codes(fixed)


def test_a_supplier_can_enter_as_a_category():
    random, celsius, supplier = np.random.default_rng(6), np.repeat([85, 125], 60), np.tile(["Acme", "Bolt"], 60)
    lives = files.arrhenius(celsius) * np.where(supplier == "Bolt", 3, 1) * random.weibull(3, 120)
    analysis = opened(files.as_file(lives, np.inf, {"Temp (°C)": celsius, "Supplier": supplier}))
    analysis = choosing(analysis, "Temp (°C)", use=50)
    acme, bolt = (fit_at_use(choosing(analysis, "Supplier", law="factor", use_level=each)) for each in ("Acme", "Bolt"))
    assert bolt.quantile(0.1) / acme.quantile(0.1) == pytest.approx(3, rel=0.2)


def test_a_column_that_is_no_stress_can_be_set_aside():
    analysis = opened(files.ovens())
    assert is_accelerated(analysis)
    assert not is_accelerated(choosing(analysis, "Temp (°C)", law="ignored"))


def test_carried_ages_and_residuals_follow_the_fit():
    analysis = opened(files.two_stresses(), use=[25, 55])
    model, fit = stress_model(analysis), fit_at_use(analysis)
    assert sc.fit(fit.data).params == pytest.approx(fit.params, rel=1e-4)
    assert np.exp(residuals(model).lower).sum() == pytest.approx(analysis.data.failed, rel=1e-4)
    lines = life_against(model, model.stresses[0], (0.1,))
    assert (lines.levels[0], lines.lives[0.1][0]) == pytest.approx((25, fit.quantile(0.1)))


@pytest.mark.parametrize("ovens", [{}, {"levels": np.linspace(85, 125, 60), "units": 1}], ids=["levels", "continuous"])
def test_no_section_headlines_a_life_pooled_over_the_levels(ovens):
    analysis = opened(
        files.ovens(**ovens),
        use=[50],
        fit={"bounds": "likelihood-ratio"},
        answers={"pooled": True, "required_age": 5000},
    )
    lives = sc.fit(analysis.data).quantile(0.1), sc.kaplan_meier(analysis.data).quantile(0.1)
    for part in PARTS.values():
        if part.usual and (section := part(analysis)):
            headline = " ".join([section.sentence, *(figure.value for figure in section.figures)])
            assert not any(f"{number(life)} hours" in headline for life in lives), (part.name, headline)
    in_use = number(fit_at_use(analysis).quantile(0.1))
    for name in ("stress", "calculator", "requirement"):
        section = PARTS[name](analysis)
        assert in_use in " ".join([section.sentence, *(figure.value for figure in section.figures)]), name


def test_the_exported_script_gives_the_same_answer(tmp_path, monkeypatch, capsys):
    analysis = opened(
        files.ovens((85, 105, 125, 150), jitter=0.3),
        use=[50],
        fit={"bounds": "likelihood-ratio"},
        plan={"required_age": 20_000},
        report={"sections": ["stress", "test-plan"]},
    )
    analysis = after(analysis, {"stress.left_out": [stress_model(analysis).conditions[-1].key]})
    (tmp_path / "test.csv").write_bytes(analysis.source.content)
    (tmp_path / "figures.py").write_bytes(script(analysis))
    monkeypatch.setattr(sys, "argv", ["figures.py"])
    with pd.option_context("display.max_rows", 60, "display.max_columns", 0, "display.width", 80):
        runpy.run_path(str(tmp_path / "figures.py"))
    printed = capsys.readouterr().out
    figures = [float(word) for word in printed.split("B10 in use")[1].split()[:3]]
    assert figures == pytest.approx(astuple(life_at_use(stress_model(analysis), analysis)))
    assert "Units 22" in printed
