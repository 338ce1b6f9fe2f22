"""Which parts a report offers, and which its summary leads with."""

from dataclasses import replace

import pytest

from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.report.contents import findings_of, lead_finding
from survcore.sections.catalog import PARTS, may_apply


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=EXAMPLES)
def test_a_part_that_is_not_offered_has_no_section(example):
    analysis = example.open()
    assert not [name for name, part in PARTS.items() if not may_apply(part, analysis) and part(analysis)]


def test_an_accelerated_test_is_offered_no_section_that_needs_other_data():
    sheet = b"Hours,Status,Temperature (C)\n900,Failed,80\n990,Running,80\n200,Failed,120\n260,Failed,120\n"
    analysis = Analysis(Source.open("oven.csv", sheet))
    offered = {name for name, part in PARTS.items() if may_apply(part, analysis)}
    assert "survival-curves" in offered
    assert not offered & {"late-entry", "period-table", "warranty-table", "back-test"}


def test_a_costed_forecast_leads_the_summary():
    analysis = EXAMPLES["fans"].open()
    answers = replace(analysis.settings.answers, claim_cost=100.0, usage=200.0, period="month")
    analysis = analysis.with_settings(answers=answers)
    titles = [finding.title for finding in findings_of(analysis)]
    assert titles[:2] == ["How many will fail?", "What would each warranty cost?"]
    assert lead_finding(analysis).title == titles[0]
