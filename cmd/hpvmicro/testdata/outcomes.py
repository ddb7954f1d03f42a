"""Recomputes the main outcomes from a results folder's raw tables, and prints them as JSON: python outcomes.py DIR.

It needs pandas and pyarrow, and a folder with estimates. A test compares what it prints with `summary --json`.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.dataset as ds

folder = Path(sys.argv[1])
study = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))["study"]
country, prices = study["country"], study["catalogue"]["costs"]
specific, stages = prices.get("specific", {}), ["local", "regional", "distant"]
care = {s: specific.get(f"cancer_care_{s}", prices["cancer_care"]) for s in stages}
further = {
    s: specific.get(f"cancer_treatment_{s}", specific.get("cancer_treatment", care[s]))
    for s in stages
}
years = np.arange(study["start"], study["end"] + 1)
ages = np.arange(10, 105, 5)
rate = study["catalogue"]["discount"]
discount = (1 + rate) ** -(years - years[0]).astype(float)
disability = {
    k: v["weight"] * v["years"] for k, v in study["catalogue"]["disability"].items()
}

# The world's women in 2015, from 0-4 to 95-99.
world = np.array([
    325427784, 311261708, 295693328, 287186813, 291738430, 299654553, 272347803,
    247167052, 240166897, 226750110, 201602819, 171974961, 150561977, 113117810,
    82266397, 64483618, 42236884, 23476695, 9261319, 2154776, 0,
])  # fmt: skip
standard = (world / world.sum())[2:] * 100_000

# Real people by sex (women first), year and age group (from 0-4).
projection = np.array([p["people"] for p in country["population"]])
known = [p["year"] for p in country["population"]]
real = np.apply_along_axis(
    lambda n: np.interp(years, known, n), 0, projection
).swapaxes(0, 1)

# Years of life that a death in the middle of each band loses.
mortality = np.array(country["mortality"][0])
left, lost = 1 / mortality[-1], np.full(19, 1 / mortality[-1])
for band in range(17, -1, -1):
    m = mortality[band]
    lost[band], left = (1 / m + (left - 1 / m) * np.exp(-m * n) for n in (2.5, 5))
if rate:
    lost = (1 - (1 + rate) ** -lost) / np.log(1 + rate)


def weights(people: np.ndarray, time: np.ndarray) -> np.ndarray:
    """People per simulated person in each band, with the oldest pooled."""
    first = max(b for b in range(18) if time[b:].sum() >= 50)
    pooled = people[first:].sum() / time[first:].sum()
    return np.append(people[:first] / time[:first], np.full(19 - first, pooled))


def grid(rows: pd.DataFrame, column: str, columns: np.ndarray = ages) -> np.ndarray:
    """A column's sums by sex, year and age."""
    cells = pd.MultiIndex.from_product([["female", "male"], years, columns])
    sums = (
        rows.groupby(["sex", "year", "age"])[column].sum().reindex(cells, fill_value=0)
    )
    return sums.to_numpy().reshape(2, len(years), -1)


def outcomes(
    pop: pd.DataFrame, prog: pd.DataFrame, est: pd.DataFrame
) -> dict[str, float]:
    """One scenario in one run."""
    time = grid(pop, "person_years") - grid(pop, "person_years_gained")
    w = np.array(
        [[weights(p[2:], t) for p, t in zip(real[s], time[s])] for s in (0, 1)]
    )
    nine = (
        real[:, :, 1:2] / 5 / np.maximum(grid(pop, "entries").sum(2, keepdims=True), 1)
    )
    by_age = np.concatenate([nine, w.repeat(5, axis=2)], axis=2)

    def scaled(column: str, factor: np.ndarray | float = 1) -> np.ndarray:
        return (grid(pop if column in pop else est, column) * w * factor).sum((0, 2))

    def given(column: str) -> np.ndarray:
        return (grid(prog, column, np.arange(9, 105)) * by_age).sum((0, 2))

    def incidence(window: slice) -> float:
        cancers = grid(est, "expected_cases")[0, window].sum(0)
        return float(cancers @ weights(standard, time[0, window].sum(0)))

    cases, warts = scaled("expected_cases"), scaled("wart_cases")
    dalys = (
        scaled(
            "expected_deaths", lost + disability["metastatic"] + disability["terminal"]
        )
        + cases * (disability["diagnosis"] + disability["controlled"])
        + warts * disability["warts"]
    )
    cost = (
        given("vaccine_cost") + given("therapeutic_cost") + given("test_cost")
        + given("colposcopies") * prices["colposcopy"] + given("visits") * specific.get("visit", 0)
        + sum(given(f"{kind}s") * specific.get(kind, prices["treatment"]) for kind in ("ablation", "excision"))
        + sum(scaled(f"expected_cases_{s}") * care[s] + scaled(f"expected_treated_{s}") * further[s] for s in stages)
        + warts * prices["warts"]
    )  # fmt: skip
    return {
        "incidence_start": incidence(slice(10)), "incidence_end": incidence(slice(-10, None)),
        "cases": cases.sum(), "deaths": scaled("expected_deaths").sum(), "doses": given("doses").sum(),
        "dalys": dalys @ discount, "cost": cost @ discount,
    }  # fmt: skip


tables = ("population", "programme", "estimates")
population, *others = (
    ds.dataset(folder / t, format="arrow").to_table().to_pandas() for t in tables
)
keys = ["scenario", "param_set", "replicate"]
runs = pd.DataFrame.from_dict(
    {
        key: outcomes(rows, *(t.merge(rows[keys].head(1)) for t in others))
        for key, rows in population.groupby(keys)
    },
    orient="index",
)
sets = runs.groupby(level=[0, 1]).mean()
comparator = sets.loc[study["scenarios"][0]["name"]]

result = {}
for scenario in study["scenarios"]:
    own = sets.loc[scenario["name"]]
    averted = comparator - own
    own = own.join(averted[["cases", "deaths", "dalys"]].add_suffix("_averted"))
    figures = {
        m: {"mean": v.mean(), "low": v.quantile(0.1), "high": v.quantile(0.9)}
        for m, v in own.items()
    }
    less = averted.mean()
    figures["incidence_reduction"] = {
        "mean": less.incidence_end / comparator.incidence_end.mean()
    }
    figures["nnv"] = {
        "mean": -less.doses / less.cases if less.cases > 0 > less.doses else None
    }
    figures["icer"] = {"mean": -less.cost / less.dalys if less.dalys > 0 else None}
    result[scenario["name"]] = figures
print(json.dumps(result, indent=1))
