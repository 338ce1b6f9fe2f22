"""A chart as a picture: bare, for a report, or standing alone, with its title, its facts and its caption."""

import textwrap
import unicodedata
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from markupsafe import Markup

from survcore.basics.cache import cached_on_owner
from survcore.charts.adjusting import axes_of
from survcore.charts.plot import standalone
from survcore.charts.style import LARGE_TYPE, PRINTED, PRINTED_WIDTH
from survcore.report.fonts import family, font_advice
from survcore.report.markup import printable, templates
from survcore.report.renderer import RENDERER, RenderError
from survcore.sections.section import Chart, Figure

_SMALL_WIDTH = 300
_MARGIN, _BOX_WIDTH, _BOX_PADDING = 20, 270, 12  # pixels
_BLANK = f'<svg xmlns="http://www.w3.org/2000/svg" width="{PRINTED_WIDTH}" height="10"/>'
_MAX_FACTS = 12
_LETTER_WIDTH = 0.54  # of the font's size


@cached_on_owner
def svg(chart: Chart, max_height: int | None = None) -> str:
    """The chart alone, for white paper. `max_height` limits a measured y axis, in pixels; paper gets a little more."""
    axes, height = axes_of(chart.spec), chart.spec["height"]
    if max_height and axes and axes[1].is_adjustable:
        height = min(height, round(max_height * (1.4 if axes[1].position else 1)))
    return _rendered(chart, PRINTED, width=_SMALL_WIDTH if chart.small else PRINTED_WIDTH, height=height)


def slide_svg(chart: Chart, width: int, height: int) -> str:
    """The chart at just this size, in the large type of a slide."""
    look = PRINTED if chart.small else PRINTED | LARGE_TYPE | {"axis": PRINTED["axis"] | LARGE_TYPE["axis"]}
    return _rendered(chart, look, width=width, height=height, autosize={"type": "fit", "contains": "padding"})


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
    x: float
    y: float
    size: int
    bold: bool
    quiet: bool


class _Column:
    """Lines of text, set one beneath another from the point (x, y)."""

    def __init__(self, x: float, y: float, width: float) -> None:
        self.x, self.y, self.width = x, y, width
        self.lines: list[_TextLine] = []

    def write(self, text: str, size: int, *, bold: bool = False, quiet: bool = False) -> None:
        text = printable(text)
        wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text) / max(len(text), 1)
        letter_width = size * (_LETTER_WIDTH + 0.04 * bold) * (1 + wide)
        for line in textwrap.wrap(text, int(self.width / letter_width), max_lines=8, placeholder="…"):
            self.y += 1.3 * size
            self.lines.append(_TextLine(line, self.x, self.y - 0.3 * size, size, bold, quiet))

    def write_figure(self, figure: Figure, *, bold: bool) -> None:
        self.write(figure.label, 12, quiet=True)
        self.write(figure.value, 15 if bold else 13, bold=bold)
        self.write(figure.detail, 12, quiet=True)
        self.y += 8


def captioned_svg(chart: Chart) -> str:
    """The chart under its title, beside a box of facts, and over a caption that says what its marks mean.

    If the chart cannot be drawn, or lacks a font, the picture says so beneath the caption.
    """
    try:
        drawing = svg(chart)
        remark = font_advice(" ".join([drawing, chart.title, *(f.with_detail for f in (*chart.facts, *chart.origin))]))
    except RenderError as error:
        drawing, remark = _BLANK, f"The chart could not be drawn. {error}"
    chart_width, chart_height = (float(ElementTree.fromstring(drawing).attrib[side]) for side in ("width", "height"))
    facts = [*chart.facts[:_MAX_FACTS], *chart.origin]
    inner_width = chart_width + (_MARGIN + _BOX_WIDTH if facts else 0)

    title = _Column(_MARGIN, _MARGIN, inner_width)
    title.write(chart.title, 22, bold=True)
    top = title.y + 10

    box_left = 2 * _MARGIN + chart_width
    box = _Column(box_left + _BOX_PADDING, top + _BOX_PADDING, _BOX_WIDTH - 2 * _BOX_PADDING)
    for fact in facts:
        box.write_figure(fact, bold=fact not in chart.origin)

    caption = _Column(_MARGIN, top + chart_height + 6, chart_width)
    caption.write(chart.caption, 13, quiet=True)
    caption.write(remark, 13, bold=True)

    return (
        templates()
        .get_template("chart.svg")
        .render(
            width=round(inner_width + 2 * _MARGIN),
            height=round(max(caption.y, box.y) + _MARGIN),
            font=_font(),
            drawing={"svg": Markup(drawing), "x": _MARGIN, "y": top},
            box={"x": box_left, "y": top, "width": _BOX_WIDTH, "height": box.y - top + 4} if facts else None,
            lines=[*title.lines, *box.lines, *caption.lines],
        )
    )
