"""A chart as a picture."""

import vl_convert

from survcore.charts.plot import standalone
from survcore.charts.style import PRINTED
from survcore.sections.section import Chart

_WIDTH, _SMALL_WIDTH = 860, 340


def printed(chart: Chart, **properties: object) -> dict[str, object]:
    """The chart's specification, for white paper."""
    width = _SMALL_WIDTH if chart.small else _WIDTH
    return standalone(chart.spec, **{"width": width, "config": chart.spec["config"] | PRINTED} | properties)


def svg(chart: Chart, **properties: object) -> str:
    return vl_convert.vegalite_to_svg(printed(chart, **properties), allowed_base_urls=[])


def png(chart: Chart, **properties: object) -> bytes:
    return vl_convert.vegalite_to_png(printed(chart, **properties), scale=2, allowed_base_urls=[])
