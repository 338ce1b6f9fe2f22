"""The jobs, as survcore and as each peer does them. `python -m benchmarks.jobs JOB TOOL` times one, as JSON.

Each takes plain arrays, so its time includes building its own data type. It returns a function that gives the
answer to compare, which is called off the clock.
"""

import gc
import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.workloads import fleet, inspected_twice, some_defective, stressed, two_batches

Answer = Callable[[], Any]

AGES = np.array([100.0, 500.0, 1000.0, 1500.0])
EIGHT = {  # survcore's names, and SurPyval's
    "weibull": "Weibull",
    "lognormal": "LogNormal",
    "loglogistic": "LogLogistic",
    "exponential": "Exponential",
    "normal": "Normal",
    "logistic": "Logistic",
    "gumbel-min": "Gumbel",
    "gamma": "Gamma",
}


def _at_ages(ages: Any, *curves: Any) -> list[Any]:
    return [np.asarray(curve)[np.searchsorted(ages, AGES, side="right") - 1] for curve in curves]


def curve_survcore(lower: Any, upper: Any, group: Any) -> Answer:
    import survcore as sc

    curve = sc.kaplan_meier(sc.LifeData(lower, upper))
    ends = curve.interval(curve.ages)
    return lambda: _at_ages(curve.ages, curve.values, *ends)


def curve_scipy(lower: Any, upper: Any, group: Any) -> Answer:
    from scipy import stats

    curve = stats.ecdf(stats.CensoredData.right_censored(lower, upper == np.inf)).sf
    ends = curve.confidence_interval(method="log-log")
    return lambda: [part.evaluate(AGES) for part in (curve, ends.low, ends.high)]


def curve_scikit_survival(lower: Any, upper: Any, group: Any) -> Answer:
    from sksurv.nonparametric import kaplan_meier_estimator

    ages, survival, ends = kaplan_meier_estimator(upper < np.inf, lower, conf_type="log-log")
    return lambda: _at_ages(ages, survival, *ends)


def curve_lifelines(lower: Any, upper: Any, group: Any) -> Answer:
    from lifelines import KaplanMeierFitter

    curve = KaplanMeierFitter().fit(lower, upper < np.inf)
    return lambda: _at_ages(curve.timeline, *curve.survival_function_.values.T, *curve.confidence_interval_.values.T)


def curve_surpyval(lower: Any, upper: Any, group: Any) -> Answer:
    import surpyval

    curve = surpyval.KaplanMeier.fit(lower, c=(upper == np.inf).astype(int))
    ends = curve.cb(curve.x)
    return lambda: _at_ages(curve.x, curve.R, *np.sort(ends, axis=1).T)


def logrank_survcore(lower: Any, upper: Any, group: Any) -> Answer:
    import survcore as sc

    test = sc.compare_groups(sc.LifeData(lower, upper, group=group))
    return lambda: test.statistic


def logrank_lifelines(lower: Any, upper: Any, group: Any) -> Answer:
    from lifelines.statistics import multivariate_logrank_test

    test = multivariate_logrank_test(lower, group, upper < np.inf)
    return lambda: test.test_statistic


def logrank_scikit_survival(lower: Any, upper: Any, group: Any) -> Answer:
    from sksurv.compare import compare_survival
    from sksurv.util import Surv

    statistic, _ = compare_survival(Surv.from_arrays(upper < np.inf, lower), group)
    return lambda: statistic


def weibull_survcore(lower: Any, upper: Any, group: Any) -> Answer:
    import survcore as sc

    fit = sc.fit(sc.LifeData(lower, upper), "weibull")
    ends = fit.parameter_interval("shape", level=0.95, method="fisher")
    return lambda: [fit.params["shape"], fit.params["scale"], *ends]


def weibull_surpyval(lower: Any, upper: Any, group: Any) -> Answer:
    import surpyval

    fit = surpyval.Weibull.fit(lower, c=(upper == np.inf).astype(int))
    ends = fit.param_cb("beta")
    return lambda: [fit.beta, fit.alpha, *ends]


def weibull_lifelines(lower: Any, upper: Any, group: Any) -> Answer:
    from lifelines import WeibullFitter

    fit = WeibullFitter().fit(lower, upper < np.inf, timeline=AGES)
    return lambda: [fit.rho_, fit.lambda_, *fit.summary.loc["rho_", ["coef lower 95%", "coef upper 95%"]]]


