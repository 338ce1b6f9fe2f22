"""Answers: life, a requirement's verdict, what it depends on, a forecast and its cost, and when to replace."""

from survcore.sections.answers import page_parts
from survcore.ui.controls.answers import answer_controls
from survcore.ui.draw import show, show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis()
answer_controls(analysis)
opening, *rest = page_parts(analysis)
show_part(opening, analysis)
for later in rest:
    show(later(analysis))
