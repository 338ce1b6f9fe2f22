"""Failure modes: which should we fix first, and what would that buy?"""

from survcore.sections.modes import MODES, VIEW_PARTS
from survcore.ui.controls.modes import mode_controls
from survcore.ui.draw import show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis(MODES)
show_part(VIEW_PARTS[mode_controls(analysis)], analysis, titled=False)
