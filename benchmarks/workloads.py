"""Simulated data for the benchmarks: Weibull lives with shape 1.5 and scale 1,000, as columns of LifeData."""

import numpy as np
import pandas as pd

Columns = dict[str, np.ndarray]


def fleet(units: int, seed: int = 1) -> Columns:
    """Three groups, each unit stopped at an even chance of any age up to 2,000: about 45% are suspended."""
    random = np.random.default_rng(seed)
    lives = 1000 * random.weibull(1.5, units)
    ages = np.minimum(lives, random.uniform(0, 2000, units))
    return {"lower": ages, "upper": np.where(ages == lives, ages, np.inf), "group": random.integers(0, 3, units)}


def fleet_file(units: int, seed: int = 1, count: int = 1) -> bytes:
    """The same fleet as a CSV file, with so many units in each row."""
    columns = fleet(units, seed)
    status = pd.Categorical.from_codes(np.isinf(columns["upper"]).astype(int), ["Failed", "Running"])
    rows = pd.DataFrame({"Hours": columns["lower"], "Status": status, "Count": count})
    rows["Group"] = pd.Categorical.from_codes(columns["group"], ["A", "B", "C"])
    return (rows if count > 1 else rows.drop(columns="Count")).to_csv(index=False).encode()


def inspected_twice(units: int) -> Columns:
    """Each unit has two inspection ages of its own."""
    random = np.random.default_rng(1)
    lives = 1000 * random.weibull(1.5, units)
    visits = np.cumsum([random.uniform(1, 1000, units), random.uniform(100, 1000, units)], axis=0)
    ends = np.vstack([np.full(units, -np.inf), visits, np.full(units, np.inf)])
    survived, unit = (visits < lives).sum(axis=0), np.arange(units)
    return {"lower": ends[survived, unit], "upper": ends[survived + 1, unit]}


def stressed(units: int, seed: int = 1) -> Columns:
    """Each unit at a temperature and a voltage of its own: Arrhenius at 0.6 eV, an inverse power of 1.5, shape 2."""
    random = np.random.default_rng(seed)
    kelvin, volts = random.uniform(358, 423, units), random.uniform(12, 40, units)
    lives = np.exp(-6 + 0.6 * 11604.518 / kelvin - 1.5 * np.log(volts)) * random.weibull(2, units)
    upper = np.where(lives <= 2000, lives, np.inf)
    return {"lower": np.minimum(lives, 2000), "upper": upper, "kelvin": kelvin, "volts": volts}


def two_batches(units: int, seed: int = 1) -> Columns:
    """A quarter are weak (shape 2.5, scale 150) and the rest sound (3, 1,200). About a third are suspended."""
    random = np.random.default_rng(seed)
    weak, sound = 150 * random.weibull(2.5, units), 1200 * random.weibull(3, units)
    return _stopped(np.where(random.random(units) < 0.25, weak, sound), random.uniform(300, 2500, units))


def some_defective(units: int, seed: int = 1) -> Columns:
    """A tenth can fail, with shape 1.8 and scale 200."""
    random = np.random.default_rng(seed)
    lives = 200 * random.weibull(1.8, units)
    return _stopped(np.where(random.random(units) < 0.1, lives, np.inf), random.uniform(50, 1000, units))


def _stopped(lives: np.ndarray, stops: np.ndarray) -> Columns:
    return {"lower": np.minimum(lives, stops), "upper": np.where(lives <= stops, lives, np.inf)}


def modes_file(units: int, seed: int = 1, count: int = 1) -> bytes:
    """A CSV file of a fleet with an early, a random and a wear-out mode."""
    random = np.random.default_rng(seed)
    lives = np.array([scale * random.weibull(shape, units) for shape, scale in ((0.7, 9000), (1, 6000), (4, 1400))])
    stops = random.uniform(0, 2000, units)
    modes = np.where(lives.min(axis=0) <= stops, np.array(["Solder", "Surge", "Bearing"])[lives.argmin(axis=0)], "")
    status = np.where(modes == "", "Running", "Failed")
    rows = pd.DataFrame({"Hours": np.minimum(lives.min(axis=0), stops), "Status": status, "Failure mode": modes})
    return (rows.assign(Count=count) if count > 1 else rows).to_csv(index=False).encode()


def stress_file(units: int, seed: int = 1, count: int = 1) -> bytes:
    """A CSV file of a test at three temperatures, stopped at 2,000 hours: Arrhenius at 0.6 eV, shape 2."""
    random = np.random.default_rng(seed)
    celsius = np.resize([85, 105, 125], units)
    lives = np.exp(-11 + 0.6 * 11604.518 / (celsius + 273.15)) * random.weibull(2, units)
    status = np.where(lives <= 2000, "Failed", "Running")
    rows = pd.DataFrame({"Hours": np.minimum(lives, 2000), "Status": status, "Temperature (°C)": celsius})
    return (rows.assign(Count=count) if count > 1 else rows).to_csv(index=False).encode()


def repairs_file(rows: int, seed: int = 1, count: int = 1) -> bytes:
    """A CSV file of a log of repairs, with nine to a system on average and shape 1.3. A log has no `count`."""
    random = np.random.default_rng(seed)
    systems = max(rows // 10, 2)
    ends, owners = random.uniform(500, 1000, systems), random.integers(0, systems, rows - systems)
    ages = ends[owners] * random.random(owners.size) ** (1 / 1.3)
    log = pd.DataFrame({"System": np.append(owners, np.arange(systems)), "Hours": np.append(ages, ends)})
    log["Event"] = np.repeat(["Repair", "End"], [owners.size, systems])
    log = log.sort_values(["System", "Hours"])
    return log.assign(System="S" + log["System"].astype(str)).to_csv(index=False).encode()
