"""Stress: from an accelerated test to life at the use conditions."""

from survcore.sections.stress import STRESSES, VIEW_PARTS
from survcore.ui.controls.stress import stress_controls
from survcore.ui.draw import show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis(STRESSES)
show_part(VIEW_PARTS[stress_controls(analysis)], analysis, titled=False)
