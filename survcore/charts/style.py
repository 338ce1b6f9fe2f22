"""Colours that suit colour-blind readers, light and dark themes and a projector; and the look of an exported chart."""

from collections.abc import Sequence
from typing import Any

# After Okabe and Ito's set, with its black and yellow replaced: each is lost on one of the two themes.
COLOURS = ("#2a7fcc", "#e08600", "#00a074", "#cc62a3", "#56b4e9", "#d9482b", "#8f6fe0", "#9a9a3c")
INK = "#808893"  # rules and notes: legible on white and on near-black
REQUIREMENT = "#d9482b"

# Each name also has a marker and a dash, by its place in the legend, so that a grey print tells them apart.
MARKERS = (
    *("circle", "square", "triangle-up", "triangle-down", "cross", "triangle-left", "triangle-right"),
    "M0,-1.2L.35,-.4L1.15,-.37L.52,.2L.72,1L0,.55L-.72,1L-.52,.2L-1.15,-.37L-.35,-.4Z",  # a star
)
DASHES = ((1, 0), (9, 4), (2, 3), (10, 3, 2, 3), (5, 3), (16, 4), (8, 3, 2, 3, 2, 3), (2, 6))

TYPE: dict[str, Any] = {
    "axis": {"labelFontSize": 13, "titleFontSize": 14, "titlePadding": 8, "labelPadding": 6, "labelLimit": 240},
    "legend": {"labelFontSize": 13},
    "text": {"fontSize": 13},
}
LARGE_TYPE: dict[str, Any] = {
    "axis": {"labelFontSize": 18, "titleFontSize": 19, "titlePadding": 6, "labelPadding": 6, "labelLimit": 460},
    "legend": {"labelFontSize": 18, "titleFontSize": 16},
    "text": {"fontSize": 17},
}
PRINTED_WIDTH = 860  # pixels
PRINTED: dict[str, Any] = {
    "axis": TYPE["axis"]
    | {"gridColor": "#dde1e6", "domainColor": "#aab0b8", "tickColor": "#aab0b8", "labelLimit": 330},
    "view": {"stroke": None},
    "background": "white",
}


def colours(names: Sequence[str]) -> list[str]:
    """A colour for each name, by its place in the list."""
    return [COLOURS[place % len(COLOURS)] for place in range(len(names))]
