"""Every page over every example and every awkward data set, with random settings.

One round runs with the other tests. For more: `SURVCORE_SWEEP=20 python run.py test tests/test_sweep.py`.
"""

import os
import re
import zlib
from dataclasses import replace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from survcore.analysis.data_folder import Key
from survcore.analysis.examples import EXAMPLES
from survcore.home import HOME
from survcore.report import pdf
from survcore.ui import draw, state
from survcore.ui.store import Visit
from tests.awkward_data import AWKWARD, awkward
from tests.random_settings import random_settings
from tests.shown import words_of

ROUNDS = int(os.environ.get("SURVCORE_SWEEP", 1))
PAGES = sorted((HOME / "pages").glob("*.py"))
NOT_A_NUMBER = re.compile(r"\b(nan|inf|NaN|NaT|None(?! (of|was|is)))\b")


@pytest.fixture
def drawn(monkeypatch):
    """The sections that pages draw."""
    sections, show = [], draw.show
    monkeypatch.setattr(draw, "show", lambda section, **how: (sections.append(section), show(section, **how)))
    if ROUNDS == 1:
        monkeypatch.setattr(pdf, "printing_faults", lambda _: [])
    return sections


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """The app has none, and AppTest would read every installed package's metadata at each run."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list, raising=False)


def is_empty(chart):
    """Whether nothing is drawn but the frame, which is the first layer."""
    layers = chart.spec["layer"][1:] or chart.spec["layer"]
    frames = [chart.spec["datasets"][layer["data"]["name"]] for layer in layers if layer["mark"]["type"] != "text"]
    return not any("start" not in frame and len(frame.dropna()) for frame in frames)


@pytest.mark.parametrize("name", [*EXAMPLES, *AWKWARD])
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_no_page_breaks(name, seed, drawn):
    analysis = EXAMPLES[name].open() if name in EXAMPLES else awkward(name)
    assert not analysis.reading.questions
    random = np.random.default_rng([seed, zlib.crc32(name.encode())])
    for page in PAGES:
        settings = random_settings(analysis, random, change=random.choice([0.1, 0.3, 0.6]))
        settings = replace(settings, simulator=replace(settings.simulator, samples=20, bootstrap_samples=0))
        state.workspace().put(Key("sweep", "sweep"), Visit(analysis.source, settings))
        app = AppTest.from_file(page, default_timeout=600)
        app.session_state["token"] = app.session_state["browser"] = "sweep"
        drawn.clear()
        app.run()
        where = f"{page.name} with {settings}"
        assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace, where])
        assert any(drawn), where
        on_screen = [re.sub("<[^>]*>", " ", element.proto.body) for element in app.get("html")]
        for section in filter(None, drawn):
            on_screen += words_of(section)
            assert section.cautions or not any(map(is_empty, section.charts)), f"{section.title}: {where}"
        assert [text for text in on_screen if NOT_A_NUMBER.search(text)] == [], where
