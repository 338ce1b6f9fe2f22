"""A chart as a picture."""

from functools import cache
from typing import Any

import vl_convert

from survcore.charts.plot import standalone
from survcore.charts.style import PRINTED, PRINTED_WIDTH
from survcore.report.fonts import FAMILY, font_folders
from survcore.sections.section import Chart

_SMALL_WIDTH = 300


def svg(chart: Chart, **properties: object) -> str:
    return vl_convert.vegalite_to_svg(_printed(chart, properties), allowed_base_urls=[])


def png(chart: Chart, **properties: object) -> bytes:
    return vl_convert.vegalite_to_png(_printed(chart, properties), scale=2, allowed_base_urls=[])


def _printed(chart: Chart, properties: dict[str, object]) -> dict[str, Any]:
    """The chart's specification, for white paper."""
    _register_fonts()
    config = chart.spec["config"] | PRINTED | {"font": f"{FAMILY}, Arial, sans-serif"}
    width = _SMALL_WIDTH if chart.small else PRINTED_WIDTH
    return standalone(chart.spec, **{"width": width, "config": config} | properties)


@cache
def _register_fonts() -> None:
    for folder in font_folders():
        vl_convert.register_font_directory(folder)
