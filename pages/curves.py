"""Survival curves."""

from survcore.sections.curves import page_parts, preview
from survcore.sections.stages import stages
from survcore.ui.controls.curves import curve_controls
from survcore.ui.draw import show, show_as_they_come
from survcore.ui.frame import current_analysis

analysis = current_analysis()
curve_controls(analysis)
opening, *rest = page_parts(analysis)
show_as_they_come(stages(analysis, opening, preview), titled=False)
for later in rest:
    show(later(analysis))
