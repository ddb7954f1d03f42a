"""How hpvmicro's time and memory grow with agents, workers, scenarios, screening, HIV, years and runs, and what a precise answer costs.

Unless it says otherwise, a study is Nigeria, 2025-2124, after 100 years of burn-in, with the estimator off, timed as a whole command.
The two sides of a ratio take turns, since a shared machine's speed drifts.
A missed target is marked in the table, and does not change the exit status.
"""

import argparse
import statistics
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import precision
import timing
from timing import Study, Usage

Row = tuple[str, str, str]  # measure, result, target
LEAST_SECONDS = 15  # that each side of a ratio runs in one repeat


@dataclass
class Bench:
    binary: Path
    small: Study
    repeats: int
    turn: float  # seconds
    usages: dict[Study, list[Usage]] = field(default_factory=dict)

    @property
    def large(self) -> Study:
        return replace(self.small, agents=10 * self.small.agents)

    def measure(self, studies: Sequence[Study], seconds: float) -> list[Usage]:
        print("Running", "; ".join(map(describe, studies)), file=sys.stderr)
        sides = [timing.turns(self.binary, study, self.turn) for study in studies]
        usages = timing.in_turns(sides, seconds)
        for study, usage in zip(studies, usages, strict=True):
            self.usages.setdefault(study, []).append(usage)
        return usages

    def pairs(self, a: Study, b: Study) -> list[list[Usage]]:
        """The usages of two studies that took turns, for each repeat."""
        return [self.measure([a, b], LEAST_SECONDS) for _ in range(self.repeats)]

    def usage(self, study: Study) -> Usage:
        """Runs a study once, unless another row has."""
        if study not in self.usages:
            self.measure([study], 0)
        return timing.mean(self.usages[study])


def describe(s: Study) -> str:
    counts = {
        "set": s.sets,
        "replicate": s.replicates,
        "scenario": 1 + len(s.coverages) + len(s.algorithms),
        "worker": s.workers,
    }
    words = [f"{n} {noun}{'s' * (n > 1)}" for noun, n in counts.items()]
    place = s.country if s.hiv else f"{s.country} without HIV"
    words += ["screening"] if s.algorithms else []
    words += ["estimator"] if s.estimator else []
    return ", ".join([place, f"{s.agents:,} agents", f"{s.years} years", *words])


def ratio_row(measure: str, ratios: list[float], bound: str, limit: float) -> Row:
    """The median of the repeats is held to the limit."""
    ratio = statistics.median(ratios)
    met = ratio <= limit if bound == "at most" else ratio >= limit
    result = f"{ratio:.2f} times ({min(ratios):.2f} to {max(ratios):.2f})"
    return (measure, result, f"{bound} {limit}: {verdict(met)}")


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def size(b: Bench) -> list[Row]:
    ratios = [large.cpu / small.cpu / 10 for large, small in b.pairs(b.large, b.small)]
    measure = f"CPU time per person-year, {b.large.agents:,} agents against {b.small.agents:,}"
    return [ratio_row(measure, ratios, "at most", 1.6)]


def memory(b: Bench) -> list[Row]:
    def peak(measure: str, study: Study, limit: int = 200) -> Row:
        each = b.usage(study).peak / study.agents
        target = f"at most {limit}: {verdict(each <= limit)}"
        return (measure, f"{each:.0f} bytes an agent", target)

    return [
        peak(f"Peak memory at {b.large.agents:,} agents", b.large),
        peak("The same, 8 sets one after another", replace(b.large, sets=8)),
        peak("One set, with the estimator", replace(b.large, estimator=True), 300),
    ]


def workers(b: Bench) -> list[Row]:
    def gain(measure: str, study: Study, limit: float) -> Row:
        pairs = b.pairs(study, replace(study, workers=2))
        ratios = [one.wall / two.wall for one, two in pairs]
        return ratio_row(measure, ratios, "at least", limit)

    eight = replace(b.small, sets=8)
    return [
        gain("Speed of two workers against one, 8 sets", eight, 1.8),
        gain(f"The same, one run of {b.large.agents:,} agents", b.large, 1.5),
    ]


def scenarios(b: Bench) -> list[Row]:
    def cost(measure: str, one: Study) -> Row:
        pairs = b.pairs(replace(one, coverages=(0.5, 0.7, 0.9)), one)
        return ratio_row(measure, [x.cpu / y.cpu for x, y in pairs], "at most", 2)

    return [
        cost("CPU time of four scenarios against one", b.small),
        cost("The same, 8 sets", replace(b.small, sets=8)),
    ]


def algorithms(b: Bench) -> list[Row]:
    seven = tuple(range(1, 8))
    girls = tuple((n + 2) / 10 for n in seven)
    pairs = b.pairs(
        replace(b.small, algorithms=seven), replace(b.small, coverages=girls)
    )
    measure = "CPU time of seven algorithms against seven of vaccination"
    return [ratio_row(measure, [x.cpu / y.cpu for x, y in pairs], "at most", 1.3)]


