from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import survcore as sc
from benchmarks.workloads import repairs_file, stress_file
from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.sections import answers, curves, fit, modes, repairs, stress, tables
from survcore.sections.previews import _sampled, with_previews
from tests.shown import everything_in

PAGES = {
    "curves": lambda analysis: curves.page_parts(analysis)[0],
    "probability plot": lambda analysis: fit.probability_plot,
    "life tables": lambda analysis: tables.life_table_shown,
    "answers": lambda analysis: answers.page_parts(analysis)[0],
}


def inspected(units):
    """Simulated units, each looked at once at an age of its own."""
    random = np.random.default_rng(3)
    visit, life = random.integers(1, 2000, units), 1000 * random.weibull(1.5, units)
    rows = pd.DataFrame({"Start (h)": np.where(life < visit, 0, visit), "End (h)": np.where(life < visit, visit, None)})
    return Analysis(Source.open("inspected.csv", rows.to_csv(index=False).encode()))


@pytest.fixture(scope="module")
def large():
    return inspected(110_000)


def shown(analysis, page):
    return with_previews(PAGES[page](analysis), analysis)


@pytest.mark.parametrize("page", PAGES)
def test_a_sketch_has_a_chart_and_no_number_to_mistake_for_the_answer(large, page):
    sketch, *_, answer = shown(large, page)
    assert "only a sketch" in sketch.sentence and "110,000" in sketch.sentence
    assert (len(sketch.charts), list(sketch.figures), list(sketch.tables)) == (1, [], [])
    assert "sketch" in sketch.charts[0].title and "bounds" not in sketch.charts[0].caption
    assert answer.sentence == PAGES[page](large)(large).sentence
    assert list(shown(large, page)) == [answer]


def test_the_sample_stands_for_all_the_units(large):
    sample = _sampled(large.source, large.shown).reading.data
    assert len(sample) < 7000
    assert_allclose([sample.failures, sample.suspensions], [large.shown.failures, large.shown.suspensions], rtol=0.06)


def test_a_life_table_is_drawn_before_its_bounds_are_resampled():
    analysis = inspected(40)
    sections = shown(analysis, "life tables")
    first = next(sections)
    assert (len(first.charts), list(first.tables)) == (1, [])
    assert not sc.turnbull(analysis.shown).steps.bootstrap.drawn
    assert "bootstrap bounds" in next(sections).method
    assert tables.life_table_shown.previewed(analysis) is None


def test_a_life_table_off_the_curve_follows_a_choice_of_log_log_bounds():
    analysis = inspected(40)
    analysis = analysis.with_settings(curves=replace(analysis.settings.curves, interval="log-log"))
    (only,) = shown(analysis, "life tables")
    assert "log-log bounds" in only.method


def test_quick_answers_come_with_nothing_before_them():
    analysis = next(iter(EXAMPLES.values())).open()
    assert [len(list(shown(analysis, page))) for page in ("curves", "life tables")] == [1, 1]


def test_the_stress_page_is_sketched_on_many_rows_of_exact_ages():
    analysis = Analysis(Source.open("oven.csv", stress_file(110_000)))
    sketch, preview, answer = with_previews(stress.at_use, analysis)
    assert "only a sketch" in sketch.sentence and not sketch.figures
    assert [len(section.charts) for section in (sketch, preview, answer)] == [1, 1, 1]


@pytest.mark.parametrize("part", [modes.which_mode, modes.if_fixed, modes.mode_paper])
def test_the_failure_modes_are_drawn_before_their_bounds(part):
    preview, answer = with_previews(part, EXAMPLES["device-g"].open())
    assert preview.charts[0].title == answer.charts[0].title
    assert not any(figure.detail for figure in preview.figures)
    assert everything_in(preview)[1] != everything_in(answer)[1]


@pytest.mark.parametrize("part", stress.PARTS)
def test_each_view_of_a_small_stress_test_has_a_chart_before_its_bounds_are_calibrated(part):
    preview = part.previewed(EXAMPLES["device-a"].open())
    assert preview.charts and not (preview.figures or preview.tables)


def test_only_a_very_long_log_is_drawn_before_its_trend_is_checked():
    short, long = (Analysis(Source.open("log.csv", repairs_file(rows))) for rows in (1000, 120_000))
    assert [len(list(with_previews(repairs.PARTS[0], analysis))) for analysis in (short, long)] == [1, 2]
