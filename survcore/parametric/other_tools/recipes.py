"""The ways to make a fit, and those that other tools publish. Nothing here is claimed that was not verified."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from survcore.basics.choices import Option
from survcore.parametric.location_scale.methods import METHODS
from survcore.parametric.location_scale.methods.fit_request import REGRESSIONS
from survcore.parametric.plotting_position_formulas import HEURISTICS

_NAMED_AS_RANKS = ("exact", "median", "mean", "modal")  # as in "mean ranks", and not "mean rank positions"


@dataclass(frozen=True)
class Recipe:
    """What decides a fit's parameters. No `heuristic` means the one that suits the data."""

    method: str = "mle"
    heuristic: str | None = None
    regress: str = "x"
    ties: str = "each"

    def canonical(self, *, tied: bool = True) -> Recipe:
        """The same recipe with every choice that cannot change the parameters at its default."""
        if not METHODS[self.method].uses_positions:
            return Recipe(self.method)
        ties_matter = tied and self.heuristic and HEURISTICS[self.heuristic].from_rank
        regress = self.regress if self.method == "mpp" else "x"
        return Recipe(self.method, self.heuristic, regress, self.ties if ties_matter else "each")

    def __str__(self) -> str:
        """As in "rank regression on X, exact median ranks, highest rank of ties"."""
        method = METHODS[self.method]
        words = [method.label.lower() + (f" on {REGRESSIONS[self.regress].label[0]}" if self.method == "mpp" else "")]
        if method.uses_positions and self.heuristic:
            heuristic = HEURISTICS[self.heuristic]
            is_rank = self.heuristic in _NAMED_AS_RANKS
            words.append(f"{heuristic.label.lower()}s" if is_rank else f"{heuristic.label} positions")
            if self.ties == "highest" and heuristic.from_rank:
                words.append("highest rank of ties")
        return ", ".join(words)


@dataclass(frozen=True)
class Preset(Option):
    """`bounds` and `level` are None where the tool's are not verified, or are not offered here."""

    tool: str
    recipe: Recipe
    bounds: str | None = None
    level: float | None = None


def _preset(
    label: str, tool: str, recipe: Recipe, bounds: str | None = None, level: float | None = None, but: str = ""
) -> Preset:
    return Preset(label, f"Follows the published method of {tool}. {but}".strip(), tool, recipe, bounds, level)


_OUR_BOUNDS = "The bounds are survcore's own."

PRESETS: Mapping[str, Preset] = {
    "minitab": _preset("Minitab", "Minitab", Recipe("mle", "benard"), "fisher", 0.95),
    "minitab-least-squares": _preset(
        "Minitab, least squares", "Minitab for least squares", Recipe("mpp", "benard"), None, 0.95, _OUR_BOUNDS
    ),
    "weibull-plus-plus": _preset(
        "Weibull++, regression on X",
        "Weibull++ for rank regression on X",
        Recipe("mpp", "exact", ties="highest"),
        but="Its rule for ties is verified for grouped rows only. The bounds and the level are not taken from it.",
    ),
    "jmp": _preset("JMP", "JMP", Recipe("mle"), "fisher", 0.95, "The points are survcore's own."),
    "weibullr": _preset("WeibullR", "WeibullR 1.2.3", Recipe("mpp", "exact"), None, 0.9, _OUR_BOUNDS),
    "surpyval": _preset("SurPyval", "SurPyval 0.30", Recipe("mle", "nelson-aalen", "y"), "fisher", 0.95),
    "surpyval-plotting": _preset(
        "SurPyval, MPP", "SurPyval 0.30 for MPP", Recipe("mpp", "nelson-aalen", "y"), None, 0.95, _OUR_BOUNDS
    ),
    "reliability": _preset("reliability", "reliability 0.9.0", Recipe("mle", "benard"), "fisher", 0.95),
    "reliability-rrx": _preset(
        "reliability, RRX", "reliability 0.9.0 for RRX", Recipe("mpp", "benard"), None, 0.95, _OUR_BOUNDS
    ),
    "abernethy": _preset("Abernethy's handbook", "Abernethy's handbook", Recipe("mpp", "benard"), but=_OUR_BOUNDS),
    "nist": _preset(
        "NIST's handbook", "NIST's handbook for a probability plot", Recipe("mpp", "benard", "y"), but=_OUR_BOUNDS
    ),
}


def presets_like(recipe: Recipe, *, tied: bool = True) -> list[Preset]:
    """The presets that give this recipe's parameters. Without `tied` failures, the rule for ties changes nothing."""
    return [preset for preset in PRESETS.values() if preset.recipe.canonical(tied=tied) == recipe.canonical(tied=tied)]
