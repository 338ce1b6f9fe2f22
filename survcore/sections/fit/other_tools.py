"""My other tool says something else: which recipe gives its numbers, and what each published method gives."""

from collections.abc import Iterator

import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.wording import counted, listed, number, percent
from survcore.cautions import Caution, Weight
from survcore.parametric import DISTRIBUTIONS, Distribution
from survcore.parametric.other_tools.explain import RecipeTrial
from survcore.parametric.other_tools.recipes import PRESETS
from survcore.results.fit_alternatives import POOLED, fits_by_preset, recipe_trials, typed_parameters
from survcore.results.fits import one_distribution
from survcore.results.plot_points import group_in_focus
from survcore.sections.fit.fit_words import (
    fit_columns,
    for_group,
    life_range,
    life_title,
    parameter_formats,
    parameter_label,
)
from survcore.sections.phrases import group_words
from survcore.sections.section import Section, Table, part

_TITLE = "Why another tool differs"
_NEAREST = 5
_STOPPED_SHORT = 5e-4  # published maximum-likelihood figures have been found this far from the optimum


@part("other-tool", _TITLE, usual=True)
def explanation(analysis: Analysis) -> Section | None:
    if not (typed := typed_parameters(analysis)):
        return None
    distribution = DISTRIBUTIONS[one_distribution(analysis.settings.fit).distribution]
    trials = [(group_words(analysis, name), trial) for name, trial in recipe_trials(analysis)]
    matches = [(group, trial) for group, trial in trials if trial.matches]
    asked = listed(f"{name} {value}" for name, value in zip(distribution.params, typed, strict=True))
    sentence = _match_sentence(*matches[0], asked) if matches else _no_match_sentence(*trials[0], asked)
    title = "Every recipe that reproduces them" if matches else "The nearest recipes"
    slipped = bool(matches) and all(set(trial.mistakes) - {POOLED} for _, trial in matches)
    method = (
        f"{counted(len(trials), 'trial')} of the {distribution.label} distribution without an offset: each method, "
        "heuristic, direction of regression and rule for ties, on the data as they are and with the usual mistakes."
    )
    return Section(
        _TITLE,
        sentence,
        tables=[_table(title, matches or trials[:_NEAREST], distribution, analysis)],
        cautions=list(_cautions(len(matches), trials[0][1], slipped)),
        method=method,
        tone="good" if matches and not slipped else "open",
    )


def _words(group: str, trial: RecipeTrial) -> str:
    mistakes = f", with {listed(trial.mistakes)}" if trial.mistakes else ""
    notation = f", written as {trial.notation}" if trial.notation else ""
    return f"{trial.recipe}{f', for {group}' if group else ''}{mistakes}{notation}"


def _tools(trial: RecipeTrial) -> str:
    return listed(dict.fromkeys(preset.label.partition(",")[0] for preset in trial.presets))


def _match_sentence(group: str, best: RecipeTrial, asked: str) -> str:
    sentence = f"You get {asked} by {_words(group, best)}."
    return f"{sentence} That recipe follows a published method of {_tools(best)}." if best.presets else sentence


def _no_match_sentence(group: str, nearest: RecipeTrial, asked: str) -> str:
    values = listed(number(value, 7 if nearest.gap < _STOPPED_SHORT else 5) for value in nearest.values)
    return (
        f"No recipe or slip reproduces {asked} to the digits typed. The nearest is {_words(group, nearest)}, which "
        f"gives {values}, {percent(nearest.gap, 2)} away."
    )


def _cautions(matches: int, nearest: RecipeTrial, slipped: bool) -> Iterator[Caution]:
    """What to make of a match that needs a slip, of several matches, or of none."""
    if slipped:
        text = "No recipe gives these numbers from the data as read here. Check how they were entered in each tool."
        yield Caution(text, "entry-mistake")
    if matches > 1:
        also = f"{counted(matches - 1, 'other recipe')} also {'fits' if matches == 2 else 'fit'}"
        yield Caution(f"{also} the digits typed, and more digits may tell them apart.", "several-recipes", Weight.NOTE)
    elif not matches and nearest.gap < _STOPPED_SHORT:
        text = "That is close enough to be the answer: a tool's search can stop that far short."
        yield Caution(text, "stopped-short", Weight.NOTE)
    elif not matches:
        text = "The other tool may have had other data, another unit of age, an offset or a bias correction."
        yield Caution(text, "no-recipe", Weight.NOTE)


def _table(title: str, trials: list[tuple[str, RecipeTrial]], distribution: Distribution, analysis: Analysis) -> Table:
    headings = [parameter_label(distribution, name) for name in distribution.params]
    rows = [
        {
            "Group": group,
            "Recipe": str(trial.recipe),
            "With": listed(trial.mistakes),
            "Written as": trial.notation,
            **dict(zip(headings, trial.values, strict=True)),
            life_title(analysis): trial.model.quantile(analysis.settings.b_life),
            "Published method of": _tools(trial),
        }
        for group, trial in trials
    ]
    frame = pd.DataFrame(rows)
    return Table(title, frame.loc[:, (frame != "").any()], dict.fromkeys(headings, lambda value: number(value, 6)))


@part("published-methods", "What other tools' methods give")
def presets_compared(analysis: Analysis) -> Section:
    group = group_in_focus(analysis)[0]
    tried = fits_by_preset(analysis.groups[group], analysis)
    fitted = {PRESETS[name].label: fit for name, fit in tried.fits.items()}
    rows = [
        {"Published method of": PRESETS[name].label, "Recipe": str(PRESETS[name].recipe)} | fit_columns(fit, analysis)
        for name, fit in tried.fits.items()
    ]
    lives = {label: one.quantile(analysis.settings.b_life) for label, one in fitted.items()}
    left_out = "Methods that cannot take these data are left out. " if len(fitted) < len(PRESETS) else ""
    caption = f"{left_out}Each is worked out here from the tool's published method; the tool itself was not run."
    table = Table(
        "The published methods", pd.DataFrame(rows), parameter_formats(fitted.values(), analysis.unit), caption
    )
    sentence = f"{for_group(group, analysis)}By the published methods of other tools, {life_range(lives, analysis)}."
    return Section(presets_compared.title, sentence, tables=[table])
