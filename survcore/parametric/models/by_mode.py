"""One distribution for each recorded failure mode, with the other modes' failures as suspensions: R = R₁ R₂ …"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import listed
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric.incidence import failures_by_mode
from survcore.parametric.general import Inference, Limits, maximize
from survcore.parametric.location_scale.location_scale_fit import LocationScaleFit
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.models.by_mode_fit import ByModeFit, ModeFit
from survcore.parametric.models.mode_likelihood import Members, ModeLikelihood, without_cutoffs
from survcore.parametric.models.part_family import PartFamily, positive_distribution
from survcore.parametric.models.series_family import SeriesFamily
from survcore.parametric.models.single import fit_single
from survcore.parametric.models.starting_points import summarize
from survcore.parametric.protocols import Fit

OTHER = "Other"
FEWEST_FOR_A_SHAPE = 3
MAX_PARTS = 16
_RARE = 0.01  # of the failures: where there are more modes than parts, such a mode gets no part of its own


def fit_by_mode(data: LifeData, distribution: str | Mapping[Any, str] = "weibull") -> ByModeFit:
    """Fit each recorded mode by maximum likelihood. A mode that a dict of distributions leaves out is Weibull."""
    failures = failures_by_mode(data)
    if not isinstance(distribution, Mapping):
        return _fit_by_mode(data, positive_distribution(distribution).name, ())
    assert data.mode is not None
    if unknown := [mode for mode in distribution if mode not in data.mode.categories and mode != OTHER]:
        raise DataError(f"There is no failure mode {listed(unknown)}. The modes: {listed(failures)}.")
    chosen = {mode: positive_distribution(name).name for mode, name in distribution.items()}
    used = {chosen.get(mode, "weibull") for mode in failures}
    return _fit_by_mode(data, used.pop() if len(used) == 1 else "weibull", tuple(chosen.items()))


@cached_on_owner
def _fit_by_mode(data: LifeData, usual: str, exceptions: tuple[tuple[Any, str], ...]) -> ByModeFit:
    untruncated, chosen = without_cutoffs(data), dict(exceptions)
    summary = summarize(untruncated, positive_distribution(usual))
    members, each, plain_fits = _split(untruncated, lambda name: chosen.get(name, usual))
    parts, starts, limits = {}, [], []
    for place, name in enumerate(members):
        own = (
            plain_fits[name].model
            if name in plain_fits
            else _at_shape_of_whole(each[name], untruncated, chosen.get(name, usual))
        )
        parts[name] = part = PartFamily(own.distribution, _centre(each[name]), summary.part().spread, 2 * place)
        starts.append(part.point(own.mu, own.sigma))
        limits.append(part.limits)
        if name not in plain_fits:
            limits[-1].lower[1] = limits[-1].upper[1] = starts[-1][1]
    box = Limits(np.concatenate([own.lower for own in limits]), np.concatenate([own.upper for own in limits]))
    likelihood = ModeLikelihood(data, SeriesFamily(parts), members, each, box)
    maxima = maximize(likelihood, np.concatenate(starts))
    if not maxima or not maxima[0].is_interior:
        raise NotEstimable(
            "The likelihood of the modes has no maximum: the fit keeps improving as one mode's parameters run off.",
            "Merge the rarer modes, or fit one population.",
            code="no-maximum",
        )
    inference = Inference(maxima[0])
    fits: dict[str, Fit] = {
        name: plain_fits[name]
        if name in plain_fits and not data.has_cutoff
        else ModeFit(each[name], inference, part, part.model(maxima[0].theta), name in plain_fits)
        for name, part in parts.items()
    }
    assumed = tuple(name for name in members if name not in plain_fits)
    return ByModeFit(data, inference, likelihood.family, summary.plain, likelihood, fits, assumed)


def _split(
    data: LifeData, distribution_of: Callable[[Any], str]
) -> tuple[Members, dict[str, LifeData], dict[str, LocationScaleFit]]:
    """Give each common mode a part, and the rest one between them. A part has a plain fit if it can have a shape."""
    failures = failures_by_mode(data)
    commonest = sorted(failures, key=lambda mode: -failures[mode])
    if len(failures) > MAX_PARTS:
        commonest = [mode for mode in commonest[: MAX_PARTS - 1] if failures[mode] >= _RARE * data.failed]
    members: dict[Any, tuple[Hashable, ...]] = {}
    each, fits = {}, {}

    def add(name: Any, modes: tuple[Hashable, ...]) -> None:
        members[name], each[name] = modes, data.for_modes(modes)
        if (
            each[name].failed >= min(FEWEST_FOR_A_SHAPE, data.failed)
            or not positive_distribution(distribution_of(name)).has_shape
        ):
            with suppress(NotEstimable):
                fits[name] = fit_single(each[name], distribution_of(name))

    for mode in failures:
        if mode in commonest:
            add(mode, (mode,))
    rare = [mode for mode in failures if mode not in fits]
    if len(rare) > 1:
        rare = [mode for mode in failures if mode in rare or mode == OTHER]
        for table in (members, each, fits):
            for mode in rare:
                table.pop(mode, None)
        add(OTHER, tuple(rare))
    return members, each, fits


@np.errstate(all="ignore")
def _at_shape_of_whole(own: LifeData, data: LifeData, distribution: str) -> LocationScaleModel:
    """The plain fit of all the failures, moved later to leave about this mode's share of them."""
    whole = fit_single(data, distribution).model
    age = np.array(np.median(own.age[~own.is_suspension]))
    z = whole.standard.inverse_cumulative_hazard(whole.cumulative_hazard(age) * own.failed / data.failed)
    return replace(whole, mu=float(np.log(age) - whole.sigma * z))


def _centre(own: LifeData) -> float:
    """The mean log age of the failures."""
    return float(np.log(own.age[~own.is_suspension]).mean())
