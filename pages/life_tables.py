"""Life tables: actuarial, period and warranty."""

from survcore.sections.stages import stages
from survcore.sections.tables import life_table_shown, preview
from survcore.ui.controls.tables import table_controls
from survcore.ui.draw import show_as_they_come
from survcore.ui.frame import current_analysis

analysis = current_analysis()
table_controls(analysis)
show_as_they_come(stages(analysis, life_table_shown, preview))
