"""Doubts about a fit that do not stop it."""

from collections.abc import Iterator

import numpy as np

from survcore.basics.wording import counted, number, percent
from survcore.cautions import Caution, Weight, with_codes
from survcore.life_data import LifeData
from survcore.nonparametric.curve_cautions import RISK_SET_CODES
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods import METHODS
from survcore.parametric.location_scale.methods.fit_request import FitRequest
from survcore.parametric.plotting_points import points
from survcore.parametric.plotting_position_formulas import HEURISTICS
from survcore.parametric.protocols import LifeModel

_BELOW_ZERO = 0.01


def single_fit_cautions(data: LifeData, request: FitRequest, model: LocationScaleModel) -> Iterator[Caution]:
    if data.failed <= 2:
        yield Caution(
            f"The fit rests on {counted(data.failed, 'failure')}, so one more could change it greatly. Go by the "
            "bounds, or use Weibayes with a shape that you know from similar parts.",
            "few-failures",
        )
    if not model.distribution.positive and (early := model.probability(0.0)) > _BELOW_ZERO:
        yield Caution(
            f"This distribution has {percent(early)} of the units failing before age 0, so its early B-lives are "
            "too low or negative. A distribution on positive ages, such as the Weibull, avoids that.",
            "fails-before-zero",
        )
    if model.offset == 0:
        yield Caution("The best offset is 0: these data show no failure-free period.", "zero-offset", Weight.NOTE)
    elif model.offset and data.failed < 20:
        yield Caution(
            f"An offset from {counted(data.failed, 'failure')} is poorly known, and it raises the early B-lives. "
            "Keep it only if there is a physical reason for a failure-free period.",
            "uncertain-offset",
        )
    if METHODS[request.method].uses_positions:
        yield from _position_cautions(data, request)
    else:
        yield from unobserved_age_cautions(data, model)


def _position_cautions(data: LifeData, request: FitRequest) -> Iterator[Caution]:
    positions = points(data, request.heuristic, request.ties, 2000)
    if request.method == "mpp" and (
        lost := positions.weight @ ((positions.probability <= 0) | (positions.probability >= 1))
    ):
        yield Caution(
            f"The line leaves out {counted(float(lost), 'point')} at 0% or 100%, which the paper cannot show.",
            "points-off-paper",
        )
    if (first := data.entry.min()) > 0:
        yield Caution(
            f"No unit was watched before age {number(first)}, and the points suppose that none failed by then, so "
            "the line may overstate reliability. Maximum likelihood allows for that.",
            "positions-ignore-late-entry",
        )
    if (last := data.cutoff.max()) < np.inf:
        yield Caution(
            f"No failure after age {number(last)} could be seen, and the points suppose that there are none, so the "
            "line may understate reliability. Maximum likelihood allows for that.",
            "positions-ignore-cutoff",
        )
    if data.has_late_entry and (curve := HEURISTICS[request.heuristic].curve):
        yield from with_codes(curve(data).cautions, *RISK_SET_CODES)


def unobserved_age_cautions(data: LifeData, model: LifeModel) -> Iterator[Caution]:
    """Warn where much of the fitted distribution lies at ages that truncation hid."""
    first, last = data.entry.min(), data.cutoff.max()
    if first > 0 and (unseen := model.probability(first)) > 0.1:
        yield Caution(
            f"The fit has {percent(unseen)} failing before age {number(first)}, when no unit was yet watched. "
            "B-lives and reliability from new rest on the distribution's form there, not on data.",
            "unobserved-early-ages",
        )
    if last < np.inf and (unseen := model.survival(last)) > 0.1:
        yield Caution(
            f"The fit has {percent(unseen)} outliving age {number(last)}, past which no failure could be seen. "
            "That share rests on the distribution's form, not on data.",
            "unobserved-late-ages",
        )
