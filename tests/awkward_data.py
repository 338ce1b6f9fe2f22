"""Made-up data of the kinds on which tools of this sort have been reported to go wrong, as files."""

import numpy as np
import pandas as pd

from survcore.analysis import Analysis, Source


def ages(text, scale=1.0):
    """From "10 20+ 30x4": a failure, a suspension, and four failures."""
    rows = []
    for word in text.split():
        age, _, count = word.partition("x")
        rows.append(f"{float(age.rstrip('+')) * scale!r},{'Running' if '+' in age else 'Failed'},{count or 1}")
    return rows


def plain(text, scale=1.0):
    return ["Hours,Status,Count", *ages(text, scale)]


def grouped(**groups):
    return ["Hours,Status,Count,Group", *(f"{row},{name}" for name, text in groups.items() for row in ages(text))]


_ORDINARY = "13 27 31+ 44 58 63 77+ 81 96+"
_EIGHT = {f"Supplier with a rather long name - plant {n}": f"{n}1 {n}7 {n}9+ {n + 3}2 {n + 5}5+" for n in range(1, 10)}

AWKWARD = {
    "billions of units": plain("10x20000000 20x70000000 20+x600000000 30x150000000 45x90000000 45+x3000000000"),
    "clean sample": plain(" ".join(f"{age:.0f}" for age in 500 * np.random.default_rng(0).weibull(2, 60))),
    "failure at zero": grouped(A="0x2 12 40 75 90+", B="25 66 101 70+ 120+x2"),
    "flat median": plain("5 9 14 22 31 47"),
    "heavy censoring": plain("150 380 700 1100 1600 500+x8000 1000+x12000 1700+x9000"),
    "huge ages": plain(_ORDINARY, 1e10),
    "tiny ages": plain(_ORDINARY, 1e-14),
    "identical failures": plain("80+ 300x6"),
    "idle group": grouped(A="35 50x2 70 65+", B="50 95x2 110+ 150", C="5+x2 20+"),
    "idle rows": plain("0x0 0+x3 40x2 55x0 90 100+ 140x3 200+x2 500x0"),
    "median not reached": plain("100 250 430 320+ 600+x4 900+x5"),
    "near ties": plain("0.30000000000000004 0.3+ 0.7 0.7000000000000001 1.2 1.2000000012+ 2.4"),
    "no failures": plain("400+x5 900+x7 1300+x8"),
    "one unit": plain("70"),
    "one failure": plain("200+ 650 800+x2 1500+x3"),
    "only failure is last": plain("50+ 62+ 85+ 91+ 99"),
    "offset with no peak": plain("101 103 109 125 160 240 410 850"),
    "offset with a peak": plain("200+ 1070 1120 1160 1190 1225 1250 1280 1310 1350 1390 1440 1500 1600"),
    "steep shape": plain("79950 79980 79995 80004 80012 80020 80031+ 30000+"),
    "tied ranks": plain("90+ 200 350x2 350+ 500x2 500+ 700x3 950+"),
    "nine groups": grouped(**_EIGHT),
    "risk set empties": [
        "Entry age,Age,Status",
        *(
            [
                "4,10,Failed",
                "18,30,Failed",
                "18,36,Failed",
                "22,45,Running",
                "25,50,Failed",
                "40,64,Failed",
                "40,70,Running",
            ]
        ),
    ],
    "right truncation": [
        "Age,Status,Right truncation age",
        *(f"{age},Failed,{age + 7 * (age % 4)}" for age in range(3, 30, 2)),
    ],
    "intervals from zero": ["Start,End,Count", "0,3,5", "3,40,6", "40,700,8", "700,9000,5", "9000,,3"],
    "left-censored only": ["Start,End,Count", ",120,2", ",450,3", ",800,4"],
    "overlapping intervals": ["Start,End,Count", "0,10,5", "0,30,4", "20,50,7", "40,50,3", "60,,5", "35,35,1"],
    "one shot": ["Age,Number inspected,Number failed", "2,30,1", "4,25,4", "6,20,3", "8,22,9", "10,18,12"],
    "one shot that separates": ["Age,Number inspected,Number failed", "2,10,0", "4,10,0", "6,10,10"],
}


def awkward(name):
    return Analysis(Source.open(f"{name}.csv", "\n".join(AWKWARD[name]).encode()))


TRICKY = ["</script>", "=1+1", "@SUM(A1)", "![x](y)", "#import", "$x$", "a\"b'c\\", "<img src=x> -> :red[*z*]"]


def tricky_file():
    """The name and content of a file whose columns, groups and modes are all named to be taken for markup."""
    rows = [
        (10 * unit + 7 * place, "Failed" if unit < 5 else "Running", group, TRICKY[unit] if unit < 5 else "")
        for place, group in enumerate(TRICKY)
        for unit in range(1, 6)
    ]
    words = "".join(TRICKY)
    columns = ["Hours </script> $x$", "Status ![x](y)", "Group =1+1 \"'\\", "Failure mode #import @SUM(A1)"]
    return f"{words}.csv", pd.DataFrame(rows, columns=columns).to_csv(index=False).encode()