def weibull_reliability(lower: Any, upper: Any, group: Any) -> Answer:
    from reliability.Fitters import Fit_Weibull_2P

    failed = upper < np.inf
    fit = Fit_Weibull_2P(lower[failed], lower[~failed], show_probability_plot=False, print_results=False)
    return lambda: [fit.beta, fit.alpha, fit.beta_lower, fit.beta_upper]


def eight_survcore(lower: Any, upper: Any, group: Any) -> Answer:
    import survcore as sc

    data = sc.LifeData(lower, upper)
    fits = [sc.fit(data, name) for name in EIGHT]
    return lambda: [fit.log_likelihood for fit in fits]


def eight_surpyval(lower: Any, upper: Any, group: Any) -> Answer:
    import surpyval

    fits = [getattr(surpyval, name).fit(lower, c=(upper == np.inf).astype(int)) for name in EIGHT.values()]
    return lambda: [-fit.neg_ll() for fit in fits]


def eight_reliability(lower: Any, upper: Any, group: Any) -> Answer:
    from reliability import Fitters

    names = ["Weibull_2P", "Lognormal_2P", "Loglogistic_2P", "Exponential_1P", "Normal_2P", "Gumbel_2P", "Gamma_2P"]
    failed, quiet = upper < np.inf, {"show_probability_plot": False, "print_results": False}
    fits = [getattr(Fitters, f"Fit_{name}")(lower[failed], lower[~failed], **quiet).loglik for name in names]
    return lambda: [*fits[:5], np.nan, *fits[5:]]  # it has no logistic distribution


def _log_likelihood(survival: Callable[[Any], Any], lower: Any, upper: Any) -> float:
    start = np.where(lower > 0, survival(np.maximum(lower, 0)), 1)
    end = np.where(upper < np.inf, survival(np.where(upper < np.inf, upper, 0)), 0)
    return float(np.log(start - end).sum())


def turnbull_survcore(lower: Any, upper: Any) -> Answer:
    import survcore as sc

    curve = sc.turnbull(sc.LifeData(lower, upper))
    return lambda: _log_likelihood(curve.survival, lower, upper)


def turnbull_surpyval(lower: Any, upper: Any) -> Answer:
    import surpyval

    curve = surpyval.Turnbull.fit(xl=np.maximum(lower, 0), xr=upper, turnbull_estimator="Kaplan-Meier")
    return lambda: _log_likelihood(curve.sf, lower, upper)


def _covariates(kelvin: Any, volts: Any) -> dict[str, Any]:
    return {"kelvin": 1 / (8.617333262e-5 * kelvin), "volts": np.log(volts)}


def stress_survcore(lower: Any, upper: Any, kelvin: Any, volts: Any) -> Answer:
    import survcore as sc

    data = sc.LifeData(lower, upper, stress={"kelvin": kelvin, "volts": volts})
    fit = sc.fit_stress(data, "weibull", {"kelvin": "arrhenius", "volts": "power"})
    ends = fit.slope_interval("kelvin", level=0.95, method="fisher")
    return lambda: [*fit.slopes.values(), 1 / fit.sigma, *ends]


def stress_lifelines(lower: Any, upper: Any, kelvin: Any, volts: Any) -> Answer:
    import pandas as pd
    from lifelines import WeibullAFTFitter

    rows = pd.DataFrame({"age": lower, "failed": upper < np.inf, **_covariates(kelvin, volts)})
    fit = WeibullAFTFitter().fit(rows, "age", "failed")
    slopes, ends = fit.params_["lambda_"], fit.confidence_intervals_.loc["lambda_", "kelvin"]
    return lambda: [slopes["kelvin"], slopes["volts"], np.exp(fit.params_["rho_", "Intercept"]), *ends]


def stress_surpyval(lower: Any, upper: Any, kelvin: Any, volts: Any) -> Answer:
    import surpyval

    covariates = np.column_stack(list(_covariates(kelvin, volts).values()))
    fit = surpyval.WeibullAFT.fit(lower, covariates, c=(upper == np.inf).astype(int), center=True)
    return lambda: [*-fit.params[2:], fit.params[1], np.nan, np.nan]  # its slopes act on the age; no bounds are asked


