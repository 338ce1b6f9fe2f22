"""Doubts about a fit that do not stop it."""

from collections.abc import Iterator

import numpy as np

from survcore.basics.wording import counted, number, percent
from survcore.life_data import LifeData
from survcore.parametric.heuristics import HEURISTICS
from survcore.parametric.methods import METHODS
from survcore.parametric.methods.request import Request
from survcore.parametric.models import Model
from survcore.parametric.positions import points

_BELOW_ZERO = 0.01


def fit_cautions(data: LifeData, request: Request, lives: Model) -> Iterator[str]:
    if data.failed <= 2:
        yield (
            f"The fit rests on {counted(data.failed, 'failure')}, so one more could change it greatly. Go by the "
            "bounds, or use Weibayes with a shape that you know from similar parts."
        )
    if not lives.distribution.positive and (early := lives.probability(0.0)) > _BELOW_ZERO:
        yield (
            f"This distribution has {percent(early)} of the units failing before age 0, so its early B-lives are "
            "too low or negative. A distribution on positive ages, such as the Weibull, avoids that."
        )
    if lives.offset == 0:
        yield "The best offset is 0: these data show no failure-free period."
    elif lives.offset and data.failed < 20:
        yield (
            f"An offset from {counted(data.failed, 'failure')} is poorly known, and it raises the early B-lives. "
            "Keep it only if there is a physical reason for a failure-free period."
        )
    if METHODS[request.method].uses_positions:
        yield from _position_cautions(data, request)
    else:
        yield from _unseen_cautions(data, lives)


def _position_cautions(data: LifeData, request: Request) -> Iterator[str]:
    found = points(data, request.heuristic, request.ties, 2000)
    if request.method == "mpp" and (lost := found.weight @ ((found.probability <= 0) | (found.probability >= 1))):
        yield f"The line leaves out {counted(float(lost), 'point')} at 0% or 100%, which the paper cannot show."
    if (first := data.entry.min()) > 0:
        yield (
            f"No unit was watched before age {number(first)}, and the points suppose that none failed by then, so "
            "the line may overstate reliability. Maximum likelihood allows for that."
        )
    if (last := data.cutoff.max()) < np.inf:
        yield (
            f"No failure after age {number(last)} could be seen, and the points suppose that there are none, so the "
            "line may understate reliability. Maximum likelihood allows for that."
        )
    if data.has_late_entry and (curve := HEURISTICS[request.heuristic].curve):
        yield from (caution for caution in curve(data).cautions if "at risk" in caution)


def _unseen_cautions(data: LifeData, lives: Model) -> Iterator[str]:
    first, last = data.entry.min(), data.cutoff.max()
    if first > 0 and (unseen := lives.probability(first)) > 0.1:
        yield (
            f"The fit has {percent(unseen)} failing before age {number(first)}, when no unit was yet watched. "
            "B-lives and reliability from new rest on the distribution's form there, not on data."
        )
    if last < np.inf and (unseen := lives.survival(last)) > 0.1:
        yield (
            f"The fit has {percent(unseen)} outliving age {number(last)}, past which no failure could be seen. "
            "That share rests on the distribution's form, not on data."
        )
