"""Settings that simulate samples like those of an analysis."""

from dataclasses import replace

from survcore.analysis import Analysis
from survcore.analysis.settings.simulator import SimulatorSettings
from survcore.basics.wording import b_life, percent
from survcore.results.fits import assumes_shape
from survcore.results.repairs.gaps_as_lives import renewal_cautions
from survcore.sections.simulator.simulator_words import described
from survcore.simulation.matching_scenario import matching_scenario


def like_my_data(analysis: Analysis, group: str) -> tuple[SimulatorSettings, str]:
    """The settings for samples like this group's, and what was done to get them."""
    settings, fit = analysis.settings, analysis.settings.fit
    assumed = assumes_shape(fit)
    match = matching_scenario(analysis.groups[group], fit.distribution, fit.assumed_shape if assumed else None)
    simulator = settings.simulator.with_scenario(match.scenario)
    source = f"“{group}” in {analysis.source.name}" if len(analysis.all_groups) > 1 else analysis.source.name
    account = [
        f"Like {source}: {described(match.scenario, analysis.unit)}.",
        *match.notes,
        *(["Your fit's offset is left out."] if fit.offset and not assumed else []),
        f"The level, {percent(settings.level, 4)}, and {b_life(settings.b_life)} are your analysis's.",
    ]
    return replace(simulator, unit=analysis.unit, level=settings.level, b_life=settings.b_life), " ".join(
        [*account, *renewal_cautions(analysis)]
    )
