"""A chart as a picture: bare, for a report, or standing alone, with its title, its facts and its caption."""

from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from markupsafe import Markup

from survcore.basics.cache import cached_on_owner
from survcore.charts.adjusting import axes_of
from survcore.charts.plot import standalone
from survcore.charts.style import LARGE_TYPE, PRINTED, PRINTED_WIDTH
from survcore.report.fonts import family, font_advice, wrapped
from survcore.report.markup import printable, templates
from survcore.report.renderer import RENDERER, RenderError
from survcore.sections.section import Chart, Figure

_SMALL_WIDTH = 300
_MARGIN, _BOX_WIDTH, _BOX_PADDING = 20, 270, 12  # pixels
_BENEATH_PLOT = 80  # for an axis and a caption
_BLANK = f'<svg xmlns="http://www.w3.org/2000/svg" width="{PRINTED_WIDTH}" height="10"/>'
_MAX_FACTS, _MAX_LINES = 12, 12
_LINE_HEIGHT = 1.3  # of the font's size
_SLIDE_AXIS = 110  # pixels of a slide's chart that go to its legend and its x axis
_SLIDE_PIXELS = 1.45  # to a point, so that a chart's labels come out at about 12 points


def svg(chart: Chart, max_height: int | None = None) -> str:
    """The chart alone, for white paper. To keep within `max_height`, in pixels, it is drawn lower if it can be."""
    axes, height = axes_of(chart.spec), chart.spec["height"]
    if max_height and axes and (axes[1].is_adjustable or axes[1].rows):
        is_paper = axes[1].position is not None
        height = min(
            height,
            max(round(max_height * (1.3 if is_paper else 1)), _rows_height(chart, PRINTED["axis"]["labelFontSize"])),
        )
    return _printed(chart, height)


@cached_on_owner
def _printed(chart: Chart, height: int) -> str:
    return _rendered(chart, PRINTED, width=_SMALL_WIDTH if chart.small else PRINTED_WIDTH, height=height)


def slide_svg(chart: Chart, width: float, height: float) -> str:
    """The chart in the proportions of a box of so many points, in the largest type that leaves each row its label."""
    scale = max(_SLIDE_PIXELS, (_rows_height(chart, LARGE_TYPE["axis"]["labelFontSize"]) + _SLIDE_AXIS) / height)
    look = PRINTED if chart.small else PRINTED | LARGE_TYPE | {"axis": PRINTED["axis"] | LARGE_TYPE["axis"]}
    fit = {"type": "fit", "contains": "padding"}
    return _rendered(chart, look, width=round(width * scale), height=round(height * scale), autosize=fit)


def _rows_height(chart: Chart, label_size: int) -> int:
    """The least pixels in which each named row has room for its label, if that is usually of this size."""
    axes = axes_of(chart.spec)
    return round(_LINE_HEIGHT * (axes[1].label_size or label_size) * (axes[1].rows + 1)) if axes else 0


def _rendered(chart: Chart, look: dict[str, Any], **properties: object) -> str:
    config = chart.spec["config"] | look | {"font": _font()}
    return RENDERER.run("svg", standalone(chart.spec, config=config, **properties))


def png(picture: str) -> bytes:
    """An SVG picture as a PNG, at twice its size."""
    return RENDERER.run("png", picture, 2)


def _font() -> str:
    return f"{family()}, Arial, Liberation Sans, sans-serif"


@dataclass(frozen=True)
class _TextLine:
    text: str
    baseline: float
    size: int
    bold: bool
    quiet: bool


class _Column:
    """Lines of text, wrapped to a width and set one beneath another."""

    def __init__(self, width: float) -> None:
        self.width, self.height = width, 0.0
        self.lines: list[_TextLine] = []

    def write(self, text: str, size: int, *, bold: bool = False, quiet: bool = False) -> None:
        for line in wrapped(printable(text), self.width, size, bold=bold, max_lines=_MAX_LINES):
            self.lines.append(_TextLine(line, self.height + size, size, bold, quiet))
            self.height += _LINE_HEIGHT * size

    def write_figure(self, figure: Figure, *, bold: bool) -> None:
        self.write(figure.label, 12, quiet=True)
        self.write(figure.value, 15 if bold else 13, bold=bold)
        self.write(figure.detail, 12, quiet=True)
        self.height += 8


def captioned_svg(chart: Chart) -> str:
    """The chart under its title, beside a box of facts, and over a caption that says what its marks mean.

    If the chart cannot be drawn, or lacks a font, the picture says so beneath the caption.
    """
    facts = [*chart.facts[:_MAX_FACTS], *chart.origin]
    box = _Column(_BOX_WIDTH - 2 * _BOX_PADDING)
    for fact in facts:
        box.write_figure(fact, bold=fact not in chart.origin)
    try:
        drawing = _svg_beside(chart, box.height)
        remark = font_advice(" ".join([drawing, chart.title, *(fact.with_detail for fact in facts)]))
    except RenderError as error:
        drawing, remark = _BLANK, f"The chart could not be drawn. {error}"
    chart_width, chart_height = (float(ElementTree.fromstring(drawing).attrib[side]) for side in ("width", "height"))
    inner_width = chart_width + (_MARGIN + _BOX_WIDTH if facts else 0)
    title, caption = _Column(inner_width), _Column(chart_width)
    title.write(chart.title, 22, bold=True)
    caption.write(chart.caption, 13, quiet=True)
    caption.write(remark, 13, bold=True)

    top, box_left = _MARGIN + title.height + 10, 2 * _MARGIN + chart_width
    caption_top, box_height = top + chart_height + 6, box.height + _BOX_PADDING + 4
    template = templates().get_template("chart.svg")
    return template.render(
        width=round(inner_width + 2 * _MARGIN),
        height=round(max(caption_top + caption.height, top + box_height) + _MARGIN),
        font=_font(),
        drawing={"svg": Markup(drawing), "x": _MARGIN, "y": top},
        box={"x": box_left, "y": top, "width": _BOX_WIDTH, "height": box_height} if facts else None,
        columns=[
            (_MARGIN, _MARGIN, title.lines),
            (box_left + _BOX_PADDING, top + _BOX_PADDING, box.lines),
            (_MARGIN, caption_top, caption.lines),
        ],
    )


def _svg_beside(chart: Chart, box_height: float) -> str:
    """The chart for white paper, drawn up to twice as tall as usual if the box beside it is taller."""
    usual = chart.spec["height"]
    height = usual if chart.small else round(min(max(box_height - _BENEATH_PLOT, usual), 2 * usual))
    return _printed(chart, height)
