"""The sections of the Probability plot page."""

from survcore.sections.fit.distribution_ranking import distributions_ranked
from survcore.sections.fit.fitted_curves import fitted_curves
from survcore.sections.fit.groups_compared import fit_comparison
from survcore.sections.fit.heuristics_and_methods import heuristics_compared, methods_compared
from survcore.sections.fit.likelihood import likelihood_shown
from survcore.sections.fit.other_tools import explanation, presets_compared
from survcore.sections.fit.probability_plot import probability_plot

PARTS = (
    probability_plot,
    fit_comparison,
    distributions_ranked,
    fitted_curves,
    likelihood_shown,
    heuristics_compared,
    methods_compared,
    explanation,
    presets_compared,
)
VIEW_PARTS = {
    "paper": (probability_plot, fit_comparison),
    "heuristics": (heuristics_compared,),
    "methods": (methods_compared,),
    "distributions": (distributions_ranked,),
    "functions": (fitted_curves,),
    "likelihood": (likelihood_shown, fit_comparison),
    "other-tool": (explanation, presets_compared),
}
"""What the page shows under each of its views, with the slow parts last."""
