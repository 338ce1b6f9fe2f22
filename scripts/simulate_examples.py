"""Write the simulated examples in assets/examples again: `python scripts/simulate_examples.py`."""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).resolve().parent.parent / "assets" / "examples"


def late_entry(rng: np.random.Generator) -> pd.DataFrame:
    """Weibull lives (shape 3.5, scale 55 years). Records cover 20 years; units that failed before are unknown."""
    life, entry = 55 * rng.weibull(3.5, 400), np.maximum(rng.uniform(-15, 50, 400), 0).round(1)
    age = np.minimum(life, entry + rng.uniform(12, 20, 400))
    fleet = pd.DataFrame(
        {"Entry age (years)": entry, "Age (years)": age.round(1), "Status": np.where(age == life, "Failed", "Running")}
    )
    return fleet[fleet["Age (years)"] > entry]


def fleet_register(rng: np.random.Generator) -> pd.DataFrame:
    """Weibull lives (shape 2, scale 7 years). In the last year every pump wears 1.7 times as fast."""
    end, units = pd.Timestamp("2025-12-31"), 900
    days = np.sort(rng.integers(20, 3650, units))[::-1]
    life, calm = 7 * 365.25 * rng.weibull(2, units), np.maximum(days - 365, 0)
    life = np.ceil(np.where(life > calm, calm + (life - calm) / 1.7, life))
    start = end - pd.to_timedelta(days, "D")
    return pd.DataFrame(
        {
            "Serial number": [f"P-{number:04}" for number in range(1, units + 1)],
            "In service date": start,
            "Failure date": (start + pd.to_timedelta(life, "D")).where(life <= days),
            "Cut-off date": end,
        }
    )


def period_counts(rng: np.random.Generator) -> pd.DataFrame:
    """One calendar year of two makers' meters, with Weibull lives (shape 3, scales 16 and 12 years)."""
    rows = []
    for maker, scale in (("Maker A", 16), ("Maker B", 12)):
        for age in range(20):
            at_risk = int(rng.integers(2000, 9000) * np.exp(-((age / scale) ** 3))) + 20
            chance = -np.expm1((age / scale) ** 3 - ((age + 1) / scale) ** 3)
            rows.append((maker, age, at_risk, rng.binomial(at_risk, chance)))
    return pd.DataFrame(rows, columns=["Manufacturer", "Age (years)", "At risk", "Failed in period"])


def nevada_chart(rng: np.random.Generator) -> pd.DataFrame:
    """Weibull lives (shape 1.4, scale 110 months), but scale 45 for the May shipment."""
    months = pd.period_range("2025-01", periods=13, freq="M").astype(str)
    rows = []
    for place, month in enumerate(months[:-1]):
        shipped = int(rng.integers(18, 30)) * 100
        age = np.ceil((45 if month == "2025-05" else 110) * rng.weibull(1.4, shipped))
        returned = {later: str(np.sum(age == step)) for step, later in enumerate(months[place + 1 :], start=1)}
        rows.append({"Ship month": month, "Shipped": shipped} | returned)
    return pd.DataFrame(rows)


def defective_returns(rng: np.random.Generator) -> pd.DataFrame:
    """4% of the units are defective, with Weibull lives (shape 1.7, scale 4.5 months). The rest do not fail."""
    months = pd.period_range("2025-01", periods=15, freq="M").astype(str)
    rows = []
    for place, month in enumerate(months[:-1]):
        shipped = int(rng.integers(9, 16)) * 100
        age = np.ceil(4.5 * rng.weibull(1.7, rng.binomial(shipped, 0.04)))
        returned = {later: str(np.sum(age == step)) for step, later in enumerate(months[place + 1 :], start=1)}
        rows.append({"Ship month": month, "Shipped": shipped} | returned)
    return pd.DataFrame(rows)


def plant_log(rng: np.random.Generator) -> pd.DataFrame:
    """Three years of a plant's stops. Pumps deteriorate, by their seals, and P-104 fails three times as often.

    Every asset has a planned stop about twice a year. Downtimes and costs are lognormal.
    """
    kinds = {  # the assets, and for each mode: failures in three years, the power law's shape, median hours down
        "Pump": ("P-10", 7, {"Seal leak": (9, 2.2, 5), "Bearing": (4, 1, 12), "Motor trip": (2, 1, 2)}),
        "Conveyor": ("C-20", 6, {"Belt": (3, 1, 4), "Bearing": (1, 1, 10), "Motor trip": (1, 1, 2)}),
    }
    first, days, rows = pd.Timestamp("2023-01-02"), 1094, []
    for kind, (prefix, assets, modes) in kinds.items():
        for asset in (f"{prefix}{number}" for number in range(1, assets + 1)):
            for mode, (failures, shape, hours) in modes.items():
                shares = rng.random(rng.poisson(failures * (3 if asset == "P-104" else 1))) ** (1 / shape)
                rows += [
                    (asset, kind, days * share, "Breakdown", mode, rng.lognormal(np.log(hours), 0.6))
                    for share in shares
                ]
            rows += [(asset, kind, day, "Planned", "", 8.0) for day in np.arange(rng.uniform(0, 182), days, 182)]
    log = pd.DataFrame(rows, columns=["Asset", "Asset type", "Start", "Work type", "Failure mode", "Downtime (hours)"])
    log = log.sort_values("Start").round({"Downtime (hours)": 1})
    log["Start"] = (first + pd.to_timedelta(log["Start"], "D")).dt.strftime("%Y-%m-%d %H:%M")
    return log.assign(Cost=(150 * log["Downtime (hours)"] * rng.lognormal(0, 0.4, len(log))).round(-1).astype(int))


if __name__ == "__main__":
    for make in (late_entry, fleet_register, period_counts, nevada_chart, defective_returns, plant_log):
        name = f"simulated-{make.__name__.replace('_', '-')}.csv"
        make(np.random.default_rng(1)).to_csv(FOLDER / name, index=False, lineterminator="\n")
