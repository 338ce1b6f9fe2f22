"""Conditions, laws and slopes, in words."""

from collections.abc import Sequence

from survcore.analysis import Analysis
from survcore.basics.wording import listed, number, singular
from survcore.parametric import DISTRIBUTIONS
from survcore.parametric.models.stress import LAWS
from survcore.results.stress import StressModel, stress_model
from survcore.results.stress.model import Values
from survcore.results.stress.stresses import Stress, is_peck, level_key


def amount_words(stress: Stress, amount: float) -> str:
    """As in "85 °C" or "60% RH", or the bare number where the header gives no unit."""
    space = "" if stress.unit.startswith("%") else " "
    return f"{number(amount, 5)}{space}{stress.unit}".strip()


def value_words(stress: Stress, value: object, among: Sequence[Stress] = ()) -> str:
    """As in "85 °C", or "Supplier B". A value is named where its unit does not tell it from the others `among`."""
    if not isinstance(value, int | float):
        return f"{stress.header.label} {level_key(value)}"
    is_clear = stress.unit and not any(other.unit == stress.unit and other.name != stress.name for other in among)
    return amount_words(stress, value) if is_clear else f"{stress.header.label} {amount_words(stress, value)}"


def condition_name(stresses: Sequence[Stress], values: Values) -> str:
    """For a legend or a table: "85 °C, 35 V"."""
    return ", ".join(value_words(stress, values[stress.name], stresses) for stress in stresses)


def condition_words(stresses: Sequence[Stress], values: Values) -> str:
    """For a sentence: "85 °C and 35 V"."""
    return listed(value_words(stress, values[stress.name], stresses) for stress in stresses)


def use_words(analysis: Analysis) -> str:
    """The use conditions, for a sentence. Raises NotEstimable until they are given."""
    model = stress_model(analysis)
    return condition_words(model.stresses, model.use)


def harshest_words(analysis: Analysis) -> str:
    """The harshest condition at which a unit failed, for a sentence."""
    model = stress_model(analysis)
    return condition_words(model.numeric_stresses, model.harshest)


def stress_title(stress: Stress) -> str:
    """As in "Temperature (°C)"."""
    return f"{stress.header.label} ({stress.unit})" if stress.unit else stress.header.label


def law_words(stress: Stress) -> str:
    """As in "Arrhenius", or "power law"."""
    label = LAWS[stress.law].label
    return label if LAWS[stress.law].needs_kelvin else label.lower()


def model_words(model: StressModel) -> str:
    """As in "Weibull, with Arrhenius for temperature and power law for voltage"."""
    laws = listed(f"{law_words(stress)} for {stress.header.noun}" for stress in model.stresses)
    peck = " (Peck's model)" if is_peck(model.stresses) else ""
    return f"{DISTRIBUTIONS[model.fit.distribution].label}, with {laws}{peck}"


def slope_label(stress: Stress, among: Sequence[Stress]) -> str:
    """As in "Activation energy", or "Exponent of voltage" where there are several stresses."""
    name = LAWS[stress.law].slope
    is_alone = len(among) == 1 or (LAWS[stress.law].needs_kelvin and sum(each.is_temperature for each in among) == 1)
    return name if is_alone else f"{name} of {stress.header.noun}"


def slope_unit(stress: Stress) -> str:
    return "eV" if LAWS[stress.law].needs_kelvin else ""


def one_unit_of_age(unit: str) -> str:
    """As in "An hour", to open a sentence."""
    return "An hour" if unit == "hours" else f"One {singular(unit)}"
