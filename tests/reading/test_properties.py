"""Random data in a random layout and dress read back the same; anything else gives DataError and nothing more."""

import contextlib
import csv
import datetime as dt
import functools
import io
import json
import random

import numpy as np
import pandas as pd
import pytest

from survcore import DataError, LifeData
from survcore.home import ASSETS
from survcore.reading import read
from survcore.reading.roles.names import ROLES
from survcore.report.template import SHEETS
from tests.reading.sheets import as_file, as_workbook, written

WORDS = [
    line.split(",")
    for line in (
        "Hours,Status,Count,Failed,Running,Lower,Upper,In service,Failure date,Cut-off",
        "Laufzeit,Zustand,Anzahl,ausgefallen,intakt,von,bis,Inbetriebnahme,Ausfalldatum,Stichtag",
        "Durée,État,Quantité,Panne,Censuré,Début,Fin,Mise en service,Date de panne,Date arrêté",
        "Tiempo,Estado,Cantidad,Falla,Suspendido,Desde,Hasta,Instalación,Fecha de falla,Corte",
        "Tempo,Situação,Qtd,Falha,Suspensão,Inferior,Superior,Instalação,Data da falha,Data de corte",
        "Durata,Stato,Quantità,Guasto,Sospeso,Inizio,Fine,Installazione,Data guasto,Data di riferimento",
        "时间,状态,数量,失效,正常,下限,上限,安装日期,故障日期,截止日期",
        "時間,状態,個数,故障,稼働中,下限,上限,設置日,故障日,基準日",
    )
]


def ages(rng, size):
    return [round(rng.uniform(1, 9000), rng.choice([0, 1, 2])) for _ in range(size)]


def marked(rng, words, size):
    times, failed = ages(rng, size), [rng.random() < 0.6 for _ in range(size)]
    rows = [
        [age if fails else (age, rng.choice(["{}+", ">{}", "{} S"]))] for age, fails in zip(times, failed, strict=True)
    ]
    return [words[:1], *rows], LifeData(times, np.where(failed, times, np.inf))


def with_status(rng, words, size):
    times, failed = ages(rng, size), [rng.random() < 0.6 for _ in range(size)]
    counts = [rng.choice([1, 1, 2, 40, 25000]) for _ in range(size)]
    rows = [[age, words[3 if fails else 4], count] for age, fails, count in zip(times, failed, counts, strict=True)]
    return [words[:3], *rows], LifeData(times, np.where(failed, times, np.inf), count=counts)


def two_lists(rng, words, size):
    failures, suspensions = ages(rng, size), ages(rng, size - 3)
    rows = map(list, zip(failures, [*suspensions, None, None, None], strict=True))
    return [["Failures", "Suspensions"], *rows], LifeData.from_times(failures, suspensions)


def intervals(rng, words, size):
    lower, counts = ages(rng, size), [rng.randint(1, 9) for _ in range(size)]
    upper = [rng.choice([None, round(age + 50, 2), round(age + 700, 2)]) for age in lower]
    rows = map(list, zip(lower, upper, counts, strict=True))
    return [[*words[5:7], words[2]], *rows], LifeData(lower, [end or np.inf for end in upper], count=counts)


def register(rng, words, size):
    end = dt.date(2024, 12, 31)
    starts = [end - dt.timedelta(rng.randint(500, 3000)) for _ in range(size)]
    lives = [rng.choice([None, rng.randint(1, 499)]) for _ in range(size)]
    rows = [[start, life and start + dt.timedelta(life), end] for start, life in zip(starts, lives, strict=True)]
    lower = [life or (end - start).days for start, life in zip(starts, lives, strict=True)]
    return [words[7:], *rows], LifeData(lower, [life or np.inf for life in lives])


def inspections(rng, words, size):
    times = sorted(set(ages(rng, size)))
    inspected, failed = [20 + 3 * step for step in range(len(times))], [rng.randint(0, 20) for _ in times]
    never, counts = np.full(len(times), np.inf), [*failed, *np.subtract(inspected, failed)]
    rows = map(list, zip(times, inspected, failed, strict=True))
    return [[words[0], "Inspected", "Failed"], *rows], LifeData([*-never, *times], [*times, *never], count=counts)


