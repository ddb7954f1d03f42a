"""Living agent-years per CPU-second of hpvmicro and of HPVsim, for Nigeria, on one core each,
and the CPU-seconds that each needs for a standard error of 1%.

HPVsim is installed with pip, once, into a virtual environment outside the repository.
The programs take turns, so that a change in the machine's load falls on all of them.

The two do different work. hpvmicro has 18 genotypes, people from age 10 in a stationary population, one stable
partnership at a time beside casual and paid ones, and today's cytology; its start-up, 200 years, files and summary
are timed, for ten sets without HIV. HPVsim has 3 groups with cross-immunity, children, births and migration,
concurrent partnerships and no screening; 20 years are timed (2 at weekly steps), without import, set-up, compilation
or files. Short runs favour HPVsim, whose dead agents stay in its arrays. It keeps its default parameters. It
downloads no data here: the benchmark writes its demographic files from our Nigerian life table, with the death rate
of ages 10-14 for younger children.

For the standard error, the burn-in is counted. HPVsim 2.3 has quarterly steps, 50 years of burn-in, and its
multiscale agents on, ten to one. The two models are not fitted to the same incidence.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import precision
import timing

THREADS = ("GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
ONE_CORE = dict.fromkeys(THREADS, "1")
SETS = 10  # of hpvmicro, whose time differs between them
# Steps a year, and years. HPVsim slows as its dead agents pile up, so short runs favour it.
STEPS = {"quarterly": (4, 20), "weekly": (52, 2)}


@dataclass(frozen=True)
class Sample:
    agent_years: float
    cpu: float
    living: float

    @property
    def speed(self) -> float:
        return self.agent_years / self.cpu


def install(version: str, tools: Path) -> Path:
    """Returns the Python of an environment that holds this version of HPVsim."""
    home = tools / f"hpvsim-{version}"
    python, done = home / "bin" / "python", home / "installed"
    if not done.exists():
        print(f"Installing HPVsim {version} in {home}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([python, *pip, f"hpvsim=={version}"], check=True)
        done.touch()
    return python


def run_hpvsim(
    python: Path, agents: int, steps: int, years: int, seed: int, *flags: str
) -> dict[str, float]:
    script = Path(__file__).with_name("hpvsim_run.py")
    mortality = timing.ROOT / "configs" / "countries" / "nigeria" / "mortality.csv"
    command = [
        str(part)
        for part in (python, script, mortality, agents, years, steps, seed, *flags)
    ]
    done = subprocess.run(
        command, env=os.environ | ONE_CORE, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"HPVsim failed:\n{done.stdout}{done.stderr}")
    return dict(json.loads(done.stdout.splitlines()[-1]))


def run_hpvmicro(binary: Path, agents: int) -> Sample:
    study = timing.Study(agents, sets=SETS, hiv=False)  # as HPVsim runs
    with tempfile.TemporaryDirectory() as folder:
        usage = timing.measure(
            timing.run_command(binary, study, Path(folder)), ONE_CORE
        )
        years = timing.living_person_years(binary, study, Path(folder))
    return Sample(years, usage.cpu, years / (timing.BURN_IN + study.years) / SETS)


def print_precision(binary: Path, python: Path, agents: int, seeds: int) -> None:
    """HPVsim has a tenth of the agents, which is near its default: the cost of a precision hardly depends on their number."""
    study = timing.Study(
        agents, sets=SETS, replicates=5, hiv=False, estimator=True, burn_in=None
    )
    sides = [replace(study, years=10), replace(study, programmes=(precision.girls(),))]
    short, long = precision.answers([(binary, side) for side in sides])
    runs = []
    for seed in range(1, seeds + 1):
        print(f"HPVsim's comparison {seed} of {seeds}", file=sys.stderr)
        runs.append(run_hpvsim(python, agents // 10, 4, 100, seed, "--compare"))
    rows = []
    for label, ours, key, cpu in (
        (
            "Ten years' cancers",
            short.seconds(0, "cases"),
            "ten_years",
            "cpu_of_ten_years",
        ),
        (
            "Cancers that girls' vaccination averts in 100 years",
            long.seconds(1, "cases_averted"),
            "averted",
            "cpu",
        ),
    ):
        values = [run[key] for run in runs]
        error = statistics.stdev(values) / statistics.mean(values)
        theirs = (error / 0.01) ** 2 * statistics.mean(run[cpu] for run in runs)
        rows.append([label, f"{ours:.1f}", f"{theirs:,.0f}", f"{theirs / ours:,.0f}"])
    timing.print_table(
        ["CPU-seconds to a 1% standard error", "hpvmicro", "HPVsim 2", "Ratio"], rows
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=timing.ROOT / "hpvmicro")
    parser.add_argument("--agents", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--steps", nargs="+", choices=list(STEPS), default=list(STEPS))
    parser.add_argument(
        "--hpvsim", nargs="+", default=["2.3.0", "3.2.1"], metavar="VERSION"
    )
    parser.add_argument("--tools", type=Path, default=timing.TOOLS, metavar="DIR")
    parser.add_argument(
        "--seeds",
        type=int,
        default=24,
        help="of HPVsim 2, for its error; 0 leaves that table out",
    )
    args = parser.parse_args()
    if args.repeats < 1:
        parser.error("--repeats must be 1 or more")

    pythons = {version: install(version, args.tools) for version in args.hpvsim}
    print(f"{timing.machine()}. Medians of {args.repeats}.")
    samples: dict[tuple[str, str], list[Sample]] = defaultdict(list)
    for seed in range(1, args.repeats + 1):
        print(f"Repeat {seed} of {args.repeats}", file=sys.stderr)
        samples["hpvmicro", "weekly"].append(
            run_hpvmicro(args.binary.resolve(), args.agents)
        )
        for version, python in pythons.items():
            for step in args.steps:
                sample = Sample(**run_hpvsim(python, args.agents, *STEPS[step], seed))
                samples[f"HPVsim {version}", step].append(sample)

    ours = statistics.median(s.speed for s in samples["hpvmicro", "weekly"])
    rows = []
    for (program, step), runs in samples.items():
        speeds = [s.speed for s in runs]
        speed = statistics.median(speeds)
        living = statistics.median(s.living for s in runs)
        spread = f"{min(speeds):,.0f} to {max(speeds):,.0f}"
        rows.append(
            [
                program,
                step,
                f"{living:,.0f}",
                f"{speed:,.0f}",
                spread,
                f"{ours / speed:.1f}",
            ]
        )
    header = ["Program", "Step", "Living agents", "Agent-years per CPU-second", "Range"]
    timing.print_table([*header, "hpvmicro's speed, times this"], rows)
    second = [python for version, python in pythons.items() if version.startswith("2.")]
    if second and args.seeds > 1:
        print_precision(args.binary.resolve(), second[0], args.agents, args.seeds)


if __name__ == "__main__":
    main()