def hiv(b: Bench) -> list[Row]:
    def cost(measure: str, study: Study) -> Row:
        pairs = b.pairs(study, replace(study, hiv=False))
        return ratio_row(measure, [x.cpu / y.cpu for x, y in pairs], "at most", 1.2)

    return [
        cost("CPU time with HIV against without", b.small),
        cost("The same, Eswatini", replace(b.small, country="eswatini")),
    ]


def growth(b: Bench) -> list[Row]:
    def peaks(measure: str, more: Study, fewer: Study) -> Row:
        return (
            measure,
            f"{b.usage(more).peak / b.usage(fewer).peak:.2f} times",
            "no growth",
        )

    eight = replace(b.small, replicates=8)
    return [
        peaks(
            "Peak memory, 400 recorded years against 100",
            replace(b.small, years=400),
            b.small,
        ),
        peaks("Peak memory, 8 runs against 1", eight, b.small),
        peaks("Peak memory, 24 runs against 8", replace(b.small, replicates=24), eight),
    ]


def estimator(b: Bench) -> list[Row]:
    study = replace(b.small, coverages=(0.5, 0.7, 0.9))
    pairs = b.pairs(replace(study, estimator=True), study)
    ratios = [on.cpu / off.cpu for on, off in pairs]
    measure = "CPU time with the estimator against without, four scenarios"
    return [(measure, ratio_row(measure, ratios, "at most", 1)[1], "")]


def answer(b: Bench) -> list[Row]:
    """Each program has its own defaults. The errors are measured on 40 degrees of freedom, so a ratio is unsure by a third."""
    old = precision.release_1(timing.TOOLS)
    usual = replace(b.small, estimator=None, burn_in=None, replicates=41)
    compared = replace(usual, programmes=(precision.girls(), precision.SCREENS))
    several, short = replace(compared, sets=10, replicates=5), replace(usual, years=10)
    averted = [
        ("cancers averted by girls", 1, "cases_averted", 0.2),
        ("by two screens", 2, "cases_averted", 0.5),
    ]
    rows = []
    for name, study, ours, measures in (
        ("the first set", compared, compared, averted),
        ("ten sets", several, several, averted),
        (
            "edition 1 with the estimator",
            compared,
            replace(compared, edition=1, estimator=True),
            averted,
        ),
        ("the first set", short, short, [("ten years' cancers", 0, "cases", 0)]),
    ):
        print("Running both releases:", name, file=sys.stderr)
        now, then = precision.answers([(b.binary, ours), (old, study)], b.turn)
        for label, scenario, measure, limit in measures:
            new, was = now.seconds(scenario, measure), then.seconds(scenario, measure)
            rows.append(
                (
                    f"CPU-seconds to a 1% error, against release 1: {label}, {name}",
                    f"{new / was:.2f} times ({new:.1f} against {was:.1f})",
                    f"at most {limit}: {verdict(new / was <= limit)}" if limit else "",
                )
            )
    return rows


def huge(b: Bench) -> list[Row]:
    study = replace(b.small, agents=100 * b.small.agents, workers=2)
    used = b.usage(study)
    result = f"{used.wall:.0f} s, {used.cpu:.0f} CPU-seconds, {used.peak / 1e6:,.0f} MB"
    return [(f"{study.agents:,} agents on two workers, once", result, "runs")]


def main() -> None:
    usual: list[Callable[[Bench], list[Row]]] = [
        size,
        memory,
        workers,
        scenarios,
        algorithms,
        hiv,
        growth,
        estimator,
        answer,
    ]
    measures = {measure.__name__: measure for measure in [*usual, huge]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--rows",
        nargs="+",
        choices=list(measures),
        default=[measure.__name__ for measure in usual],
        help="default: all but huge, which has 100 times the agents",
    )
    parser.add_argument("--binary", type=Path, default=timing.ROOT / "hpvmicro")
    parser.add_argument(
        "--agents", type=int, default=100_000, help="of the smallest study"
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument(
        "--turn",
        type=float,
        default=1,
        help="seconds; a long one alternates whole runs",
    )
    args = parser.parse_args()
    if args.repeats < 1 or not 0 < args.turn <= timing.DAY:
        parser.error(
            "--repeats must be 1 or more, and --turn above 0 and a day at most"
        )

    bench = Bench(args.binary.resolve(), Study(args.agents), args.repeats, args.turn)
    print(f"{timing.machine()}. Median and range of {args.repeats}.")
    rows = [row for name in args.rows for row in measures[name](bench)]
    timing.print_table(["Measure", "Result", "Target"], rows)
    timing.print_table(
        ["Study", "Mean CPU, s", "Mean wall, s", "Peak, MB", "Bytes an agent"],
        (
            [
                describe(s),
                f"{u.cpu:.2f}",
                f"{u.wall:.2f}",
                f"{u.peak / 1e6:.0f}",
                f"{u.peak / s.agents:.0f}",
            ]
            for s, u in ((s, bench.usage(s)) for s in bench.usages)
        ),
    )


if __name__ == "__main__":
    main()
