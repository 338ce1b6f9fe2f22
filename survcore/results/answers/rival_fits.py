"""Other fits to a group's units that the data give reason to believe, so that an answer can be given both ways."""

from dataclasses import dataclass, replace

from survcore.analysis import Analysis
from survcore.parametric import Fit
from survcore.results import model_check
from survcore.results.answers.group_fits import GroupFit
from survcore.results.fit_cautions import OTHER_MODEL, timing_alternative


@dataclass(frozen=True)
class RivalFit:
    """Another `fit`, the `group` with it in place of its own, and the `code` of the caution that points to it."""

    code: str
    fit: Fit
    group: GroupFit


def better_fits(analysis: Analysis, group: GroupFit) -> list[RivalFit]:
    """The fits that the data favour over the group's own: with its failures as intervals, or by a richer model."""
    if group.fit is None or group.is_carried:
        return []
    rivals = []
    if timing := timing_alternative(group.fit, analysis):
        rivals.append(_in_place(timing.code, timing.fit, group))
    if suggested := model_check.suggestion(group.fit, analysis):
        rivals.append(_in_place(OTHER_MODEL, suggested, group))
    return rivals


def equally_good_fits(analysis: Analysis, group: GroupFit) -> list[RivalFit]:
    """The model, if there is one, that the data cannot yet tell from the group's own."""
    close = model_check.rival(group.fit, analysis) if group.fit and not group.is_carried else None
    return [_in_place(close.code, close.fit, group)] if close else []


def _in_place(code: str, fit: Fit, group: GroupFit) -> RivalFit:
    return RivalFit(code, fit, replace(group, data=fit.data, fit=fit))
