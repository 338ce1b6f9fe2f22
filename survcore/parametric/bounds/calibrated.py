"""Likelihood-ratio bounds whose critical values come from simulation."""

from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.bounds.base import Bounds
from survcore.parametric.methods.request import Estimate, Request

MOST_CALIBRATED = 200
"""With more failures than this the correction has vanished, and likelihood-ratio bounds stand in."""


def calibration_obstacle(data: LifeData, request: Request) -> str:
    """Why this fit cannot be calibrated, or nothing if it can."""
    if data.has_intervals or data.has_late_entry or data.has_cutoff:
        need = "failures at known ages and suspensions, all watched from new"
    elif request.offset or not request.distribution.location_scale:
        need = "a distribution other than the gamma, without an offset"
    elif data.failures < len(request.distribution.params):
        need = "at least two failures"
    else:
        return ""
    return f"Calibrated bounds need {need}. Use likelihood-ratio bounds."


def calibrated(data: LifeData, estimate: Estimate, plain: Bounds) -> Bounds:
    if data.failures > MOST_CALIBRATED:
        return plain
    raise NotEstimable("Calibrated bounds are not available yet. Use likelihood-ratio bounds.")
