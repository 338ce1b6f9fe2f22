"""The report as one HTML file that needs no network."""

import re
from functools import cache
from typing import Any

from markupsafe import Markup

from survcore.analysis import Analysis
from survcore.analysis.saved import save
from survcore.charts.plot import standalone
from survcore.charts.style import PRINTED
from survcore.report.contents import report_of
from survcore.report.layout import layout_of
from survcore.report.markup import asset_text, templates
from survcore.report.renderer import RENDERER, RenderError
from survcore.sections.section import Chart
from survcore.version import __version__

_MAX_ROWS = 2000


def webpage(analysis: Analysis) -> bytes:
    """The report as HTML, with the saved analysis inside if it is to include the data."""
    report, faults = report_of(analysis), webpage_faults(analysis)
    page = templates().get_template("report.html")
    return page.render(
        report=report,
        layout=layout_of(report),
        version=__version__,
        style=Markup(asset_text("pieces.css") + asset_text("report.css")),
        vega=Markup("" if faults else _vega()),
        faults=faults,
        spec_of=_spec,
        most_rows=_MAX_ROWS,
        saved=Markup(save(analysis).decode()) if analysis.settings.report.include_data else "",
    ).encode()


def webpage_faults(analysis: Analysis) -> list[str]:
    """Why the page will have no charts, if the renderer cannot give the script that draws them."""
    try:
        _vega()
    except RenderError as error:
        return [f"The charts could not be included. {error}"]
    return []


def _spec(chart: Chart) -> dict[str, Any]:
    config = chart.spec["config"] | PRINTED | {"font": "system-ui, sans-serif"}
    return standalone(chart.spec, width="container", config=config)


@cache
def _vega() -> str:
    """Vega, Vega-Lite and Vega-Embed, with nothing in them that would end the script element."""
    bundle = RENDERER.run("javascript")
    return re.sub(r"<(?=/?script|!--)", r"\\x3c", bundle, flags=re.IGNORECASE)
