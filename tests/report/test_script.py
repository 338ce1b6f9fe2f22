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
from survcore.sections.catalog import PARTS
from tests.awkward_data import awkward
from tests.random_settings import random_settings

NUMBER = r"\d[\d,]*(?:\.\d+)?%?"
LEFT_OUT = ("Confidence reached", "Ratio of failure rates")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def printed(analysis):
        (tmp_path / analysis.source.name).write_bytes(analysis.source.content)
        (tmp_path / "figures.py").write_bytes(script(analysis))
        monkeypatch.setattr(sys, "argv", ["figures.py"])
        with pd.option_context("display.max_rows", 60, "display.max_columns", 0, "display.width", 80):
            runpy.run_path(str(tmp_path / "figures.py"))
        return capsys.readouterr().out

    return printed


def as_shown(printed):
    """Every way in which a page might write the numbers printed."""
    values = [float(text) for text in re.findall(r"\d+(?:\.\d+)?(?:e[-+]\d+)?", printed)]
    return {word(value, digits) for value in values for word in (number, percent) for digits in range(2, 7)}


def key_figures(analysis, name):
    section = PARTS[name](analysis)
    texts = [f"{figure.value} {figure.detail}" for figure in section.figures if figure.label not in LEFT_OUT]
    return {found.rstrip(",") for text in texts for found in re.findall(NUMBER, text)} - {"90%", "95%", "0"}


@pytest.mark.parametrize(
    ("example", "sections"),
    [
        ("fans", ["survival-curves", "probability-plot", "calculator"]),
        ("automotive", ["requirement", "probability-plot", "actuarial-table"]),
        ("capacitors", ["calculator"]),
        ("turbine-cracks", ["probability-plot", "actuarial-table"]),
        ("period-counts", ["period-table"]),
        ("nevada", ["warranty-table", "forecast"]),
        ("register", ["period-table", "forecast"]),
    ],
)
def test_the_script_prints_the_key_figures_of_the_report(example, sections, run):
    analysis = EXAMPLES[example].open()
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
