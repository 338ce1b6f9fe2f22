"""The parts of the Data page."""

from survcore.ui.data.asking import ask
from survcore.ui.data.by_hand import change_by_hand
from survcore.ui.data.entering import other_ways_in
from survcore.ui.data.next_steps import link_to_next_page, offer_to_merge_names
from survcore.ui.data.pointing import point_at_columns
from survcore.ui.data.sheet import hidden_rows_choice, show_event_plot, show_overview, show_sheet
from survcore.ui.data.sidebar import data_controls

__all__ = [
    "ask",
    "change_by_hand",
    "data_controls",
    "hidden_rows_choice",
    "link_to_next_page",
    "offer_to_merge_names",
    "other_ways_in",
    "point_at_columns",
    "show_event_plot",
    "show_overview",
    "show_sheet",
]
