"""Test plan: how many units, for how long? It needs no data."""

from survcore.sections.plan import plan_sections
from survcore.ui.controls.plan import plan_controls
from survcore.ui.draw import show_as_they_come

show_as_they_come(plan_sections(plan_controls()), titled=False)
