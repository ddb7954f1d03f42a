"""Works out the frontier and the acceptability curves from by_set, and compares them with a summary's."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd

folder, ranged = Path(sys.argv[1]), sys.argv[2] == "ranged"
summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
names = [s["name"] for s in summary["scenarios"]]
by_set, by_age, series = (
    pd.read_feather(folder / f"{t}.arrow") for t in ("by_set", "by_age", "series")
)
assert list(by_set) == ["country", "scenario", "param_set", "year", "measure", "value"]
assert list(by_age) == [
    "country",
    "scenario",
    "param_set",
    "year",
    "age",
    "measure",
    "value",
]

# The ages add up to each set's year, and the sets' mean is the series.
keys = ["scenario", "param_set", "year", "measure"]
counts = by_age[by_age.measure != "person_years"].groupby(keys).value.sum()
np.testing.assert_allclose(
    counts, by_set.set_index(keys).value[counts.index], atol=1e-6
)
keys.remove("param_set")
means = (
    by_set[~by_set.measure.str.contains("herd|share|hiv|art_")]
    .groupby(keys)
    .value.mean()
)
np.testing.assert_allclose(
    means, series.set_index(keys)["mean"][means.index], rtol=1e-9, atol=1e-6
)
women = by_age.query(
    "measure == 'person_years' and year == 2025 and param_set == 1 and scenario == 'none'"
)
assert 17e6 < women.value.sum() < 19e6  # Uganda's, from the age of ten


def total(measure, discounted=False):
    """By set and scenario."""
    rows = by_set[by_set.measure == measure]
    values = rows.value * 1.03 ** (2025.0 - rows.year) if discounted else rows.value
    return (
        values.groupby([rows.param_set, rows.scenario])
        .sum()
        .unstack()[names]
        .to_numpy()
    )


cost, health = total("cost"), -total("dalys")

# A scenario is on the frontier if some price of a DALY makes it the best.
mean_cost, mean_health = cost.mean(0), health.mean(0)
for i, scenario in enumerate(summary["scenarios"]):
    with np.errstate(invalid="ignore"):
        ratios = (mean_cost - mean_cost[i]) / (mean_health - mean_health[i])
    least, most = (
        ratios[mean_health < mean_health[i]].max(initial=0),
        ratios[mean_health > mean_health[i]].min(initial=np.inf),
    )
    dominated = ((mean_cost < mean_cost[i]) & (mean_health >= mean_health[i])).any()
    status = (
        "frontier"
        if least < most
        else "dominated"
        if dominated
        else "extendedly dominated"
    )
    assert scenario["frontier"]["status"] == status, (names[i], status)
    if status == "frontier" and least > 0:
        np.testing.assert_allclose(scenario["frontier"]["icer"], least, rtol=1e-9)
assert len({s["frontier"]["status"] for s in summary["scenarios"]}) > 1

if ranged:
    random, draws = np.random.default_rng(1), (20_000, 1, 1)
    price = random.uniform(1, 30, draws) - 15.5
    delivery = (
        np.where(
            random.random(draws) < 0.5,
            random.uniform(0, 1, draws),
            random.uniform(1, 9, draws),
        )
        - 1
    )
    cost = cost + (price + delivery) * total("doses", discounted=True)

curves = np.array([s["acceptability"] for s in summary["scenarios"]])
for j, threshold in enumerate(summary["acceptability_thresholds"]):
    best = (threshold * health - cost).argmax(-1).ravel()
    shares = np.bincount(best, minlength=len(names)) / len(best)
    np.testing.assert_allclose(curves[:, j], shares, atol=0.025 if ranged else 1e-12)
assert ((curves > 0.1) & (curves < 0.9)).any(), "the curves are steps, and test little"
