"""How hpvmicro's time and memory grow with agents, workers, scenarios, years and runs.

Each study is Nigeria, 2025-2124, after 100 years of burn-in, timed as a whole command.
A missed target is marked in the table, and does not change the exit status.
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import timing
from timing import Study, Usage

Row = tuple[str, str, str]  # measure, result, target


@dataclass
class Bench:
    binary: Path
    small: Study
    repeats: int
    usages: dict[Study, Usage] = field(default_factory=dict)

    @property
    def large(self) -> Study:
        return replace(self.small, agents=10 * self.small.agents)

    def usage(self, study: Study, repeats: int | None = None) -> Usage:
        """The median times and the highest peak. Rows share the studies that they have in common."""
        if study not in self.usages:
            print(f"Running {describe(study)}", file=sys.stderr)
            runs = []
            for _ in range(repeats or self.repeats):
                with tempfile.TemporaryDirectory() as folder:
                    runs.append(timing.run(self.binary, study, Path(folder), {}))
            self.usages[study] = Usage(
                statistics.median(r.cpu for r in runs),
                statistics.median(r.wall for r in runs),
                max(r.peak for r in runs),
            )
        return self.usages[study]


def describe(s: Study) -> str:
    counts = {
        "run": s.replicates,
        "scenario": 1 + len(s.coverages),
        "worker": s.workers,
    }
    words = [f"{n} {noun}{'s' * (n > 1)}" for noun, n in counts.items()]
    return ", ".join([f"{s.agents:,} agents", f"{s.years} years", *words])


def at_most(measure: str, value: float, limit: float, unit: str = "times") -> Row:
    return (
        measure,
        f"{value:.2f} {unit}",
        f"at most {limit}: {'met' if value <= limit else 'MISSED'}",
    )


def at_least(measure: str, value: float, limit: float) -> Row:
    return (
        measure,
        f"{value:.2f} times",
        f"at least {limit}: {'met' if value >= limit else 'MISSED'}",
    )


def size(b: Bench) -> list[Row]:
    ratio = b.usage(b.large).cpu / b.usage(b.small).cpu / 10
    measure = f"CPU time per person-year, {b.large.agents:,} agents against {b.small.agents:,}"
    return [at_most(measure, ratio, 1.6)]


def memory(b: Bench) -> list[Row]:
    each = b.usage(b.large).peak / b.large.agents
    return [
        at_most(
            f"Peak memory at {b.large.agents:,} agents", each, 200, "bytes an agent"
        )
    ]


def workers(b: Bench) -> list[Row]:
    def gain(study: Study) -> float:
        return b.usage(study).wall / b.usage(replace(study, workers=2)).wall

    return [
        at_least(
            "Speed of two workers against one, 8 runs",
            gain(replace(b.small, replicates=8)),
            1.8,
        ),
        at_least(f"The same, one run of {b.large.agents:,} agents", gain(b.large), 1.5),
    ]


def scenarios(b: Bench) -> list[Row]:
    ratio = (
        b.usage(replace(b.small, coverages=(0.5, 0.7, 0.9))).cpu / b.usage(b.small).cpu
    )
    return [at_most("CPU time of four scenarios against one", ratio, 2)]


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


def huge(b: Bench) -> list[Row]:
    study = replace(b.small, agents=100 * b.small.agents, workers=2)
    used = b.usage(study, repeats=1)
    result = f"{used.wall:.0f} s, {used.cpu:.0f} CPU-seconds, {used.peak / 1e6:,.0f} MB"
    return [(f"{study.agents:,} agents on two workers, once", result, "runs")]


def main() -> None:
    usual: list[Callable[[Bench], list[Row]]] = [
        size,
        memory,
        workers,
        scenarios,
        growth,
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
    args = parser.parse_args()
    if args.repeats < 1:
        parser.error("--repeats must be 1 or more")

    bench = Bench(args.binary.resolve(), Study(args.agents), args.repeats)
    print(f"{timing.machine()}. Median times and highest peak of {args.repeats}.")
    rows = [row for name in args.rows for row in measures[name](bench)]
    timing.print_table(["Measure", "Result", "Target"], rows)
    timing.print_table(
        ["Study", "CPU, s", "Wall, s", "Peak, MB", "Bytes an agent"],
        (
            [
                describe(s),
                f"{u.cpu:.2f}",
                f"{u.wall:.2f}",
                f"{u.peak / 1e6:.0f}",
                f"{u.peak / s.agents:.0f}",
            ]
            for s, u in bench.usages.items()
        ),
    )


if __name__ == "__main__":
    main()
