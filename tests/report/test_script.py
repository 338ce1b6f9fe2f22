import ast
import re
import runpy
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import survcore
from survcore.analysis import Analysis
from survcore.analysis.examples import EXAMPLES
from survcore.basics.wording import number, percent
from survcore.report.script import script
from survcore.report.script_steps import STEPS
from survcore.results.answers.backtest import backtest_of
from survcore.results.answers.group_fits import requirement_of
from survcore.results.answers.group_forecasts import (
    compare_warranties,
    forecast_groups,
    rival_forecasts,
    total_failures,
)
from survcore.results.answers.group_replacements import replace_groups
from survcore.results.answers.verdicts import judge_groups
from survcore.sections.catalog import PARTS
from tests.analyses import RETURNS, asking, claim, fitting, opened
from tests.awkward_data import awkward
from tests.random_settings import random_settings

PRICES = {"claim_cost": 180, "planned_cost": 1, "failure_cost": 30}
NUMBER = r"\d[\d,]*(?:\.\d+)?%?"
LEFT_OUT = ("Confidence reached", "Ratio of failure rates")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def output(analysis):
        (tmp_path / analysis.source.name).write_bytes(analysis.source.content)
        (tmp_path / "figures.py").write_bytes(script(analysis))
        monkeypatch.setattr(sys, "argv", ["figures.py"])
        with pd.option_context("display.max_rows", 60, "display.max_columns", 0, "display.width", 80):
            runpy.run_path(str(tmp_path / "figures.py"))
        return capsys.readouterr().out

    return output


def with_sections(analysis, *names):
    return analysis.with_settings(report=replace(analysis.settings.report, sections=names))


def numbers_in(output):
    return [float(text) for text in re.findall(r"\d+(?:\.\d+)?(?:e[-+]\d+)?", output)]


def printed(run, analysis, *names):
    return numbers_in(run(with_sections(analysis, *names)))


def as_shown(output):
    """Every way in which a page might write the numbers printed."""
    values = numbers_in(output)
    return {word(value, digits) for value in values for word in (number, percent) for digits in range(2, 7)}


def key_figures(analysis, name):
    section = PARTS[name](analysis)
    texts = [f"{figure.value} {figure.detail}" for figure in section.figures if figure.label not in LEFT_OUT]
    return {figure.rstrip(",") for text in texts for figure in re.findall(NUMBER, text)} - {"90%", "95%", "0"}


@pytest.mark.parametrize(
    ("example", "sections"),
    [
        ("fans", ["survival-curves", "probability-plot", "calculator"]),
        ("automotive", ["requirement", "probability-plot", "actuarial-table"]),
        ("device-a", ["calculator"]),
        ("turbine-cracks", ["probability-plot", "actuarial-table"]),
        ("period-counts", ["period-table"]),
        ("nevada", ["warranty-table", "forecast"]),
        ("register", ["period-table", "forecast"]),
    ],
)
def test_the_script_prints_the_key_figures_of_the_report(example, sections, run):
    analysis = with_sections(EXAMPLES[example].open(), *sections)
    parts = dict(re.findall(r"^== (.*?) ==$(.*?)(?=^==|\Z)", run(analysis), re.DOTALL | re.MULTILINE))
    for name in sections:
        figures = key_figures(analysis, name)
        assert figures
        assert figures - as_shown(parts[PARTS[name].title]) == set(), name


@pytest.mark.parametrize("name", ["nine groups", "no failures", "overlapping intervals", "risk set empties"])
def test_the_script_runs_under_other_settings_and_uses_only_public_names(name, run):
    source = awkward(name).source
    settings = random_settings(Analysis(source), np.random.default_rng(1), change=0.2)
    analysis = Analysis(source, replace(settings, report=replace(settings.report, sections=tuple(STEPS))))
    assert "== Survival curves ==" in run(analysis)
    nodes = [node for node in ast.walk(ast.parse(script(analysis))) if isinstance(node, ast.Attribute)]
    assert {node.attr for node in nodes if getattr(node.value, "id", "") == "sc"} <= set(survcore.__all__)


