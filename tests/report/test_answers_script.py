"""The exported script and the workbook carry the answers that have a price."""

import io
import re
import runpy
from dataclasses import replace

import pandas as pd
import pytest

from survcore.analysis.examples import EXAMPLES
from survcore.report.formats import FORMATS
from survcore.report.script import script
from survcore.results.answers.group_fits import requirement_of
from survcore.results.answers.group_forecasts import compare_warranties, forecast_groups, total_failures
from survcore.results.answers.group_replacements import replace_groups
from survcore.results.answers.verdicts import judge_groups
from tests.analyses import RETURNS, asking, claim, fitting, opened

PRICES = {"claim_cost": 180, "planned_cost": 1, "failure_cost": 30}


def with_sections(analysis, *names):
    return analysis.with_settings(report=replace(analysis.settings.report, sections=names))


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    def numbers(analysis, *names):
        (tmp_path / analysis.source.name).write_bytes(analysis.source.content)
        (tmp_path / "figures.py").write_bytes(script(with_sections(analysis, *names)))
        monkeypatch.setattr("sys.argv", ["figures.py"])
        with pd.option_context("display.max_rows", 60, "display.max_columns", 0, "display.width", 80):
            runpy.run_path(str(tmp_path / "figures.py"))
        return [float(text) for text in re.findall(r"\d+(?:\.\d+)?(?:e[-+]\d+)?", capsys.readouterr().out)]

    return numbers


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
def test_the_script_prints_the_reserve_the_warranties_and_the_best_age(make, printed):
    analysis = fitting(make(), bounds="likelihood-ratio")
    coming, (result,) = forecast_groups(analysis), replace_groups(analysis)[0].values()
    totals = [
        total_failures(coming.total, 0.9),
        *(each.to_come for each in compare_warranties(analysis, coming.groups)),
    ]
    wanted = [180 * figure for total in totals for figure in vars(total).values() if figure]
    numbers = printed(analysis, "forecast", "warranty-lengths", "replacement")
    assert lacking(numbers, [*wanted, result.saving.upper]) == []


def test_the_script_prints_both_sides_of_a_disputed_verdict(printed):
    analysis = claim("found-at-inspections", required_age=280)
    (judged,) = judge_groups(analysis, requirement_of(analysis))
    assert lacking(printed(analysis, "requirement"), [judged.own.lower, judged.verdict.lower]) == []


def test_the_workbook_has_their_tables():
    analysis = with_sections(opened(RETURNS, **PRICES), "forecast", "warranty-lengths", "back-test")
    sheets = pd.read_excel(io.BytesIO(FORMATS["xlsx"].write(analysis)), sheet_name=None, header=None, engine="calamine")
    cells = {cell for sheet in sheets.values() for cell in sheet.to_numpy().ravel()}
    assert {"Cost in all", "Cost for each unit sold", "Failed so far"} <= cells
