"""Simulator: can I trust this, with a sample like mine?"""

from survcore.sections.simulator import simulator_sections
from survcore.ui.controls.simulator import simulator_controls
from survcore.ui.draw import show_as_they_come

settings = simulator_controls()
show_as_they_come(simulator_sections(settings), titled=False)
