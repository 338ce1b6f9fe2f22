"""The Repairs page: a log of repairs, or totals of exposure and failures."""

from survcore.analysis import Analysis
from survcore.results.repairs.fleet import holds_totals
from survcore.results.repairs.systems import views_offered
from survcore.sections.repairs.availability import availability
from survcore.sections.repairs.forecast import forecast
from survcore.sections.repairs.growth import growth
from survcore.sections.repairs.repair_timeline import timeline
from survcore.sections.repairs.totals import totals
from survcore.sections.repairs.trend import trend
from survcore.sections.repairs.two_repair_groups import two_groups
from survcore.sections.repairs.worst_systems import bad_actors
from survcore.sections.section import Part

PARTS = (trend, totals, two_groups, bad_actors, availability, forecast, growth, timeline)
_VIEWS = {
    "trend": (trend, two_groups),
    "timeline": (timeline,),
    "bad-actors": (bad_actors,),
    "availability": (availability,),
    "growth": (growth,),
    "forecast": (forecast,),
}


def page_parts(analysis: Analysis) -> tuple[Part, ...]:
    """The parts of the view chosen."""
    if holds_totals(analysis):
        return (totals,)
    view = analysis.settings.repairs.view
    return _VIEWS[view if view in views_offered(analysis) else "trend"]
