"""What every answer rests on: each group's fit and curve, and the requirement."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from survcore.analysis import Analysis
from survcore.analysis.settings.fit import WEIBAYES, FitSettings
from survcore.basics.progress import with_progress
from survcore.basics.wording import b_life, counted, listed, number, percent
from survcore.decisions import Requirement
from survcore.decisions.estimates import curve_bounds, extrapolation, is_bound, watched
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import Curve, default_curve
from survcore.nonparametric.catalogue import ESTIMATORS
from survcore.nonparametric.cautions import bounds_cautions
from survcore.nonparametric.curve import steps_of
from survcore.parametric import Fit
from survcore.sections.fit.fitted import bounds_words, fit_of, method_words
from survcore.sections.fit.returns import as_fitted
from survcore.sections.phrases import BETA_PRODUCT, at_age, by_name, life_words

POOLED = "All groups together"
_TOO_FEW = 2  # failures: with more, a fit that fails points to a fault in the data, which a guessed shape would hide


@dataclass(frozen=True)
class Basis:
    """One group. `settings` are those that gave its `fit`, and `refusal` says why it has none."""

    name: str
    data: LifeData
    fit: Fit | None
    settings: FitSettings
    refusal: str = ""

    @property
    def curve(self) -> Curve | None:
        """Right-truncated data give none for the units as a whole."""
        return None if self.data.has_cutoff else default_curve(self.data)

    @property
    def assumed(self) -> bool:
        """Whether the fit is Weibayes, which gives bounds and no estimate."""
        return self.fit is not None and is_bound(self.fit)

    @property
    def proviso(self) -> str:
        return f"if the Weibull shape is {number(self.settings.assumed_shape)}"

    def cautions(self) -> list[str]:
        return [*filter(None, [self.refusal]), *(self.fit.cautions if self.fit else ())]


def basis_of(name: str, data: LifeData, settings: FitSettings, level: float) -> Basis:
    """The fit of the Probability plot page. Weibayes stands in where there are too few failures for that."""
    try:
        return Basis(name, data, fit_of(data, settings, level), settings)
    except NotEstimable as refusal:
        if data.failed > _TOO_FEW or settings.method == WEIBAYES:
            return Basis(name, data, None, settings, str(refusal))
    instead = basis_of(name, data, replace(settings, method=WEIBAYES), level)
    reason = f"The fit asked for cannot be made from {counted(data.failed, 'failure')}, so Weibayes stands in."
    return replace(instead, refusal=reason) if instead.fit and data.failed else instead


def groups_of(analysis: Analysis) -> dict[str, LifeData]:
    """The groups shown, each on its own or all as one."""
    analysis = as_fitted(analysis)
    return {POOLED: analysis.shown} if analysis.settings.answers.pooled else analysis.groups


def bases(analysis: Analysis) -> list[Basis]:
    groups = with_progress(groups_of(analysis).items(), "Fitting each group")
    found = [basis_of(name, data, analysis.settings.fit, analysis.level) for name, data in groups]
    if all(basis.fit is None and basis.data.has_cutoff for basis in found):
        raise NotEstimable(found[0].refusal)
    return found


def assumes_shape(analysis: Analysis) -> list[bool]:
    """For each group, whether its answers are by Weibayes. Only a group with few failures needs a fit to tell."""
    settings = analysis.settings.fit
    return [
        settings.method == WEIBAYES
        or (data.failed <= _TOO_FEW and basis_of(name, data, settings, analysis.level).assumed)
        for name, data in groups_of(analysis).items()
    ]


def requirement_of(analysis: Analysis) -> Requirement | None:
    settings = analysis.settings.answers
    if settings.required_age is None:
        return None
    if settings.requirement == "b-life":
        return Requirement.b_life(analysis.settings.b_life, settings.required_age, confidence_of(analysis))
    return Requirement.reliability(settings.required_age, settings.required_reliability, confidence_of(analysis))


def confidence_of(analysis: Analysis) -> float:
    """The one-sided confidence of a claim."""
    return analysis.settings.answers.confidence or analysis.level


def fraction_of(analysis: Analysis) -> float:
    """The fraction failed at the B-life that a verdict turns on."""
    requirement = requirement_of(analysis)
    return requirement.fraction if requirement else analysis.settings.b_life


def requirement_words(requirement: Requirement, unit: str) -> str:
    """As in "B10 at least 8,000 hours"."""
    if requirement.on_life:
        return f"{b_life(requirement.fraction)} at least {life_words(requirement.age, unit)}"
    return f"reliability at least {percent(requirement.target, 6)} at {at_age(requirement.age, unit)}"


def beyond_words(data: LifeData, age: float, fraction: float, unit: str) -> str:
    """As in "an extrapolation: the oldest unit reached 2,050 hours". Empty within the data."""
    if not extrapolation(data, age, fraction):
        return ""
    first, last = watched(data)
    if age > last:
        return f"an extrapolation: the oldest unit reached {at_age(last, unit)}"
    if age < first:
        return f"an extrapolation: no unit was watched before {at_age(first, unit)}"
    return f"an extrapolation: {counted(data.units, 'unit')} cannot show so small a share"


def named(analysis: Analysis, notes: Mapping[str, Iterable[str]]) -> list[str]:
    """Cautions under the names of their groups."""
    return by_name(analysis, notes, among=len(groups_of(analysis)))


def groups_words(some: int, every: int) -> str:
    return "every group" if some == every else f"{some} of the {every} groups"


def scope_cautions(analysis: Analysis) -> list[str]:
    """Groups that are left out, or taken as one."""
    shown, every = len(analysis.groups), len(analysis.all_groups)
    left_out = f"This covers {shown} of the {every:,} groups: only those shown."
    pooled = f"The {shown} groups are taken as one, which can hide a weak group."
    return [left_out] * (shown < every) + [pooled] * (analysis.settings.answers.pooled and shown > 1)


def fit_words(methods: Iterable[tuple[Basis, str]]) -> str:
    """As in "Weibull by maximum likelihood, with calibrated bounds", for each basis and its kind of bounds."""
    lines = [
        f"{method_words(basis.fit, basis.settings)}, with {bounds_words(kind)} bounds"
        for basis, kind in methods
        if basis.fit
    ]
    return "; ".join(dict.fromkeys(lines)) or "No distribution could be fitted"


def curve_words(found: Iterable[Basis]) -> str:
    """A sentence on the distribution-free figures, or nothing if there are none."""
    curves = [curve for basis in found if (curve := basis.curve)]
    kinds = dict.fromkeys(f"{ESTIMATORS[each.estimator].label} with {curve_bounds(each)} bounds" for each in curves)
    gloss = f" {BETA_PRODUCT}" * any(curve_bounds(each) == "beta-product" for each in curves)
    return f"Distribution-free: {listed(kinds)}.{gloss}" if kinds else ""


def curve_cautions(basis: Basis, unit: str) -> list[str]:
    """Late entry can make a curve speak for other units than a fit does, and overlapping intervals blur its bounds."""
    first = watched(basis.data)[0]
    late = f"The distribution-free figures hold for units that reached {at_age(first, unit)}, when watching began."
    fragile = [text for text in basis.curve.cautions if "at risk" in text] if basis.curve else []
    thin = "Few units or none were at risk at some ages, so the distribution-free figures are not to be relied on."
    rough = bounds_cautions(steps_of(basis.curve), curve_bounds(basis.curve)) if basis.curve else []
    return [late] * (first > 0) + [thin] * bool(fragile) + rough
