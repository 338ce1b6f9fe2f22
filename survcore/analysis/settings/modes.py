"""The settings of the Failure modes page. Its distribution and bounds are those of the Probability plot."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import OneOf
from survcore.basics.choices import Option

VIEWS = {
    "which": Option("Which mode?", "The modes ranked by what fixing each would buy, and by their failures."),
    "fixed": Option("If we fixed it", "The curve, the B-life and the forecast without some modes."),
    "incidence": Option("When each strikes", "The share of units failed by each mode, over age."),
    "paper": Option("Each mode's line", "Every mode on one probability plot, with the whole."),
    "groups": Option("Between groups", "Whether a mode strikes one group more than another."),
}


@dataclass(frozen=True)
class ModeSettings:
    """`fixed` are the modes supposed designed out, and None stands for the one to fix first.

    `compared` is the mode drawn for each group. By default it is the one in which the groups differ most.
    """

    view: Annotated[str, OneOf(VIEWS)] = "which"
    fixed: tuple[str, ...] | None = None
    compared: str = ""
