"""The report as one HTML file that needs no network."""

import re
from functools import cache
from typing import Any

import vl_convert
from markupsafe import Markup

from survcore.analysis import Analysis
from survcore.analysis.saved import save
from survcore.charts.plot import standalone
from survcore.charts.style import PRINTED
from survcore.report.contents import report_of
from survcore.report.layout import layout_of
from survcore.report.markup import asset_text, templates
from survcore.sections.section import Chart
from survcore.version import __version__

_MAX_ROWS = 2000


def webpage(analysis: Analysis) -> bytes:
    report = report_of(analysis)
    page = templates().get_template("report.html")
    return page.render(
        report=report,
        layout=layout_of(report),
        version=__version__,
        style=Markup(asset_text("pieces.css") + asset_text("report.css")),
        vega=Markup(_vega()),
        spec_of=_spec,
        most_rows=_MAX_ROWS,
        saved=Markup(save(analysis).decode()) if analysis.settings.report.include_data else "",
    ).encode()


def _spec(chart: Chart) -> dict[str, Any]:
    config = chart.spec["config"] | PRINTED | {"font": "system-ui, sans-serif"}
    return standalone(chart.spec, width="container", config=config)


@cache
def _vega() -> str:
    """Vega, Vega-Lite and Vega-Embed, with nothing in them that would end the script element."""
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]  # its stub forgets that the snippet is optional
    return re.sub(r"<(?=/?script|!--)", r"\\x3c", bundle, flags=re.IGNORECASE)
