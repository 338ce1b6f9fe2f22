"""What stands in for a view's first section while its slow part runs."""

from survcore.analysis import Analysis
from survcore.sections.fit.overview import paper_so_far
from survcore.sections.fit.ranking import ranking_so_far
from survcore.sections.section import Section

_FIRST_LOOKS = {"paper": paper_so_far, "distributions": ranking_so_far}


def preview(analysis: Analysis) -> Section | None:
    look = _FIRST_LOOKS.get(analysis.settings.fit.view)
    return look(analysis) if look else None