def lacking(numbers, wanted):
    return [figure for figure in wanted if pytest.approx(figure, rel=1e-4) not in numbers]


def one_mode():
    analysis = claim("two-equal-modes", periods=4, **PRICES)
    return analysis.with_mapping(analysis.reading.mapping | {"modes": ["Seal"]})


@pytest.mark.parametrize(
    "make",
    [
        lambda: opened(RETURNS, shipments=(100,), warranty_lengths=(2, 6), discount=0.1, **PRICES),
        lambda: asking(fitting(claim("two-equal-modes", periods=4, **PRICES), model="by-mode"), mode="Motor"),
        one_mode,
        lambda: asking(EXAMPLES["device-a"].open(), usage=700, **PRICES),
    ],
)
def test_the_script_prints_the_reserve_the_warranties_and_the_best_age(make, run):
    analysis = fitting(make(), bounds="likelihood-ratio")
    coming, (result,) = forecast_groups(analysis), replace_groups(analysis)[0].values()
    totals = [
        total_failures(coming.total, 0.9),
        *(each.to_come for each in compare_warranties(analysis, coming.groups)),
    ]
    wanted = [180 * figure for total in totals for figure in vars(total).values() if figure]
    numbers = printed(run, analysis, "forecast", "warranty-lengths", "replacement")
    assert lacking(numbers, [*wanted, result.saving.upper]) == []


def test_the_script_prints_both_sides_of_a_disputed_verdict(run):
    analysis = claim("found-at-inspections", required_age=280)
    (judged,) = judge_groups(analysis, requirement_of(analysis))
    assert lacking(printed(run, analysis, "requirement"), [judged.own.lower, judged.verdict.lower]) == []


def test_the_script_prints_the_reserve_by_a_rival_fit(run):
    analysis = claim("three-percent-defective", claim_cost=180)
    ((_, other),) = rival_forecasts(analysis, forecast_groups(analysis))
    wanted = [180 * figure for figure in vars(total_failures(other.total, 0.9)).values()]
    assert lacking(printed(run, analysis, "forecast"), wanted) == []


def test_the_script_adds_up_the_forecasts_of_groups(run):
    analysis = fitting(asking(EXAMPLES["aml"].open(), **PRICES), bounds="likelihood-ratio")
    coming = forecast_groups(analysis)
    assert len(coming.groups) == 2
    wanted = [180 * figure for figure in vars(total_failures(coming.total, 0.9)).values() if figure]
    assert lacking(printed(run, analysis, "forecast"), wanted) == []


def register_with_withdrawals():
    rows = ["Pump,In service date,Failure date,Removal date,Cut-off date,Maker"]
    for unit in range(60):
        start = pd.Timestamp("2020-01-01") + pd.Timedelta(days=11 * unit)
        end = f"{start + pd.Timedelta(days=200 + 37 * (unit * 7 % 30)):%Y-%m-%d}"
        failure, removal = {0: (end, ""), 1: (end, ""), 2: ("", end)}.get(unit % 5, ("", ""))
        rows.append(f"P{unit},{start:%Y-%m-%d},{failure},{removal},2025-06-30,{'AB'[unit % 2]}")
    return fitting(opened("\n".join(rows), periods_back=36), bounds="likelihood-ratio")


@pytest.mark.parametrize("make", [EXAMPLES["nevada"].open, register_with_withdrawals])
def test_the_script_repeats_the_back_test(make, run):
    analysis = make()
    past = backtest_of(analysis)
    assert any(earlier.removals for _, earlier in past.groups) == (make is register_with_withdrawals)
    table, failed = run(with_sections(analysis, "back-test")).split("Failed since")
    assert numbers_in(table)[-4:-1] == pytest.approx([*vars(total_failures(past.forecast, 0.9)).values()], rel=1e-5)
    assert float(failed) == past.failures.sum() > 0
