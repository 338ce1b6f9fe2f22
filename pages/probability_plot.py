"""Probability plot: the fit on its paper, and the views that question it."""

from survcore.sections.fit import VIEW_PARTS, probability_plot
from survcore.ui.controls.fit import fit_controls, offer_weibayes
from survcore.ui.draw import show, show_part
from survcore.ui.frame import current_analysis

analysis = current_analysis()
opening, *rest = VIEW_PARTS[fit_controls(analysis)]
show_part(opening, analysis, titled=False)
if opening is probability_plot or ((answer := opening(analysis)) and answer.tone == "refused"):
    offer_weibayes(analysis)
for later in rest:
    show(later(analysis))
