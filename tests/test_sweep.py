"""Every page over every example and every awkward data set, with random settings.

One round runs with the other tests. For more: `SURVCORE_SWEEP=20 python run.py test tests/test_sweep.py`.
"""

import os
import re
import zlib
from dataclasses import replace
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from streamlit.testing.v1 import AppTest

import survcore as sc
from survcore.analysis import Analysis, Source
from survcore.analysis.data_folder import Key
from survcore.analysis.examples import EXAMPLES
from survcore.analysis.saved import load, save
from survcore.cautions import Caution
from survcore.home import HOME
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS, Distribution, Parameter
from survcore.parametric.location_scale.standard_variables import LARGEST_EXTREME
from survcore.report import pdf
from survcore.report.formats import FORMATS
from survcore.results.plans import EstimationPlan
from survcore.sections.catalog import PARTS
from survcore.simulation.matching_scenario import matching_scenario
from survcore.ui import draw, navigation, state
from survcore.ui.store import Visit
from tests.awkward_data import AWKWARD, awkward
from tests.random_settings import random_settings
from tests.shown import words_of

ROUNDS = int(os.environ.get("SURVCORE_SWEEP", 1))
PAGES = {HOME / "pages" / f"{address.replace('-', '_')}.py": page for address, page in navigation.PAGES.items()}
NOT_A_NUMBER = re.compile(r"\b(nan|inf|NaN|NaT|None(?! (of|was|is)))\b")
# The sweep looks for faults, not at figures, so the round that runs with the other tests simulates less.
SMALL_SIMULATIONS = {
    "parametric.location_scale.bounds.calibrated._RESAMPLES": (300, 300),
    "parametric.location_scale.bounds.bootstrap._RESAMPLES": 100,
    "parametric.location_scale.bounds.bootstrap._RESAMPLES_INSPECTED": 100,
    "parametric.location_scale.bounds.bootstrap._RESAMPLES_WITH_OFFSET": 60,
    "parametric.general.bounds.weighted_bootstrap._RESAMPLES": 100,
    "parametric.models.stress.stress_resamples._RESAMPLES": (150, 150),
    "sections.plan.estimation._PREVIEWS": (1,),
}


@pytest.fixture
def drawn(monkeypatch):
    """The sections that pages draw."""
    sections, show = [], draw.show
    monkeypatch.setattr(draw, "show", lambda section, **how: (sections.append(section), show(section, **how)))
    monkeypatch.setattr(draw, "note_chart", lambda title: None)  # there is no browser to wait for
    if ROUNDS == 1:
        monkeypatch.setattr(pdf, "printing_faults", lambda _: [])
        for name, size in SMALL_SIMULATIONS.items():
            module, _, constant = name.rpartition(".")
            monkeypatch.setattr(import_module(f"survcore.{module}"), constant, size)
        monkeypatch.setattr(EstimationPlan, "samples", 10)
    return sections


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """The app has none, and AppTest would read every installed package's metadata at each run."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list, raising=False)


def is_empty(chart):
    """Whether nothing is drawn but the frame, which is the first layer of any chart but a heat map."""
    first, *others = chart.spec["layer"]
    layers = others if others and first["mark"]["type"] != "rect" else [first, *others]
    frames = [chart.spec["datasets"][layer["data"]["name"]] for layer in layers if layer["mark"]["type"] != "text"]
    return not any("start" not in frame and len(frame.dropna()) for frame in frames)


def run_page(page, analysis, drawn):
    """Run a page, check that it drew sound sections, and return them."""
    settings = replace(
        analysis.settings, simulator=replace(analysis.settings.simulator, samples=20, bootstrap_samples=0)
    )
    state.workspace().put(Key("sweep", "sweep"), Visit(analysis.source, settings))
    app = AppTest.from_file(page, default_timeout=600)
    app.session_state["token"] = app.session_state["browser"] = "sweep"
    drawn.clear()
    app.run()
    where, sections = f"{page.name} with {settings}", list(filter(None, drawn))
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace, where])
    need = PAGES[page].only_for
    assert sections or (need and not need.is_met(analysis)) or analysis.reading.data is None, where
    on_screen = [re.sub("<[^>]*>", " ", element.proto.body) for element in app.get("html")]
    for section in sections:
        on_screen += words_of(section)
        assert [chart.title for chart in section.charts if is_empty(chart)] == [], where
        assert [caution for caution in section.cautions if not isinstance(caution, Caution)] == [], where
    assert [text for text in on_screen if NOT_A_NUMBER.search(text)] == [], where
    return sections


@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD])
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_no_page_breaks(name, seed, drawn):
    analysis = EXAMPLES[name].open() if name in EXAMPLES else awkward(name)
    assert not analysis.reading.questions
    random = np.random.default_rng([seed, zlib.crc32(name.encode())])
    for page in PAGES:
        settings = random_settings(analysis, random, change=random.choice([0.1, 0.3, 0.6]))
        run_page(page, replace(analysis, settings=settings), drawn)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_opens_on_an_answer(name, drawn):
    (page,) = (page for page in PAGES if page.stem == EXAMPLES[name].page.replace("-", "_"))
    sections = run_page(page, EXAMPLES[name].open(), drawn)
    assert sections[-1].tone != "refused"
    assert any(section.charts for section in sections)


def test_a_distribution_added_by_the_recipe_works_on_every_page(drawn, monkeypatch):
    """The recipe is that of docs/architecture.md: one entry in the table."""
    parameters = {"shape": Parameter("Shape β", 0, -1), "scale": Parameter("Scale η", 1, 0)}
    entry = Distribution("Fréchet", "For heavy tails.", "frechet", parameters, lambda _: LARGEST_EXTREME, positive=True)
    monkeypatch.setitem(DISTRIBUTIONS, "frechet", entry)
    ages = stats.invweibull(3, scale=500).rvs(40, random_state=1)
    analysis = Analysis(Source.open("lives.csv", pd.DataFrame({"Hours to failure": ages}).to_csv(index=False).encode()))
    fitted, (shape, _, scale) = sc.fit(analysis.data, "frechet"), stats.invweibull.fit(ages, floc=0)
    assert fitted.params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-3)
    assert fitted.mean == pytest.approx(stats.invweibull(shape, scale=scale).mean(), rel=1e-3)

    settings = analysis.settings
    simulator = settings.simulator.with_scenario(matching_scenario(analysis.data, "frechet", None).scenario)
    analysis = analysis.with_settings(fit=replace(settings.fit, distribution="frechet"), simulator=simulator)
    analysis = load(save(analysis))
    named = {
        page.stem
        for page in PAGES
        for section in run_page(page, analysis, drawn)
        if section.tone != "refused" and any("Fréchet" in text for text in words_of(section))
    }
    assert named >= {"probability_plot", "answers", "simulator"}
    for part in PARTS.values():
        section = part(analysis)
        assert section is None or section.tone != "refused", section.sentence
    assert "Fréchet" in FORMATS["txt"].write(analysis).decode()
    assert "frechet" in FORMATS["py"].write(analysis).decode()
