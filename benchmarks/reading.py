"""Reading large files against pandas.read_csv, and refusals at the limits: python -m benchmarks.reading [--large].

The data are simulated. Times are CPU seconds, the least of a few runs. `--large` adds ten million rows and the
refusals, each in a process of its own under a 4 GB cap on memory (Linux).
"""

import io
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from survcore import DataError
from survcore.reading import read

MILLION = 1_000_000


def fleet(rows: int) -> tuple[np.ndarray, np.ndarray, np.random.Generator]:
    rng = np.random.default_rng(1)
    life, watched = 1000 * rng.weibull(1.8, rows), rng.uniform(1, 2000, rows)
    return np.minimum(life, watched), life <= watched, rng


def two_columns(rows: int) -> dict:
    age, failed, _ = fleet(rows)
    return {"time": age, "failed": failed.astype(int)}


def with_words(rows: int) -> dict:
    age, failed, rng = fleet(rows)
    status = pa.array(["Running", "Failed"]).take(failed.astype(int))
    supplier = pa.array(["Acme", "Borg", "Cole"]).take(rng.integers(3, size=rows))
    return {"Serial": rng.permutation(rows) + 10**7, "Hours": age.round(1), "Status": status, "Supplier": supplier}


def long_floats(rows: int) -> dict:
    columns = with_words(rows)
    return {"Hours": fleet(rows)[0], "Status": columns["Status"], "Supplier": columns["Supplier"]}


def register(rows: int) -> dict:
    age, failed, rng = fleet(rows)
    start = np.datetime64("2015-01-01") + rng.integers(1500, size=rows)
    end = pa.array(start + np.ceil(age).astype(int), mask=~failed)
    return {"In service": start, "Failure date": end, "Cut-off": np.full(rows, np.datetime64("2025-12-31"))}


def as_csv(columns: dict) -> bytes:
    file = io.BytesIO()
    csv.write_csv(pa.table(columns), file, csv.WriteOptions(quoting_style="none"))
    return file.getvalue()


def continental(content: bytes) -> bytes:
    return content.replace(b",", b";").replace(b".", b",")


def seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def against_pandas(name: str, content: bytes, **options: object) -> None:
    """The two take turns, so that a busy machine slows both alike."""
    assert read(io.BytesIO(content)).data.units == MILLION
    jobs = (lambda: read(io.BytesIO(content)), lambda: pd.read_csv(io.BytesIO(content), **options))
    ours, theirs = np.min([[seconds(job) for job in jobs] for _ in range(9)], axis=0)
    print(f"{name:34} survcore {ours:5.2f} s   pandas {theirs:5.2f} s   ratio {ours / theirs:4.2f}")


def workbook_bomb() -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 450 * 2**20)
    return file.getvalue()


LARGE = {
    "1M rows": lambda: as_csv(with_words(MILLION)),
    "10M rows": lambda: as_csv(with_words(10 * MILLION)),
    "10M rows of dates": lambda: as_csv(register(10 * MILLION)),
    "501 MB": lambda: b"1" * 501 * 2**20,
    "11M rows": lambda: b"Hours\n" + b"5\n" * 11 * MILLION,
    "2,001 columns": lambda: (b"1," * 2000 + b"1\n") * 1000,
    "450 MB unpacked": workbook_bomb,
}


def read_capped(path: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30, 4 * 2**30))
    start = time.process_time()
    try:
        outcome = f"{read(path).data.units:,} units"
    except DataError as error:
        outcome = str(error).partition(". ")[0]
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**20
    print(f"{time.process_time() - start:5.2f} s   peak {peak:4.2f} GB   {outcome}")


def main() -> None:
    words = as_csv(with_words(MILLION))
    against_pandas("Age and a 0/1 flag", as_csv(two_columns(MILLION)))
    floats = as_csv(long_floats(MILLION))
    against_pandas("17-digit age, status word, group", floats)
    against_pandas("The same, with decimal commas", continental(floats), sep=";", decimal=",")
    against_pandas("Serial, age, status word, group", words)
    against_pandas("The same, with decimal commas", continental(words), sep=";", decimal=",")
    against_pandas("The same, with a title and a total", b"Fleet\n\n" + words + b",,Total,\n", skiprows=2)
    against_pandas("Three columns of dates", as_csv(register(MILLION)))
    for name, make in LARGE.items() if "--large" in sys.argv else ():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "large.csv"
            path.write_bytes(make())
            print(f"{name:20}", end="", flush=True)
            subprocess.run([sys.executable, "-m", "benchmarks.reading", "--capped", path], check=True)


if __name__ == "__main__":
    read_capped(sys.argv[2]) if "--capped" in sys.argv else main()
