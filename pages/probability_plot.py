"""Probability plot: the fit on its paper, and the views that question it."""

import streamlit as st

from survcore.sections.fit import VIEW_PARTS, calibration_check, preview, probability_plot
from survcore.ui.controls.fit import fit_controls, offer_calibration, offer_weibayes
from survcore.ui.draw import show
from survcore.ui.frame import current_analysis

analysis = current_analysis()
opening, *rest = VIEW_PARTS[fit_controls(analysis)]

top = st.empty()
if opening is probability_plot and (early := preview(analysis)):
    with top.container():
        show(early, titled=False)
answer = opening(analysis)
with top.container():
    show(answer, titled=False)
if opening is probability_plot or (answer and answer.tone == "refused"):
    offer_weibayes(analysis)
for later in rest:
    show(section := later(analysis))
    if section and later is calibration_check:
        offer_calibration()
