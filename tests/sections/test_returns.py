"""A Nevada chart's returns, at the ends of their periods or within them."""

import runpy

import numpy as np
import pandas as pd
from scipy import optimize, stats

from survcore.report.script import script
from survcore.sections.catalog import PARTS
from tests.analyses import RETURNS, asking, fitting, opened
from tests.report.test_script import as_shown


def shape_within_periods():
    """By SciPy alone: 9, 7 and 5 returns in the first three months, and 146, 134 and 89 units left."""

    def misfit(logs):
        surviving = stats.weibull_min.sf([0, 1, 2, 3], np.exp(logs[0]), scale=np.exp(logs[1]))
        return -(np.log(-np.diff(surviving)) @ [9, 7, 5] + np.log(surviving[1:]) @ [146, 134, 89])

    return np.exp(optimize.minimize(misfit, [0, 2], method="Nelder-Mead", options={"xatol": 1e-8}).x[0])


def test_a_fit_to_the_ends_of_periods_gives_the_other_answer_and_one_click_to_it():
    within = opened(RETURNS)
    at_ends = fitting(within, within_period=False)
    for name in ("probability-plot", "calculator"):
        section = PARTS[name](at_ends)
        doubt = section.decisive_cautions[0]
        assert doubt.code == "period-ends"
        assert PARTS[name](within).figures[0].value in doubt
        assert section.actions[0].changes == {"fit.within_period": True}


def test_wear_out_that_both_fits_show_is_claimed():
    steep = "Ship month,Shipped,2025-07,2025-08,2025-09\n2025-06,500,2,20,60\n2025-07,500,,3,22\n2025-08,500,,,2\n"
    assert "wear-out" in PARTS["probability-plot"](fitting(opened(steep), within_period=False)).sentence


def test_the_forecast_keeps_its_own_switch():
    at_ends = asking(opened(RETURNS), within_period=False)
    assert PARTS["forecast"](fitting(at_ends, within_period=True)).sentence == PARTS["forecast"](at_ends).sentence


def test_a_test_is_planned_at_the_shape_within_periods():
    section = PARTS["demonstration-test"](opened(RETURNS, required_age=2.7))
    assert f"If the Weibull shape is {shape_within_periods():.1f}," in section.sentence


def test_the_exported_script_follows_the_switch(tmp_path, monkeypatch, capsys):
    analysis = fitting(opened(RETURNS, required_age=2), within_period=True)
    (tmp_path / "units.csv").write_text(RETURNS)
    (tmp_path / "figures.py").write_bytes(script(analysis))
    monkeypatch.setattr("sys.argv", ["figures.py"])
    with pd.option_context("display.max_rows", 60, "display.max_columns", 0, "display.width", 80):
        runpy.run_path(str(tmp_path / "figures.py"))
    printed = capsys.readouterr().out
    for name in ("probability-plot", "requirement", "calculator"):
        section = printed.partition(f"== {PARTS[name].title} ==")[2].partition("==")[0]
        assert PARTS[name](analysis).figures[0].value.split()[0] in as_shown(section)
