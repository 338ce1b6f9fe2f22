"""The settings of the Probability plot page. The Answers page works from the same fit."""

from dataclasses import dataclass
from typing import Annotated

from survcore.analysis.settings.rules import Age, OneOf, Positive, Within
from survcore.basics.choices import Option
from survcore.basics.confidence import SIDES
from survcore.parametric import BOUNDS, DISTRIBUTIONS, HEURISTICS, METHODS, MODELS, REGRESSIONS, TIES
from survcore.parametric.other_tools.recipes import PRESETS
from survcore.parametric.rounding import ROUNDINGS

WEIBAYES = "weibayes"
VIEWS = {
    "paper": Option("Paper", "The points, the fitted line and its bounds."),
    "heuristics": Option("Compare heuristics", "Does the choice of plotting position matter?"),
    "methods": Option("Methods", "The five fitting methods, side by side."),
    "distributions": Option("Which distribution?", "The nine distributions and the models, ranked."),
    "functions": Option("Curves", "The fitted reliability over the step plot, the density and the failure rate."),
    "likelihood": Option("Likelihood", "Which parameters the data allow, and whether groups differ."),
    "other-tool": Option("Other tools", "Why another tool gave another number."),
}


@dataclass(frozen=True)
class FitSettings:
    """None and () stand for what suits the data. Weibayes is always a Weibull, of the `assumed_shape`.

    `preset` is the one last chosen, which holds only while the other settings agree with it. `group` is the one for
    which heuristics and methods are compared. `ages` are those at which reliability is tabled, and `compared` the
    heuristics to overlay. Another tool's parameters are text, since the digits typed say how closely to match them.
    `within_period` takes a Nevada chart's returns as failed within their periods, and not at the periods' ends.
    `rounding` says how other ages at failure were recorded; until it does, they are taken as exact, and checked.
    `mix_groups` takes groups together as the mixture of their own fits, and not as one fit to all their units.
    """

    model: Annotated[str, OneOf(MODELS)] | None = None
    distribution: Annotated[str, OneOf(DISTRIBUTIONS)] = "weibull"
    method: Annotated[str, OneOf(METHODS)] = "mle"
    heuristic: Annotated[str, OneOf(HEURISTICS)] | None = None
    regress: Annotated[str, OneOf(REGRESSIONS)] = "x"
    ties: Annotated[str, OneOf(TIES)] = "each"
    offset: bool = False
    within_period: bool = True
    rounding: Annotated[str, OneOf(ROUNDINGS)] | None = None
    rounding_step: Positive | None = None
    mix_groups: bool = True
    assumed_shape: Annotated[float, Within(0.05, 50)] = 2.0
    bounds: Annotated[str, OneOf(BOUNDS)] | None = None
    sides: Annotated[str, OneOf(SIDES)] = "two"
    shaded: bool | None = None
    view: Annotated[str, OneOf(VIEWS)] = "paper"
    preset: Annotated[str, OneOf(PRESETS)] | None = None
    group: str = ""
    ages: tuple[Age, ...] = ()
    compared: tuple[Annotated[str, OneOf(HEURISTICS)], ...] = ()
    other_first: str = ""
    other_second: str = ""
