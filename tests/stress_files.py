"""Simulated accelerated tests, as the files that an engineer would upload."""

import numpy as np
import pandas as pd

from survcore.analysis import Analysis, Settings, Source
from survcore.analysis.settings.rules import Shape, checked
from survcore.home import ASSETS

BOLTZMANN = 8.617333262e-5


def as_file(lives, stop, stresses, age="Hours"):
    status = np.where(lives < stop, "Failed", "Running")
    rows = pd.DataFrame({age: np.minimum(lives, stop).round(2), "Status": status, **stresses})
    return rows.to_csv(index=False).encode()


def arrhenius(celsius, energy=0.7):
    """The scale of life, which is 1,000 at 105 °C."""
    return 1000 * np.exp(energy / BOLTZMANN * (1 / (np.asarray(celsius) + 273.15) - 1 / 378.15))


def ovens(levels=(85, 105, 125), units=20, seed=1, shapes=2.0, factors=1.0, stop=5000, header="Temp (°C)", jitter=0.0):
    """`shapes` and `factors` on life may differ from oven to oven."""
    random = np.random.default_rng(seed)
    shape, factor = (np.repeat(np.broadcast_to(each, len(levels)), units) for each in (shapes, factors))
    celsius = (np.repeat(levels, units) + jitter * random.standard_normal(shape.size)).round(1)
    return as_file(factor * arrhenius(celsius) * random.weibull(shape), stop, {header: celsius})


def two_stresses():
    random = np.random.default_rng(2)
    celsius, volts = np.repeat([85, 85, 125, 125], 15), np.repeat([40, 60, 40, 60], 15)
    lives = arrhenius(celsius) * (volts / 50.0) ** -3 * random.weibull(1.5, 60)
    return as_file(lives, 4000, {"Volts": volts, "DegreesC": celsius})


def one_level_misbehaves():
    random = np.random.default_rng(3)
    field = np.repeat([100.0, 125.0, 160.0, 220.0, 360.0], 9)
    lives = 3000 * (field / 100) ** -4 * np.where(field > 300, 0.02, 1) * random.weibull(1.5, field.size)
    return as_file(lives, np.inf, {"voltage_kv_mm": field})


def fatigue_without_status():
    """The test stopped at ten million cycles, and the file does not say which specimens broke."""
    random = np.random.default_rng(4)
    stress = np.repeat([280, 300, 320, 350, 380], 10)
    lives = 1.2e7 * (stress / 280) ** -12 * random.lognormal(0, 0.5, stress.size)
    rows = pd.DataFrame({"Stress S [MPa]": stress, "Cycles N [-]": np.minimum(lives, 1e7).round(-2).astype(int)})
    return rows.to_csv(index=False).encode()


def opened(content, use=None, **settings):
    """The analysis of a file. `use` holds the use conditions, in the order of the file's stresses."""
    source = Source.open("test.csv", content)
    if use is not None:
        choices = [{"name": name, "use": value} for name, value in zip(source.reading.data.stress, use, strict=True)]
        settings["stress"] = {"stresses": choices} | settings.get("stress", {})
    return Analysis(source, checked(settings, Shape(Settings), "settings"))


def capacitors_by_voltage():
    """The Capacitors example as four plain groups, with its temperatures and stresses set aside."""
    rows = pd.read_csv(ASSETS / "examples" / "capacitors.csv")
    rows = rows[["Hours", "Status"]].assign(Voltage=rows["Voltage (V)"].astype(str) + " V")
    return Analysis(
        Source.open("capacitors.csv", rows.to_csv(index=False).encode(), {"stresses": [], "group": "Voltage"})
    )
