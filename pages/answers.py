"""Answers: life, a requirement's verdict, what it depends on, and a forecast."""

from survcore.sections.answers import page_parts, preview
from survcore.sections.stages import stages
from survcore.ui.controls.answers import answer_controls
from survcore.ui.draw import show, show_as_they_come
from survcore.ui.frame import current_analysis

analysis = current_analysis()
answer_controls(analysis)
opening, *rest = page_parts(analysis)
show_as_they_come(stages(analysis, opening, preview))
for later in rest:
    show(later(analysis))
