"""Repairs: is the fleet getting better or worse?"""

from survcore.sections.repairs import page_parts
from survcore.sections.repairs.repair_words import LOG_OR_TOTALS
from survcore.ui.controls.repairs import repair_controls
from survcore.ui.draw import show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis(LOG_OR_TOTALS)
repair_controls(analysis)
opening, *rest = page_parts(analysis)
show_part(opening, analysis, titled=False)
for later in rest:
    show_part(later, analysis)
