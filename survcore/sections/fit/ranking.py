"""Which distribution? All nine, ranked, each on its own paper."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner, get_or_compute
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, listed, number, percent
from survcore.charts.paper import paper_plot
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, Fit, fit, rank_fits
from survcore.sections.fit.drawing import focus, points_of
from survcore.sections.fit.fitted import group_cautions
from survcore.sections.fit.meaning import bend_cautions
from survcore.sections.fit.returns import as_fitted, fit_part
from survcore.sections.fit.wording import life_range, life_title, two_places
from survcore.sections.phrases import AICC, for_each_group, group_words, life_words
from survcore.sections.section import Chart, Section, Table

_TITLE = "Which distribution?"
_CLOSE = 4  # in AICc: odds of about seven to one
_SUMMED = ["log_likelihood", "aicc", "bic", "anderson_darling"]

Fits = Mapping[str, Mapping[str, Fit]]
"""For each distribution that every group can take, each group's fit."""


@fit_part("distributions", _TITLE)
def distributions_ranked(analysis: Analysis) -> Section:
    section = _section(analysis, whole=True)
    _shown(analysis).append(True)
    return section


def ranking_so_far(analysis: Analysis) -> Section | None:
    """The sentence and the best paper, ahead of the other papers and the check for bends. None once those are done."""
    analysis = as_fitted(analysis)
    try:
        early = None if _shown(analysis) else _section(analysis, whole=False)
    except NotEstimable:
        return None
    return early and Section("The best paper", early.sentence, charts=early.charts)


def _shown(analysis: Analysis) -> list[bool]:
    return get_or_compute(analysis.shown, _shown, None, list)


def _section(analysis: Analysis, whole: bool) -> Section:
    rankings, cautions = _rankings(analysis)
    totals = _totals(rankings)
    fitted = {name: {group: ranking["fit"][name] for group, ranking in rankings.items()} for name in totals.index}
    fitted = {name: groups for name, groups in fitted.items() if all(groups.values())}
    if not fitted:
        raise NotEstimable("No one distribution can be fitted to every group. Show one group at a time.")
    group = focus(analysis, rankings)[0]
    lives = {name: groups[group].quantile(analysis.settings.b_life) for name, groups in fitted.items()}
    best = next(iter(fitted))
    if bent := [name for name, one in fitted[best].items() if whole and any(bend_cautions(one, analysis))]:
        text = "The points bend even on the best paper, so none of the nine fits well. Look for two failure modes."
        cautions += group_cautions({name: [text] for name in bent}, analysis)
    each = (
        " Each group has its own parameters and its usual colour, and the groups' figures are added."
        if len(rankings) > 1
        else ""
    )
    return Section(
        _TITLE,
        _sentence(totals, lives, f"for {group_words(analysis, group)}, " if len(analysis.groups) > 1 else "", analysis),
        charts=[
            _paper(name, fitted, totals, analysis)
            for name in with_progress(fitted if whole else [best], "Drawing each paper")
        ],
        tables=[_table(totals, lives, group, analysis)],
        cautions=cautions,
        method=f"Maximum likelihood without an offset, ranked by AICc.{each} Those within {_CLOSE} of the best are "
        "taken as not told apart from it. " + AICC,
    )


@cached_on_owner
def _scores(data: LifeData) -> pd.DataFrame:
    """Without the fits: they point back at the data, and inside a frame would keep them from ever being freed."""
    return rank_fits(data).set_index("distribution").drop(columns="fit")


def _ranked(data: LifeData) -> pd.DataFrame:
    scores = _scores(data)
    return scores.assign(fit=[None if reason else fit(data, name) for name, reason in scores["reason"].items()])


def _rankings(analysis: Analysis) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """A group that takes only the exponential is left out, or it would leave the others nothing to choose from."""
    rankings, cautions = for_each_group(analysis, analysis.groups, _ranked)
    poor = [name for name, ranking in rankings.items() if ranking["fit"].notna().sum() < 2]
    if len(poor) == len(rankings):
        return rankings, cautions
    notes = {name: [f"Left out of the ranking. {rankings[name]['reason']['weibull']}"] for name in poor}
    return {name: one for name, one in rankings.items() if name not in poor}, cautions + group_cautions(notes, analysis)


