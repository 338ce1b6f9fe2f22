"""What the sections of the Failure modes page need of a file, and the phrases that they share."""

from collections.abc import Iterator

from survcore.analysis import Analysis
from survcore.analysis.settings.answers import STATED
from survcore.basics.wording import counted, number
from survcore.cautions import Caution, Weight
from survcore.decisions.extrapolation import extrapolation
from survcore.parametric import Fit
from survcore.results.answers.forecast_inputs import periods_ahead, running_choice
from survcore.results.fit_cautions import fit_cautions
from survcore.results.modes.mode_fit import mode_fit, mode_fit_settings, records_modes
from survcore.results.modes.what_if import fleet_request
from survcore.sections.answers.forecast import ahead_words
from survcore.sections.extrapolation import extrapolation_words
from survcore.sections.needs import Need

MODES = Need(
    records_modes,
    "This page needs a column that names the cause of each failure, with at least two causes in it. If your file has "
    "one, give it the role “Failure mode” on the Data page, and let every mode count.",
    "device-g",
)
INDEPENDENT = "This supposes that the modes are independent: that removing one leaves the others as they are."


def fleet_words(analysis: Analysis) -> str:
    """Which units the forecast is for: "the 8 units still running", or "1,000 new units"."""
    request, age = fleet_request(analysis), analysis.settings.answers.stated_age
    units, shipped = request.running.suspensions, sum(request.shipments)
    words = f"the {counted(units, 'unit')} still running"
    if running_choice(analysis) == STATED:
        words = f"{counted(units, 'unit')} of age {number(age)}" if age else counted(units, "new unit")
    return f"{words} and {shipped:,} to be shipped" if shipped else words


def horizon_words(analysis: Analysis) -> str:
    """How far the forecast reaches: "the next 12 months"."""
    return ahead_words(analysis, periods_ahead(analysis))


def mode_cautions(analysis: Analysis) -> list[Caution]:
    """The doubts about the fit by mode."""
    cautions = fit_cautions(mode_fit(analysis), analysis.with_settings(fit=mode_fit_settings(analysis)))
    return [*cautions, *_pooling_cautions(analysis)]


def _pooling_cautions(analysis: Analysis) -> Iterator[Caution]:
    if len(analysis.groups) > 1:
        yield Caution(
            f"The {len(analysis.groups)} groups shown are taken together. For one group's modes, show it alone.",
            "groups-together",
            Weight.NOTE,
        )


def extrapolation_cautions(analysis: Analysis, fit: Fit, figure: str) -> Iterator[Caution]:
    """Say so if the fit's B-life, which the reader knows as `figure`, lies outside the data."""
    fraction = analysis.settings.b_life
    if beyond := extrapolation(fit.data, fit.quantile(fraction), fraction):
        yield Caution(f"{figure} is {extrapolation_words(beyond, analysis.unit)}.", "extrapolation")
