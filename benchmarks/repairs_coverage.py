"""How often the Repairs page's 90% bounds hold, and how often it raises an alarm, on simulated fleets.

python -m benchmarks.repairs_coverage [SAMPLES]
"""

import sys
from collections import defaultdict

import numpy as np

from benchmarks.repair_fleets import AHEAD, LONGEST, MEAN_DOWNTIME, Fleet
from survcore.basics.estimate import Estimate
from survcore.repair_history import LogDetails
from survcore.repairable import mean_cumulative, trend_test
from survcore.repairable.mcf_comparison import pseudo_score_test
from survcore.repairable.mtbf_availability import repair_averages, time_spent
from survcore.repairable.repair_prediction import predict_repairs
from survcore.results.repairs.fleet import significance
from survcore.results.repairs.repair_forecast import forecast_law
from survcore.results.repairs.systems import ranking_of
from survcore.results.repairs.trend_verdict import trend_of

LEVEL = 0.9
FLEETS = {
    "One system, 15 repairs": Fleet(1, 15),
    "One system, 40 repairs, shape 0.6": Fleet(1, 40, shape=0.6),
    "One system, 40 repairs in bursts": Fleet(1, 40, bursts=2.5),
    "5 like systems, 15 repairs each": Fleet(5, 20),
    "5 unlike systems": Fleet(5, 20, spread=0.7),
    "40 like systems, 1 repair each": Fleet(40, 1.5),
    "40 like systems, shape 1.6": Fleet(40, 8, shape=1.6),
    "40 unlike systems, half starting late": Fleet(40, 6, spread=1, late=True),
    "12 unlike systems, shape 1.6": Fleet(12, 15, shape=1.6, spread=0.7),
    "20 like systems, in bursts": Fleet(20, 15, bursts=2.5),
    "20 systems with unlike trends": Fleet(20, 20, tilt=0.9),
}
BOUNDS = ("MCF", "Poisson MCF", "Shape", "MTBF now", "MTBF", "Poisson MTBF", "MTTR", "Availability", "Forecast")
ALARMS = ("Trend", "Plain Laplace", "Bad actor", "Two groups")
_LOG = LogDetails(downtime_factor=1.0)


def outcomes(fleet: Fleet, rng: np.random.Generator) -> dict[str, bool]:
    """For one simulated fleet, whether each interval holds the truth, and whether each alarm is raised."""
    history, following = fleet.draw(rng)
    trend = trend_of(history, time_spent(history, _LOG), LEVEL, "robust")
    curve, age, averages = mean_cumulative(history), LONGEST / 2, repair_averages(history, _LOG, LEVEL, "robust")
    coming = predict_repairs(history, forecast_law(history, trend, "automatic"), AHEAD, 1, LEVEL, "robust").each

    def holds(figure: Estimate | None, truth: float) -> bool:
        return figure is not None and bool(np.all((figure.lower <= truth) & (truth <= figure.upper)))

    assert trend.law is not None
    results = {
        "MCF": holds(Estimate(0.0, *curve.interval(age, LEVEL)), fleet.expected(age)),
        "Poisson MCF": holds(Estimate(0.0, *curve.interval(age, LEVEL, method="poisson")), fleet.expected(age)),
        "Shape": holds(Estimate(0.0, *map(float, trend.law.parameter_interval("shape", LEVEL))), fleet.shape),
        "MTBF now": holds(trend.present, 1 / fleet.rate(history.end).mean()),
        "MTTR": holds(averages.mttr, MEAN_DOWNTIME),
        "Forecast": holds(coming, following),
        "Trend": trend.is_shown,
        "Plain Laplace": trend_test(history, "laplace").p_value < significance(LEVEL),
        "Bad actor": bool(ranking_of(history, LEVEL).is_bad_actor.any()),
        "Two groups": pseudo_score_test(history, fleet.draw(rng)[0], "repairs", "robust").p_value < 1 - LEVEL,
    }
    if fleet.shape == 1:
        mtbf = LONGEST / fleet.repairs
        results["MTBF"] = holds(averages.mtbf, mtbf)
        results["Poisson MTBF"] = holds(repair_averages(history, _LOG, LEVEL, "poisson").mtbf, mtbf)
        results["Availability"] = holds(averages.availability, mtbf / (mtbf + MEAN_DOWNTIME))
    return results


def shares(fleet: Fleet, samples: int, seed: int = 0) -> dict[str, float]:
    """The share of simulated fleets with each outcome. Those with fewer than four repairs are drawn again."""
    rng, results = np.random.default_rng(seed), defaultdict(list)
    while len(results["Trend"]) < samples:
        state = rng.bit_generator.state
        if fleet.draw(rng)[0].total_repairs >= 4:
            rng.bit_generator.state = state
            for name, outcome in outcomes(fleet, rng).items():
                results[name].append(outcome)
    return {name: float(np.mean(values)) for name, values in results.items()}


if __name__ == "__main__":
    table = {name: shares(fleet, int(sys.argv[1]) if sys.argv[1:] else 1000) for name, fleet in FLEETS.items()}
    for columns in (BOUNDS, ALARMS):
        print(f"\n| Fleet | {' | '.join(columns)} |\n{'|---' * (len(columns) + 1)}|")
        for name, row in table.items():
            cells = [f"{100 * row[column]:.1f}" if column in row else "–" for column in columns]
            print(f"| {name} | {' | '.join(cells)} |")
