"""The settings of the Failure modes page. Its distribution and bounds are those of the Probability plot."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import OneOf
from survcore.basics.choices import Option

VIEWS = {
    "which": Option("Which mode?", "The modes ranked, their failures over age, and each one's line."),
    "fixed": Option("If we fixed it", "The curve, the B-life and the forecast without some modes."),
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