def cohort(rng, words, size):
    times = sorted(set(ages(rng, size)))
    failed, withdrawn = ([rng.randint(0, 9) for _ in times] for _ in range(2))
    rows = map(list, zip(times, failed, withdrawn, strict=True))
    data = LifeData(times * 2, [*times, *[np.inf] * len(times)], count=[*failed, *withdrawn])
    return [[words[0], "Failures", "Withdrawn"], *rows], data


def nevada(rng, words, size):
    months = [dt.date(2022 + month // 12, month % 12 + 1, 1) for month in range(size + 1)]
    returns = [[rng.randint(0, 9) for _ in range(size - lot)] for lot in range(size)]
    rows = [[months[lot], 500, *[None] * lot, *own] for lot, own in enumerate(returns)]
    failures = [(age, age, count) for own in returns for age, count in enumerate(own, 1)]
    lower, upper, count = zip(*failures, *((len(own), np.inf, 500 - sum(own)) for own in returns), strict=True)
    return [["Ship month", "Shipped", *months[1:]], *rows], LifeData(lower, upper, count=count)


def spelt(cell, style):
    if isinstance(cell, tuple):
        return cell[1].format(spelt(cell[0], style))
    if isinstance(cell, dt.date):
        return cell.strftime(style["date"])
    if isinstance(cell, float):
        return format(cell, style["number"]).translate(str.maketrans(".,", ",.") if style["comma"] else {})
    return style["empty"] if cell is None else style["case"](str(cell))


def dressed(rng, table):
    style = {
        "date": rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y", "%Y/%m/%d", "%b %d, %Y", "%Y-%m-%d 00:00:00"]),
        "number": rng.choice([".2f", ",.2f", ".6E"]),
        "comma": rng.random() < 0.4,
        "empty": rng.choice(["", "", "NA", "---"]),
        "case": rng.choice([str, str.upper, str.lower, " {} ".format]),
    }
    order = list(range(len(table[0])))
    if len(order) == 3:
        rng.shuffle(order)
    margin = [""] * rng.choice([0, 0, 1])
    rows = [[*margin, *(row[place] for place in order)] for row in table]
    if rng.random() < 0.3:
        rows.insert(rng.randrange(2, len(rows)), [])
    rows = [*rng.choice([[], [["Pump trial 7"], []], [["# exported by the lab"]]]), *rows]
    rows += rng.choice([[], [[], ["Source: the maintenance log"]]])
    if rng.random() < 0.15:
        return as_workbook(
            Data=[[spelt(cell, style) if isinstance(cell, tuple) else cell for cell in row] for row in rows]
        )
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=rng.choice(",;\t|"), quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"]))
    writer.writerows(
        [[cell and spelt(cell, style) if cell == "" else spelt(cell, style) for cell in row] for row in rows]
    )
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


LAYOUTS = [marked, with_status, two_lists, intervals, register, inspections, cohort, nevada]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_data_read_back(layout, seeds=range(15)):
    for seed in seeds:
        rng = random.Random(seed)
        table, data = layout(rng, rng.choice(WORDS), rng.randint(8, 20))
        content = dressed(rng, table)
        reading = read(as_file(content))
        assert reading.data is not None, (seed, reading, content)
        assert written(reading.data) == written(data), (seed, content)


DISTRACTIONS = {
    "Nb": lambda rng: round(rng.uniform(0, 5), 2),
    "Mo": lambda rng: round(rng.uniform(0, 3), 2),
    "Cr": lambda rng: round(rng.uniform(15, 20), 1),
    "slope": lambda rng: round(rng.gauss(0, 1), 4),
    "build_angle": lambda rng: rng.choice([0, 45, 90, 135]),
    "Order type": lambda rng: "PM01",
    "Initial thickness": lambda rng: round(rng.gauss(3, 0.2), 2),
    "Cost": lambda rng: rng.randint(50, 900),
    "zq_7": lambda rng: rng.randint(100, 99999),
    "Checked by": lambda rng: rng.choice(["Ann", "Bob", "Cy", "Dee", "Eli"]),
}


def distracted(rng, table):
    """With up to two columns that say nothing about life, anywhere among the others."""
    for header in rng.sample(sorted(DISTRACTIONS), rng.randint(0, 2)):
        place = rng.randint(0, len(table[0]))
        cells = [header, *(DISTRACTIONS[header](rng) for _ in table[1:])]
        table = [[*row[:place], cell, *row[place:]] for row, cell in zip(table, cells, strict=True)]
    return table


def by_first_choices(content):
    reading = read(as_file(content))
    for _ in range(3):
        if reading.questions:
            reading = read(as_file(content), reading.questions[0].choices[0].mapping)
    return reading


@pytest.mark.parametrize("layout", [with_status, intervals, register])
def test_other_columns_change_nothing_and_raise_no_question(layout, seeds=range(12)):
    for seed in seeds:
        rng = random.Random(seed)
        table, data = layout(rng, rng.choice(WORDS), rng.randint(12, 20))
        content = dressed(rng, distracted(rng, table))
        reading = read(as_file(content))
        assert reading.data is not None, (seed, reading, content)
        assert written(reading.data) == written(data), (seed, content)


def random_log(rng):
    """Each system's ages at its failures, in whole days."""
    return {f"P-{system}": sorted(rng.sample(range(1, 900), rng.randint(2, 7))) for system in range(rng.randint(3, 6))}


def meter_log(rng, log):
    failure, end = rng.choice([("Failed", "Running"), ("Repair", "End"), ("Ausfall", "läuft")])
    rows = [[name, age, failure if age < 1000 else end] for name, own in log.items() for age in [*own, 1000]]
    return [[rng.choice(["Machine", "Asset ID", "Anlage"]), "Days", "Event"], *rng.choice([rows, rows[::-1]])]


def gap_log(rng, log):
    rows = [[name, int(gap)] for name, own in log.items() for gap in np.diff(own, prepend=0)]
    return [["Equipment", rng.choice(["TBF", "Days between failures"])], *rows]


def work_orders(rng, log):
    rows = sorted([dt.date(2022, 1, 1) + dt.timedelta(age), name, "Corrective"] for name in log for age in log[name])
    return [[rng.choice(["Date", "Failure date"]), "Asset", "Work type"], *rows]


@pytest.mark.parametrize("layout", [meter_log, gap_log, work_orders])
def test_random_logs_read_back(layout, seeds=range(10)):
    for seed in seeds:
        rng = random.Random(seed)
        log = random_log(rng)
        content = dressed(rng, distracted(rng, layout(rng, log)))
        history = by_first_choices(content).history
        assert history is not None, (seed, content)
        zero = min(map(min, log.values())) if layout is work_orders else 0
        ages = {
            name.upper(): (history.age[history.system == at] + zero).tolist() for at, name in enumerate(history.names)
        }
        assert ages == log, (seed, content)


def test_random_totals_read_back(seeds=range(12)):
    for seed in seeds:
        rng = random.Random(seed)
        rows = [[f"Unit {at}", rng.randint(500, 9000), rng.randint(0, 30)] for at in range(rng.randint(6, 12))]
        header = [rng.choice(["Asset", "Model"]), rng.choice(["Operating hours", "Total hours"]), "Failures"]
        content = dressed(rng, distracted(rng, [header, *rows]))
        totals = by_first_choices(content).totals
        assert totals is not None, (seed, content)
        assert totals[["exposure", "failures"]].to_numpy().tolist() == [row[1:] for row in rows], (seed, content)


def test_random_stresses_read_back(seeds=range(12)):
    for seed in seeds:
        rng = random.Random(seed)
        conditions = [(heat, volts) for heat in (85, 105, 125) for volts in (16, 25) for _ in range(4)]
        noise = rng.choice([0, 0.5])
        heats = [round(rng.gauss(heat, noise), 1) for heat, _ in conditions]
        rows = [[age, "Failed", heat, own[1]] for age, heat, own in zip(ages(rng, 24), heats, conditions, strict=True)]
        content = dressed(rng, distracted(rng, [["Hours", "Status", "Temperature", "Volts"], *rows]))
        data = read(as_file(content)).data
        assert [values.tolist() for values in data.stress.values()] == [heats, [own[1] for own in conditions]], seed
        assert [units.units for units in data.by_group().values()] == [4] * 6, (seed, content)


def wear(rng):
    rates, step = [rng.uniform(0.5, 2) for _ in range(rng.randint(3, 6))], rng.choice([50, 250])
    readings = [[round(rate * (check + rng.gauss(0, 0.1)), 2) for rate in rates] for check in range(1, 9)]
    if rng.random() < 0.5:
        return [
            ["Hours", *(f"U{at}" for at in range(len(rates)))],
            *([step * at, *row] for at, row in enumerate(readings, 1)),
        ]
    rows = [[f"U{unit}", step * at, row[unit]] for unit in range(len(rates)) for at, row in enumerate(readings, 1)]
    return [["Specimen", "Hours", rng.choice(["Wear", "y"])], *rows]


def curve(rng):
    scale = rng.uniform(10, 30)
    return [
        ["Years", "Reliability"],
        *([age, round(float(np.exp(-((age / scale) ** 1.5))), 2)] for age in range(1, 11)),
    ]


def downtimes(rng):
    return [["Ticket", "Downtime (h)"], *([f"T{at}", round(rng.uniform(0.5, 30), 1)] for at in range(12))]


@pytest.mark.parametrize("table", [wear, curve, downtimes])
def test_random_tables_without_lives_are_refused(table, seeds=range(10)):
    for seed in seeds:
        rng = random.Random(seed)
        with pytest.raises(DataError) as refusal:
            by_first_choices(dressed(rng, table(rng)))
        assert refusal.value.code == "no-lives", seed


def explore(content, rng):
    """Answers at random until there are data or a refusal."""
    with contextlib.suppress(DataError):
        reading = read(as_file(content))
        for _ in range(4):
            if reading.questions:
                reading = read(as_file(content), rng.choice(reading.questions[0].choices).mapping)
        is_empty = reading.data is None and reading.history is None and reading.totals is None
        assert is_empty == bool(reading.questions)
        json.dumps([reading.mapping, reading.notes], allow_nan=False, ensure_ascii=False).encode()


def mutated(content, rng):
    pieces = [
        b"",
        b",",
        b"\n",
        b'"',
        b"-",
        b"0",
        b"1e999",
        b"nan",
        b"inf",
        b"\xff",
        b"\x00",
        b"+",
        b"9" * 30,
        b"2024-02-30",
        b"#N/A",
    ]
    for _ in range(rng.randint(1, 5)):
        at = rng.randrange(len(content) + 1)
        piece = rng.choice([*pieces, rng.randbytes(2), content[rng.randrange(at + 1) :][:20]])
        content = content[:at] + piece + content[at + rng.choice([0, 1, 1, 5, 40]) :]
    return content


@functools.cache
def originals():
    tables = [rows for _, rows in SHEETS.values()]
    frames = [pd.DataFrame([dict(zip(header, row, strict=False)) for row in rows]) for header, *rows in tables]
    examples = [path.read_bytes()[:600] for path in sorted((ASSETS / "examples").iterdir())]
    texts = [frame.to_csv(index=False).encode() for frame in frames]
    return [*examples, *texts, as_workbook(Data=tables[0]), frames[0].to_parquet()]


def test_mutated_files_give_only_data_errors(seeds=range(90)):
    files = originals()
    for seed in seeds:
        rng = random.Random(seed)
        explore(mutated(rng.choice(files), rng), rng)


def test_random_bytes_give_a_data_error():
    rng = random.Random(0)
    for _ in range(60):
        with pytest.raises(DataError):
            read(
                as_file(
                    rng.choice([b"", b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"])
                    + rng.randbytes(rng.randint(200, 3000))
                )
            )


def test_any_roles_give_data_or_a_data_error(seeds=range(90)):
    files = originals()
    mappings = [read(as_file(content)).mapping for content in files]
    for seed in seeds:
        rng = random.Random(seed)
        place, (mapping, other) = rng.randrange(len(files)), rng.sample(mappings, 2)
        content, columns = files[place], mappings[place]["columns"]
        roles = rng.choice([list(other.get("roles", {}).values()), rng.sample(list(ROLES), 2)])
        given = {"roles": dict(zip(rng.sample(columns, len(columns)), roles, strict=False))}
        with contextlib.suppress(DataError):
            read(
                as_file(content),
                given | {name: mapping[name] for name in rng.sample(list(mapping), 1) if name != "roles"},
            )
