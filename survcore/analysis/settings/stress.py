"""The settings of the Stress page. The Answers page works at the same use conditions."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

from survcore.analysis.settings.rules import OneOf, Within
from survcore.basics.choices import Option
from survcore.parametric.models.stress import LAWS


@dataclass(frozen=True)
class Scale(Option):
    """Kelvin is `kelvin_per_degree` times the height above `absolute_zero`."""

    absolute_zero: float
    kelvin_per_degree: float


VIEWS = {
    "use": Option("Life in use", "The answer at the use conditions, and each level on one probability plot."),
    "stress": Option("Life against stress", "The law through every level, and the acceleration factors."),
    "checks": Option("Can it be trusted?", "Tests of the model, and the answer under other laws and distributions."),
}
IGNORED = "ignored"
LAW_CHOICES = {**LAWS, IGNORED: Option("Not a stress", "Leave it out of the model: its levels are taken together.")}
SCALES = {
    "celsius": Scale("°C", "Degrees Celsius.", -273.15, 1.0),
    "fahrenheit": Scale("°F", "Degrees Fahrenheit.", -459.67, 5 / 9),
    "kelvin": Scale("K", "Kelvin.", 0.0, 1.0),
}

_Number = Annotated[float, Within(-1e15, 1e15)]


@dataclass(frozen=True)
class StressChoice:
    """The choices for the stress of this `name`. With no `law` or `scale`, its header decides.

    `use` is its value in use, in the file's unit, and `use_level` that of a category. `slope` is a known slope.
    """

    name: str = ""
    law: Annotated[str, OneOf(LAW_CHOICES)] | None = None
    scale: Annotated[str, OneOf(SCALES)] | None = None
    use: _Number | None = None
    use_level: str = ""
    slope: _Number | None = None


@dataclass(frozen=True)
class StressSettings:
    """`left_out` names the conditions that are not fitted, each by its values, as in "170|200"."""

    view: Annotated[str, OneOf(VIEWS)] = "use"
    stresses: tuple[StressChoice, ...] = ()
    left_out: tuple[str, ...] = ()

    def choice(self, name: str) -> StressChoice:
        return next((choice for choice in self.stresses if choice.name == name), StressChoice(name))

    def stresses_with(self, name: str, **changes: Any) -> list[dict[str, Any]]:
        """The value for `stresses`, as plain data, that makes these changes to one stress."""
        others = [choice for choice in self.stresses if choice.name != name]
        return [dict(vars(choice)) for choice in (*others, replace(self.choice(name), **changes))]
