"""Keeping a figure that is pooled over stress levels out of a headline."""

from dataclasses import replace

from survcore.analysis import Analysis
from survcore.basics.wording import listed
from survcore.results.data_checks import varying_stresses
from survcore.sections.section import Action, Section

TO_STRESS = Action("Go to the Stress page", page="stress")


def without_pooled_figures(section: Section, analysis: Analysis) -> Section:
    """The section as it is or, where the units of a group ran at several stress levels, led by that and no figure."""
    stresses = dict.fromkeys(name for data in analysis.groups.values() for name in varying_stresses(data, analysis))
    if not stresses:
        return section
    sentence = (
        f"These units differ in {listed(stresses)}, so what follows describes this test and no one condition. "
        "The Stress page gives the life at any condition."
    )
    return replace(section, sentence=sentence, figures=(), actions=[TO_STRESS])
