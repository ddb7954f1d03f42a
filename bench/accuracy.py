"""Whether the estimates have the mean of the counts, and whether one replicate's stated error is the spread between many.

The seeds and the number of agents are not those to which the rule for that error was fitted.
The cells of a row share their runs, and so their luck: 192 of Uganda's runs without HIV put the estimates 0.3% to
0.5% above the counts, and the other 48 put them 0.5% to 1.4% above. A true error from eight replicates of six sets is
itself unsure by about 11%.
"""

import argparse
import math
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import precision
import timing
from precision import Answer
from timing import Study

COUNTRIES = "india vietnam uganda nigeria benin south-africa eswatini"
STRATEGY = (
    precision.girls("nonavalent", 0.9)
    + ", screening: [{algorithm: who-2, ages: 30-49, every: 5, coverage: 0.7}]"
    + ", cancer_treatment: {coverage: 0.9}"
)
SCENARIOS = ("no programme", "girls", "two screens", "all three")
ERRORS = (
    (0, "incidence_start"),
    (0, "cases"),
    (1, "incidence_end"),
    (1, "cases_averted"),
    (2, "cases_averted"),
    (3, "dalys_averted"),
)


def both_ways(binary: Path, study: Study) -> tuple[Answer, Answer]:
    """Estimated, and counted."""
    with tempfile.TemporaryDirectory() as folder:
        timing.measure(timing.run_command(binary, study, Path(folder)), {})
        results = Path(folder) / "results"
        return (
            Answer(precision.summary(binary, results), 0),
            Answer(precision.summary(binary, results, "--counted"), 0),
        )


def gap(runs: list[tuple[Answer, Answer]], scenario: int, measure: str) -> str:
    """Each country counts by its precision. The two share their infections, so only the counts' further noise is in the gap."""
    total = weights = 0.0
    for estimated, counted in runs:
        errors = [side.error(scenario, measure) for side in (estimated, counted)]
        weight = 1 / max(errors[1] ** 2 - errors[0] ** 2, errors[1] ** 2 / 2)
        ratio = estimated.mean(scenario, measure) / counted.mean(scenario, measure)
        total, weights = total + weight * (ratio - 1), weights + weight
    return f"{total / weights:+.2%} ± {weights**-0.5:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=timing.ROOT / "hpvmicro")
    parser.add_argument("--countries", nargs="+", default=COUNTRIES.split())
    parser.add_argument("--sets", type=int, default=6)
    parser.add_argument("--replicates", type=int, default=8)
    args = parser.parse_args()
    binary, programmes = (
        args.binary.resolve(),
        (precision.girls(), precision.SCREENS, STRATEGY),
    )
    study = Study(100_000, workers=0, estimator=True, burn_in=None, seed=16)
    study = replace(study, sets=args.sets, programmes=programmes)

    with_hiv: dict[bool, list[tuple[Answer, Answer]]] = {False: [], True: []}
    ratios: dict[tuple[int, int, str], list[float]] = {}
    for country in args.countries:
        print("Running", country, file=sys.stderr)
        own = replace(study, country=country)
        one = both_ways(binary, own)
        many = both_ways(binary, replace(own, replicates=args.replicates))
        with_hiv["cases_with_hiv" in one[0].summary["units"]].append(many)
        if country in ("uganda", "eswatini"):  # for enough cancers without HIV
            without = replace(own, replicates=args.replicates, hiv=False)
            with_hiv[False].append(both_ways(binary, without))
        if country == "uganda":  # which has the most of them for its time
            more = replace(without, replicates=4 * args.replicates, seed=17)
            with_hiv[False].append(both_ways(binary, more))
        for way in (0, 1):
            for scenario, measure in ERRORS:
                true = many[way].error(scenario, measure) * math.sqrt(args.replicates)
                stated = one[way].error(scenario, measure)
                ratios.setdefault((way, scenario, measure), []).append(stated / true)

    timing.print_table(
        ["Estimated against counted", *SCENARIOS],
        (
            [
                f"{measure}, {'with' if hiv else 'without'} HIV",
                *(gap(runs, i, measure) for i in range(len(SCENARIOS))),
            ]
            for hiv, runs in with_hiv.items()
            for measure in ("cases", "deaths")
            if runs
        ),
    )
    timing.print_table(
        ["Stated error over true: median (range)", "Estimated", "Counted"],
        (
            [
                f"{measure}, {SCENARIOS[scenario]}",
                *(
                    f"{statistics.median(r):.2f} ({min(r):.2f} to {max(r):.2f})"
                    for r in (ratios[way, scenario, measure] for way in (0, 1))
                ),
            ]
            for scenario, measure in ERRORS
        ),
    )


if __name__ == "__main__":
    main()
