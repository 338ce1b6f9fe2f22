"""Survival curves."""

from survcore.sections.curves import page_parts
from survcore.ui.controls.curves import curve_controls
from survcore.ui.draw import show, show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis()
curve_controls(analysis)
opening, *rest = page_parts(analysis)
show_part(opening, analysis, titled=False)
for later in rest:
    show(later(analysis))
