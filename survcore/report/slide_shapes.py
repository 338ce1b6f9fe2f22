"""Text, pictures and tables on a PowerPoint slide. Lengths are in points, and all text is set as plain runs."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Pt

from survcore.report.fonts import wrapped
from survcore.report.markup import printable
from survcore.sections.table import WordedTable

WIDTH, HEIGHT = 960, 540
INK, GREY, BLUE = "1B2430", "59626E", "1F6FB8"
TITLE_SIZE = 22

_FONT = "Arial"
_TITLE_ONLY = 5  # among the layouts of python-pptx's template
_NUMBER_FIELD = "{5D0B7C5E-3A41-4C8E-9F27-6B1E0A9D4C73}"  # any GUID will do
_TABLE_LETTER, _LINE_HEIGHT = 0.6, 1.2  # of the font's size
_SMALLEST = 0.5  # of the size asked for
_PADDING = 7


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def lengths(self) -> list[Pt]:
        return [Pt(max(length, 1)) for length in (self.left, self.top, self.width, self.height)]

    def below(self, taken: float) -> "Box":
        """What is left when so much is taken from the top."""
        return replace(self, top=self.top + taken, height=self.height - taken)

    def columns(self, shares: Sequence[float], gap: float) -> list["Box"]:
        """The box cut into columns, as wide as these shares."""
        unit = (self.width - gap * (len(shares) - 1)) / sum(shares)
        lefts = accumulate((share * unit + gap for share in shares), initial=self.left)
        return [replace(self, left=left, width=share * unit) for left, share in zip(lefts, shares, strict=False)]


@dataclass(frozen=True)
class Paragraph:
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    space_before: float = 0

    def height(self, width: float, scale: float = 1) -> float:
        """About how tall it is, since only PowerPoint can measure it."""
        lines = wrapped(self.text, width, scale * self.size, bold=self.bold)
        return scale * (self.space_before + len(lines) * self.size * _LINE_HEIGHT) if lines else 0


def height_of(paragraphs: Sequence[Paragraph], width: float, scale: float = 1) -> float:
    """About how tall the paragraphs are in a box of this width, in scaled type. The first has no space before it."""
    heights = [paragraph.height(width, scale) for paragraph in paragraphs]
    return sum(heights) - scale * paragraphs[0].space_before if any(heights[:1]) else sum(heights)


def new_deck(title: Box) -> Any:
    """An empty 16:9 presentation, whose layout has its title in this box."""
    deck: Any = Presentation()
    stretch = Pt(WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    # The layouts first, since they inherit places from the master.
    for layout in (*deck.slide_layouts, deck.slide_master):
        for shape in layout.placeholders:
            place = round(shape.left * stretch), shape.top, round(shape.width * stretch), shape.height
            shape.left, shape.top, shape.width, shape.height = place
    # So that "Reset slide", and a slide that the user adds, give a title like ours.
    shape = deck.slide_layouts[_TITLE_ONLY].placeholders[0]
    shape.left, shape.top, shape.width, shape.height = title.lengths
    style = deck.slide_master.element.xpath(".//p:titleStyle/a:lvl1pPr")[0]
    style.set("algn", "l")
    style.find(qn("a:defRPr")).attrib.update({"sz": f"{TITLE_SIZE}00", "b": "1"})
    return deck


def new_slide(deck: Any, title: Paragraph, box: Box) -> tuple[Any, float]:
    """A slide with this title, and the height that the title takes of the box."""
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    return slide, _fill(slide.shapes.title, [title], box, padding=0)


def add_slide_number(slide: Any, number: Paragraph, box: Box) -> None:
    """Add the slide's number as a field, which PowerPoint keeps right when slides are moved."""
    add_text(slide, [number], box, name="Slide number")
    run = slide.shapes[-1].element.xpath(".//a:r")[0]
    run.tag = qn("a:fld")
    run.attrib.update({"id": _NUMBER_FIELD, "type": "slidenum"})