def _totals(rankings: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Best first. Where AICc does not exist for every distribution, the units are too few to rank by it at all."""
    names = sorted(DISTRIBUTIONS)
    rows = [ranking.to_dict("index") for ranking in rankings.values()]
    totals = pd.DataFrame(
        {score: [sum(own[name][score] for own in rows) for name in names] for score in _SUMMED}, names
    )
    fitted = totals["log_likelihood"].notna()
    totals["delta"] = totals["aicc"] - totals["aicc"].min() if totals["aicc"][fitted].notna().all() else np.nan
    totals["weight"] = np.exp(-totals["delta"] / 2) / (np.exp(-totals["delta"] / 2).sum() or 1)
    totals["reason"] = [max(own[name]["reason"] for own in rows) for name in names]
    return totals.sort_values(["delta", "log_likelihood"], ascending=[True, False])


def _sentence(totals: pd.DataFrame, lives: Mapping[str, float], whose: str, analysis: Analysis) -> str:
    labelled = {DISTRIBUTIONS[name].label: life for name, life in lives.items()}
    best, *rest = labelled
    life = f"{whose}{b_life(analysis.settings.b_life)} is {life_words(labelled[best], analysis.unit)}"
    if not rest:
        return f"Only the {best} distribution can be fitted. By it, {life}."
    if totals["delta"].isna().all():
        return (
            f"There are too few units to rank the distributions. Among them, {whose}{life_range(labelled, analysis)}."
        )
    close = [label for label, name in zip(labelled, lives, strict=True) if totals["delta"][name] <= _CLOSE]
    if len(close) == 1:
        lead = number(totals["delta"].iloc[1], 2)
        return (
            f"{best} fits clearly best: its score for misfit (AICc) is {lead} below that of {rest[0]}. By it, {life}."
        )
    spread = life_range({label: labelled[label] for label in close}, analysis)
    rivals = listed(close[1:], last="or") if len(close) <= 4 else f"the next {len(close) - 1}"
    return f"{best} ranks first, but the data cannot tell it from {rivals}. Among these, {whose}{spread}."


def _paper(name: str, fitted: Fits, totals: pd.DataFrame, analysis: Analysis) -> Chart:
    groups = fitted[name]
    series = [
        replace(points_of(group, one, analysis, most=max(120 // len(groups), 30), tips=False), lives=one.model)
        for group, one in groups.items()
    ]
    paper = max(groups.values(), key=lambda one: one.data.failed).model.paper
    spec = paper_plot(paper, series, analysis.unit, analysis.settings.b_life, names=list(analysis.groups), small=True)
    delta = totals["delta"][name]
    caption = "" if np.isnan(delta) else f"AICc +{number(delta, 2)}" if delta else "Lowest AICc"
    return Chart(f"{list(fitted).index(name) + 1}. {DISTRIBUTIONS[name].label}", spec, caption, small=True)


def _table(totals: pd.DataFrame, lives: Mapping[str, float], group: str, analysis: Analysis) -> Table:
    scores = {"AICc": "aicc", "Above the best": "delta", "BIC": "bic", "Log-likelihood": "log_likelihood"}
    columns = {
        "Distribution": [DISTRIBUTIONS[name].label for name in totals.index],
        **{heading: totals[name].to_numpy() for heading, name in scores.items()},
        "Weight": totals["weight"].to_numpy(),
        "Anderson-Darling": totals["anderson_darling"].to_numpy(),
        life_title(analysis): [lives.get(name, np.nan) for name in totals.index],
        **({"Why not": totals["reason"].to_numpy()} if any(totals["reason"]) else {}),
    }
    caption = "AICc, BIC and Anderson-Darling score misfit: lower is better. The weight is a share of the evidence."
    if totals["anderson_darling"].isna().all():
        caption += " Anderson-Darling is not defined for inspections or truncation."
    if len(analysis.groups) > 1:
        caption += f" {b_life(analysis.settings.b_life)} is that of {group_words(analysis, group)}."
    formats = dict.fromkeys(scores, two_places) | {"Weight": lambda share: percent(round(share, 3))}
    return Table("The ranking", pd.DataFrame(columns), formats, caption)