def _parts_log_likelihood(lower: Any, upper: Any, *parts: tuple[float, float, float]) -> float:
    """Of Weibull parts, each a weight, a shape and a scale. The weight that is left over never fails."""
    density, failed = np.zeros(lower.size), np.zeros(lower.size)
    for weight, shape, scale in parts:
        hazard = (lower / scale) ** shape
        density += weight * shape * hazard / lower * np.exp(-hazard)
        failed -= weight * np.expm1(-hazard)
    return float(np.log(np.where(upper < np.inf, density, 1 - failed)).sum())


def mixture_survcore(lower: Any, upper: Any) -> Answer:
    import survcore as sc

    weight, *values = sc.fit(sc.LifeData(lower, upper), model="mixture").params.values()
    return lambda: _parts_log_likelihood(lower, upper, (weight, *values[:2]), (1 - weight, *values[2:]))


def mixture_reliability(lower: Any, upper: Any) -> Answer:
    from reliability.Fitters import Fit_Weibull_Mixture

    failed = upper < np.inf
    fit = Fit_Weibull_Mixture(lower[failed], lower[~failed], show_probability_plot=False, print_results=False)
    parts = (fit.proportion_1, fit.beta_1, fit.alpha_1), (fit.proportion_2, fit.beta_2, fit.alpha_2)
    return lambda: _parts_log_likelihood(lower, upper, *parts)


def mixture_surpyval(lower: Any, upper: Any) -> Answer:
    import surpyval

    fit = surpyval.MixtureModel.fit(lower, c=(upper == np.inf).astype(int), dist=surpyval.Weibull, m=2)
    parts = [(weight, shape, scale) for weight, (scale, shape) in zip(fit.w, fit.params, strict=True)]
    return lambda: _parts_log_likelihood(lower, upper, *parts)


def defective_survcore(lower: Any, upper: Any) -> Answer:
    import survcore as sc

    fraction, shape, scale = sc.fit(sc.LifeData(lower, upper), model="defective").params.values()
    return lambda: _parts_log_likelihood(lower, upper, (fraction, shape, scale))


def defective_surpyval(lower: Any, upper: Any) -> Answer:
    import surpyval

    fit = surpyval.Weibull.fit(lower, c=(upper == np.inf).astype(int), lfp=True)
    return lambda: _parts_log_likelihood(lower, upper, (fit.lfp_p, fit.beta, fit.alpha))


def defective_reliability(lower: Any, upper: Any) -> Answer:
    from reliability.Fitters import Fit_Weibull_DS

    failed = upper < np.inf
    fit = Fit_Weibull_DS(lower[failed], lower[~failed], show_probability_plot=False, print_results=False)
    return lambda: _parts_log_likelihood(lower, upper, (fit.DS, fit.beta, fit.alpha))


def defective_lifelines(lower: Any, upper: Any) -> Answer:
    from lifelines import MixtureCureFitter, WeibullFitter

    fit = MixtureCureFitter(WeibullFitter()).fit(lower, upper < np.inf, timeline=AGES)
    return lambda: _parts_log_likelihood(lower, upper, (1 - fit.cured_fraction_, fit.rho_, fit.lambda_))


WORKLOADS = {
    "curve": lambda: fleet(1_000_000),
    "logrank": lambda: fleet(1_000_000),
    "weibull": lambda: fleet(1_000_000),
    "eight": lambda: fleet(100),
    "turnbull": lambda: inspected_twice(10_000),
    "mixture": lambda: two_batches(10_000),
    "defective": lambda: some_defective(100_000),
    "stress": lambda: stressed(100_000),
}


def timed(job: str, tool: str) -> dict[str, Any]:
    """The quickest of the runs that fit in five seconds, and of two at least: the first pays for the imports."""
    work, columns = globals()[f"{job}_{tool.lower().replace('-', '_')}"], WORKLOADS[job]()
    times: list[float] = []
    while len(times) < 2 or (sum(times[1:]) < 5 and len(times) < 30):
        gc.collect()  # each tool starts without the last run's rubbish
        start = time.perf_counter()
        answer = work(**columns)
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "answer": np.ravel(answer()).tolist()}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(timed(*sys.argv[1:])))
