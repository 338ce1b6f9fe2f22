"""Stress: from an accelerated test to life at the use conditions."""

from survcore.sections.stress import PARTS, STRESSES
from survcore.ui.controls.stress import stress_controls
from survcore.ui.draw import show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis(STRESSES)
stress_controls(analysis)
opening, *rest = PARTS
show_part(opening, analysis, titled=False)
for later in rest:
    show_part(later, analysis)
