"""Life tables: actuarial, period and warranty."""

from survcore.sections.tables import life_table_shown
from survcore.ui.controls.tables import table_controls
from survcore.ui.draw import show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis()
table_controls(analysis)
show_part(life_table_shown, analysis)
