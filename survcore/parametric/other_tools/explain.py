"""Why another tool gave other parameters: every recipe and mistake is tried against the digits typed."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.basics.choices import pick
from survcore.basics.progress import with_progress
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import needs_turnbull
from survcore.parametric.location_scale.distributions import DISTRIBUTIONS
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods import METHODS, estimate
from survcore.parametric.location_scale.methods.fit_request import REGRESSIONS, FitRequest
from survcore.parametric.other_tools.entry_mistakes import NOTATIONS, mistake_combinations, with_mistakes
from survcore.parametric.other_tools.recipes import Preset, Recipe, presets_like
from survcore.parametric.plotting_points import TIES
from survcore.parametric.plotting_position_formulas import HEURISTICS, default_heuristic, suits

_MAX_POINTS = 10_000  # past this the points are thinned, which moves the parameters in about their sixth digit
_FEWEST_DIGITS = 3  # the zeros that end a whole number may be rounding, but 800 is not anything from 750 to 850
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.ASCII)


@dataclass(frozen=True)
class Typed:
    """A number as typed: anything within `margin` of it rounds to it."""

    value: float
    margin: float


@dataclass(frozen=True, eq=False)
class RecipeTrial:
    """One recipe, on the data with some `mistakes`. `presets` are the tools whose published method it is.

    Once compared, `values` are its parameters as the user's were written (`notation`, if not as ours), `gap` is the
    larger relative difference, and `matches` says whether they round to the digits typed.
    """

    recipe: Recipe
    mistakes: tuple[str, ...]
    presets: tuple[Preset, ...]
    model: LocationScaleModel
    values: tuple[float, ...] = ()
    notation: str = ""
    gap: float = math.inf
    matches: bool = False


def explain(data: LifeData, distribution: str, typed: Sequence[str]) -> list[RecipeTrial]:
    """Every recipe's trial. First come those that reproduce the typed parameters, plainest first; then the nearest."""
    entry = pick(DISTRIBUTIONS, distribution, "distribution")
    if len(typed) != len(entry.params):
        raise DataError(f"Type a value for each parameter of the {entry.label} distribution.")
    readings = list(product(*map(readings_of, typed)))
    compared = [
        min((_compared(written, reading) for written in _notations(trial) for reading in readings), key=by_merit)
        for trial in _trials(data, distribution)
    ]
    return sorted(compared, key=by_merit)


def by_merit(trial: RecipeTrial) -> tuple[float, ...]:
    """A key that sorts matches first, the plainest of them first, and then the rest by their gap."""
    if trial.matches:
        return 0, len(trial.mistakes) + bool(trial.notation), not trial.presets, trial.gap
    return 1, trial.gap


def readings_of(text: str) -> list[Typed]:
    """What the text may mean. "3,160" is two numbers, since a comma may be a decimal mark."""
    bare = re.sub(r"[\s']", "", text.lower().replace("−", "-"))
    spellings = [bare]
    for mark, decimal in (",.", ".,"):
        if "," in bare and re.fullmatch(rf"[-+]?([1-9]\d{{0,2}}(\{mark}\d{{3}})+|\d*)(\{decimal}\d*)?(e.*)?", bare):
            spellings.append(bare.replace(mark, "").replace(decimal, "."))
    meanings = [_typed(spelling) for spelling in spellings if len(spelling) < 40 and _NUMBER.fullmatch(spelling)]
    if not meanings:
        raise DataError(f"“{text[:40]}” is not a number. Type it as the other tool prints it, such as 3.20 or 27,719.")
    return meanings


def _typed(spelling: str) -> Typed:
    exact = Decimal(spelling)
    place = int(exact.as_tuple().exponent)
    if spelling.lstrip("+-").isdigit():
        place = max(min(len(spelling) - len(spelling.rstrip("0")), exact.adjusted() + 1 - _FEWEST_DIGITS), 0)
    return Typed(float(exact), 0.5 * 10.0**place)


def _compared(trial: RecipeTrial, reading: Sequence[Typed]) -> RecipeTrial:
    pairs = [(abs(value - typed.value), typed) for value, typed in zip(trial.values, reading, strict=True)]
    gap = max(miss / max(abs(typed.value), typed.margin) for miss, typed in pairs)
    return replace(trial, gap=gap, matches=all(miss <= typed.margin * (1 + 1e-9) for miss, typed in pairs))


def _notations(trial: RecipeTrial) -> Iterator[RecipeTrial]:
    ours = tuple(map(float, trial.model.params.values()))
    for words, values in [
        ("", ours),
        *((one.words, one.written(*ours)) for one in NOTATIONS if trial.model.distribution.name in one.distributions),
    ]:
        yield replace(trial, values=values, notation=words)
        if len(values) > 1:
            yield replace(trial, values=values[::-1], notation=f"{words or 'here'}, but in the other order")


@cached_on_owner
def _trials(data: LifeData, distribution: str) -> list[RecipeTrial]:
    trials = []
    for mistakes in with_progress(list(mistake_combinations(data)), "Trying other tools' recipes"):
        try:
            entered = with_mistakes(data, mistakes)
        except NotEstimable:
            continue
        failed = entered.is_failure
        tied = bool(entered.failures > np.unique(entered.lower[failed]).size)
        for recipe in with_progress(_recipes(entered, tied, len(mistakes)), ""):
            if model := _fitted(entered, distribution, recipe):
                presets = tuple(presets_like(recipe, tied=tied))
                trials.append(RecipeTrial(recipe, tuple(mistake.words for mistake in mistakes), presets, model))
    if not trials:
        raise NotEstimable(f"No recipe fits a {DISTRIBUTIONS[distribution].label} distribution to these data.")
    return trials


def _recipes(data: LifeData, tied: bool, mistakes: int) -> list[Recipe]:
    """The recipes that differ on these data.

    Least squares on probabilities, which is slow and rare, is tried only on the data as they are, and two mistakes
    only with the published recipes.
    """
    heuristics = [name for name, entry in HEURISTICS.items() if not entry.alias_of and suits(name, data)]
    if not needs_turnbull(data):
        heuristics.remove("turnbull")  # it is Kaplan-Meier here
    every = (
        Recipe(method, heuristic, regress, ties) if entry.uses_positions else Recipe(method)
        for method, entry in METHODS.items()
        for heuristic, regress, ties in product(heuristics, REGRESSIONS, TIES if tied else ["each"])
        if not (mistakes and method == "mse")
    )
    distinct = dict.fromkeys(recipe.canonical() for recipe in every)
    return [recipe for recipe in distinct if mistakes < 2 or presets_like(recipe, tied=tied)]


def _fitted(data: LifeData, distribution: str, recipe: Recipe) -> LocationScaleModel | None:
    positions = recipe.heuristic or default_heuristic(data), recipe.regress, recipe.ties
    request = FitRequest(DISTRIBUTIONS[distribution], recipe.method, *positions, False, max_points=_MAX_POINTS)
    try:
        model = estimate(data, request).model
    except NotEstimable:
        return None
    sound = all(1e-300 < abs(float(value)) < 1e300 for value in model.params.values())
    return model if sound else None