def add_text(slide: Any, paragraphs: Sequence[Paragraph], box: Box, *, name: str, fill: str = "") -> float:
    """Add a text box, in smaller type if that is needed to fit. Returns the height taken."""
    paragraphs = [paragraph for paragraph in paragraphs if paragraph.text]
    if not paragraphs:
        return 0
    shape = slide.shapes.add_textbox(*box.lengths)
    shape.name = name
    if fill:
        shape.fill.solid()
        shape.fill.fore_color.rgb = RGBColor.from_string(fill)
    return _fill(shape, paragraphs, box, padding=_PADDING if fill else 0)


def _fill(shape: Any, paragraphs: Sequence[Paragraph], box: Box, padding: float) -> float:
    def height_at(scale: float) -> float:
        return 2 * padding + height_of(paragraphs, box.width - 2 * padding, scale)

    scale = 1.0
    while scale > _SMALLEST and height_at(scale) > box.height:
        scale -= 0.04
    taken = min(height_at(scale), box.height)
    shape.left, shape.top, shape.width, shape.height = replace(box, height=taken).lengths
    frame = shape.text_frame
    frame.word_wrap, frame.vertical_anchor = True, MSO_ANCHOR.TOP
    frame.auto_size = MSO_AUTO_SIZE.TEXT_TO_FIT_SHAPE if height_at(scale) > box.height else MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Pt(padding)
    for place, paragraph in enumerate(paragraphs):
        line = frame.add_paragraph() if place else frame.paragraphs[0]
        line.space_before = Pt(scale * paragraph.space_before if place else 0)
        _write(line, replace(paragraph, size=math.floor(2 * scale * paragraph.size) / 2))
    return taken


def _write(line: Any, paragraph: Paragraph, *, right: bool = False) -> None:
    line.alignment = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT
    run = line.add_run()
    run.text = printable(paragraph.text)
    run.font.name, run.font.size, run.font.bold = _FONT, Pt(paragraph.size), paragraph.bold
    run.font.color.rgb = RGBColor.from_string(paragraph.colour)


def add_picture(slide: Any, png: bytes, box: Box, description: str) -> None:
    """Add a picture as large as fits the box, with its description for screen readers."""
    picture = slide.shapes.add_picture(io.BytesIO(png), Pt(box.left), Pt(box.top))
    scale = min(Pt(box.width) / picture.width, Pt(box.height) / picture.height)
    picture.width, picture.height = round(picture.width * scale), round(picture.height * scale)
    _describe(picture, "Chart", description)


def _describe(shape: Any, name: str, description: str) -> None:
    shape.name = name
    shape.element.xpath(".//p:cNvPr")[0].set("descr", printable(description))


def add_table(slide: Any, worded: WordedTable, box: Box, row_height: float, description: str) -> float:
    """Add an editable table. Returns about the height taken."""
    rows = [worded.headers, *worded.rows]
    letters = [
        min(max(len(header) / 2, *map(len, header.split()), *(len(row[at]) for row in worded.rows), 4), 45) + 2
        for at, header in enumerate(worded.headers)
    ]
    size = min(max(math.floor(box.width / sum(letters) / _TABLE_LETTER), 7), math.floor(row_height / 2), 17)
    shape = slide.shapes.add_table(len(rows), len(letters), *replace(box, height=row_height * len(rows)).lengths)
    _describe(shape, "Table", description)
    table = shape.table
    for column, width in zip(table.columns, letters, strict=True):
        column.width = Pt(box.width * width / sum(letters))
    for place, row in enumerate(rows):
        for at, text in enumerate(row):
            cell = table.cell(place, at)
            cell.vertical_anchor, cell.margin_left, cell.margin_right = MSO_ANCHOR.MIDDLE, Pt(4), Pt(4)
            paragraph = Paragraph(text or " ", size, INK if place else "FFFFFF", bold=not place)
            _write(cell.text_frame.paragraphs[0], paragraph, right=worded.numeric[at])
    header = max(
        Paragraph(text, size, bold=True).height(box.width * width / sum(letters) - 8)
        for text, width in zip(worded.headers, letters, strict=True)
    )
    return max(header + _PADDING, row_height) + row_height * len(worded.rows)
