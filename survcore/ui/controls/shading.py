"""The switch for shaded bounds, which several pages have."""

from survcore.analysis import Analysis
from survcore.sections.many_groups import MAX_DETAILED_GROUPS, is_shaded
from survcore.ui import widgets


def shading_control(analysis: Analysis, path: str) -> None:
    help = f"With more than {MAX_DETAILED_GROUPS} groups it starts off, since the bands would hide one another."
    widgets.toggle(path, "Shade the bounds", help, usual=is_shaded(analysis, None))
