"""Stress: from an accelerated test to life at the use conditions."""

from survcore.sections.stress import STRESSES, VIEW_PARTS
from survcore.ui.controls.stress import slope_controls, stress_controls
from survcore.ui.draw import show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis(STRESSES)
view, row = stress_controls(analysis)
show_part(VIEW_PARTS[view], analysis, titled=False)
if VIEW_PARTS[view](analysis) is None:  # there is no model, and the first view says why
    show_part(VIEW_PARTS["use"], analysis, titled=False)
with row:
    slope_controls(analysis)
