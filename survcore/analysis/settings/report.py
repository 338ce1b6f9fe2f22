"""The settings of the Report page."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import OneOf
from survcore.basics.choices import Option

PAPERS = {
    "a4": Option("A4", "210 × 297 mm."),
    "letter": Option("Letter", "8.5 × 11 inches."),
}


@dataclass(frozen=True)
class ReportSettings:
    """`sections` names those ticked; None stands for the usual ones."""

    title: str = ""
    author: str = ""
    remarks: str = ""
    sections: tuple[str, ...] | None = None
    paper: Annotated[str, OneOf(PAPERS)] = "a4"
    include_data: bool = False
