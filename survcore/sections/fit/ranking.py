"""Which distribution? All nine, ranked, each on its own paper."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, listed, number, percent
from survcore.cautions import Caution
from survcore.charts.paper import paper_plot
from survcore.parametric import DISTRIBUTIONS
from survcore.results.fit_cautions import misfit_cautions
from survcore.results.fit_ranking import CLOSE, Ranking, rank_distributions
from survcore.results.plot_points import (
    group_in_focus,
)
from survcore.sections.fit.paper_chart import point_series
from survcore.sections.fit.wording import group_cautions, life_range, life_title, two_places
from survcore.sections.phrases import AICC, group_words, life_words, refusal_cautions
from survcore.sections.section import Chart, Section, Table, part

_TITLE = "Which distribution?"


def _best_paper(analysis: Analysis) -> Section:
    """The sentence and the best paper, ahead of the other papers and the check for bends."""
    ranking = rank_distributions(analysis)
    return Section("The best paper", _sentence(ranking, analysis), charts=[_paper(ranking, 0, analysis)])


@part("distributions", _TITLE, preview=_best_paper)
def distributions_ranked(analysis: Analysis) -> Section:
    ranking = rank_distributions(analysis)
    left_out = {
        name: [Caution(f"Left out of the ranking. {why}", "left-out")] for name, why in ranking.left_out.items()
    }
    best = next(iter(ranking.fits.values()))
    text = "The points bend even on the best paper, so none of the nine fits well. Look for two failure modes."
    bent = {name: [Caution(text, "points-bend")] for name, fit in best.items() if any(misfit_cautions(fit, analysis))}
    each = " Each group has its own parameters and its usual colour, and the groups' figures are added."
    places = with_progress(range(len(ranking.fits)), "Drawing each paper")
    return Section(
        _TITLE,
        _sentence(ranking, analysis),
        charts=[_paper(ranking, place, analysis) for place in places],
        tables=[_table(ranking, analysis)],
        cautions=refusal_cautions(analysis, ranking.refusals) + group_cautions(left_out | bent, analysis),
        method=f"Maximum likelihood without an offset, ranked by AICc.{each if len(best) > 1 else ''} Those within "
        f"{CLOSE} of the best are taken as not told apart from it. {AICC}",
    )


def _lives(ranking: Ranking, analysis: Analysis) -> tuple[str, dict[str, float]]:
    """The group in focus, and its B-life by each distribution."""
    group = group_in_focus(analysis, next(iter(ranking.fits.values())))[0]
    return group, {name: fits[group].quantile(analysis.settings.b_life) for name, fits in ranking.fits.items()}


def _sentence(ranking: Ranking, analysis: Analysis) -> str:
    (group, lives), totals = _lives(ranking, analysis), ranking.scores
    whose = f"for {group_words(analysis, group)}, " if len(analysis.groups) > 1 else ""
    labelled = {DISTRIBUTIONS[name].label: life for name, life in lives.items()}
    best, *rest = labelled
    life = f"{whose}{b_life(analysis.settings.b_life)} is {life_words(labelled[best], analysis.unit)}"
    if not rest:
        return f"Only the {best} distribution can be fitted. By it, {life}."
    if totals["delta"].isna().all():
        return (
            f"There are too few units to rank the distributions. Among them, {whose}{life_range(labelled, analysis)}."
        )
    close = [DISTRIBUTIONS[name].label for name in ranking.close]
    if len(close) == 1:
        lead = number(totals["delta"].iloc[1], 2)
        return (
            f"{best} fits clearly best: its score for misfit (AICc) is {lead} below that of {rest[0]}. By it, {life}."
        )
    spread = life_range({label: labelled[label] for label in close}, analysis)
    rivals = listed(close[1:], last="or") if len(close) <= 4 else f"the next {len(close) - 1}"
    return f"{best} ranks first, but the data cannot tell it from {rivals}. Among these, {whose}{spread}."


def _paper(ranking: Ranking, place: int, analysis: Analysis) -> Chart:
    name, groups = list(ranking.fits.items())[place]
    series = [
        replace(point_series(group, one, analysis, most=max(120 // len(groups), 30), tips=False), model=one.model)
        for group, one in groups.items()
    ]
    paper = max(groups.values(), key=lambda one: one.data.failed).paper
    spec = paper_plot(paper, series, analysis.unit, analysis.settings.b_life, names=list(analysis.groups), small=True)
    delta = ranking.scores["delta"][name]
    caption = "" if np.isnan(delta) else f"AICc +{number(delta, 2)}" if delta else "Lowest AICc"
    return Chart(f"{place + 1}. {DISTRIBUTIONS[name].label}", spec, caption, small=True)


def _table(ranking: Ranking, analysis: Analysis) -> Table:
    (group, lives), totals = _lives(ranking, analysis), ranking.scores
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
