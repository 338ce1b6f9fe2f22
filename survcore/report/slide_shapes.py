"""Text, pictures and tables on a PowerPoint slide. Lengths are in points, and all text is set as plain runs."""

import io
import math
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Pt

from survcore.report.markup import printable
from survcore.sections.table import WordedTable

WIDTH, HEIGHT = 960, 540
INK, GREY, BLUE = "1B2430", "59626E", "1F6FB8"

_FONT = "Arial"
_TITLE_ONLY = 5  # among the layouts of python-pptx's template
_LETTER_WIDTH, _LINE_HEIGHT = 0.53, 1.2  # of the font's size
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


@dataclass(frozen=True)
class Paragraph:
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    space_before: float = 0

    def height(self, width: float, scale: float) -> float:
        """About how tall it is, since only PowerPoint can measure it."""
        wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in self.text) / max(len(self.text), 1)
        letter = scale * self.size * (_LETTER_WIDTH + 0.07 * self.bold) * (1 + wide)
        lines = len(textwrap.wrap(self.text, max(int(width / letter), 1)))
        return scale * (self.space_before + lines * self.size * _LINE_HEIGHT)


def new_deck() -> Any:
    """An empty 16:9 presentation."""
    deck: Any = Presentation()
    stretch = Pt(WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    # The layouts first, since they inherit places from the master.
    for layout in (*deck.slide_layouts, deck.slide_master):
        for shape in layout.placeholders:
            place = round(shape.left * stretch), shape.top, round(shape.width * stretch), shape.height
            shape.left, shape.top, shape.width, shape.height = place
    return deck


def new_slide(deck: Any, title: Paragraph, box: Box) -> tuple[Any, float]:
    """A slide with this title, and the height that the title takes of the box."""
    slide = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    return slide, _fill(slide.shapes.title, [title], box, padding=0)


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
        return 2 * padding + sum(paragraph.height(box.width - 2 * padding, scale) for paragraph in paragraphs)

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
    picture.name = "Chart"
    picture.element.xpath(".//p:cNvPr")[0].set("descr", printable(description))


def add_table(slide: Any, worded: WordedTable, box: Box, row_height: float) -> float:
    """Add an editable table. Returns about the height taken."""
    rows = [worded.headers, *worded.rows]
    letters = [
        min(max(len(header) / 2, *map(len, header.split()), *(len(row[at]) for row in worded.rows), 4), 45) + 2
        for at, header in enumerate(worded.headers)
    ]
    size = min(max(math.floor(box.width / sum(letters) / (_LETTER_WIDTH + 0.07)), 7), 14)
    table = slide.shapes.add_table(len(rows), len(letters), *replace(box, height=row_height * len(rows)).lengths).table
    for column, width in zip(table.columns, letters, strict=True):
        column.width = Pt(box.width * width / sum(letters))
    for place, row in enumerate(rows):
        for at, text in enumerate(row):
            cell = table.cell(place, at)
            cell.vertical_anchor, cell.margin_left, cell.margin_right = MSO_ANCHOR.MIDDLE, Pt(4), Pt(4)
            paragraph = Paragraph(text or " ", size, INK if place else "FFFFFF", bold=not place)
            _write(cell.text_frame.paragraphs[0], paragraph, right=worded.numeric[at])
    return row_height * (len(rows) + 1)
