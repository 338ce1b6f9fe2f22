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


def explore(content, rng):
    """Answers at random until there are data or a refusal."""
    with contextlib.suppress(DataError):
        reading = read(as_file(content))
        for _ in range(4):
            if reading.questions:
                reading = read(as_file(content), rng.choice(reading.questions[0].choices).mapping)
        assert (reading.data is None) == bool(reading.questions)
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
