"""The sections of the Test plan page. They need no data, but start from the open analysis if there is one."""

from collections.abc import Iterator

from survcore.analysis import Analysis
from survcore.errors import DataError, NotEstimable
from survcore.results.plan_start import starting_point
from survcore.results.plans import PlanInputs, plan_inputs
from survcore.sections.needs import ANY_DATA
from survcore.sections.plan.demonstration import demonstration_section
from survcore.sections.plan.estimation import estimation_previews, estimation_section
from survcore.sections.plan.mtbf import mtbf_section
from survcore.sections.plan.plan_words import TITLE
from survcore.sections.section import Section, part

_SECTIONS = {"requirement": demonstration_section, "mtbf": mtbf_section, "estimate": estimation_section}


def plan_sections(inputs: PlanInputs) -> Iterator[Section]:
    """Sections to show one in place of another. The last is the answer; any before it show a simulation so far."""
    try:
        if inputs.settings.view == "estimate":
            yield from estimation_previews(inputs)
        yield _SECTIONS[inputs.settings.view](inputs)
    except (NotEstimable, DataError) as refusal:
        yield Section(TITLE, str(refusal), tone="refused")


@part("test-plan", TITLE, needs=ANY_DATA)
def planned_test(analysis: Analysis) -> Section:
    """The plan that the page shows."""
    inputs = plan_inputs(analysis.settings.plan, starting_point(analysis))
    return _SECTIONS[inputs.settings.view](inputs)


PARTS = (planned_test,)
