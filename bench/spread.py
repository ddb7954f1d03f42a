"""Whether a fit's 10th to 90th percentiles hold the truth, and what a fit from a neighbour's costs.

Each made-up country is one known set of a built-in one, on a set of the biology that its fit does not use.
Three studies observe it with error, the published rule turns those into ranges, and 20 sets are fitted to them.
The folder keeps each country's result, so the same command goes on after an interruption.
"""

import argparse
import csv
import json
import math
import random
import shutil
import statistics
import sys
from pathlib import Path
from typing import Any

import precision
import timing

SETS = 20
NEIGHBOURS = {
    "india": "vietnam",
    "vietnam": "india",
    "uganda": "nigeria",
    "nigeria": "benin",
    "benin": "nigeria",
    "south-africa": "uganda",
    "eswatini": "south-africa",
}
# A study's error, which all its ages share, as a standard deviation of the log odds or the
# logarithm. These are assumptions. And the margins of docs/calibration.md.
MEASURES = {
    "ever_had_sex": (0.2, 0.1),
    "in_stable_partnership": (0.2, 0.15),
    "hr_prevalence": (0.3, 0.3),
    "hpv_16_18_prevalence": (0.3, 0.3),
    "cancer_type_share": (0.15, 0.1),
    "cancer_incidence": (0.2, 0.15),
    "cancer_incidence_segi": (0.2, 0.1),
    "mortality_to_incidence": (0.1, 0.1),
}
RATES = ("cancer_incidence", "cancer_incidence_segi", "mortality_to_incidence")
TRIALS = {
    "girls": precision.girls(),
    "girls, 20 years": precision.girls("waning"),
    "two screens": precision.SCREENS,
}
Rows = list[dict[str, str]]


def read(path: Path) -> Rows:
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def write(path: Path, rows: Rows) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def observe(targets: Rows, truths: list[float], draws: random.Random) -> None:
    """Gives the targets the ranges of three studies. Incidence by age and standardised are the same studies'."""
    errors: dict[str, list[float]] = {}
    seen, largest = [], dict.fromkeys(MEASURES, 0.0)
    for target, truth in zip(targets, truths, strict=True):
        measure = target["measure"]
        own = [draws.gauss(0, MEASURES[measure][0]) for _ in range(3)]
        own = errors.setdefault(measure.removesuffix("_segi") + target["group"], own)
        values = [truth * math.exp(error) for error in own]
        if measure not in RATES:
            values = [100 * value / (value + 100 - truth) for value in values]
        seen.append(values)
        largest[measure] = max(largest[measure], *values)
    for target, values in zip(targets, seen, strict=True):
        measure = target["measure"]
        margin = MEASURES[measure][1] * largest[measure]
        ceiling = math.inf if measure in RATES else 100
        target["lower"] = f"{max(min(values) - margin, 0):.3f}"
        target["central"] = f"{statistics.median(values):.3f}"
        target["upper"] = f"{min(max(values) + margin, ceiling):.3f}"


def simulate(binary: Path, country: Path, agents: int, replicates: int) -> Any:
    study, results = country.with_suffix(".yaml"), country.with_suffix(".run")
    scenarios = "".join(f'  - {{name: "{n}", {p}}}\n' for n, p in TRIALS.items())
    study.write_text(
        f"country: {country.name}\nend: 2124\nagents: {agents}\nreplicates: {replicates}\n"
        "vaccines: {waning: {like: bivalent, duration: 20 years}}\n"
        f"scenarios:\n  - name: none\n{scenarios}"
    )
    timing.measure([binary, "run", study, "--out", results, "--quiet"], {})
    summary = precision.summary(binary, results)
    shutil.rmtree(results)
    return {s["name"]: s["outcomes"] for s in summary["scenarios"]}


def trial(binary: Path, number: int, folder: Path) -> dict[str, Any]:
    base = list(NEIGHBOURS)[number % len(NEIGHBOURS)]
    true, made, near, fit = (folder / name for name in ("true", "made", "near", "fit"))
    folder.mkdir(parents=True)
    for place, like in ((true, base), (made, base), (near, NEIGHBOURS[base])):
        new = ["country", "new", str(place), "--name", f"Trial {number + 1}"]
        timing.measure([binary, *new, "--like", like], {})
    known = read(true / "sets.csv")[SETS + number % 30]
    write(true / "sets.csv", [known | {"param_set": "1"}])
    check = ["--country", str(true), "--out", str(folder / "seen"), "--replicates", "2"]
    timing.measure([binary, "validate", *check, "--quiet"], {})
    targets, values = read(true / "targets.csv"), read(folder / "seen" / "fit.csv")
    observe(targets, [float(row["value"]) for row in values], random.Random(number))
    write(made / "targets.csv", targets)
    shutil.copy(near / "sets.csv", made)

    flags = ["--country", str(made), "--out", str(fit), "--sets", str(SETS), "--quiet"]
    used = timing.measure([binary, "calibrate", *flags], {})
    return {
        "like": base,
        "cpu": used.cpu,
        "true": simulate(binary, true, 100_000, 4),
        "fitted": simulate(binary, fit, 60_000, 1),
    }


def holds(result: dict[str, Any], scenario: str, measure: str) -> bool:
    fitted = result["fitted"][scenario][measure]
    truth = result["true"][scenario][measure]["mean"]
    return bool(fitted["low"] <= truth <= fitted["high"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=timing.ROOT / "hpvmicro")
    parser.add_argument("--out", type=Path, default=timing.ROOT / "spread-runs")
    parser.add_argument("--countries", type=int, default=20)
    args = parser.parse_args()
    results = []
    for number in range(args.countries):
        folder = args.out.resolve() / f"country-{number + 1:02}"
        if not (kept := folder / "result.json").exists():
            print(f"Country {number + 1} of {args.countries}", file=sys.stderr)
            shutil.rmtree(folder, ignore_errors=True)
            kept.write_text(json.dumps(trial(args.binary.resolve(), number, folder)))
        results.append(json.loads(kept.read_text()))

    rows = []
    for measure in ("cases_averted", "incidence_reduction"):
        held = [sum(holds(r, name, measure) for r in results) for name in TRIALS]
        share = sum(held) / len(TRIALS) / len(results)
        cells = [f"{n} of {len(results)}" for n in held]
        rows.append([measure, *cells, f"{share:.0%}"])
    timing.print_table(["The interval holds the true", *TRIALS, "All"], rows)
    timing.print_table(
        ["Made from", "Started from", f"CPU-seconds to fit {SETS} sets"],
        (
            [
                base,
                near,
                ", ".join(f"{r['cpu']:.0f}" for r in results if r["like"] == base),
            ]
            for base, near in NEIGHBOURS.items()
        ),
    )


if __name__ == "__main__":
    main()
