"""Analyses for the tests of fits. The files in `claims` are simulated."""

import numpy as np
import pandas as pd

from survcore.analysis import Analysis, Source
from survcore.analysis.examples import EXAMPLES
from survcore.results.fit_cautions import fit_cautions
from survcore.results.fits import group_fits
from tests.analyses import CLAIMS, fitting

FIVE = "Hours,Status\n" + "".join(f"{age},Failed\n" for age in (17, 41, 66, 90, 152))


def opened(source, **settings):
    """An example, a file in `claims` or the text of a file, with these settings of the fit."""
    if source in EXAMPLES:
        return fitting(EXAMPLES[source].open(), **settings)
    content = source.encode() if "\n" in source else (CLAIMS / f"{source}.csv").read_bytes()
    return fitting(Analysis(Source.open("data.csv", content)), **settings)


def watched(lives, until=np.inf, **columns):
    """The text of a file of these lives, each suspended at its age in `until` if it lasts that long."""
    rows = {"Hours": np.minimum(lives, until), "Status": np.where(lives <= until, "Failed", "Running"), **columns}
    return pd.DataFrame(rows).to_csv(index=False)


def weibull_lives(units, shape, scale):
    """Lives at evenly spread quantiles."""
    return scale * (-np.log(1 - (np.arange(units) + 0.5) / units)) ** (1 / shape)


def bathtub(units=400):
    random = np.random.default_rng(4)
    return watched(np.minimum(9000 * random.weibull(0.5, units), 1000 * random.weibull(5, units)), 1100)


def only_fit(analysis):
    (fit,) = group_fits(analysis).fits.values()
    return fit


def codes(analysis):
    return [caution.code for caution in fit_cautions(only_fit(analysis), analysis)]
