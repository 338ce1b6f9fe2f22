"""Which distribution? All nine, ranked, each on its own paper; and the models of several parts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.basics.wording import MISSING, b_life, listed, number
from survcore.cautions import Caution
from survcore.charts.paper import paper_plot
from survcore.life_data import LifeData
from survcore.parametric import DISTRIBUTIONS, MODELS, Fit
from survcore.results.fit_cautions import misfit_cautions, model_words
from survcore.results.fit_ranking import CLOSE, Ranking, rank_distributions, rank_group_models
from survcore.results.fits import fit_settings
from survcore.results.model_check import adopting, suggestion
from survcore.results.plot_points import group_in_focus
from survcore.sections.fit.fit_words import (
    cautions_by_group,
    fitted_life_words,
    for_group,
    life_cell,
    life_range,
    life_title,
    two_places,
)
from survcore.sections.fit.paper_chart import fit_series
from survcore.sections.phrases import AICC, group_in_sentence, group_words, life_words, refusal_cautions
from survcore.sections.section import Action, Chart, Section, Table, part

_TITLE = "Which distribution?"


def _best_paper(analysis: Analysis) -> Section:
    """The best paper, ahead of the other papers and the models of several parts."""
    ranking = rank_distributions(analysis)
    return Section(
        "The best paper", "The other papers and the models are being worked out.", charts=[_paper(ranking, 0, analysis)]
    )


@part("distributions", _TITLE, preview=_best_paper)
def distributions_ranked(analysis: Analysis) -> Section:
    ranking = rank_distributions(analysis)
    left_out = {
        name: [Caution(f"Left out of the ranking. {why}", "left-out")] for name, why in ranking.left_out.items()
    }
    best = next(iter(ranking.fits.values()))
    group, data = group_in_focus(analysis, best)
    plain = best[group]
    if "weibull" in ranking.fits:  # the model is checked with parts of the distribution in use
        plain = ranking.fits.get(analysis.settings.fit.distribution, ranking.fits["weibull"])[group]
    better = suggestion(plain, analysis)
    text = "The data depart even from the best distribution, so none of the nine fits well."
    bent = {
        name: [Caution(text, "no-distribution-fits")]
        for name, fit in best.items()
        if _departs_from(fit, analysis) and not (better and name == group)
    }
    each = " Each group has its own parameters and its usual colour, and the groups' figures are added."
    places = with_progress(range(len(ranking.fits)), "Drawing each paper")
    actions = []
    if better and better.model_name != fit_settings(analysis).model:
        actions.append(Action(f"Fit {model_words(better)}", adopting(better) | {"fit.view": "paper"}))
    return Section(
        _TITLE,
        _model_sentence(better, ranking, analysis) if better else _sentence(ranking, analysis),
        charts=[*_model_paper(group, better, analysis), *(_paper(ranking, place, analysis) for place in places)],
        tables=[_table(ranking, analysis), _models_table(group, data, analysis, folded=better is None)],
        actions=actions,
        cautions=refusal_cautions(analysis, ranking.refusals) + cautions_by_group(left_out | bent, analysis),
        method=f"Maximum likelihood without an offset, ranked by AICc.{each if len(best) > 1 else ''} Those within "
        f"{CLOSE} of the best are taken as not told apart from it. {AICC}",
    )


def _departs_from(fit: Fit, analysis: Analysis) -> bool:
    """Whether the data depart from the fit. A failure rate that is not constant faults the exponential alone."""
    return any(caution.code != "rate-not-constant" for caution in misfit_cautions(fit, analysis))


def _model_sentence(better: Fit, ranking: Ranking, analysis: Analysis) -> str:
    (group, _), fraction = _lives(ranking, analysis), analysis.settings.b_life
    life = fitted_life_words(better.quantile(fraction), analysis.unit)
    first = DISTRIBUTIONS[next(iter(ranking.fits))].label
    return (
        f"{for_group(group, analysis)}The data call for {model_words(better)}, and then {b_life(fraction)} is {life}. "
        f"Of the single distributions, {first} ranks first."
    )


def _model_paper(group: str, better: Fit | None, analysis: Analysis) -> Iterator[Chart]:
    if better:
        series = [fit_series(group, better, analysis, most=120, tips=False)]
        fraction, names = analysis.settings.b_life, list(analysis.groups)
        spec = paper_plot(better.paper, series, analysis.unit, fraction, names=names, small=True)
        yield Chart(MODELS[better.model_name].label, spec, "The suggested model", small=True)


def _models_table(group: str, data: LifeData, analysis: Analysis, folded: bool) -> Table:
    scores, fraction = rank_group_models(data, analysis), analysis.settings.b_life
    frame = pd.DataFrame(
        {
            "Model": MODELS[score.model].label,
            "Distribution": DISTRIBUTIONS[score.fit.distribution].label if score.fit else "",
            "Parameters": score.parameters or np.nan,
            "Log-likelihood": score.log_likelihood,
            "Above the best": score.score - scores[0].score,
            life_title(analysis): score.fit.quantile(fraction) if score.fit else np.nan,
            "Why not": score.reason,
        }
        for score in scores
    )
    caption = (
        f"{for_group(group, analysis)}The score is minus twice the log-likelihood, plus at least 4.5 for each "
        "parameter, so a model of several parts ranks first only on clear evidence."
    )
    formats = dict.fromkeys(["Log-likelihood", "Above the best"], two_places) | {life_title(analysis): life_cell}
    return Table("The models", frame.loc[:, (frame != "").any()], formats, caption, folded=folded)


def _lives(ranking: Ranking, analysis: Analysis) -> tuple[str, dict[str, float]]:
    """The group in focus, and its B-life by each distribution."""
    group = group_in_focus(analysis, next(iter(ranking.fits.values())))[0]
    return group, {name: fits[group].quantile(analysis.settings.b_life) for name, fits in ranking.fits.items()}


def _sentence(ranking: Ranking, analysis: Analysis) -> str:
    (group, lives), totals = _lives(ranking, analysis), ranking.scores
    whose = f"for {group_in_sentence(analysis, group)}, " if len(analysis.groups) > 1 else ""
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
        fit_series(group, one, analysis, most=max(120 // len(groups), 30), tips=False) for group, one in groups.items()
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
    formats = dict.fromkeys(scores, two_places) | {"Weight": _weight_cell}
    return Table(
        "The ranking", pd.DataFrame(columns), formats, caption, more=["BIC", "Log-likelihood", "Anderson-Darling"]
    )


def _weight_cell(weight: float) -> str:
    return MISSING if np.isnan(weight) else f"{weight:.1%}"
